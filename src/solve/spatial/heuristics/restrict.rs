//! Linear restrictions of a network, solved in rationals. Every point of one is exactly feasible, so
//! they give flows whose cost is beyond doubt, and prove that profit has no limit.

use super::restrictions::{
    Restriction, blend_to_order, exact_pattern, fix_blends, fix_bulk_blends, fix_exact_blends,
    fix_exact_splits, fix_exact_splits_unless_pure, fix_main_blends, fix_splits, fix_vast_splits,
    has_a_pure_pool, small_pools,
};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Optimum};
use crate::model::{Flow, Rational, from_f64, to_f64};
use crate::solve::gap::Gap;
use crate::solve::spatial::bounding::vast::NEARLY_VAST;
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::{Route, Routes};

/// Routes that are nearly vast are tried at this multiple: a loss that falls as 1 / amount is then about 1e-7
/// of what it is at amount 1.
const STRETCH: f64 = 1024.0;

/// No cost is low enough to end the search.
pub const NEVER_ENOUGH: f64 = f64::NEG_INFINITY;

/// A cost that is well within the `gap` of a box's `bound`, and so closes it. Without a finite bound, none is.
pub fn enough_to_close(bound: f64, gap: Gap) -> f64 {
    match bound.is_finite() {
        true => bound + 0.5 * gap.allowed(bound),
        false => NEVER_ENOUGH,
    }
}

/// The best of [`best_like`] the `pattern`, and like its [`graft`]s: on the `incumbent`, which meets the
/// minimum flows, and on a pattern that serves nothing else. The first that costs at most `enough` will do.
pub fn best_near(
    problem: &Problem,
    pattern: &[Rational],
    incumbent: Option<&Feasible>,
    enough: f64,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let routes = &problem.routes;
    let mut found = Vec::from_iter(best_like(problem, pattern, enough, deadline)?);
    let donors = [
        pattern_of_known(problem, incumbent),
        problem
            .has_faint_minimums()
            .then(|| pattern_of_minimums(routes)),
    ];
    for donor in donors.iter().flatten() {
        if found.iter().any(|own| own.cost <= enough) {
            break;
        }
        if let Some(grafted) = graft(routes, pattern, donor) {
            found.extend(best_like(problem, &grafted, enough, deadline)?);
        }
    }
    Ok(found.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)))
}

/// [`best_like`] the route `flows`, in the network's own units, once the vast ones are larger still.
/// `None` if none is vast. A cost that only tends to its least value as a pool dilutes something may
/// need more than any split can ask for, since splits end at vast amounts.
pub fn best_further_out(
    problem: &Problem,
    flows: &[Rational],
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let stretch = |flow: &Rational| match to_f64(flow) / problem.units.flow >= NEARLY_VAST {
        true => flow * from_f64(STRETCH),
        false => flow.clone(),
    };
    let stretched = Vec::from_iter(flows.iter().map(stretch));
    if stretched == flows {
        return Ok(None);
    }
    best_like(problem, &stretched, NEVER_ENOUGH, deadline)
}

/// The best flow that keeps the splits or the blends of the route flows in `pattern`. Of flows that
/// cost the same, it is the smallest. A cost of −∞ says that there is no best. The first that costs at most
/// `enough` will do.
pub fn best_like(
    problem: &Problem,
    pattern: &[Rational],
    enough: f64,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    // The first three go on from the best so far, which they can only improve on or miss. The last starts
    // again from the pattern, in case they have lost an output, and rounds nothing.
    let mut attempts: Vec<(Restriction, bool)> = vec![
        (fix_splits, true),
        (fix_blends, true),
        (blend_to_order, true),
    ];
    if problem.mends_traces() || problem.has_faint_minimums() {
        attempts.push((fix_main_blends, false));
    }
    best_of(problem, &attempts, pattern, enough, deadline)
}

/// [`best_like`] a `pattern` whose every digit counts.
pub fn best_exactly_like(
    problem: &Problem,
    pattern: &[Rational],
    enough: f64,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let mut attempts: Vec<(Restriction, bool)> =
        vec![(fix_exact_splits, false), (fix_exact_blends, false)];
    if has_a_pure_pool(&problem.routes, pattern) {
        attempts.push((fix_exact_splits_unless_pure, false));
    }
    best_of(problem, &attempts, pattern, enough, deadline)
}

/// [`best_like`] a `flow` whose large amounts were stretched. That bends the blends of the vast pools, and leaves
/// those of the small ones right to the last digit.
pub fn best_like_stretched(
    problem: &Problem,
    flow: &Flow,
    enough: f64,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let pattern = pattern_of(problem, &problem.scaled(flow));
    let first = best_like(problem, &pattern, enough, deadline)?;
    if first.as_ref().is_some_and(|own| own.cost <= enough) {
        return Ok(first);
    }
    let attempts: [(Restriction, bool); 2] = [(fix_vast_splits, false), (fix_bulk_blends, false)];
    let pattern = exact_pattern(&problem.routes, flow);
    let second = best_of(problem, &attempts, &pattern, enough, deadline)?;
    let both = first.into_iter().chain(second);
    Ok(both.min_by(|a, b| a.cost.total_cmp(&b.cost)))
}

/// Each of the `attempts` says whether it goes on from the best so far, in place of the `pattern`.
fn best_of(
    problem: &Problem,
    attempts: &[(Restriction, bool)],
    pattern: &[Rational],
    enough: f64,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let base = problem.route_lp(deadline)?;
    let thrifty = problem.thrifty_lps(deadline)?;
    let mut best: Option<Optimum> = None;
    let is_enough = |found: &Optimum| to_f64(&found.cost) <= enough * problem.units.cost_unit();
    for &(restrict, goes_on) in attempts {
        if best.as_ref().is_some_and(is_enough) {
            break;
        }
        let so_far = best.as_ref().filter(|_| goes_on);
        let flows = so_far.map_or(pattern, |own| &own.point);
        match thrifty.minimise(|lp| restrict(lp, &problem.routes, flows), deadline)? {
            Exact::Infeasible { .. } => {}
            Exact::Unbounded { point, direction } => {
                return Ok(Some(ray(&problem.routes, &point, &direction)));
            }
            Exact::Optimal(found) => {
                if best.as_ref().is_none_or(|best| found.cost < best.cost) {
                    best = Some(found);
                }
            }
        }
    }
    Ok(best.map(|Optimum { point: flows, .. }| {
        let cost = exact::dot(
            &exact::terms(base.costs.iter().cloned().enumerate()),
            &flows,
        );
        problem.exactly_feasible(problem.routes.flow(&flows), &cost)
    }))
}

/// A pattern for networks with vast and small flows side by side: the pools that are vast in
/// `relaxed` as they are there, and the others as in `donor`. `None` if no pool is of the second kind.
pub fn graft(routes: &Routes, relaxed: &[Rational], donor: &[Rational]) -> Option<Vec<Rational>> {
    let small = small_pools(routes, relaxed);
    (!small.is_empty()).then(|| with_pools_from(routes, relaxed, &small, donor))
}

pub fn pattern_of_known(problem: &Problem, known: Option<&Feasible>) -> Option<Vec<Rational>> {
    let known = known.filter(|known| !known.is_unbounded())?;
    Some(pattern_of(problem, &known.arcs))
}

/// Each route carries the minimum of the node that it leads to.
pub fn pattern_of_minimums(routes: &Routes) -> Vec<Rational> {
    let network = routes.network;
    let minimum = |route: &Route| network.node(network.arcs[route.arc].to).minimum.exact();
    routes.all.iter().map(minimum).collect()
}

/// The route flows of the cleaned `arcs`. Only the proportions within each pool matter in a pattern, so the
/// units do not.
pub fn pattern_of(problem: &Problem, arcs: &[f64]) -> Vec<Rational> {
    let routes = problem.mixed_routes(arcs);
    routes.into_iter().map(from_f64).collect()
}

pub fn with_pools_from(
    routes: &Routes,
    pattern: &[Rational],
    pools: &[usize],
    donor: &[Rational],
) -> Vec<Rational> {
    let mut pattern = pattern.to_vec();
    for route in pools.iter().flat_map(|&pool| routes.in_pool(pool)) {
        pattern[route] = donor[route].clone();
    }
    pattern
}

pub fn ray(routes: &Routes, point: &[Rational], direction: &[Rational]) -> Feasible {
    Feasible::unbounded(routes.flow(point), routes.flow(direction))
}
