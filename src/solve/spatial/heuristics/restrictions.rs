//! The ways to make a network linear: by keeping its pools' splits, their blends, or whom they serve.

use crate::lp::exact::TiedLp;
use crate::model::{ArcKind, Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::bounding::vast::VAST;
use crate::view::{Passage, PoolArcs, Route, Routes};

/// A share this close to a simple fraction, relatively, is taken to be that fraction. Rounded, it
/// would just miss a limit or a minimum flow that the fraction just meets.
const SNAP: f64 = 1e-11;

/// Keeps something of the route flows it is given, so that the pools' mixing is linear.
pub type Restriction = fn(&mut TiedLp, &Routes, &[Rational]);

/// Each pool serves only the outputs that it serves in `flows`, and its whole content meets their
/// limits unaided. So do an output's bypasses together. A pool that feeds others keeps its split
/// instead, so that their contents are true.
pub fn blend_to_order(tied: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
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
pub fn fix_blends(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_feeds(lp, routes, flows, snapped);
}

pub fn fix_exact_blends(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_feeds(lp, routes, flows, |fraction| fraction);
}

/// Each pool keeps its blend, snapped, without the feeds beside which another is vast. Even a trace of those can
/// upset an equality.
pub fn fix_bulk_blends(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    let in_bulk = |fraction: Rational| match to_f64(&fraction) * VAST < 1.0 {
        true => Rational::ZERO,
        false => snapped(fraction),
    };
    fix_feeds(lp, routes, flows, in_bulk);
}

/// Each pool keeps the exact blend of its largest outflow. In a relaxed optimum that one meets its output's
/// limits, and the pool's whole content can miss them by what the small outflows hold.
pub fn fix_main_blends(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    let arcs = routes.flow(flows);
    let mut main_flows = flows.to_vec();
    for PoolArcs { outflows, .. } in &routes.pools {
        let main = outflows.iter().max_by_key(|&&arc| &arcs[arc]);
        let others = outflows.iter().filter(|&arc| Some(arc) != main);
        for &route in others.flat_map(|&arc| &routes.on_arc[arc]) {
            main_flows[route] = Rational::ZERO;
        }
    }
    fix_exact_blends(lp, routes, &main_flows);
}

fn fix_feeds(
    lp: &mut TiedLp,
    routes: &Routes,
    flows: &[Rational],
    adjust: fn(Rational) -> Rational,
) {
    let blends = blends_of(routes, &routes.flow(flows), adjust);
    for pool in &routes.pools {
        fix_blend(lp, routes, pool, &blends);
    }
}

/// `blends` is by source.
fn fix_blend(lp: &mut TiedLp, routes: &Routes, pool: &PoolArcs, blends: &[Rational]) {
    let blend = Vec::from_iter(pool.sources.iter().map(|&own| blends[own].clone()));
    for &arc in &pool.outflows {
        lp.tie(&routes.on_arc[arc], &blend);
    }
}

/// By source: its part of its pool, when the pools are fed in the proportions of the `arcs`, adjusted.
fn blends_of(
    routes: &Routes,
    arcs: &[Rational],
    adjust: fn(Rational) -> Rational,
) -> Vec<Rational> {
    let mut shares = routes.network.no_flow();
    for PoolArcs { inflows, .. } in &routes.pools {
        let parts = Vec::from_iter(fractions(inflows, arcs).map(adjust));
        let whole = sum_of(&parts).max(Rational::ONE);
        inflows
            .iter()
            .zip(parts)
            .for_each(|(&arc, part)| shares[arc] = part / &whole);
    }
    // Each blend must be exactly what its inflows make, so only the shares may be snapped.
    let passage = Passage::by_shares(routes.network, &routes.order, &shares);
    routes.blends(&shares, &passage)
}

/// The route flows of an exact flow on the `arcs`.
pub fn exact_pattern(routes: &Routes, arcs: &[Rational]) -> Vec<Rational> {
    let blends = blends_of(routes, arcs, |fraction| fraction);
    let amount = |route: &Route| match route.source {
        Some(source) => &blends[source] * &arcs[route.arc],
        None => arcs[route.arc].clone(),
    };
    routes.all.iter().map(amount).collect()
}

/// The pools in `by_split` keep their splits in `flows`, snapped, and the others their exact blends.
pub fn fix_splits_or_blends(
    lp: &mut TiedLp,
    routes: &Routes,
    flows: &[Rational],
    by_split: &[usize],
) {
    let arcs = routes.flow(flows);
    let blends = blends_of(routes, &arcs, |fraction| fraction);
    for (number, pool) in routes.pools.iter().enumerate() {
        match by_split.contains(&number) {
            true => fix_split(lp, routes, pool, &arcs, snapped),
            false => fix_blend(lp, routes, pool, &blends),
        }
    }
}

/// The vast pools keep their splits, and may find the blends that their outputs ask for. The small ones keep their
/// blends, and may deliver just what the minimums ask for.
pub fn fix_vast_splits(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    let small = small_pools(routes, flows);
    let vast = (0..routes.pools.len()).filter(|own| !small.contains(own));
    fix_splits_or_blends(lp, routes, flows, &Vec::from_iter(vast));
}

/// The pools beside whose routes the largest of the `flows` is vast.
pub fn small_pools(routes: &Routes, flows: &[Rational]) -> Vec<usize> {
    let largest = flows.iter().map(to_f64).fold(0.0, f64::max);
    let is_small = |route: usize| to_f64(&flows[route]) * VAST < largest;
    let pools = 0..routes.pools.len();
    Vec::from_iter(pools.filter(|&own| routes.in_pool(own).all(is_small)))
}

/// Each pool keeps the split among its outflows that it has in `flows`, snapped.
pub fn fix_splits(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_outflows(lp, routes, flows, snapped);
}

pub fn fix_exact_splits(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    fix_outflows(lp, routes, flows, |fraction| fraction);
}

/// A pool that holds one input keeps to that instead, and may then deliver any amounts. Those are often what
/// it takes to meet several equalities at once.
pub fn fix_exact_splits_unless_pure(lp: &mut TiedLp, routes: &Routes, flows: &[Rational]) {
    let arcs = routes.flow(flows);
    for pool in &routes.pools {
        match impurities(routes, pool, flows) {
            Some(absent) => lp.lp.to_mut().close(&absent),
            None => fix_split(lp, routes, pool, &arcs, |fraction| fraction),
        }
    }
}

pub fn has_a_pure_pool(routes: &Routes, flows: &[Rational]) -> bool {
    let is_pure = |pool| impurities(routes, pool, flows).is_some();
    routes.pools.iter().any(is_pure)
}

/// If `pool` holds just one input in `flows`, the routes of its other sources.
fn impurities(routes: &Routes, pool: &PoolArcs, flows: &[Rational]) -> Option<Vec<usize>> {
    let leaving = |&source: &usize| &routes.sources[source].leaving[..];
    let is_absent = |own: &&[usize]| own.iter().all(|&route| flows[route].is_zero());
    let absent = Vec::from_iter(pool.sources.iter().map(leaving).filter(is_absent));
    (absent.len() + 1 == pool.sources.len()).then(|| absent.concat())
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
