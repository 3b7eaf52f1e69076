//! Linear restrictions of a network, solved in rationals. Every point of one is exactly feasible, so
//! they give flows whose cost is beyond doubt, and prove that profit has no limit.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Optimum, TiedLp};
use crate::model::{ArcKind, Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::bounding::vast::VAST;
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::{Passage, PoolArcs, Route, Routes};

/// A share this close to a simple fraction, relatively, is taken to be that fraction. Rounded, it
/// would just miss a limit or a minimum flow that the fraction just meets.
const SNAP: f64 = 1e-11;
/// Routes from the first amount up, in scaled units, are near the end of splitting. They are tried at the
/// second multiple: a loss that falls as 1 / amount is then about 1e-7 of what it is at amount 1.
const NEARLY_VAST: f64 = VAST / 16.0;
const STRETCH: f64 = 1024.0;

/// No cost is low enough to end the search.
pub const NEVER_ENOUGH: f64 = f64::NEG_INFINITY;

/// Keeps something of the route flows it is given, so that the pools' mixing is linear.
type Restriction = fn(&mut TiedLp, &Routes, &[Rational]);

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
        pattern_of_minimums(problem),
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
/// need more than any split can ask for, since splits end at [`VAST`].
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
    // The first three go on from the best so far, which they can only improve on or miss. The last is for
    // a pattern whose blend is off a simple fraction on purpose, to make room for a faint minimum.
    let mut attempts: Vec<(Restriction, bool)> = vec![
        (fix_splits, true),
        (fix_blends, true),
        (blend_to_order, true),
    ];
    if problem.has_faint_minimums() {
        attempts.push((fix_exact_blends, false));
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
    let attempts: [(Restriction, bool); 3] = [
        (fix_exact_splits, false),
        (fix_exact_blends, false),
        (fix_exact_splits_unless_pure, false),
    ];
    best_of(problem, &attempts, pattern, enough, deadline)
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
    let thrifty = base.preferring_small_flows(problem.units.price);
    let mut best: Option<Optimum> = None;
    let is_enough = |found: &Optimum| to_f64(&found.cost) <= enough * problem.units.cost_unit();
    for &(restrict, goes_on) in attempts {
        if best.as_ref().is_some_and(is_enough) {
            break;
        }
        let mut lp = TiedLp::new(&thrifty);
        let so_far = best.as_ref().filter(|_| goes_on);
        restrict(
            &mut lp,
            &problem.routes,
            so_far.map_or(pattern, |own| &own.point),
        );
        match lp.minimise(deadline)? {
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
fn graft(routes: &Routes, relaxed: &[Rational], donor: &[Rational]) -> Option<Vec<Rational>> {
    let largest = relaxed.iter().map(to_f64).fold(0.0, f64::max);
    let is_small = |&pool: &usize| {
        routes
            .in_pool(pool)
            .all(|route| to_f64(&relaxed[route]) * VAST < largest)
    };
    let small: Vec<usize> = (0..routes.pools.len()).filter(is_small).collect();
    (!small.is_empty()).then(|| with_pools_from(routes, relaxed, &small, donor))
}

fn pattern_of_known(problem: &Problem, known: Option<&Feasible>) -> Option<Vec<Rational>> {
    let known = known.filter(|known| !known.is_unbounded())?;
    Some(pattern_of(problem, &known.arcs))
}

/// Each route carries the minimum of the node that it leads to. `None` if floats can see the minimums.
fn pattern_of_minimums(problem: &Problem) -> Option<Vec<Rational>> {
    let network = problem.network;
    let minimum = |route: &Route| network.node(network.arcs[route.arc].to).minimum.exact();
    let routes = problem.routes.all.iter();
    problem
        .has_faint_minimums()
        .then(|| routes.map(minimum).collect())
}

/// The route flows of the cleaned `arcs`. Only the proportions within each pool matter in a pattern, so the
/// units do not.
pub fn pattern_of(problem: &Problem, arcs: &[f64]) -> Vec<Rational> {
    let routes = problem.mixed_routes(arcs);
    routes.into_iter().map(from_f64).collect()
}

fn with_pools_from(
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

fn ray(routes: &Routes, point: &[Rational], direction: &[Rational]) -> Feasible {
    Feasible::unbounded(routes.flow(point), routes.flow(direction))
}

/// A ray of real flows, if some restriction near the one from `point` along `direction` has no least
/// cost.
pub fn ray_near(
    problem: &Problem,
    point: &[Rational],
    direction: &[Rational],
    known: Option<&Feasible>,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    let routes = &problem.routes;
    let further: Vec<Rational> = point.iter().zip(direction).map(|(a, b)| a + b).collect();
    // Far out, the pools that the direction uses hold its blend, and the others stay as they are.
    let is_unused = |&pool: &usize| routes.in_pool(pool).all(|route| direction[route].is_zero());
    let unused: Vec<usize> = (0..routes.pools.len()).filter(is_unused).collect();
    let limit = with_pools_from(routes, direction, &unused, point);
    let grafted =
        pattern_of_known(problem, known).and_then(|known| graft(routes, direction, &known));
    let mut attempts: Vec<(Restriction, &[Rational])> = vec![
        (fix_splits, &limit),
        (fix_blends, &limit),
        (blend_to_order, &further),
        (fix_blends, &further),
    ];
    attempts.extend(
        grafted
            .as_deref()
            .map(|own| (fix_blends as Restriction, own)),
    );
    for (restrict, pattern) in attempts {
        let mut lp = TiedLp::new(problem.route_lp(deadline)?);
        restrict(&mut lp, routes, pattern);
        if let Exact::Unbounded { point, direction } = lp.minimise(deadline)? {
            return Ok(Some(ray(routes, &point, &direction)));
        }
    }
    Ok(None)
}

/// Each pool serves only the outputs that it serves in `flows`, and its whole content meets their
/// limits unaided. So do an output's bypasses together. A pool that feeds others keeps its split
/// instead, so that their contents are true.
fn blend_to_order(tied: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    let network = routes.network;
    let arcs = routes.flow(flows);
    let feeds_pools = |pool: &PoolArcs| {
        pool.outflows
            .last()
            .is_some_and(|&arc| network.arcs[arc].to.pool().is_some())
    };
    for pool in routes.pools.iter().filter(|pool| feeds_pools(pool)) {
        fix_split(tied, routes, pool, &arcs, snapped);
    }
    let lp = tied.lp.to_mut();
    for delivery in network.positions_of(ArcKind::Delivery) {
        let (arc, on_arc) = (&network.arcs[delivery], &routes.on_arc[delivery]);
        if on_arc.iter().all(|&route| flows[route].is_zero()) {
            lp.close(on_arc);
            continue;
        }
        let content: Vec<usize> = routes.in_pool(arc.from.index()).collect();
        for &limit in &network.outputs[arc.to.index()].limits {
            lp.meet(routes, &content, limit);
        }
    }

    for (output, mut members) in network.outputs.iter().zip(routes.to_outputs()) {
        members.retain(|&route| routes.all[route].source.is_none());
        for &limit in output.limits.iter().filter(|_| !members.is_empty()) {
            lp.meet(routes, &members, limit);
        }
    }
}

/// Each pool keeps the proportions in which it is fed in `flows`, snapped, and so about its blend.
fn fix_blends(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_feeds(lp, routes, flows, snapped);
}

fn fix_exact_blends(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_feeds(lp, routes, flows, |fraction| fraction);
}

fn fix_feeds(
    lp: &mut TiedLp,
    routes: &Routes,
    flows: &[Rational],
    adjust: fn(Rational) -> Rational,
) {
    let arcs = routes.flow(flows);
    let mut shares = routes.network.no_flow();
    for PoolArcs { inflows, .. } in &routes.pools {
        let parts = Vec::from_iter(fractions(inflows, &arcs).map(adjust));
        let whole = sum_of(&parts).max(Rational::ONE);
        inflows
            .iter()
            .zip(parts)
            .for_each(|(&arc, part)| shares[arc] = part / &whole);
    }
    // Each blend must be exactly what its inflows make, so only the shares may be snapped.
    let blends = routes.blends(
        &shares,
        &Passage::by_shares(routes.network, &routes.order, &shares),
    );
    for pool in &routes.pools {
        let blend: Vec<Rational> = pool
            .sources
            .iter()
            .map(|&own| blends[own].clone())
            .collect();
        pool.outflows
            .iter()
            .for_each(|&arc| lp.tie(&routes.on_arc[arc], &blend));
    }
}

/// Each pool keeps the split among its outflows that it has in `flows`, snapped.
fn fix_splits(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_outflows(lp, routes, flows, snapped);
}

fn fix_exact_splits(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_outflows(lp, routes, flows, |fraction| fraction);
}

/// A pool that holds one input keeps to that instead, and may then deliver any amounts. Those are often what
/// it takes to meet several equalities at once.
fn fix_exact_splits_unless_pure(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    let arcs = routes.flow(flows);
    let is_absent = |leaving: &&[usize]| leaving.iter().all(|&route| flows[route].is_zero());
    for pool in &routes.pools {
        let by_source = pool
            .sources
            .iter()
            .map(|&own| &routes.sources[own].leaving[..]);
        let absent = Vec::from_iter(by_source.filter(is_absent));
        if absent.len() + 1 == pool.sources.len() {
            lp.lp.to_mut().close(&absent.concat());
        } else {
            fix_split(lp, routes, pool, &arcs, |fraction| fraction);
        }
    }
}

fn fix_outflows(
    lp: &mut TiedLp,
    routes: &Routes,
    flows: &[Rational],
    adjust: fn(Rational) -> Rational,
) {
    let arcs = routes.flow(flows);
    for pool in &routes.pools {
        fix_split(lp, routes, pool, &arcs, adjust);
    }
}

fn fix_split(
    lp: &mut TiedLp,
    routes: &Routes,
    pool: &PoolArcs,
    arcs: &[Rational],
    adjust: fn(Rational) -> Rational,
) {
    let splits = Vec::from_iter(fractions(&pool.outflows, arcs).map(adjust));
    for &source in &pool.sources {
        lp.tie(&routes.sources[source].leaving, &splits);
    }
}

/// What each of the `arcs` carries in `flow`, over what the fullest one does. All are zero if none
/// carries anything. A pattern need not balance, so a feed can be negative, which counts as zero.
fn fractions(arcs: &[usize], flow: &[Rational]) -> impl Iterator<Item = Rational> {
    let amount = |&arc: &usize| flow[arc].clone().max(Rational::ZERO);
    let fullest = arcs.iter().map(amount).max().unwrap_or_default();
    let fraction = move |amount: Rational| match amount.is_zero() {
        true => amount,
        false => amount / &fullest,
    };
    arcs.iter().map(amount).map(fraction)
}

/// The simplest fraction within the share [`SNAP`] of this one.
pub fn snapped(fraction: Rational) -> Rational {
    if fraction.is_zero() {
        return fraction;
    }
    let reach = &fraction * from_f64(SNAP);
    Rational::simplest_in(&fraction - &reach, &fraction + reach)
}
