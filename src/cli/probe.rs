use std::path::{Path, PathBuf};

use anyhow::Result;

use super::running::Running;
use super::sweep_flags::{axis, definition, seeds, written};
use crate::experiment::plan::Plan;

const EXAMPLES: &str = "Examples:
  poolbench probe 'python3 sort.py {n}'
  poolbench probe './old {n} {seed}' './new {n} {seed}' --budget 120
  poolbench probe 'sort -n' --prepare 'shuf -i 1-{n}' --at-most 'n log n'";

/// Find how the time and memory of any commands grow, with no sizes to choose. The same command resumes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// In quotes, with {n} for the size and optionally {seed}. No shell is involved
    #[arg(required = true, value_name = "COMMAND")]
    commands: Vec<String>,
    /// The time to spend [default: 30 for each command]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    budget: Option<f64>,
    /// Runs untimed before each run, with the same {n} and {seed}. What it prints is that run's input
    #[arg(long, value_name = "COMMAND")]
    prepare: Option<String>,
    /// The sizes, if you would choose them: 4..20, in steps 4..20+2, doubling 8..512x2, or a list
    #[arg(short, value_parser = axis, default_value = "auto")]
    n: String,
    /// Runs per size [default: as many as the budget allows; with sizes of your own, 5]
    #[arg(long)]
    seeds: Option<usize>,
    /// Seconds per run [default: a sixth of a command's budget; with sizes of your own, 60]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// MiB for each run, with its children [default: half of the machine's]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<u32>,
    /// The result folder [default: runs/probe-HASH, which differs for each program]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
}

impl Arguments {
    pub fn run(self) -> Result<u8> {
        let keys = [
            ("commands", Some(written(self.commands))),
            ("prepare", self.prepare.map(written)),
            ("n", Some(self.n.clone())),
            ("seeds", seeds(self.seeds, &[Some(&self.n)])),
            ("budget", self.budget.map(written)),
            ("time_limit", self.time_limit.map(written)),
            ("memory_limit", self.memory_limit.map(written)),
        ];
        let definition = definition("probe", keys)?;
        let plan = Plan::new(&definition, None)?;
        let hash = &plan.fingerprint[plan.fingerprint.len() - 6..];
        let out = self
            .out
            .unwrap_or_else(|| Path::new("runs").join(format!("probe-{hash}")));
        self.running.run(&definition, &plan, &out, true)
    }
}
