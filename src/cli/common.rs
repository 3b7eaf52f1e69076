//! The arguments and help that several subcommands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use pooling::text::display_name;
use pooling::{Network, Options, Reading};

use super::console::{print, warn};
use crate::experiment::definition::{BUILT_IN, Definition};
use crate::writer::Writer;

#[derive(clap::Args)]
pub struct InstanceFile {
    /// An instance: a spreadsheet, a workbook, JSON or a benchmark file; - reads standard input
    pub file: PathBuf,
    /// The workbook's sheet, or several with commas between them [default: those that hold the table]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
}

impl InstanceFile {
    /// Reads the file, and shows its warnings.
    pub fn read(&self) -> Result<Reading> {
        let reading = Reading::of_file(&self.file, self.sheet.as_deref())?;
        warn(&display_name(&self.file), &reading.warnings);
        Ok(reading)
    }

    /// Reads the file and applies `work`, whose errors then name the file too.
    pub fn with<T>(&self, work: impl FnOnce(&Network) -> Result<T, crate::Error>) -> Result<T> {
        work(&self.read()?.network).with_context(|| display_name(&self.file))
    }
}

#[derive(clap::Args)]
pub struct Resources {
    /// Threads to use; no answer depends on it [default: all]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// Stop after this long, with the best found so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
}

impl Resources {
    pub fn options(&self) -> Options {
        // A pool of our own starts before the clock does; rayon's global one would start inside it.
        let all = || std::thread::available_parallelism().map_or(1, usize::from);
        let options = Options::default().threads(self.threads.unwrap_or_else(all));
        self.time_limit
            .map_or(options, |limit| options.time_limit(limit))
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, 0 or more")
}

#[derive(clap::Args)]
pub struct Destination {
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

impl Destination {
    /// Writes the text that `work` makes of the `input`.
    pub fn write(&self, input: Option<&Path>, work: impl FnOnce() -> Result<String>) -> Result<()> {
        let Some(path) = &self.out else {
            return print(&work()?);
        };
        let writer = Writer::sparing(input);
        writer.check(path)?;
        Ok(writer.write(path, work()?)?)
    }
}

pub fn experiments() -> String {
    let about = |name: &str| {
        Definition::load(Path::new(name)).map_or_else(
            |error| error.to_string(),
            |definition| definition.description,
        )
    };
    BUILT_IN
        .iter()
        .fold("Built-in experiments:".into(), |text, (name, _)| {
            format!("{text}\n  {name:13}{}", about(name))
        })
}
