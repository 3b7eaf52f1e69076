//! Outside solvers as subprocesses. docs/experiments.md states the protocol.

mod reply;

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use pooling::text::quoted;
use pooling::{Error, Result};

use super::descendants::{self, Descendants};
use super::memory::TreeMemory;
use super::row::{Row, RunStatus};
use super::setting::Setting;
use reply::Reply;

/// Time for a solver that stops itself at the limit to say so.
const GRACE: Duration = Duration::from_millis(50);

/// The solvers now running.
static RUNNING: Mutex<Vec<Arc<Mutex<Descendants>>>> = Mutex::new(Vec::new());

pub fn run(command: &[String], instance: &str, setting: &Setting, row: &mut Row) -> Result<()> {
    let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    // As /proc shows it.
    let folder = scratch
        .path()
        .canonicalize()
        .map_err(Error::io(scratch.path()))?;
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
        .envs(environment(setting))
        .env(descendants::MARK, &folder);
    process.envs(std::env::current_exe().map(|binary| ("POOLBENCH", binary)));
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut process, 0);

    let processes = Arc::new(Mutex::new(Descendants::new(&folder)));
    let mut memory = TreeMemory::new();
    let fault = Error::io(Path::new(&command[0]));
    let mut running = locked(&RUNNING);
    let start = Instant::now();
    let mut child = process.spawn().map_err(&fault)?;
    locked(&processes).follow(child.id());
    running.push(processes.clone());
    drop(running);

    let ending = wait(&mut child, setting, start, &mut memory, &processes);
    let waited = start.elapsed();
    locked(&processes).end();
    child.kill().and_then(|()| child.wait()).ok();
    locked(&RUNNING).retain(|other| !Arc::ptr_eq(other, &processes));

    let printed = tail(&output);
    match ending.map_err(&fault)? {
        Ending::Killed(status) => {
            row.status = status;
            row.seconds = Some(waited.as_secs_f64());
            let mut replies = printed.lines().rev().flat_map(Reply::parse);
            if let Some(reply) = replies.next() {
                reply.fill_progress(row);
            }
        }
        Ending::Exited(exit) if exit.success() => {
            let line = last_line(&printed);
            let unusable = |cause: String| {
                let line = quoted(line);
                Error::Failed(format!(
                    "the solver's last line, {line}, is no answer: {cause}"
                ))
            };
            let reply = Reply::parse(line).map_err(unusable)?;
            reply.check(waited, setting.threads).map_err(unusable)?;
            row.seconds = Some(waited.as_secs_f64());
            reply.fill(row);
        }
        Ending::Exited(exit) => {
            let message = quoted(last_line(&tail(&errors)));
            return Err(Error::Failed(format!(
                "the solver ended with {exit}: {message}"
            )));
        }
    }
    row.peak_bytes = memory.peak_bytes();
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

enum Ending {
    Exited(ExitStatus),
    /// It is to be killed, for the limit that it has passed.
    Killed(RunStatus),
}

fn wait(
    child: &mut Child,
    setting: &Setting,
    start: Instant,
    memory: &mut TreeMemory,
    processes: &Mutex<Descendants>,
) -> std::io::Result<Ending> {
    loop {
        memory.sample(&mut locked(processes));
        let peak = memory.peak_bytes();
        if peak
            .zip(setting.memory_limit)
            .is_some_and(|(peak, limit)| peak > limit)
        {
            return Ok(Ending::Killed(RunStatus::MemoryLimit));
        }
        if let Some(exit) = child.try_wait()? {
            return Ok(Ending::Exited(exit));
        }
        if start.elapsed() >= setting.time_limit + GRACE {
            return Ok(Ending::Killed(RunStatus::TimeLimit));
        }
        std::thread::sleep((start.elapsed() / 100).min(GRACE / 10));
    }
}

/// For a sweep that is about to exit: the solvers have process groups of their own, so Ctrl-C does not
/// reach them.
#[cfg(feature = "cli")]
pub fn kill_all() {
    let running = locked(&RUNNING);
    running.iter().for_each(|solver| locked(solver).end());
    // With the lock held for good, no solver starts, and none that was killed here gets a row.
    std::mem::forget(running);
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The file's last megabytes.
fn tail(path: &Path) -> String {
    let read = || -> std::io::Result<Vec<u8>> {
        let mut file = File::open(path)?;
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(
            file.metadata()?.len().saturating_sub(16 << 20),
        ))?;
        file.read_to_end(&mut bytes).map(|_| bytes)
    };
    String::from_utf8_lossy(&read().unwrap_or_default()).into_owned()
}

/// The last that is not blank.
fn last_line(text: &str) -> &str {
    text.lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap_or("")
}
