use std::time::Duration;

use pooling::Options;
use pooling::inspect::Triangle;

use super::common::{Destination, InstanceFile, seconds};
use crate::report::{diagram, triangle};

/// Draw the optimum as SVG: a flow diagram, or for one pool with three inputs the triangle of blends
#[derive(clap::Args)]
#[command(after_help = "Examples:
  poolbench draw examples/two-tanks.csv --out flows.svg
  poolbench generate anchored -m 3 -n 6 -q 3 | poolbench draw - --out triangle.svg")]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    /// Draw the flow diagram even where there is a triangle
    #[arg(long)]
    flows: bool,
    /// A flow diagram shows the best flow that is found in this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30", allow_negative_numbers = true)]
    time_limit: Duration,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        let svg = || {
            self.instance.with(
                |network| match Triangle::of(network).filter(|_| !self.flows) {
                    Some(blends) => triangle::svg(network, &blends),
                    None => diagram::svg(network, Options::default().time_limit(self.time_limit)),
                },
            )
        };
        self.destination.write(Some(&self.instance.file), svg)
    }
}
