//! The command line. Results go to standard output, progress and diagnostics to standard error.

mod answer;
mod cells;
mod compare;
mod draw;
mod export;
mod fit;
mod generate;
mod inspect;
mod merge;
mod report;
mod signals;
mod solve;
mod sweep;
mod sweep_flags;
mod verify;

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use crate::experiment::definition::{BUILT_IN, Definition};
use crate::formats::text::display_name;
use crate::{Family, Method, Network, Options, Reading};

const EXAMPLES: &str = "Examples:
  poolbench sweep quick                       time both methods, and plot them in runs/quick
  poolbench solve blend.csv                   solve your own spreadsheet or JSON instance
  poolbench generate tight -m 3 -n 20 -q 4 | poolbench cells -
  poolbench export blend.csv --format milp    write an LP file for another solver";

/// Exact solvers and complexity experiments for the pooling problem
#[derive(Parser)]
#[command(name = "poolbench", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Verify(verify::Arguments),
    Cells(cells::Arguments),
    Inspect(inspect::Arguments),
    Generate(generate::Arguments),
    Export(export::Arguments),
    Draw(draw::Arguments),
    Sweep(Box<sweep::Arguments>),
    Merge(merge::Arguments),
    Report(report::Arguments),
    Compare(compare::Arguments),
    Fit(fit::Arguments),
    /// Print a shell's completion script
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The program. Exits with 0 for any answer, 1 for bad input or a failed run, and 2 for bad usage.
pub fn main() -> ExitCode {
    let help = [
        EXAMPLES.into(),
        listing::<Family>("Families"),
        listing::<Method>("Methods"),
        experiments(),
    ]
    .join("\n\n");
    let matches = Cli::command().after_help(help).get_matches();
    let outcome = match Cli::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.exit())
        .command
    {
        Command::Solve(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
        Command::Cells(arguments) => arguments.run(),
        Command::Inspect(arguments) => arguments.run(),
        Command::Generate(arguments) => arguments.run(),
        Command::Export(arguments) => arguments.run(),
        Command::Draw(arguments) => arguments.run(),
        Command::Sweep(arguments) => arguments.run(),
        Command::Merge(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run(),
        Command::Fit(arguments) => arguments.run(),
        Command::Compare(arguments) => arguments.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "poolbench", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    outcome
        .inspect_err(|error| note(&format!("error: {error:#}")))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn listing<T: ValueEnum>(heading: &str) -> String {
    let values = T::value_variants().iter().filter_map(T::to_possible_value);
    values.fold(format!("{heading}:"), |text, value| {
        format!(
            "{text}\n  {:13}{}",
            value.get_name(),
            value.get_help().unwrap_or_default()
        )
    })
}

fn experiments() -> String {
    let about = |name: &str| {
        Definition::load(Path::new(name))
            .map_or_else(|error| error.to_string(), |own| own.description)
    };
    BUILT_IN
        .iter()
        .fold("Built-in experiments:".into(), |text, (name, _)| {
            format!("{text}\n  {name:13}{}", about(name))
        })
}

/// A reader that has gone away, as in `poolbench … | head`, is no error.
fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("standard output"),
    }
}

/// Unlike `eprintln!`, this survives a closed pipe.
fn note(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}

fn warn(origin: &str, warnings: &[String]) {
    warnings
        .iter()
        .for_each(|warning| note(&format!("warning: {origin}: {warning}")));
}

#[derive(clap::Args)]
struct InstanceFile {
    /// An instance: a spreadsheet, a workbook, JSON or a benchmark file; - reads standard input
    file: PathBuf,
    /// The workbook's sheet, or several with commas between them [default: those that hold the table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl InstanceFile {
    /// Reads the file, and shows its warnings.
    fn read(&self) -> Result<Reading> {
        let reading = Reading::of_file(&self.file, self.sheet.as_deref())?;
        warn(&display_name(&self.file), &reading.warnings);
        Ok(reading)
    }

    /// Reads the file and applies `work`, whose errors then name the file too.
    fn with<T>(&self, work: impl FnOnce(&Network) -> Result<T, crate::Error>) -> Result<T> {
        work(&self.read()?.network).with_context(|| display_name(&self.file))
    }
}

#[derive(clap::Args)]
struct Resources {
    /// Threads to use; no answer depends on it [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Stop after this long, with the best found so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl Resources {
    fn options(&self) -> Options {
        // A pool of our own starts before the clock does; rayon's global one would start inside it.
        let all = || std::thread::available_parallelism().map_or(1, usize::from);
        let options = Options::default().threads(self.threads.unwrap_or_else(all));
        self.time_limit
            .map_or(options, |limit| options.time_limit(limit))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, 0 or more")
}

#[derive(clap::Args)]
struct Destination {
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Destination {
    fn write(&self, text: &str) -> Result<()> {
        match &self.out {
            Some(path) => std::fs::write(path, text).with_context(|| path.display().to_string()),
            None => print(text),
        }
    }
}
