//! What the commands do when they are told to stop.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;

/// By the shell's convention for Ctrl-C.
const INTERRUPTED: u8 = 130;
/// The same for a request to terminate.
pub const TERMINATED: u8 = 143;

/// `timeout` sends its signal twice, to the program and to its group. Signals this close count as one.
const ECHO: Duration = Duration::from_millis(100);

static IS_TERMINATED: AtomicBool = AtomicBool::new(false);

/// A flag that the first Ctrl-C or request to terminate sets. The second ends the program.
pub fn cancel_on_stop() -> Result<&'static AtomicBool> {
    static CANCELLED: AtomicBool = AtomicBool::new(false);
    static FIRST: OnceLock<Instant> = OnceLock::new();
    on_stop(false, |status| {
        if FIRST.get_or_init(Instant::now).elapsed() > ECHO {
            std::process::exit(status.into());
        }
        IS_TERMINATED.fetch_or(status == TERMINATED, Ordering::SeqCst);
        CANCELLED.store(true, Ordering::SeqCst);
    })?;
    Ok(&CANCELLED)
}

/// Whether it was a request to terminate that set that flag.
pub fn is_terminated() -> bool {
    IS_TERMINATED.load(Ordering::SeqCst)
}

/// Runs `clean_up` and ends the program on Ctrl-C, on a request to terminate, or on a hang-up.
pub fn exit_after(clean_up: fn()) -> Result<()> {
    on_stop(true, move |status| {
        clean_up();
        std::process::exit(status.into());
    })
}

/// `handler` gets the exit status that goes with the signal. A signal that the caller has us ignore,
/// as a shell does for its background jobs, is left as it is.
#[cfg_attr(not(unix), allow(unused_variables))]
fn on_stop(with_hang_up: bool, handler: impl Fn(u8) + Copy + Send + 'static) -> Result<()> {
    match ctrlc::try_set_handler(move || handler(INTERRUPTED)) {
        Err(ctrlc::Error::MultipleHandlers) => {}
        outcome => outcome?,
    }
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGTERM};
        // A handler would undo `nohup`, so a hang-up gets one only where it is known not to be
        // ignored.
        let hang_up = (with_hang_up && is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP);
        let terminate = (is_ignored(SIGTERM) != Some(true)).then_some(SIGTERM);
        let mut signals =
            signal_hook::iterator::Signals::new(hang_up.into_iter().chain(terminate))?;
        let status = |signal| match signal {
            SIGTERM => TERMINATED,
            _ => INTERRUPTED,
        };
        std::thread::spawn(move || signals.forever().map(status).for_each(handler));
    }
    Ok(())
}

/// Passing `ulimit -f` would kill the program. With a handler, it is an error like a full disk.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        std::sync::Arc::<AtomicBool>::default(),
    )
    .ok();
}

/// `None` where the system does not say, as only Linux does.
#[cfg(unix)]
fn is_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}
