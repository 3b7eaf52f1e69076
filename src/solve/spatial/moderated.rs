//! A first flow from the same network with its vast capacities made moderate.
//!
//! Where the optimum fills a capacity of 1e20, floats cannot see a minimum flow of 20, and so they find no
//! flow that meets it. At a moderate capacity they can. The best blends are mostly the same there, and an
//! exact LP then fills the true capacities with them.

use super::parts::Parts;
use super::setup::with_parts;
use super::vast_capacities::VastCapacities;
use crate::model::{Network, Number};
use crate::solve::{Job, Outcome, Status};

/// A moderate capacity has this many digits more than the other amounts. With fewer, those amounts bend the
/// best blends by more than the gap. With many more, they fade again.
const MORE_DIGITS: i32 = 4;

/// Hands such flows to the `parts` that need one, and returns the LPs that it took.
pub fn find_first_flows(parts: &mut Parts, job: &Job) -> u64 {
    let mut lps = 0;
    parts.help_with_faint_minimums(|network| {
        let outcome = solve_briefly(&moderated(network)?, job)?;
        lps += outcome.lps;
        outcome.flow
    });
    lps
}

fn moderated(network: &Network) -> Option<Network> {
    let vast = VastCapacities::of(network)?;
    let digits = vast.largest_other.float().log10().ceil() as i32;
    let moderate = Number::scaled(1, digits + MORE_DIGITS);
    (moderate < vast.least).then(|| vast.replaced(network, Some(moderate)))
}

fn solve_briefly(network: &Network, job: &Job) -> Option<Outcome> {
    let one_lap = |parts: &mut Parts| {
        let end = parts.solve_within(job.effort.work_per_lap);
        parts.outcome(end.unwrap_or(Status::TimeLimit))
    };
    with_parts(network, &job.aside(), one_lap).ok()
}
