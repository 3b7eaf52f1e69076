//! Any command or function as a method: it is given a size, and is measured from outside.

use std::fs::{self, File};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use pooling::{Error, Result, Shape};
use serde::Deserialize;

use super::closure::{Closure, Probed};
use super::counters::Counters;
use super::definition::{Definition, Grid};
use super::process::{self, Ending, last_line};
use super::row::{Row, RunStatus, one_line};
use super::template::Template;
use super::{counters, memory};

/// A shorter run has too few samples to show its peak memory.
const WELL_SAMPLED: Duration = Duration::from_millis(50);

/// Files that an interpreter runs.
const SCRIPTS: [&str; 11] = [
    "py", "sh", "js", "ts", "rb", "pl", "php", "lua", "jl", "r", "jar",
];

#[derive(Clone, Debug)]
pub struct Probe {
    pub command: Template,
    prepare: Option<Template>,
    /// What runs in place of both.
    function: Option<Closure<Probed>>,
    /// Changes with the commands, and with the programs that they name.
    pub identity: String,
}

/// The grid's commands, each with its name as a method.
pub fn of(grid: &Grid, definition: &Definition) -> Result<Vec<(String, Probe)>, String> {
    if grid.methods.is_some() {
        return Err("`commands` take the place of `methods`".into());
    }
    let all = || {
        definition
            .grids
            .iter()
            .flat_map(|grid| grid.commands.iter().flatten())
    };
    let probe = |command: &Template| {
        if let Some(function) = definition.function(command) {
            let probe = Probe {
                command: command.clone(),
                prepare: None,
                function: Some(function.clone()),
                identity: function.version.clone(),
            };
            return (one_line(&command.words().join(" ")), probe);
        }
        let short = short_name(command);
        let name = match all().all(|other| other == command || short_name(other) != short) {
            true => short,
            false => shown(command.words().iter().cloned()),
        };
        let probe = Probe {
            command: command.clone(),
            prepare: grid.prepare.clone(),
            function: None,
            identity: [command]
                .into_iter()
                .chain(&grid.prepare)
                .map(identity)
                .collect(),
        };
        (name, probe)
    };
    Ok(grid.commands.iter().flatten().map(probe).collect())
}

/// Without the folders of the files that it names.
fn short_name(command: &Template) -> String {
    let short = |word: &String| match Path::new(word).file_name() {
        Some(name) if Path::new(word).is_file() => name.to_string_lossy().into_owned(),
        _ => word.clone(),
    };
    shown(command.words().iter().map(short))
}

fn shown(words: impl Iterator<Item = String>) -> String {
    let quoted = |word: String| match word.contains(char::is_whitespace) {
        true => format!("'{word}'"),
        false => word,
    };
    one_line(&Vec::from_iter(words.map(quoted)).join(" "))
}

/// A rebuilt program or an edited script must not take over the old one's times. Other files may be
/// the command's own output.
fn identity(command: &Template) -> String {
    let with_version = |(place, word): (usize, &String)| {
        let extension = Path::new(word).extension().unwrap_or_default();
        let is_program = place == 0
            || SCRIPTS
                .iter()
                .any(|known| extension.eq_ignore_ascii_case(known));
        let content = (is_program && Path::new(word).is_file()).then(|| fs::read(word).ok());
        let version = content
            .flatten()
            .map(super::fingerprint)
            .unwrap_or_default();
        format!("{word}\t{version}\t")
    };
    command
        .words()
        .iter()
        .enumerate()
        .map(with_version)
        .collect()
}

/// Fills `row` from the answer of a [`Probed`] function.
fn take_timing(line: &str, row: &mut Row) -> Result<()> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Timing {
        status: RunStatus,
        seconds: Option<f64>,
        cpu_seconds: Option<f64>,
        note: String,
        counters: Counters,
    }
    let timing: Timing =
        serde_json::from_str(line).map_err(|cause| Error::Failed(cause.to_string()))?;
    row.counters = counters::checked(timing.counters)?;
    row.status = timing.status;
    row.seconds = timing.seconds;
    row.cpu_seconds = timing.cpu_seconds;
    row.note = timing.note;
    Ok(())
}

impl Probe {
    /// The two time limits are for preparing, and for the run.
    pub fn run(
        &self,
        shape: Shape,
        [preparation_limit, time_limit]: [Duration; 2],
        memory_limit: Option<u64>,
        cancel: &AtomicBool,
        row: &mut Row,
    ) -> Result<()> {
        let seed = row.seed.unwrap_or(0);
        if let Some(function) = &self.function {
            let limits = [preparation_limit, time_limit];
            return take_timing(&(function.call)(shape.n, seed, limits)?, row);
        }
        let mut command = process::command(&self.command.filled(shape, seed));
        let prepare = |prepare: &Template| {
            process::prepare(
                &prepare.filled(shape, seed),
                "`prepare`",
                preparation_limit,
                cancel,
            )
        };
        let prepared = self.prepare.as_ref().map(prepare).transpose()?;
        if let Some(input) = prepared.as_ref().map(process::Ended::output) {
            command.stdin(File::open(&input).map_err(Error::io(&input))?);
        }
        let ended = process::run(
            command,
            time_limit,
            memory_limit.or_else(memory::half_of_all),
            cancel,
        )?;
        row.status = match ended.ending {
            Ending::Killed(status) => status,
            Ending::Exited(exit) if !exit.success() => {
                return Err(ended.failure("the command", exit));
            }
            Ending::Exited(_) => {
                let reported = counters::in_json(last_line(&ended.printed()));
                row.counters = counters::checked(reported.unwrap_or_default())?;
                RunStatus::Finished
            }
        };
        row.seconds = Some(ended.wall.as_secs_f64());
        row.cpu_seconds = ended.cpu.map(|cpu| cpu.as_secs_f64());
        let is_seen = ended.memory.is_final || ended.wall >= WELL_SAMPLED;
        row.peak_bytes = ended.memory.peak_bytes().filter(|_| is_seen);
        Ok(())
    }
}
