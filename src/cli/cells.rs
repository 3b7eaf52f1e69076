use pooling::count_cells;

use super::common::{InstanceFile, Resources};
use super::console::print;
use crate::report::figure;

/// Count the cells and output sets of a one-pool instance
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  poolbench generate tight -m 3 -n 20 -q 4 | poolbench cells - --json"
)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    #[command(flatten)]
    resources: Resources,
    /// Print the counts as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        let count = self
            .instance
            .with(|network| count_cells(network, self.resources.options()))?;
        if self.json {
            return print(&(serde_json::to_string(&count)? + "\n"));
        }
        let known = |count: Option<u64>| {
            count.map_or_else(
                || "unknown: time limit reached".into(),
                |count| count.to_string(),
            )
        };
        let lines = [
            ("Cells:", known(count.cells)),
            ("Output sets:", known(count.output_sets)),
            ("Lemma 3's bound:", count.cell_bound),
            ("Sharper bound:", count.sharper_bound),
            ("Seconds:", figure(count.seconds)),
        ];
        print(
            &lines
                .map(|(label, value)| format!("{label:18}{value}\n"))
                .concat(),
        )
    }
}
