//! From a flow that holds to a tolerance, to one that holds exactly.
//!
//! Most flows are simple fractions, or can step just inside their limits. Equalities need more: with each
//! pool's split or blend fixed at rationals, the rest is an LP. Neither always keeps the cost. A rounded
//! blend loses an output whose limit it just meets, and a rounded split can upset two limits that
//! balance. So several ways are tried, the quickest first.

use super::columns::{self, Priced};
use super::inward::{self, Step};
use super::patterns::{self, simple_fraction};
use super::restrict;
use super::tangent;
use crate::deadline::{Deadline, TimedOut};
use crate::model::check::cost_if_feasible;
use crate::model::{Flow, Number, to_f64};
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;

/// The first covers the simplex's rounding, and the second the tolerance of flows.
const STEPS: [Step; 2] = [
    Step {
        reach: 1e-10,
        margin: 1e-13,
    },
    Step {
        reach: 1e-7,
        margin: 1e-12,
    },
];

/// How much of a flow is taken to be noise.
#[derive(Clone, Copy)]
struct Noise {
    /// Amounts up to this, in scaled units, are dropped.
    trace: f64,
    /// A number within this share of a simple fraction is taken to be that.
    reach: f64,
}

/// The simplex's rounding, and then what the tolerance of flows lets through. Beside a vast flow, what
/// looks like a trace can be real, so the last two keep every amount.
const NOISES: [Noise; 4] = [
    Noise {
        trace: 1e-9,
        reach: 1e-11,
    },
    Noise {
        trace: 1e-6,
        reach: 1e-8,
    },
    Noise {
        trace: 0.0,
        reach: 1e-8,
    },
    Noise {
        trace: 0.0,
        reach: 1e-14,
    },
];

/// An exactly feasible flow like `found` that costs at most `most`, in scaled units.
pub fn near(
    problem: &Problem,
    found: &Feasible,
    most: f64,
    deadline: Deadline,
) -> Result<Option<Flow>, TimedOut> {
    if let Some(exact) = &found.exact {
        return Ok(Some(Flow::clone(exact)));
    }
    let keep = |found: Option<Priced>| {
        let is_cheap = |(_, cost): &Priced| to_f64(cost) <= most * problem.units.cost_unit();
        found.filter(is_cheap).map(|(flow, _)| flow)
    };
    let mut distinct: Vec<Vec<f64>> = Vec::new();
    for Noise { trace, reach } in NOISES {
        deadline.check()?;
        let cleaned = problem.cleaned(&found.arcs, trace);
        let amounts = Vec::from_iter(cleaned.iter().map(|own| own * problem.units.flow));
        let simple = amounts.iter().map(|&own| simple_fraction(own, reach));
        if let Some(flow) = keep(if_feasible(problem, simple.collect())) {
            return Ok(Some(flow));
        }
        for step in STEPS.into_iter().filter(|_| !distinct.contains(&cleaned)) {
            let inside = inward::stepped(problem, &cleaned, step, deadline);
            let balanced = inside.map(|arcs| problem.balanced(&arcs));
            if let Some(flow) = keep(if_feasible(problem, balanced)) {
                return Ok(Some(flow));
            }
        }
        distinct.push(cleaned);
        let mut tried = Vec::new();
        for pattern in patterns::of(problem, &amounts, reach) {
            if !tried.contains(&pattern) {
                if let Some(flow) = keep(columns::best_flow(problem, &pattern, &amounts, deadline)?)
                {
                    return Ok(Some(flow));
                }
                tried.push(pattern);
            }
        }
    }
    if !problem.allows_rationals() {
        return Ok(None);
    }
    // These LPs are slower, and may also use the arcs that `found` leaves idle.
    let will_do = |own: &Feasible| own.cost <= most && !own.is_unbounded();
    let mut best = tangent::best_after_steps(problem, &found.arcs, most, deadline)?.filter(will_do);
    if best.is_none() {
        let pattern = restrict::pattern_of(problem, &found.arcs);
        best = restrict::best_near(problem, &pattern, None, most, deadline)?.filter(will_do);
    }
    Ok(best
        .and_then(|own| own.exact)
        .map(|flow| Flow::clone(&flow)))
}

/// An exactly feasible flow just inside the limits that the cleaned `arcs` break, whatever that costs.
pub fn inside(problem: &Problem, arcs: &[f64], deadline: Deadline) -> Option<Feasible> {
    let drawn_in = inward::drawn_in(problem, arcs, deadline)?;
    let (flow, cost) = if_feasible(problem, Some(problem.balanced(&drawn_in)))?;
    Some(problem.exactly_feasible(flow, &cost))
}

fn if_feasible(problem: &Problem, flow: Option<Flow>) -> Option<Priced> {
    let cost = cost_if_feasible(problem.network, flow.as_ref()?, Number::ZERO).ok()?;
    flow.zip(Some(cost))
}
