//! Outside solvers as subprocesses. docs/experiments.md states the protocol.

mod reply;

use std::fs;
use std::time::{Duration, SystemTime};

use pooling::text::quoted;
use pooling::{Error, Result};

use super::process::{self, Ending, last_line};
use super::row::Row;
use super::setting::Setting;
use reply::Reply;

/// Time for a solver that stops itself at the limit to say so.
const GRACE: Duration = Duration::from_millis(50);

pub fn run(command: &[String], instance: &str, setting: &Setting, row: &mut Row) -> Result<()> {
    let scratch = process::scratch()?;
    let input = scratch.path().join("instance.json");
    fs::write(&input, instance).map_err(Error::io(&input))?;
    let mut command = process::command(command);
    command.arg(&input).envs(environment(setting));
    let ended = process::run(
        command,
        setting.time_limit + GRACE,
        setting.memory_limit,
        &setting.cancel,
    )?;

    let printed = ended.printed();
    match ended.ending {
        Ending::Killed(status) => {
            row.status = status;
            row.seconds = Some(ended.wall.as_secs_f64());
            let mut replies = printed.lines().rev().flat_map(Reply::parse);
            if let Some(reply) = replies.next() {
                reply.fill_progress(row);
            }
        }
        Ending::Exited(exit) if exit.success() => {
            let line = last_line(&printed);
            take_answer(line, ended.wall, setting.threads, row).map_err(|cause| {
                Error::Failed(format!(
                    "the solver's last line, {}, is no answer: {cause}",
                    quoted(line)
                ))
            })?;
        }
        Ending::Exited(exit) => return Err(ended.failure("the solver", exit)),
    }
    row.peak_bytes = ended.memory.peak_bytes();
    Ok(())
}

/// Fills `row` from the `line` of a solver that ended by itself, after it had `waited`.
pub fn take_answer(
    line: &str,
    waited: Duration,
    threads: usize,
    row: &mut Row,
) -> Result<(), String> {
    let reply = Reply::parse(line)?;
    reply.check(waited, threads)?;
    row.counters = reply::counters(line).map_err(|cause| cause.to_string())?;
    row.seconds = Some(waited.as_secs_f64());
    reply.fill(row);
    Ok(())
}

fn environment(setting: &Setting) -> Vec<(&'static str, String)> {
    let seconds = |time: Duration| time.as_secs_f64().to_string();
    let mut variables = vec![
        ("POOLBENCH_TIME_LIMIT", seconds(setting.time_limit)),
        ("POOLBENCH_THREADS", setting.threads.to_string()),
    ];
    if let Ok(now) = SystemTime::UNIX_EPOCH.elapsed() {
        variables.push(("POOLBENCH_DEADLINE", seconds(now + setting.time_limit)));
    }
    if let Some(bytes) = setting.memory_limit {
        variables.push(("POOLBENCH_MEMORY_LIMIT", (bytes >> 20).to_string()));
    }
    variables
}
