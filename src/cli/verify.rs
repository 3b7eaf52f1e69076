use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::common::InstanceFile;
use super::console::print;
use crate::formats::text::display_name;
use crate::verify;

/// Check a certificate in rationals, with no solver, and say what it proves
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  poolbench solve blend.csv --certificate blend.proof\n  poolbench verify blend.csv blend.proof --expect optimal"
)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    /// What `solve --certificate` wrote; - reads standard input
    proof: PathBuf,
    /// Fail unless this is what is proved; a flow within 1e-6 of its bound counts as optimal
    #[arg(long, value_name = "ANSWER", value_parser = ["optimal", "infeasible", "unbounded"])]
    expect: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let network = self.instance.read()?.network;
        let name = display_name(&self.proof);
        let source: Box<dyn BufRead> = if self.proof == Path::new("-") {
            Box::new(std::io::stdin().lock())
        } else {
            Box::new(BufReader::new(
                File::open(&self.proof).context(name.clone())?,
            ))
        };
        let context = format!(
            "{name} proves nothing of {}",
            display_name(&self.instance.file)
        );
        let proved = verify(&network, source).context(context)?;
        if let Some(expected) = self.expect
            && proved.answer != Some(&expected)
        {
            bail!("expected {expected}, but {name} proves {proved}");
        }
        print(&format!("Proved {proved}\n"))
    }
}
