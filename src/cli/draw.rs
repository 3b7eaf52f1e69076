use super::common::{Destination, InstanceFile};
use crate::report::triangle;

/// Draw a three-input instance's blend triangle, cells and optimum as SVG
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  poolbench generate anchored -m 3 -n 6 -q 3 | poolbench draw - --out triangle.svg"
)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        self.destination.write(&self.instance.with(triangle::svg)?)
    }
}
