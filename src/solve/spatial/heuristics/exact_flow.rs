//! From a flow that holds to a tolerance, to one that holds exactly.
//!
//! With each pool's split fixed at rationals the rest is an LP, and so it is with each pool's blend
//! fixed. Neither always keeps the cost: a rounded blend loses an output whose limit it just meets,
//! and a rounded split can upset two limits that balance. So several are tried, the quickest first.

use super::columns::{self, Fixed};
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
    let mut tried = Vec::new();
    for (attempt, fixed) in [
        (0, Fixed::Splits),
        (0, Fixed::Blends),
        (1, Fixed::Splits),
        (1, Fixed::Blends),
    ] {
        let own = (fixed, fractions(problem, &amounts, fixed, attempt == 1));
        if !tried.contains(&own) {
            let best = columns::best_flow(problem, fixed, &own.1, &amounts, deadline)?;
            if let Some((flow, _)) = best.filter(|(_, cost)| is_cheap(cost)) {
                return Ok(Some(flow));
            }
            tried.push(own);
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

/// By arc: its part of the pool whose split or blend is `fixed`. It is the `amounts` that are snapped,
/// or with `by_ratio` their ratios to the pool's largest.
fn fractions(problem: &Problem, amounts: &[f64], fixed: Fixed, by_ratio: bool) -> Vec<Rational> {
    let mut fractions = problem.network.no_flow();
    for pool in &problem.routes.pools {
        let arcs = match fixed {
            Fixed::Splits => &pool.outflows,
            Fixed::Blends => &pool.inflows,
        };
        let used = Vec::from_iter(arcs.iter().copied().filter(|&arc| amounts[arc] > 0.0));
        let largest = used.iter().map(|&arc| amounts[arc]).fold(0.0, f64::max);
        let unit = if by_ratio { largest } else { 1.0 };
        let snapped = |value: f64| simple_fraction(value).unwrap_or_else(|| from_f64(value));
        let parts = Vec::from_iter(used.iter().map(|&arc| snapped(amounts[arc] / unit)));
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
