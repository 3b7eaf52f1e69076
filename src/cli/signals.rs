//! What the commands do when they are told to stop.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;

/// By the shell's convention for Ctrl-C.
const INTERRUPTED: i32 = 130;
/// The same for a request to terminate.
#[cfg(unix)]
const TERMINATED: i32 = 143;

/// A flag that the first Ctrl-C sets. The second ends the program.
pub fn cancel_on_interrupt() -> Result<&'static AtomicBool> {
    static CANCELLED: AtomicBool = AtomicBool::new(false);
    on_interrupt(|| {
        if CANCELLED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
    })?;
    Ok(&CANCELLED)
}

/// Runs `clean_up` and ends the program on Ctrl-C, on a request to terminate, or on a hang-up.
pub fn exit_after(clean_up: fn()) -> Result<()> {
    let exit = move |code: i32| {
        clean_up();
        std::process::exit(code);
    };
    on_interrupt(move || exit(INTERRUPTED))?;
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGTERM};
        // A handler would undo `nohup`, so a hang-up gets one only where it is known not to be
        // ignored.
        let hang_up = (is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP);
        let mut signals =
            signal_hook::iterator::Signals::new(hang_up.into_iter().chain([SIGTERM]))?;
        let code = |signal| {
            if signal == SIGTERM {
                TERMINATED
            } else {
                INTERRUPTED
            }
        };
        std::thread::spawn(move || signals.forever().map(code).for_each(exit));
    }
    Ok(())
}

/// A shell has its background jobs ignore Ctrl-C, and that is left as it is.
fn on_interrupt(handler: impl FnMut() + Send + 'static) -> Result<()> {
    match ctrlc::try_set_handler(handler) {
        Err(ctrlc::Error::MultipleHandlers) => Ok(()),
        outcome => Ok(outcome?),
    }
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
