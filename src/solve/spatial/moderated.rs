//! A first flow from the same network with its vast capacities made moderate.
//!
//! Where the optimum fills a capacity of 1e20, floats cannot see a minimum flow of 20, and so they find no
//! flow that meets it. At a moderate capacity they can. The same arcs are mostly large there. These are
//! stretched, and an exact LP then fills the true capacities with those splits or blends.

use super::formulation::problem::Problem;
use super::parts::Parts;
use super::setup::with_parts;
use super::tree::Tree;
use super::vast_capacities::VastCapacities;
use crate::model::{Flow, Kind, Network, Number, Rational, from_f64, sum_of};
use crate::solve::{Job, Outcome, Status};

/// In scaled units. Floats see a smaller minimum flow too dimly to be sure of a flow that meets it, even if it
/// is not faint.
const DIM: f64 = 1e-6;

/// A moderate capacity has this many digits more than the other amounts. With fewer, those amounts bend the
/// best blends too far. With many more, they fade again.
const MORE_DIGITS: i32 = 4;

/// Even so, they can bend the cost by this share. A flow that is as near as that gets a second try, with so many
/// digits that the share is within the usual gap.
const BENT_GAP: f64 = 1e-4;
const MOST_DIGITS: i32 = 6;

/// To close a smaller gap would only choose among the small flows, whose cost fades beside the vast ones.
const ROUGH_GAP: f64 = 1e-3;

/// A delivery is a trace below this share of its pool.
const TRACE_SHARE: f64 = 1e-6;

/// Hands such flows to the `parts` that need one, and returns the LPs that it took.
pub fn find_first_flows(parts: &mut Parts, job: &Job) -> u64 {
    let mut lps = 0;
    let has_dim_minimums = |problem: &Problem| problem.has_minimums_below(DIM);
    parts.help_at_roots(has_dim_minimums, |problem, tree| {
        let needs_help = match problem.has_faint_minimums() {
            true => !is_within(tree, ROUGH_GAP),
            false => tree.best.is_none(),
        };
        if needs_help {
            lps += try_moderate(problem.network, MORE_DIGITS, tree, job);
        }
        if needs_help && is_within(tree, BENT_GAP) && !tree.is_proved() {
            lps += try_moderate(problem.network, MOST_DIGITS, tree, job);
        }
    });
    lps
}

fn is_within(tree: &Tree, relative_gap: f64) -> bool {
    tree.cost() - tree.bound() < relative_gap * tree.cost().abs()
}

/// Has the `tree` of `network` learn from a flow at capacities with `more_digits` than the other amounts. Returns the
/// LPs that it took.
fn try_moderate(network: &Network, more_digits: i32, tree: &mut Tree, job: &Job) -> u64 {
    let Some(vast) = VastCapacities::of(network) else {
        return 0;
    };
    let digits = vast.largest_other.float().log10().ceil() as i32;
    let moderate = Number::scaled(1, digits + more_digits);
    if moderate >= vast.least {
        return 0;
    }
    let Some(outcome) = solve_briefly(&vast.replaced(network, Some(moderate)), job) else {
        return 0;
    };
    if let Some(flow) = outcome.flow {
        let large = Number::scaled(1, digits + MORE_DIGITS / 2);
        let flow = stretched(flow, large, moderate, vast.least);
        tree.try_blends_of(&without_idle_traces(network, flow), job.deadline);
    }
    outcome.lps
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
