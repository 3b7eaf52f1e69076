//! Runs a user's command within limits, measures it, and ends all that it started.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

use pooling::{Error, Result};
use tempfile::TempDir;
use wait4::Wait4;

use super::descendants::{self, Descendants};
use super::memory::TreeMemory;
use super::row::{RunStatus, one_line};

/// How often the limits are looked at.
const WATCH: Duration = Duration::from_millis(5);
/// A process that is stuck in the kernel must not hold up the sweep.
const LONGEST_REAPING: Duration = Duration::from_secs(1);
const LONGEST_MESSAGE: usize = 300;

/// The commands now running.
static RUNNING: Mutex<Vec<Arc<Mutex<Descendants>>>> = Mutex::new(Vec::new());

/// Where the `poolbench` command is, if this process is another program's, such as Python's.
pub static BINARY: OnceLock<PathBuf> = OnceLock::new();

#[derive(Clone, Copy)]
pub enum Ending {
    Exited(ExitStatus),
    /// For the limit that it had passed.
    Killed(RunStatus),
}

/// A command that has run. What it printed is kept for as long as this lives.
pub struct Ended {
    pub ending: Ending,
    pub wall: Duration,
    /// With that of the children that it waited for.
    pub cpu: Option<Duration>,
    pub memory: TreeMemory,
    scratch: TempDir,
}

/// The program `words[0]` with its arguments. No shell is involved, and it reads nothing.
pub fn command(words: &[String]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdin(Stdio::null());
    let binary = BINARY
        .get()
        .cloned()
        .or_else(|| std::env::current_exe().ok());
    command.envs(binary.map(|binary| ("POOLBENCH", binary)));
    command
}

pub fn scratch() -> Result<TempDir> {
    tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))
}

/// `memory_limit` is in bytes. Setting `cancel` brings the time limit forward to now.
pub fn run(
    mut command: Command,
    time_limit: Duration,
    memory_limit: Option<u64>,
    cancel: &AtomicBool,
) -> Result<Ended> {
    let scratch = scratch()?;
    // As /proc shows it.
    let folder = scratch.path().canonicalize();
    let folder = folder.map_err(Error::io(scratch.path()))?;
    // Files, unlike pipes, never fill up and stall a talkative command.
    let file = |name| File::create(folder.join(name)).map_err(Error::io(&folder));
    command.stdout(file("output")?).stderr(file("errors")?);
    command.env(descendants::MARK, &folder);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);

    let program = PathBuf::from(command.get_program());
    let processes = Arc::new(Mutex::new(Descendants::new(&folder)));
    let mut memory = TreeMemory::new();
    let mut running = locked(&RUNNING);
    let start = Instant::now();
    let child = command.spawn().map_err(Error::io(&program))?;
    locked(&processes).follow(child.id());
    running.push(processes.clone());
    drop(running);

    // A thread of its own sees the exit at once, while this one samples.
    let (sender, exits) = mpsc::channel();
    std::thread::spawn(move || sender.send((child.wait4(), start.elapsed())));
    let is_too_large =
        |memory: &TreeMemory| memory_limit.is_some_and(|limit| memory.peak_bytes() > Some(limit));
    let exit = loop {
        memory.sample(&mut locked(&processes));
        if let Ok(exit) = exits.recv_timeout(WATCH) {
            break Some(exit);
        } else if is_too_large(&memory)
            || start.elapsed() >= time_limit
            || cancel.load(Ordering::Relaxed)
        {
            break None;
        }
    };
    let (is_killed, waited) = (exit.is_none(), start.elapsed());
    locked(&processes).end();
    let exit = exit.or_else(|| exits.recv_timeout(LONGEST_REAPING).ok());
    locked(&RUNNING).retain(|other| !Arc::ptr_eq(other, &processes));

    let wall = exit.as_ref().map_or(waited, |(_, wall)| waited.min(*wall));
    let usage = exit.map(|(usage, _)| usage).transpose();
    let usage = usage.map_err(Error::io(&program))?;
    if let Some(usage) = usage {
        memory.add_final_peak(usage.rusage.maxrss);
    }
    let ending = match usage {
        _ if is_too_large(&memory) => Ending::Killed(RunStatus::MemoryLimit),
        Some(usage) if !is_killed => Ending::Exited(usage.status),
        _ => Ending::Killed(RunStatus::TimeLimit),
    };
    Ok(Ended {
        ending,
        wall,
        cpu: usage.map(|usage| usage.rusage.utime + usage.rusage.stime),
        memory,
        scratch,
    })
}

/// Runs a command whose output a run needs. Errors call it `role`.
pub fn prepare(
    words: &[String],
    role: &str,
    time_limit: Duration,
    cancel: &AtomicBool,
) -> Result<Ended> {
    let ended = run(
        command(words),
        time_limit,
        super::memory::half_of_all(),
        cancel,
    )?;
    let seconds = growth::statistics::figure(time_limit.as_secs_f64());
    let cause = match ended.ending {
        Ending::Exited(exit) if exit.success() => return Ok(ended),
        Ending::Exited(exit) => return Err(ended.failure(role, exit)),
        Ending::Killed(RunStatus::MemoryLimit) => "took half of the machine's memory".into(),
        Ending::Killed(_) => format!("did not end within {seconds} s"),
    };
    Err(Error::Failed(format!("{role} {cause}")))
}

impl Ended {
    pub fn output(&self) -> PathBuf {
        self.scratch.path().join("output")
    }

    /// The last megabytes of its standard output.
    pub fn printed(&self) -> String {
        tail(&self.output())
    }

    /// How the command called `role` failed, with its own last words.
    pub fn failure(&self, role: &str, exit: ExitStatus) -> Error {
        let streams = [tail(&self.scratch.path().join("errors")), self.printed()];
        let words = streams.iter().map(|text| one_line(last_line(text)));
        let message = words.into_iter().find(|line| !line.is_empty());
        let message = message.map_or(String::new(), |line| {
            format!(
                ": \"{}\"",
                String::from_iter(line.chars().take(LONGEST_MESSAGE))
            )
        });
        Error::Failed(format!("{role} ended with {exit}{message}"))
    }
}

/// For a sweep that is about to exit: the commands have process groups of their own, so Ctrl-C does
/// not reach them.
#[cfg(feature = "cli")]
pub fn kill_all() {
    let running = locked(&RUNNING);
    running.iter().for_each(|command| locked(command).end());
    // With the lock held for good, no command starts, and none that was killed here gets a row.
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
pub fn last_line(text: &str) -> &str {
    text.lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap_or("")
}
