//! From a flow that holds to a tolerance, to one that holds exactly.
//!
//! With each pool's split fixed at rationals the rest is an LP, and so it is with each pool's blend
//! fixed. Neither always keeps the cost: a rounded blend loses an output whose limit it just meets,
//! and a rounded split can upset two limits that balance. So several are tried, the quickest first.

use super::columns::{Columns, Fixed, Priced};
use super::restrict;
use crate::deadline::{Deadline, TimedOut};
use crate::model::check::cost_if_feasible;
use crate::model::{Flow, Number, Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;

/// A float this close to a simple fraction, relatively, is taken to be that fraction.
const SNAP: f64 = 1e-11;
/// With larger denominators, too many floats would be that close by chance.
const LARGEST_DENOMINATOR: f64 = 1e4;

/// A flow on more arcs is first looked for just inside its limits.
const MOST_ARCS_FOR_A_VERTEX: usize = 50;

/// Which of a pool's numbers become simple fractions, where they are near one.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Snapped {
    /// They may be at capacities or minimum flows.
    Amounts,
    /// To the pool's largest amount. The blend may be at a limit.
    Ratios,
}

const ATTEMPTS: [(Fixed, Snapped); 4] = [
    (Fixed::Splits, Snapped::Amounts),
    (Fixed::Blends, Snapped::Amounts),
    (Fixed::Splits, Snapped::Ratios),
    (Fixed::Blends, Snapped::Ratios),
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
    let is_cheap = |cost: &Rational| to_f64(cost) <= most * problem.units.cost_unit();
    let amounts = Vec::from_iter(found.arcs.iter().map(|own| own * problem.units.flow));
    let simple: Option<Flow> = amounts.iter().copied().map(simple_fraction).collect();
    let holds = |flow: &Flow| {
        cost_if_feasible(problem.network, flow, Number::ZERO).is_ok_and(|cost| is_cheap(&cost))
    };
    if let Some(flow) = simple.filter(holds) {
        return Ok(Some(flow));
    }
    let is_large = amounts.iter().filter(|&&own| own > 0.0).count() > MOST_ARCS_FOR_A_VERTEX;
    let keep = |found: Option<Priced>| {
        found
            .filter(|(_, cost)| is_cheap(cost))
            .map(|(flow, _)| flow)
    };
    let mut tried = Vec::new();
    let mut put_off = Vec::new();
    for (fixed, snapped) in ATTEMPTS {
        let own = (fixed, fractions(problem, &amounts, fixed, snapped));
        if tried.contains(&own) {
            continue;
        }
        let columns = Columns::new(problem, fixed, &own.1, &amounts, deadline)?;
        let best = if is_large {
            columns.inner(deadline)?
        } else {
            columns.best(deadline)?
        };
        if let Some(flow) = keep(best) {
            return Ok(Some(flow));
        }
        tried.push(own);
        put_off.extend(is_large.then_some(columns));
    }
    for columns in put_off {
        if let Some(flow) = keep(columns.best(deadline)?) {
            return Ok(Some(flow));
        }
    }
    if !problem.allows_rationals() {
        return Ok(None);
    }
    let pattern = restrict::pattern_of(&problem.mixed_routes(&found.arcs));
    let best = restrict::best_near(problem, &pattern, None, deadline)?;
    let best = best.filter(|own| own.cost <= most && !own.is_unbounded());
    Ok(best
        .and_then(|own| own.exact)
        .map(|flow| Flow::clone(&flow)))
}

/// By arc: its part of the pool whose split or blend is `fixed`.
fn fractions(problem: &Problem, amounts: &[f64], fixed: Fixed, snapped: Snapped) -> Vec<Rational> {
    let mut fractions = problem.network.no_flow();
    for pool in &problem.routes.pools {
        let arcs = match fixed {
            Fixed::Splits => &pool.outflows,
            Fixed::Blends => &pool.inflows,
        };
        let used = Vec::from_iter(arcs.iter().copied().filter(|&arc| amounts[arc] > 0.0));
        let largest = used.iter().map(|&arc| amounts[arc]).fold(0.0, f64::max);
        let unit = if snapped == Snapped::Ratios {
            largest
        } else {
            1.0
        };
        let rational = |value: f64| simple_fraction(value).unwrap_or_else(|| from_f64(value));
        let parts = Vec::from_iter(used.iter().map(|&arc| rational(amounts[arc] / unit)));
        let whole = sum_of(&parts);
        for (arc, part) in used.into_iter().zip(parts) {
            fractions[arc] = part / &whole;
        }
    }
    fractions
}

/// The first convergent of the continued fraction of `value` that is within [`SNAP`] of it.
fn simple_fraction(value: f64) -> Option<Rational> {
    // Each is a numerator and a denominator, which are whole numbers.
    let (mut earlier, mut latest) = ([0.0, 1.0], [1.0, 0.0]);
    let mut rest = value;
    loop {
        let whole = rest.floor();
        let next = [0, 1].map(|part| whole * latest[part] + earlier[part]);
        (earlier, latest) = (latest, next);
        let [numerator, denominator] = latest;
        if !(..=LARGEST_DENOMINATOR).contains(&denominator) {
            return None;
        }
        if (numerator - value * denominator).abs() <= SNAP * numerator {
            return Some(from_f64(numerator) / from_f64(denominator));
        }
        rest = (rest - whole).recip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_floats_near_a_simple_fraction_are_snapped() {
        for (value, fraction) in [
            (0.0, Some("0")),
            (99.999_999_999_999, Some("100")),
            (200.0 / 3.0, Some("200/3")),
            (0.1 + 0.2, Some("3/10")),
            (1e20, Some("100000000000000000000")),
            (2f64.sqrt(), None),
            (1e-9, None),
            (f64::NAN, None),
        ] {
            let found = simple_fraction(value).map(|own| own.to_string());
            assert_eq!(found.as_deref(), fraction, "{value}");
        }
    }
}
