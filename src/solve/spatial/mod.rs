//! Spatial branch and bound, for any network.
//!
//! Flows are floats, feasible to a tolerance, until the best is made exact.
//! Bounds are safe: a box is closed only by
//! multipliers that are checked with rounding allowed for, by interval arithmetic, or in rationals.

mod blame;
mod bounding;
mod branch;
mod choices;
mod closures;
mod components;
mod explorer;
mod formulation;
mod heuristics;
mod lifted;
mod misfits;
mod moderated;
mod open_box;
mod parts;
mod places;
mod presolve;
mod proof;
mod pseudo_costs;
mod recheck;
#[cfg(feature = "internal")]
mod sample;
mod setup;
mod tree;
mod vast_capacities;
mod watch;

use super::gap::SPATIAL_GAP;
use super::{Job, Outcome, Status};
use crate::error::Result;
use crate::model::Network;
pub use bounding::crude::bound as crude_bound;
#[cfg(feature = "internal")]
pub use sample::node_lps;

/// The share of the gap that a certificate's claim leaves for the rounding of its multipliers.
const WRITTEN_SHARE: f64 = 0.002;

pub(super) fn solve(network: &Network, job: &Job) -> Result<Outcome> {
    let mut outcome = setup::with_parts(network, job, |parts| {
        let first_lps = moderated::find_first_flows(parts, job);
        let mut outcome = lifted::race(parts, network, job);
        outcome.lps += first_lps;
        outcome
    })?;
    if job.proof.is_some() {
        outcome.lower_bound -= WRITTEN_SHARE * job.gap.min(SPATIAL_GAP) * outcome.lower_bound.abs();
    } else if outcome.status == Status::TimeLimit {
        outcome.lower_bound = outcome.lower_bound.max(crude_bound(network));
    }
    Ok(outcome)
}
