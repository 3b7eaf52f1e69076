//! Spatial branch and bound, for any network.
//!
//! `optimal` means an exactly feasible flow within the gap of a safe bound. Three rules see to that, at any size.
//!
//! 1. **Only an exact flow is an incumbent.** `incumbent.rs` makes one only of a flow that passes the check in
//!    rationals. A flow in floats is a *hint*, which `findings.rs` hands to `repair/`.
//! 2. **A box is closed only by a safe bound** that reaches the incumbent's cutoff: multipliers that are checked with
//!    rounding allowed for, interval arithmetic, or an LP in rationals. All of these are in `bounding/`.
//! 3. **A split loses no flow.** `explorer/ladder.rs` finds one, in floats if it can and else in rationals. A box that
//!    cannot be split stays in the bound.
//!
//! Everything else only decides how soon that happens.

mod blame;
mod bounding;
mod branch;
mod choices;
mod components;
mod explorer;
mod findings;
mod formulation;
mod incumbent;
mod local_search;
mod misfits;
mod open_box;
mod parts;
mod places;
mod presolve;
mod proof;
mod pseudo_costs;
mod repair;
mod sample;
mod setup;
mod tree;
mod watch;

use super::gap::SPATIAL_GAP;
use super::{Job, Outcome, Status, crude_bound};
use crate::error::Result;
use crate::model::Network;
pub use sample::node_lps;

/// The share of the gap that a certificate's claim leaves for the rounding of its multipliers.
const WRITTEN_SHARE: f64 = 0.002;

pub(super) fn solve(network: &Network, job: &Job) -> Result<Outcome> {
    let mut outcome = setup::solve(network, job)?;
    if job.proof.is_some() {
        outcome.lower_bound -= WRITTEN_SHARE * job.gap.min(SPATIAL_GAP) * outcome.lower_bound.abs();
    } else if outcome.status == Status::TimeLimit {
        outcome.lower_bound = outcome.lower_bound.max(crude_bound::of(network));
    }
    Ok(outcome)
}
