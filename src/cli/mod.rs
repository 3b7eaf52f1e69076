//! The command line: one file for each subcommand.

mod answer;
mod cells;
mod common;
mod compare;
mod console;
mod draw;
mod export;
mod fit;
mod gate;
mod generate;
mod inspect;
mod merge;
mod probe;
mod progress;
mod report;
mod running;
mod signals;
mod solve;
mod sweep;
mod sweep_flags;
mod verify;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use pooling::{Family, Method};

use common::experiments;
use console::{note, print};

const EXAMPLES: &str = "Examples:
  poolbench sweep quick                       time both methods, and plot them in runs/quick
  poolbench probe 'python3 sort.py {n}'       find how any program's time grows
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
    Probe(Box<probe::Arguments>),
    Merge(merge::Arguments),
    Report(report::Arguments),
    Compare(compare::Arguments),
    Fit(fit::Arguments),
    /// Print a shell's completion script
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The program, whose name is the first of the `arguments`. Its exit status is 0 for any answer, 1 for bad input or a failed run, and 2 for bad usage.
/// With `--at-most`, 1 is also for a law that is exceeded, and 3 for data that cannot tell.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let help = [
        EXAMPLES.into(),
        listing::<Family>("Families"),
        listing::<Method>("Methods"),
        experiments(),
    ]
    .join("\n\n");
    signals::survive_file_size_limit();
    let matches = Cli::command().after_help(help).get_matches_from(arguments);
    let mut status = 0;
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
        Command::Sweep(arguments) => arguments.run().map(|gated| status = gated),
        Command::Probe(arguments) => arguments.run().map(|gated| status = gated),
        Command::Merge(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run().map(|gated| status = gated),
        Command::Fit(arguments) => arguments.run().map(|gated| status = gated),
        Command::Compare(arguments) => arguments.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "poolbench", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    match outcome {
        Err(error) => {
            note(&format!("error: {error:#}"));
            1
        }
        Ok(()) if signals::is_terminated() => signals::TERMINATED,
        Ok(()) => status,
    }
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
