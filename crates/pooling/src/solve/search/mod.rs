//! Branch and bound over the arrangement's hyperplanes.
//!
//! A node is a box of quality values and the outputs that some point of it could serve. Its
//! relaxation offers them all, and it is closed only by a bound that is safe under rounding, or in
//! rationals.
//!
//! If the relaxed blend breaks limits of outputs that it serves, the box is split at one of those
//! limits: the one for which the distance from the blend, weighted by the profit that depends on
//! it, is largest. Children start from the parent's basis.
//!
//! - Neighbouring nodes offer nearly the same outputs, so only the difference is updated, and a
//!   node costs far less than n.
//! - From rank 15, with few outputs for that rank, a node may be split on whether one output is
//!   served, and the best flow is improved by exchanging outputs.
//! - Outputs whose boxes are disjoint are never served together. With up to 2,000 outputs,
//!   `conflicts.rs` makes a bound of that.

mod branch;
mod conflicts;
mod explorer;
mod offer;
mod pass;
mod proof;
mod subproblem;
mod tree;
mod watch;

use dashu_int::UBig;

use super::incumbent::{Incumbent, Pruning};
use super::{Job, Outcome};
use crate::arrangement::bound;
use crate::error::Result;
use crate::lp::kernel::BlendData;
use crate::view::{LimitOrder, OnePool};
use conflicts::Conflicts;
use explorer::Candidate;
use pass::{Pass, Trust};
use tree::Tree;
use watch::Watch;

/// Making each new incumbent exact would take most of a short search. So the first pass believes
/// floating point and confirms only its last incumbent. If that one falls short, the pruning is
/// void and the search is repeated.
pub fn solve(pool: &OnePool, job: &Job) -> Result<Outcome> {
    let data = BlendData::new(pool);
    let order = LimitOrder::new(&pool.slabs);
    let conflicts = Conflicts::new(&data);
    if let (Some(proof), Some(_)) = (job.proof, &conflicts) {
        proof.need_version_2();
    }
    let watch = job.audit.and_then(|audit| Watch::new(audit, pool));
    let mut incumbent = Incumbent::NONE;
    let mut lps = 0;
    let mut bound = f64::NEG_INFINITY;
    let mut is_proved = false;
    for trust in [Trust::Floats, Trust::Rationals] {
        let pass = Pass {
            data: &data,
            order: &order,
            conflicts: conflicts.as_ref(),
            job,
            watch: watch.as_ref(),
            pruning: Pruning::within(job.gap),
            trust,
        };
        let tree = Tree::run(&pass);
        lps += tree.lps;
        let adopt = |best: &Candidate| {
            incumbent.adopt(
                &data,
                &best.outputs,
                best.total,
                &best.inner_flows,
                job.deadline,
            )
        };
        let is_adopted = tree.best.as_ref().map_or(Ok(()), adopt).is_ok();
        // A certificate holds only the last tree.
        bound = if job.proof.is_some() {
            tree.bound()
        } else {
            tree.bound().max(bound)
        };
        let is_confirmed = Pruning::EXACT.cutoff(incumbent.cost()) <= tree.best_cost();
        is_proved = tree.is_finished() && is_adopted && is_confirmed;
        if is_proved || job.deadline.passed() {
            break;
        }
    }
    let mut outcome = incumbent.outcome(pool, lps, (!is_proved).then_some(bound));
    outcome.lower_bound = outcome.lower_bound.min(bound);
    Ok(outcome)
}

/// Leaves differ in their box of slabs or in the outputs that they drop, and there are at most
/// twice as many nodes. A node takes at most two LPs, in each of at most two passes, and the search
/// for better flows, which goes with splits on outputs, at most one subtree of 200 nodes for each
/// of them.
pub fn most_lps(pool: &OnePool) -> UBig {
    let on_outputs = if branch::splits_on_outputs(pool) {
        pool.outputs.len() + 8
    } else {
        0
    };
    (bound::threshold_vectors(pool) * 8u8) << on_outputs
}
