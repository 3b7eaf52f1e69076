use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use pooling::text::display_name;
use pooling::verify;

use super::common::InstanceFile;
use super::console::{QUIET_START, print};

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
        let (source, length): (Box<dyn Read>, _) = if self.proof == Path::new("-") {
            (Box::new(std::io::stdin().lock()), None)
        } else {
            let file = File::open(&self.proof).context(name.clone())?;
            let about = file.metadata().ok().filter(|about| about.is_file());
            (Box::new(file), about.map(|about| about.len()))
        };
        let bar = progress_bar(length)?;
        let context = format!(
            "{name} proves nothing of {}",
            display_name(&self.instance.file)
        );
        let checked = verify(&network, BufReader::new(Watched { source, bar: &bar }));
        bar.finish_and_clear();
        let proved = checked.context(context)?;
        if let Some(expected) = self.expect
            && proved.answer != Some(&expected)
        {
            bail!("expected {expected}, but {name} proves {proved}");
        }
        print(&format!("Proved {proved}\n"))
    }
}

/// It starts hidden. A pipe has no `length`.
fn progress_bar(length: Option<u64>) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(match length {
        Some(_) => "{bar:30} {percent}% checked, about {eta} left",
        None => "{elapsed}  {bytes} checked",
    })?;
    Ok(ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden()).with_style(style))
}

/// Moves the bar as the proof is read, and shows it once the check has proved long.
struct Watched<'a> {
    source: Box<dyn Read>,
    bar: &'a ProgressBar,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.bar.is_hidden() && self.bar.elapsed() > QUIET_START {
            // It still draws nothing unless standard error is a terminal.
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        let count = self.source.read(buffer)?;
        self.bar.inc(count as u64);
        Ok(count)
    }
}
