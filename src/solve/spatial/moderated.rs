//! A first flow from the same network with its vast capacities made moderate.
//!
//! Where the optimum fills a capacity of 1e20, floats cannot see a minimum flow of 20, and so they find no
//! flow that meets it. At a moderate capacity they can. The same arcs are mostly large there. These are
//! stretched, and an exact LP then fills the true capacities with those splits or blends.

use super::parts::Parts;
use super::setup::with_parts;
use super::vast_capacities::VastCapacities;
use crate::model::{Flow, Kind, Network, Number, Rational, from_f64, sum_of};
use crate::solve::{Job, Outcome, Status};

/// A moderate capacity has this many digits more than the other amounts. With fewer, those amounts bend the
/// best blends by more than the gap. With many more, they fade again.
const MORE_DIGITS: i32 = 4;

/// To close a smaller gap would only choose among the small flows, whose cost fades beside the vast ones.
const ROUGH_GAP: f64 = 1e-3;

/// A delivery is a trace below this share of its pool.
const TRACE_SHARE: f64 = 1e-6;

/// Hands such flows to the `parts` that need one, and returns the LPs that it took.
pub fn find_first_flows(parts: &mut Parts, job: &Job) -> u64 {
    let mut lps = 0;
    parts.help_with_faint_minimums(ROUGH_GAP, |network| {
        let vast = VastCapacities::of(network)?;
        let digits = vast.largest_other.float().log10().ceil() as i32;
        let moderate = Number::scaled(1, digits + MORE_DIGITS);
        if moderate >= vast.least {
            return None;
        }
        let outcome = solve_briefly(&vast.replaced(network, Some(moderate)), job)?;
        lps += outcome.lps;
        let large = Number::scaled(1, digits + MORE_DIGITS / 2);
        let flow = stretched(outcome.flow?, large, moderate, vast.least);
        Some(without_idle_traces(network, flow))
    });
    lps
}

/// `flow` with the amounts from `large` up grown as `moderate` does to `vast`. It need not balance.
fn stretched(mut flow: Flow, large: Number, moderate: Number, vast: Number) -> Flow {
    let factor = vast.exact() / moderate.exact();
    let large = large.exact();
    for amount in flow.iter_mut().filter(|own| **own >= large) {
        *amount *= &factor;
    }
    flow
}

/// `flow` without the traces that vast pools deliver to outputs with no minimum. They earn less than the gap, and
/// each would hold its pool's blend to that output's limits.
fn without_idle_traces(network: &Network, mut flow: Flow) -> Flow {
    for arcs in network.outflows().of(Kind::Pool) {
        let least = sum_of(arcs.iter().map(|&arc| &flow[arc])) * from_f64(TRACE_SHARE);
        for &arc in arcs {
            let end = network.arcs[arc].to;
            let is_optional = end.kind() == Kind::Output && network.node(end).minimum.is_zero();
            if is_optional && flow[arc] < least {
                flow[arc] = Rational::ZERO;
            }
        }
    }
    flow
}

fn solve_briefly(network: &Network, job: &Job) -> Option<Outcome> {
    let rough = Job {
        gap: job.gap.max(ROUGH_GAP),
        ..job.aside()
    };
    let one_lap = |parts: &mut Parts| {
        let end = parts.solve_within(job.effort.work_per_lap);
        parts.outcome(end.unwrap_or(Status::TimeLimit))
    };
    with_parts(network, &rough, one_lap).ok()
}
