use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use pooling::group_by;

use super::console::{note, print};
use super::running::Running;
use super::sweep_flags::Flags;
use crate::experiment::definition::Definition;
use crate::experiment::plan::Plan;
use crate::experiment::run::Run;
use crate::experiment::shard::Shard;
use crate::report::{figure, text_table};

/// Run an experiment into runs.csv, and report on it. The same command resumes
#[derive(clap::Args)]
#[command(after_help = format!("Examples:\n  poolbench sweep quick\n  poolbench sweep mine.toml --shard 0/3\n  poolbench sweep --family anchored -m 3 -n 4..20 -q 5 --methods naive,arrangement\n  poolbench sweep --generator './mine {{n}} {{seed}}' -n auto --budget 60 --methods search\n  poolbench sweep --files 'mine/*.json' --methods spatial --solver 'other=./other --fast'\n\n{}", super::common::experiments()))]
pub struct Arguments {
    /// A built-in experiment or a TOML file; - reads standard input
    #[arg(value_name = "NAME|FILE.toml", required_unless_present_any = ["family", "files", "generator"])]
    experiment: Option<PathBuf>,
    /// The result folder [default: runs/NAME, or runs/NAME-shard-I]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only part I of N, counted from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Show the plan, and run nothing
    #[arg(long)]
    dry_run: bool,
    /// Run several instances at once, for counts only: the rows are marked, and their times are not
    /// used
    #[arg(long)]
    side_by_side: bool,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    flags: Flags,
}

impl Arguments {
    pub fn run(self) -> Result<u8> {
        let mut definition = match &self.experiment {
            Some(name) => Definition::load(name)?,
            None => self.flags.definition()?,
        };
        definition.side_by_side |= self.side_by_side;
        let plan = Plan::new(&definition, self.shard)?;
        plan.warnings()
            .iter()
            .for_each(|warning| note(&format!("warning: {warning}")));
        let part = self
            .shard
            .map_or_else(String::new, |shard| format!("-shard-{}", shard.index));
        let out = self
            .out
            .unwrap_or_else(|| Path::new("runs").join(definition.name() + &part));
        if self.dry_run {
            return print(&describe(&plan, &out)).map(|()| 0);
        }
        self.running
            .run(&definition, &plan, &out, self.experiment.is_none())
    }
}

/// One line per method, thread count and family of each grid.
fn describe(plan: &Plan, out: &Path) -> String {
    let groups = group_by(&plan.runs, |run| {
        let (family, setting) = (run.instance.origin().0, &run.setting);
        (setting.grid, family, &setting.method, setting.threads)
    });
    let row =
        |((_, family, method, threads), runs): ((usize, String, &String, usize), Vec<&Run>)| {
            let values = |value: fn(&Run) -> usize| {
                let distinct: Vec<String> = runs
                    .iter()
                    .map(|run| value(run))
                    .collect::<BTreeSet<_>>()
                    .iter()
                    .map(usize::to_string)
                    .collect();
                if distinct.len() > 16 {
                    format!(
                        "{},…,{}",
                        distinct[..8].join(","),
                        distinct[distinct.len() - 1]
                    )
                } else {
                    distinct.join(",")
                }
            };
            let sizes = [
                values(|r| r.instance.dimensions().m),
                values(|r| r.instance.dimensions().n),
                values(|r| r.instance.dimensions().q),
                values(|r| r.instance.dimensions().pools),
            ];
            let limit = runs[0].setting.time_limit.as_secs_f64().to_string();
            [
                family,
                method.clone(),
                threads.to_string(),
                runs.len().to_string(),
                limit,
            ]
            .into_iter()
            .chain(sizes)
            .collect()
        };
    let table = text_table(
        &[
            "family", "method", "threads", "runs", "limit", "m", "n", "q", "pools",
        ],
        &groups.into_iter().map(row).collect::<Vec<_>>(),
    );
    let worst = plan
        .runs
        .iter()
        .map(|run| run.setting.time_limit.as_secs_f64())
        .sum::<f64>();
    let (count, out, worst) = (plan.runs.len(), out.display(), figure(worst));
    let given =
        format!("{table}\n{count} runs into {out}. Their time limits add up to {worst} s.\n");
    let (series, budget) = (plan.lines.len(), figure(plan.budget));
    let chosen = format!("{series} series into {out}, whose sizes are chosen within {budget} s.\n");
    let parts = [(count, given), (series, chosen)].into_iter();
    parts
        .filter(|(count, _)| *count > 0)
        .map(|(_, text)| text)
        .collect()
}
