//! How a caller sets up a run, and what a method is handed.

use std::io::Write;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::{Audit, Effort, Method};
use crate::certificate::Proof;
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::model::limits;

/// How to run [`solve`](super::solve) or [`count_cells`](super::count_cells).
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(super) method: Method,
    threads: Option<usize>,
    pub(super) time_limit: Option<Duration>,
    pub(super) gap: Option<f64>,
}

impl Options {
    /// The default is [`Method::Auto`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The default is the caller's rayon pool. No answer depends on the number of threads.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// The default is no limit.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Lets `search` and `spatial` stop once no flow can be better by this fraction of the cost.
    /// It must be below 1, and counts as at least 1e-9 for `search` and 1e-7 for `spatial`. The
    /// defaults are 1e-9 and 1e-6.
    pub fn gap(self, gap: f64) -> Self {
        Self {
            gap: Some(gap),
            ..self
        }
    }

    /// Runs `work` on the threads asked for. Its clock starts once they exist.
    pub(crate) fn run<T: Send>(
        self,
        cancel: Option<&AtomicBool>,
        work: impl FnOnce(Instant, Deadline) -> Result<T> + Send,
    ) -> Result<T> {
        let timed = || work(Instant::now(), Deadline::new(self.time_limit, cancel));
        let Some(threads) = self.threads else {
            return timed();
        };
        let pool = thread_pool(threads)?;
        if rayon::current_thread_index().is_none() {
            return pool.install(timed);
        }
        // A rayon worker that waits for another pool takes on its own pool's jobs meanwhile. If
        // those call us too, they pile up until its stack overflows. Waiting for a plain thread
        // blocks it instead.
        let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(timed)).join());
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

/// A rayon pool, if that many threads are within the limit.
pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    if !(1..=limits::THREADS).contains(&threads) {
        return Err(Error::Invalid(format!(
            "{threads} threads is outside the limits of 1 to {}",
            limits::THREADS
        )));
    }
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder
        .build()
        .map_err(|cause| Error::Failed(format!("cannot start {threads} threads: {cause}")))
}

/// The state of a running `search` or `spatial`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best flow so far, before its final check.
    pub objective: Option<f64>,
    /// No feasible flow costs less.
    pub lower_bound: Option<f64>,
    /// The linear programs solved.
    pub lps: u64,
}

type Observer<'a> = &'a (dyn Fn(Progress) + Sync);

/// What [`solve_with`](super::solve_with) watches, and what it writes besides its answer.
#[derive(Default)]
pub struct Hooks<'a> {
    pub(super) cancel: Option<&'a AtomicBool>,
    pub(super) progress: Option<Observer<'a>>,
    pub(super) certificate: Option<&'a mut (dyn Write + Send)>,
    pub(super) audit: Option<&'a Audit>,
    pub(super) effort: Option<&'a Effort>,
}

impl<'a> Hooks<'a> {
    /// Setting `flag` ends the run as a time limit would, with
    /// [`Status::Interrupted`](super::Status).
    pub fn cancel(self, flag: &'a AtomicBool) -> Self {
        Self {
            cancel: Some(flag),
            ..self
        }
    }

    /// `search` and `spatial` call `observer` after each round of work, so it should be quick.
    pub fn progress(self, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self {
            progress: Some(observer),
            ..self
        }
    }

    /// Streams a proof of the answer to `out`, for [`verify`](crate::verify).
    pub fn certificate(self, out: &'a mut (dyn Write + Send)) -> Self {
        Self {
            certificate: Some(out),
            ..self
        }
    }
}

/// Further [`Hooks`], for tests and benchmarks.
pub trait Instrumented<'a> {
    /// The solve fails if any step of its tree wrongly excludes the audit's flow.
    fn audit(self, audit: &'a Audit) -> Self;

    /// Replaces [`Effort::USUAL`].
    fn effort(self, effort: &'a Effort) -> Self;
}

impl<'a> Instrumented<'a> for Hooks<'a> {
    fn audit(mut self, audit: &'a Audit) -> Self {
        self.audit = Some(audit);
        self
    }

    fn effort(mut self, effort: &'a Effort) -> Self {
        self.effort = Some(effort);
        self
    }
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub deadline: Deadline<'a>,
    pub gap: f64,
    pub observer: Option<Observer<'a>>,
    pub proof: Option<&'a dyn Proof>,
    pub audit: Option<&'a Audit>,
    pub effort: &'a Effort,
}

impl Job<'_> {
    /// `state` gives the cost, the bound and the LPs solved. It is called only if someone watches.
    pub fn report(&self, state: impl FnOnce() -> (f64, f64, u64)) {
        if let Some(observer) = self.observer {
            let (cost, bound, lps) = state();
            let finite = |value: f64| value.is_finite().then_some(value);
            observer(Progress {
                objective: finite(cost),
                lower_bound: finite(bound),
                lps,
            });
        }
    }
}
