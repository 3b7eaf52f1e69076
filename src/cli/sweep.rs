use std::collections::{BTreeSet, HashSet};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use pooling::group_by;

use super::console::{note, print, warn};
use super::sweep_flags::Flags;
use super::{report, saved_definition, signals};
use crate::experiment::definition::Definition;
use crate::experiment::folder::Existing;
use crate::experiment::outside;
use crate::experiment::plan::{Plan, Run};
use crate::experiment::row::Row;
use crate::experiment::session::Session;
use crate::experiment::shard::Shard;
use crate::experiment::verify::outcome_of;
use crate::report::{check_folder, figure, text_table};

/// Where standard error is no terminal, progress is a plain line this often.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// Run an experiment into runs.csv, and report on it. The same command resumes
#[derive(clap::Args)]
#[command(after_help = format!("Examples:\n  poolbench sweep quick\n  poolbench sweep mine.toml --shard 0/3\n  poolbench sweep --family anchored -m 3 -n 4..20 -q 5 --methods naive,arrangement\n  poolbench sweep --files 'mine/*.json' --methods spatial --solver 'other=./other --fast'\n\n{}", super::common::experiments()))]
pub struct Arguments {
    /// A built-in experiment or a TOML file; - reads standard input
    #[arg(value_name = "NAME|FILE.toml", required_unless_present_any = ["family", "files"])]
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
    /// Discard the folder's results and start again
    #[arg(long, conflicts_with = "mix")]
    overwrite: bool,
    /// Keep the folder's rows although they come from another definition or build, and add what is
    /// missing
    #[arg(long)]
    mix: bool,
    #[command(flatten)]
    flags: Flags,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let definition = match &self.experiment {
            Some(name) => Definition::load(name)?,
            None => self.flags.definition()?,
        };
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
            return print(&describe(&plan, &out));
        }
        let existing = match (self.overwrite, self.mix) {
            (true, _) => Existing::Overwrite,
            (_, true) => Existing::Mix,
            _ => Existing::Refuse,
        };
        check_folder(&out)?;
        if self.experiment.is_none() {
            saved_definition::check(&definition, &out)?;
        }
        let mut session = Session::open(&definition, &plan, &out, existing)?;
        warn(
            &out.display().to_string(),
            session.folder.warning.as_slice(),
        );
        if self.experiment.is_none() {
            saved_definition::write(&definition, &out)?;
        }
        signals::exit_after(|| {
            outside::kill_all();
            note("\nInterrupted. The rows so far are safe, and the same command resumes.");
        })?;

        let keys: HashSet<_> = session.rows.iter().map(Row::key).collect();
        let done = plan
            .runs
            .iter()
            .filter(|run| keys.contains(&run.key()))
            .count();
        note(&format!(
            "{}: {} runs, {done} of them already in {}",
            definition.name(),
            plan.runs.len(),
            out.display()
        ));
        let mut progress = Progress::new(done, plan.runs.len());
        let side_by_side = self.side_by_side || definition.side_by_side;
        let faults = session.run(side_by_side, |row, fault| progress.advance(row, fault))?;
        progress.bar.finish_and_clear();
        report::publish(
            &session.rows,
            Some(&session.manifest),
            &out,
            &session.folder.writer,
        )?;
        Ok(outcome_of(&faults)?)
    }
}

struct Progress {
    /// Draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    logged: Instant,
}

impl Progress {
    fn new(done: usize, total: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}")
            .expect("the template is fixed");
        Self {
            bar: ProgressBar::new(total as u64)
                .with_style(style)
                .with_position(done as u64),
            logged: Instant::now(),
        }
    }

    fn advance(&mut self, row: &Row, fault: Option<String>) {
        self.bar
            .set_message(format!("{} {}: {}", row.instance, row.method, row.status));
        self.bar.inc(1);
        if let Some(fault) = fault {
            self.bar.suspend(|| note(&format!("FAILED: {fault}")));
        }
        if !std::io::stderr().is_terminal() && self.logged.elapsed() > LOG_INTERVAL {
            self.logged = Instant::now();
            note(&format!(
                "{} of {} runs done",
                self.bar.position(),
                self.bar.length().unwrap_or(0)
            ));
        }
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
    format!(
        "{table}\n{} runs into {}. Their time limits add up to {} s.\n",
        plan.runs.len(),
        out.display(),
        figure(worst)
    )
}
