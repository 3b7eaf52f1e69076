//! From a flow that holds to a tolerance, to one that holds exactly.
//!
//! With each pool's split or blend fixed at rationals, the rest is an LP. Neither always keeps the
//! cost: a rounded blend loses an output whose limit it just meets, and a rounded split can upset two
//! limits that balance. So several are tried, the quickest first.

use super::columns::{Columns, Priced};
use super::patterns::{self, simple_fraction};
use super::restrict;
use crate::deadline::{Deadline, TimedOut};
use crate::model::check::cost_if_feasible;
use crate::model::{Flow, Number, to_f64};
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;

/// A flow on more arcs is first looked for just inside its limits.
const MOST_ARCS_FOR_A_VERTEX: usize = 50;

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
    let is_large = found.arcs.iter().filter(|&&own| own > 0.0).count() > MOST_ARCS_FOR_A_VERTEX;
    let mut put_off = Vec::new();
    for Noise { trace, reach } in NOISES {
        let cleaned = problem.cleaned(&found.arcs, trace);
        let amounts = Vec::from_iter(cleaned.iter().map(|own| own * problem.units.flow));
        if let Some(flow) = keep(in_simple_fractions(problem, &amounts, reach)) {
            return Ok(Some(flow));
        }
        let mut tried = Vec::new();
        for pattern in patterns::of(problem, &amounts, reach) {
            if tried.contains(&pattern) {
                continue;
            }
            let columns = Columns::new(problem, &pattern, &amounts, deadline)?;
            let best = if is_large {
                columns.inner(deadline)?
            } else {
                columns.best(deadline)?
            };
            if let Some(flow) = keep(best) {
                return Ok(Some(flow));
            }
            tried.push(pattern);
            put_off.extend(is_large.then_some(columns));
        }
    }
    for columns in put_off {
        if let Some(flow) = keep(columns.best(deadline)?) {
            return Ok(Some(flow));
        }
    }
    if !problem.allows_rationals() {
        return Ok(None);
    }
    // These LPs are slower, and may also use the arcs that `found` leaves idle.
    let pattern = restrict::pattern_of(&problem.mixed_routes(&found.arcs));
    let best = restrict::best_near(problem, &pattern, None, deadline)?;
    let best = best.filter(|own| own.cost <= most && !own.is_unbounded());
    Ok(best
        .and_then(|own| own.exact)
        .map(|flow| Flow::clone(&flow)))
}

/// Round data often have a round optimum, and that needs no LP.
fn in_simple_fractions(problem: &Problem, amounts: &[f64], reach: f64) -> Option<Priced> {
    let flow: Flow = amounts
        .iter()
        .map(|&own| simple_fraction(own, reach))
        .collect::<Option<_>>()?;
    let cost = cost_if_feasible(problem.network, &flow, Number::ZERO).ok()?;
    Some((flow, cost))
}
