//! The solution methods. None of them prints or touches a file.

mod cells;
pub mod complexity;
mod family_of_lps;
mod incumbent;
mod linear;
mod method;
mod naive;
mod scaled_routes;
mod search;
mod solution;
mod spatial;
mod theorem_1;
mod thresholds;

use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::model::{Deadline, Network, limits};
pub use cells::{CellCount, count_cells};
pub use method::Method;
use method::Plan;
use solution::Outcome;
pub use solution::{ArcFlow, Solution, Status};

/// How to run [`solve`] or [`count_cells`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    method: Method,
    threads: Option<usize>,
    time_limit: Option<Duration>,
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

    /// Runs `work` on the threads asked for. The clock starts once they exist.
    fn run<T: Send>(self, work: impl FnOnce(Instant, Deadline) -> Result<T> + Send) -> Result<T> {
        let timed = || work(Instant::now(), Deadline::after(self.time_limit));
        let Some(threads) = self.threads else {
            return timed();
        };
        let pool = thread_pool(threads)?;
        if rayon::current_thread_index().is_none() {
            return pool.install(timed);
        }
        // A rayon worker that waits for another pool takes on its own pool's jobs meanwhile. If those call us too,
        // they pile up until its stack overflows. Waiting for a plain thread blocks it instead.
        let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(timed)).join());
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    if !(1..=limits::THREADS).contains(&threads) {
        return Err(Error::Invalid(format!(
            "{threads} threads is outside the limits of 1 to {}",
            limits::THREADS
        )));
    }
    // Cell enumeration recurses once per quality, with wide masks at the dimension limits.
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(32 << 20);
    builder
        .build()
        .map_err(|cause| Error::Failed(format!("cannot start {threads} threads: {cause}")))
}

/// Finds a cheapest flow. Every flow returned has passed a check in rationals that shares no code with the solvers.
pub fn solve(network: &Network, options: Options) -> Result<Solution, Error> {
    options.run(|start, deadline| {
        let method = options.method.resolve(network);
        let plan = method
            .plan(network)
            .map_err(|why| Error::NotApplicable(format!("`{method}` does not apply: {why}")))?;
        let outcome = match plan {
            Plan::OnePool(pool, _) if pool.stranded => Outcome::without_flow(Status::Infeasible),
            Plan::OnePool(pool, run) => run(&pool, deadline)?,
            Plan::Network(run) => run(network, deadline)?,
        };
        outcome.checked(network, method, start)
    })
}
