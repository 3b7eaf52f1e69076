use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use pooling::text::display_name;
use pooling::{Hooks, Method, Network, Progress, Solution, solve_with};

use super::answer::{self, amount};
use super::common::{InstanceFile, Resources};
use super::console::{QUIET_START, note, print};
use super::signals;
use crate::writer::Writer;

const SHARED_POOL: &str =
    "Note:    the sheet has no pool row, so its inputs share one pool, and every output gets the
         same blend. To let each output have its own, give the inputs the kind `direct`.\n";

/// Find a cheapest flow. Ctrl-C or SIGTERM prints the best so far
#[derive(clap::Args)]
#[command(after_help = "Examples:
  poolbench solve blend.csv --certificate blend.proof
  poolbench solve network.json --gap 0.01 --time-limit 20 --json")]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    /// How to solve it
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    method: Method,
    #[command(flatten)]
    resources: Resources,
    /// Stop once no flow can be better by this much, such as 0.01 or 1% [default: 1e-9 for
    /// `search`, 1e-6 for `spatial`]
    #[arg(long, value_parser = fraction, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Write a proof of the answer to this file, for `verify`
    #[arg(long, value_name = "PROOF")]
    certificate: Option<PathBuf>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let reading = self.instance.read()?;
        let network = &reading.network;
        let solution = match &self.certificate {
            Some(path) => Writer::sparing([&self.instance.file])
                .write_with(path, |out| self.solve(network, Some(out)))?,
            None => self.solve(network, None)?,
        };
        let remark = if reading.has_implied_pool && Method::Lp.applies(network).is_err() {
            SHARED_POOL
        } else {
            ""
        };
        if !self.json {
            return print(
                &(answer::headline(network, &solution)
                    + remark
                    + &answer::flows(network, &solution)),
            );
        }
        if !remark.is_empty() {
            note(remark.trim_end());
        }
        print(&(serde_json::to_string(&solution)? + "\n"))
    }

    fn solve(&self, network: &Network, proof: Option<&mut (dyn Write + Send)>) -> Result<Solution> {
        let options = self.resources.options().method(self.method);
        let options = self.gap.map_or(options, |gap| options.gap(gap));
        // It draws nothing unless standard error is a terminal.
        let line = ProgressBar::no_length()
            .with_style(ProgressStyle::with_template("{elapsed}  {wide_msg}")?);
        let show = |progress: Progress| {
            if line.elapsed() > QUIET_START {
                line.set_message(describe(progress));
            }
        };
        let hooks = Hooks::default().cancel(signals::cancel_on_stop()?);
        let hooks = match proof {
            Some(out) => hooks.certificate(out),
            None => hooks,
        };
        let solved = solve_with(
            network,
            options,
            if line.is_hidden() {
                hooks
            } else {
                hooks.progress(&show)
            },
        );
        line.finish_and_clear();
        solved.with_context(|| display_name(&self.instance.file))
    }
}

fn describe(progress: Progress) -> String {
    let [cost, bound] = [progress.objective, progress.lower_bound]
        .map(|value| value.map_or("none yet".into(), amount));
    let gap = progress
        .objective
        .zip(progress.lower_bound)
        .and_then(|(cost, bound)| answer::gap(cost, bound));
    format!(
        "cost {cost}  bound {bound}  gap {}  {} LPs",
        gap.as_deref().unwrap_or("open"),
        progress.lps
    )
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text
        .strip_suffix('%')
        .map_or((text, 1.0), |per_cent| (per_cent, 100.0));
    let value = number.trim().parse::<f64>().ok().map(|value| value / whole);
    value
        .filter(|value| (0.0..1.0).contains(value))
        .ok_or("expected a fraction from 0 to below 1, such as 0.01 or 1%")
}
