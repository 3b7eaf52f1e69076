use pooling::{Format, export};

use super::common::{Destination, InstanceFile};

/// Write an instance as an LP file for other solvers, as JSON, or as a spreadsheet
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poolbench export blend.csv --format milp --out blend.lp")]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    /// What to write
    #[arg(
        long,
        value_enum,
        default_value = "pq",
        visible_alias = "formulation",
        ignore_case = true
    )]
    format: Format,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        let exported = || self.instance.with(|network| export(network, self.format));
        self.destination.write(Some(&self.instance.file), exported)
    }
}
