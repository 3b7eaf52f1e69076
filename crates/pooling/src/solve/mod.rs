//! The solution methods. None of them prints or touches a file.

mod audit;
mod cells;
mod crude_bound;
mod effort;
mod family_of_lps;
mod gap;
mod incumbent;
mod job;
mod linear;
mod method;
mod naive;
mod plan;
mod rounds;
mod search;
mod solution;
pub mod spatial;
mod steps;
mod theorem_1;
mod thresholds;

use std::sync::atomic::AtomicBool;

use crate::arrangement::{Arrangement, Halt};
use crate::certificate::{Proof, Writer};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::model::Network;
use crate::view::OnePool;
pub use audit::Audit;
pub use cells::CellCount;
pub use effort::Effort;
pub(crate) use gap::SPATIAL_GAP;
use job::Job;
pub use job::{Hooks, Instrumented, Options, Progress, thread_pool};
pub use method::Method;
use plan::Plan;
use solution::Outcome;
pub use solution::{ArcFlow, Solution, Status};
pub use steps::{check_flow, output_sets, solve_sets};

/// Finds a cheapest flow. Every flow returned has passed a check in rationals that shares no code
/// with the solvers.
pub fn solve(network: &Network, options: Options) -> Result<Solution, Error> {
    solve_with(network, options, Hooks::default())
}

/// [`solve`], with cancellation, progress reports or a certificate.
///
/// ```
/// # use poolbench_pooling::{Family, Hooks, Options, Shape, Status, generate, solve_with, verify};
/// let network = generate(Family::Anchored, Shape::new(3, 20, 4), 1)?;
/// let mut proof = Vec::new();
/// let best = solve_with(&network, Options::default(), Hooks::default().certificate(&mut proof))?;
/// assert_eq!(best.status, Status::Optimal);
/// assert_eq!(verify(&network, &proof[..])?.objective_exact, best.objective_exact);
/// # Ok::<(), poolbench_pooling::Error>(())
/// ```
pub fn solve_with(network: &Network, options: Options, hooks: Hooks) -> Result<Solution, Error> {
    if let Some(gap) = options.gap.filter(|gap| !(0.0..1.0).contains(gap)) {
        return Err(Error::Invalid(format!(
            "the gap {gap} is not a fraction from 0 to below 1"
        )));
    }
    options.run(hooks.cancel, |start, deadline| {
        let method = options.method.resolve(network);
        let refusal =
            |why: String| Error::NotApplicable(format!("`{method}` does not apply: {why}"));
        let plan = method.plan(network).map_err(refusal)?;
        let writer = hooks.certificate.map(Writer::new);
        if !network.transfers().is_empty() || method == Method::Spatial {
            writer.iter().for_each(Proof::need_version_2);
        }
        let effort = hooks.effort.unwrap_or(&Effort::USUAL);
        let provable = writer.as_ref().map(|_| effort.for_a_proof());
        let job = Job {
            deadline,
            gap: method.gap(options.gap),
            observer: hooks.progress,
            proof: writer.as_ref().map(|writer| writer as _),
            audit: hooks.audit,
            effort: provable.as_ref().unwrap_or(effort),
        };
        let mut outcome = match plan {
            Plan::OnePool(pool, _) if pool.stranded => stranded(&job),
            Plan::OnePool(pool, run) if method == Method::Search || writer.is_none() => {
                run(&pool, &job)?
            }
            Plan::OnePool(pool, run) => proved_by_search(&pool, run(&pool, &job)?, &job)?,
            Plan::Network(run) => run(network, &job)?,
        };
        hooks.audit.map_or(Ok(()), Audit::outcome)?;
        if outcome.status == Status::TimeLimit && deadline.is_cancelled() {
            outcome.status = Status::Interrupted;
        }
        outcome.checked(network, method, job.gap, start, writer)
    })
}

/// Counts the cells of a one-pool instance exactly. The method in `options` plays no part.
pub fn count_cells(network: &Network, options: Options) -> Result<CellCount, Error> {
    count_cells_with(network, options, &AtomicBool::new(false))
}

/// [`count_cells`], which ends as at a time limit once `cancel` is set.
pub fn count_cells_with(
    network: &Network,
    options: Options,
    cancel: &AtomicBool,
) -> Result<CellCount, Error> {
    options.run(Some(cancel), |start, deadline| {
        let pool = OnePool::new(network)
            .map_err(|why| Error::NotApplicable(format!("`cells` does not apply: {why}")))?;
        let found = match Arrangement::new(&pool, deadline) {
            Ok(found) => Some(found),
            Err(Halt::TimedOut) => None,
            Err(halt) => return Err(Error::Failed(halt.to_string())),
        };
        let count = CellCount::untimed(&pool, found.as_ref());
        Ok(CellCount {
            seconds: start.elapsed().as_secs_f64(),
            ..count
        })
    })
}

/// Some minimum flow has no arc that could carry it. A tree's root shows that with no multiplier.
fn stranded(job: &Job) -> Outcome {
    job.proof.inspect(|proof| proof.append("tree\nleaf\n"));
    Outcome::without_flow(Status::Infeasible)
}

/// A list of LPs proves nothing unless it is known to be complete. So the methods that solve lists
/// have their bound proved by `search`, whose tree shows that by itself.
fn proved_by_search(pool: &OnePool, outcome: Outcome, job: &Job) -> Result<Outcome> {
    let is_finished = outcome.status != Status::TimeLimit;
    let deadline = if is_finished {
        Deadline::NEVER
    } else {
        job.deadline
    };
    let searched = search::solve(pool, &Job { deadline, ..*job })?;
    let lower_bound = if is_finished {
        outcome.lower_bound
    } else {
        searched.lower_bound
    };
    Ok(Outcome {
        lower_bound,
        ..outcome
    })
}
