//! Cooperative time limits.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, Default)]
pub struct Deadline(Option<Instant>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOut;

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Self {
        Self(limit.and_then(|limit| Instant::now().checked_add(limit)))
    }

    pub fn passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    pub fn check(self) -> Result<(), TimedOut> {
        if self.passed() { Err(TimedOut) } else { Ok(()) }
    }

    pub fn remaining(self) -> Option<Duration> {
        self.0
            .map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// The moment at which `share` of the remaining time is spent.
    pub fn share(self, share: f64) -> Self {
        Self::after(self.remaining().map(|left| left.mul_f64(share)))
    }

    pub fn extended(self, grace: Duration) -> Self {
        Self(self.0.and_then(|end| end.checked_add(grace)))
    }
}
