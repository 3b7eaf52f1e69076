//! Results go to standard output, and progress and diagnostics to standard error.

use std::io::{ErrorKind, Write};
use std::time::Duration;

use anyhow::{Context, Result};

/// Shorter work shows no progress.
pub const QUIET_START: Duration = Duration::from_millis(500);

/// A reader that has gone away, as in `poolbench … | head`, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("standard output"),
    }
}

/// Unlike `eprintln!`, this survives a closed pipe.
pub fn note(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}

pub fn warn(origin: &str, warnings: &[String]) {
    warnings
        .iter()
        .for_each(|warning| note(&format!("warning: {origin}: {warning}")));
}
