use super::{InstanceFile, Resources, print};
use crate::count_cells;
use crate::report::figure;

/// Count the cells and output sets of a one-pool instance
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poolbench generate tight -m 3 -n 20 -q 4 | poolbench cells - --json")]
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
        let count = self.instance.with(|network| count_cells(network, self.resources.options()))?;
        let unknown = if self.json { "null" } else { "unknown: time limit reached" };
        let [cells, sets] = [count.cells, count.output_sets]
            .map(|count| count.map_or_else(|| unknown.into(), |count| count.to_string()));
        let (bound, sharper, seconds) = (&count.cell_bound, &count.sharper_bound, count.seconds);
        print(&if self.json {
            // Written by hand because the bounds are whole numbers of any length.
            let status = if count.cells.is_some() { "counted" } else { "time_limit" };
            format!(
                r#"{{"status":"{status}","cells":{cells},"output_sets":{sets},"cell_bound":{bound},"sharper_bound":{sharper},"seconds":{seconds}}}"#
            ) + "\n"
        } else {
            format!(
                "Cells:            {cells}\nOutput sets:      {sets}\nLemma 3's bound:  {bound}\nSharper bound:    {sharper}\nSeconds:          {}\n",
                figure(seconds)
            )
        })
    }
}
