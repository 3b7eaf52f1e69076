//! Outside solvers as subprocesses. docs/experiments.md states the protocol.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::Deserialize;

use super::row::{Row, RunStatus};
use super::setting::Setting;
use crate::error::{Error, Result, quoted};

/// Time for a solver that stops itself at the limit to say so.
const GRACE: Duration = Duration::from_millis(50);

/// The process groups of the solvers now running.
static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

#[derive(Deserialize)]
struct Answer {
    status: RunStatus,
    objective: Option<f64>,
    seconds: Option<f64>,
    cpu_seconds: Option<f64>,
    lps: Option<u64>,
    note: Option<String>,
}

pub fn run(command: &[String], instance: &str, setting: &Setting, row: &mut Row) -> Result<()> {
    let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    let [input, output, errors] =
        ["instance.json", "output", "errors"].map(|name| scratch.path().join(name));
    fs::write(&input, instance).map_err(Error::io(&input))?;
    let mut process = Command::new(&command[0]);
    process.args(&command[1..]).arg(&input).stdin(Stdio::null());
    // Files, unlike pipes, never fill up and stall a talkative solver.
    process
        .stdout(File::create(&output).map_err(Error::io(&output))?)
        .stderr(File::create(&errors).map_err(Error::io(&errors))?);
    process
        .env(
            "POOLBENCH_TIME_LIMIT",
            setting.time_limit.as_secs_f64().to_string(),
        )
        .env("POOLBENCH_THREADS", setting.threads.to_string());
    process.envs(std::env::current_exe().map(|own| ("POOLBENCH", own)));
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut process, 0);

    let start = Instant::now();
    let fault = Error::io(Path::new(&command[0]));
    let mut child = process.spawn().map_err(&fault)?;
    running().push(child.id());
    let exit = loop {
        match child.try_wait() {
            Ok(None) if start.elapsed() < setting.time_limit + GRACE => {
                std::thread::sleep((start.elapsed() / 100).min(GRACE / 10))
            }
            ended => break ended,
        }
    };
    let waited = start.elapsed().as_secs_f64();
    kill_group(child.id());
    child.kill().and_then(|()| child.wait()).ok();
    running().retain(|&id| id != child.id());

    let Some(exit) = exit.map_err(&fault)? else {
        row.status = RunStatus::TimeLimit;
        row.seconds = Some(waited);
        return Ok(());
    };
    if !exit.success() {
        return Err(Error::Failed(format!(
            "the solver ended with {exit}: {}",
            quoted(&last_line(&errors))
        )));
    }
    let line = last_line(&output);
    let unusable = |cause: String| {
        Error::Failed(format!(
            "the solver's last line, {}, is no answer: {cause}",
            quoted(&line)
        ))
    };
    let answer: Answer =
        serde_json::from_str(&line).map_err(|error| unusable(error.to_string()))?;
    if answer.status == RunStatus::Optimal && answer.objective.is_none() {
        return Err(unusable("`optimal` needs an `objective`".into()));
    } else if answer
        .seconds
        .into_iter()
        .chain(answer.cpu_seconds)
        .any(|seconds| seconds < 0.0)
    {
        return Err(unusable("a time is negative".into()));
    } else if matches!(answer.status, RunStatus::Counted | RunStatus::Skipped) {
        return Err(unusable(format!(
            "`{}` is not a solver's status",
            answer.status
        )));
    }
    row.status = answer.status;
    row.objective = answer.objective;
    row.lps = answer.lps;
    row.seconds = answer.seconds.or(Some(waited));
    row.cpu_seconds = answer.cpu_seconds;
    row.note = answer.note.unwrap_or_default().chars().take(300).collect();
    Ok(())
}

/// For an interrupted sweep: the solvers have process groups of their own, so Ctrl-C does not reach
/// them.
pub fn kill_all() {
    running().iter().for_each(|&id| kill_group(id));
}

fn running() -> std::sync::MutexGuard<'static, Vec<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    // It fails only if the group has already ended.
    Pid::from_raw(id as i32).map(|group| kill_process_group(group, Signal::KILL));
}

/// Windows has no process groups to kill, but can end a process together with its descendants.
#[cfg(not(unix))]
fn kill_group(id: u32) {
    let mut command = Command::new("taskkill");
    command
        .args(["/T", "/F", "/PID", &id.to_string()])
        .output()
        .ok();
}

/// The last line that is not blank, within the file's last megabytes.
fn last_line(path: &Path) -> String {
    let tail = || -> std::io::Result<Vec<u8>> {
        let mut file = File::open(path)?;
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(
            file.metadata()?.len().saturating_sub(16 << 20),
        ))?;
        file.read_to_end(&mut bytes).map(|_| bytes)
    };
    String::from_utf8_lossy(&tail().unwrap_or_default())
        .lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap_or("")
        .to_owned()
}
