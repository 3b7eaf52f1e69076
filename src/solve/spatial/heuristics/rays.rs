//! Rays of real flows, which prove that profit has no limit. Each is found as a linear restriction that has no
//! least cost.

use super::exact_flow;
use super::restrict::{
    self, NEVER_ENOUGH, graft, pattern_of_known, pattern_of_minimums, with_pools_from,
};
use super::restrictions::{
    blend_to_order, exact_pattern, fix_blends, fix_splits, fix_splits_or_blends,
};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{Exact, TiedLp};
use crate::model::Rational;
use crate::solve::spatial::bounding::vast::NEARLY_VAST;
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::Routes;

type Restrict<'a> = &'a dyn Fn(&mut TiedLp, &Routes, &[Rational]);

/// A restriction, and the pattern to give it if there is one.
type Attempt<'a> = (Restrict<'a>, Option<&'a [Rational]>);

/// A ray near the relaxed one from `point` along `direction`. The `known` flow shows a way to meet the minimums.
pub fn near(
    problem: &Problem,
    point: &[Rational],
    direction: &[Rational],
    known: Option<&Feasible>,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let routes = &problem.routes;
    let known = pattern_of_known(problem, known);
    let further = Vec::from_iter(point.iter().zip(direction).map(|(a, b)| a + b));
    // Far out, the pools that the direction uses hold its blend, and the others stay as they are.
    let is_unused = |&pool: &usize| routes.in_pool(pool).all(|route| direction[route].is_zero());
    let unused = Vec::from_iter((0..routes.pools.len()).filter(is_unused));
    let limit_from = |start: &[Rational]| with_pools_from(routes, direction, &unused, start);
    let limit = limit_from(point);
    let known_limit = known.as_deref().map(limit_from);
    let grafted = known.and_then(|known| graft(routes, direction, &known));
    let needed = with_minimums(routes, point, direction);
    // An input with a minimum may have no place in the direction's blends, so the other pools must take it.
    let fix_used_blends = |lp: &mut TiedLp, routes: &Routes, flows: &[Rational]| {
        fix_splits_or_blends(lp, routes, flows, &unused)
    };
    let attempts: [Attempt; 8] = [
        (&fix_splits, Some(&limit)),
        (&fix_blends, Some(&limit)),
        (&blend_to_order, Some(&further)),
        (&fix_blends, Some(&further)),
        (&fix_blends, grafted.as_deref()),
        (&blend_to_order, Some(&needed)),
        (&fix_used_blends, Some(&limit)),
        (&fix_used_blends, known_limit.as_deref()),
    ];
    for (restrict, pattern) in attempts {
        let Some(pattern) = pattern else {
            continue;
        };
        if let Some(ray) = within(problem, restrict, pattern, deadline)? {
            return Ok(Some(ray));
        }
    }
    Ok(None)
}

/// A ray on which one pool serves the outputs of the relaxed `direction`, and the others serve those with
/// minimums. A relaxation may well put its ray in the only pool that could meet a minimum.
pub fn in_one_pool(
    problem: &Problem,
    direction: &[Rational],
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let routes = &problem.routes;
    let to_minimums = pattern_of_minimums(routes);
    if routes.pools.len() < 2 || to_minimums.iter().all(Rational::is_zero) {
        return Ok(None);
    }
    let to_ray = to_same_outputs(routes, direction);
    for pool in 0..routes.pools.len() {
        if routes.in_pool(pool).all(|route| to_ray[route].is_zero()) {
            continue;
        }
        let pattern = with_pools_from(routes, &to_minimums, &[pool], &to_ray);
        if let Some(ray) = within(problem, &blend_to_order, &pattern, deadline)? {
            return Ok(Some(ray));
        }
    }
    Ok(None)
}

/// A ray of the restriction to this `pattern`, if it has one.
fn within(
    problem: &Problem,
    restrict: Restrict,
    pattern: &[Rational],
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let mut lp = TiedLp::new(problem.route_lp(deadline)?);
    restrict(&mut lp, &problem.routes, pattern);
    let Exact::Unbounded { point, direction } = lp.minimise(deadline)? else {
        return Ok(None);
    };
    Ok(Some(restrict::ray(&problem.routes, &point, &direction)))
}

/// A pattern that uses every route to each output that the `flows` serve.
fn to_same_outputs(routes: &Routes, flows: &[Rational]) -> Vec<Rational> {
    let mut pattern = vec![Rational::ZERO; flows.len()];
    let is_served = |members: &Vec<usize>| members.iter().any(|&route| !flows[route].is_zero());
    for route in routes.to_outputs().into_iter().filter(is_served).flatten() {
        pattern[route] = Rational::ONE;
    }
    pattern
}

/// The `direction`, and what `point` sends to outputs with minimums. A ray need serve no others, and their limits
/// may conflict with its own.
fn with_minimums(routes: &Routes, point: &[Rational], direction: &[Rational]) -> Vec<Rational> {
    let mut pattern = direction.to_vec();
    for (route, minimum) in pattern_of_minimums(routes).iter().enumerate() {
        if !minimum.is_zero() {
            pattern[route] += &point[route];
        }
    }
    pattern
}

/// Local search stops at vast amounts, so a `flow` that reaches them may lie on a ray. If not, this is the best
/// flow like it. Its exact blends are kept, because any rounding can miss a limit by a hair.
pub fn through(
    problem: &Problem,
    flow: &Feasible,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    if flow.arcs.iter().all(|&amount| amount < NEARLY_VAST) {
        return Ok(None);
    }
    let inside = || exact_flow::inside(problem, &flow.arcs, deadline)?.exact;
    let mut exact = flow.exact.clone().or_else(inside).as_deref().cloned();
    // Equal limits have no inside. The other ways take many LPs, which only small parts can afford.
    if exact.is_none() && problem.mends_traces() {
        exact = exact_flow::near(problem, flow, f64::INFINITY, deadline)?;
    }
    let Some(exact) = exact else {
        return Ok(None);
    };
    let pattern = exact_pattern(&problem.routes, &exact);
    restrict::best_exactly_like(problem, &pattern, NEVER_ENOUGH, deadline)
}
