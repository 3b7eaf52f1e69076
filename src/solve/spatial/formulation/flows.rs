//! Flows in floating point: how the pools really mix them, and whether they are feasible.

use std::collections::BinaryHeap;
use std::sync::Arc as Shared;

use super::fractions::{Fractions, total};
use super::problem::{Problem, QualityRow};
use crate::lp::rounding;
use crate::lp::sparse::Range;
use crate::model::{ArcKind, Flow, Rational, from_f64, sum_of, to_f64};
use crate::view::{PoolArcs, Route};

/// A flow may break a constraint by this much, relatively. The final check allows ten times as
/// much.
pub const TOLERANCE: f64 = 1e-9;

/// Flows below this, in scaled units, are the simplex's rounding.
pub const TRACE: f64 = 1e-10;

/// In scaled units. The simplex meets a smaller minimum flow with no flow, or too roughly.
const FAINT: f64 = 1e-8;

/// A flow that meets every constraint to [`TOLERANCE`].
#[derive(Clone, Debug)]
pub struct Feasible {
    pub cost: f64,
    pub arcs: Vec<f64>,
    /// In the instance's units, if the flow was found in rationals.
    pub exact: Option<Shared<Flow>>,
    /// A way in which that flow can grow for ever, and ever cheaper.
    pub direction: Option<Shared<Flow>>,
}

impl Feasible {
    /// Stands for flows of ever lower cost.
    pub fn unbounded(flow: Flow, direction: Flow) -> Self {
        Self {
            cost: f64::NEG_INFINITY,
            arcs: Vec::new(),
            exact: Some(Shared::new(flow)),
            direction: Some(Shared::new(direction)),
        }
    }

    pub fn is_unbounded(&self) -> bool {
        self.cost == f64::NEG_INFINITY
    }
}

impl Problem<'_> {
    /// By arc: its part of the pool that it enters, and of the one that it leaves. An empty pool has
    /// no parts.
    pub fn fractions(&self, arcs: &[f64]) -> Fractions {
        let mut fractions = Fractions::none(arcs.len());
        fractions.follow(&self.routes, arcs);
        fractions
    }

    /// By source: its part of its pool, when the pools really mix `arcs`.
    pub fn blends(&self, arcs: &[f64]) -> Vec<f64> {
        let fractions = self.fractions(arcs);
        self.routes
            .blends(&fractions.shares, &fractions.upstream(&self.routes))
    }

    /// The route flows that result when each pool really mixes what `arcs` feed it.
    pub fn mixed_routes(&self, arcs: &[f64]) -> Vec<f64> {
        let blends = self.blends(arcs);
        let amount = |route: &Route| route.source.map_or(1.0, |own| blends[own]) * arcs[route.arc];
        self.routes.all.iter().map(amount).collect()
    }

    pub fn cost_of(&self, routes: &[f64]) -> f64 {
        let costs = routes.iter().zip(&self.route_costs);
        costs.map(|(amount, cost)| amount * cost).sum()
    }

    /// What each of the route flows into the `row`'s output brings beyond its limit.
    pub fn excesses(&self, row: &QualityRow, routes: &[f64]) -> impl Iterator<Item = f64> {
        let arriving = self.outlets[row.output].routes.iter().zip(&row.excess);
        arriving.map(|(&route, excess)| excess * routes[route])
    }

    /// Whether the route flows meet `row`, to a relative `tolerance`.
    pub fn meets(&self, row: &QualityRow, routes: &[f64], tolerance: f64) -> bool {
        let mut sum = 0.0;
        let mut size = 0.0;
        for excess in self.excesses(row, routes) {
            sum += excess;
            size += excess.abs();
        }
        sum <= tolerance * size
    }

    /// `arcs` without amounts up to `trace`, and with each pool's inflows scaled to what is drawn from it.
    pub fn cleaned(&self, arcs: &[f64], trace: f64) -> Vec<f64> {
        let kept = |(&amount, range): (&f64, &Range)| {
            if amount > trace {
                amount.min(range.high)
            } else {
                0.0
            }
        };
        let mut arcs: Vec<f64> = arcs.iter().zip(&self.arcs.ranges).map(kept).collect();
        let mut is_fed = vec![false; self.routes.pools.len()];
        self.supply_tree(&arcs)
            .iter()
            .for_each(|&(pool, _)| is_fed[pool] = true);
        for (pool, _) in self.routes.pools.iter().zip(is_fed).filter(|own| !own.1) {
            pool.outflows.iter().for_each(|&arc| arcs[arc] = 0.0);
        }
        // What each pool must take in for the deliveries from it and from those downstream.
        let mut needed = vec![0.0; self.routes.pools.len()];
        let passage = self.fractions(&arcs).upstream(&self.routes);
        for delivery in self.network.positions_of(ArcKind::Delivery) {
            for (pool, weight) in passage.of(self.network.arcs[delivery].from.index()) {
                needed[pool] += weight * arcs[delivery];
            }
        }
        for (PoolArcs { inflows, .. }, needed) in self.routes.pools.iter().zip(needed) {
            let fed = total(&arcs, inflows);
            if fed > 0.0 && (fed - needed).abs() > rounding::of_steps(8) * fed {
                inflows.iter().for_each(|&arc| arcs[arc] *= needed / fed);
            }
        }
        arcs
    }

    /// The pools that some input's flow reaches, each with the arc by which the widest path comes (Prim's
    /// algorithm). A pool is listed after the one that this arc leaves.
    fn supply_tree(&self, arcs: &[f64]) -> Vec<(usize, usize)> {
        // The bits of positive floats are ordered as the floats are.
        let offer = |arc: usize| (arcs[arc] > 0.0).then(|| (arcs[arc].to_bits(), arc));
        let feeds = self.network.positions_of(ArcKind::Feed);
        let mut offers: BinaryHeap<(u64, usize)> = feeds.filter_map(offer).collect();
        let mut is_reached = vec![false; self.routes.pools.len()];
        let mut tree = Vec::new();
        while let Some((_, arc)) = offers.pop() {
            let pool = self.network.arcs[arc].to.index();
            if !std::mem::replace(&mut is_reached[pool], true) {
                tree.push((pool, arc));
                let outflows = self.routes.pools[pool].outflows.iter().copied();
                let transfers = outflows.filter(|&own| self.network.arcs[own].to.pool().is_some());
                offers.extend(transfers.filter_map(offer));
            }
        }
        tree
    }

    /// Whether some minimum flow is too small for the simplex to see beside the other flows. Only
    /// an LP in rationals can then meet it.
    pub fn has_faint_minimums(&self) -> bool {
        self.has_minimums_below(FAINT)
    }

    /// Whether some minimum flow is under `size`, in scaled units, and may be left to LPs in rationals.
    pub fn has_minimums_below(&self, size: f64) -> bool {
        let mut ranges = self.arcs.row_ranges.iter();
        ranges.any(|&range| self.is_minimum_below(range, size))
    }

    fn is_minimum_below(&self, range: Range, size: f64) -> bool {
        range.low > 0.0 && range.low < size && self.allows_rationals()
    }

    /// The flow, if the cleaned `arcs` are feasible and cost less than `to_beat`. Faint minimums
    /// are not checked.
    pub fn feasible(&self, arcs: &[f64], to_beat: f64) -> Option<Feasible> {
        let routes = self.mixed_routes(arcs);
        let cost = self.cost_of(&routes);
        let is_feasible = cost < to_beat && self.holds(arcs, &routes, TOLERANCE);
        is_feasible.then(|| Feasible {
            cost,
            arcs: arcs.to_vec(),
            exact: None,
            direction: None,
        })
    }

    /// For a `flow` that is known to be so. It and its `cost` are in the instance's units.
    pub fn exactly_feasible(&self, flow: Flow, cost: &Rational) -> Feasible {
        Feasible {
            cost: to_f64(cost) / self.units.cost_unit(),
            arcs: self.scaled(&flow),
            exact: Some(Shared::new(flow)),
            direction: None,
        }
    }

    /// Whether `arcs`, and their mixed `routes`, meet every constraint to a relative `tolerance`.
    pub fn holds(&self, arcs: &[f64], routes: &[f64], tolerance: f64) -> bool {
        let fits = |(amount, range): (&f64, &Range)| *amount <= range.high * (1.0 + tolerance);
        let meets_row = |(row, range): (usize, &Range)| {
            let terms = self.arcs.terms_at(row, arcs);
            let allowed = tolerance * terms.clone().map(f64::abs).sum::<f64>();
            let low = if self.is_minimum_below(*range, FAINT) {
                0.0
            } else {
                range.low
            };
            (low - allowed..=range.high + allowed).contains(&terms.sum())
        };
        let meets_limit = |row| self.meets(row, routes, tolerance);
        arcs.iter().zip(&self.arcs.ranges).all(fits)
            && self.arcs.row_ranges.iter().enumerate().all(meets_row)
            && self.quality_rows.iter().all(meets_limit)
    }

    /// The arcs of `flow`, in scaled units.
    pub fn scaled(&self, flow: &Flow) -> Vec<f64> {
        let scaled = |amount| to_f64(amount) / self.units.flow;
        flow.iter().map(scaled).collect()
    }

    /// The flow in rationals, with what rounding left over in each pool put on its inflows. The
    /// pools then balance exactly, and the cost is the one that the routes gave.
    pub fn balanced(&self, arcs: &[f64]) -> Flow {
        let exact = |scaled: &f64| from_f64(scaled * self.units.flow);
        let mut flow: Flow = arcs.iter().map(exact).collect();
        for (pool, widest) in self.supply_tree(arcs).into_iter().rev() {
            let PoolArcs {
                inflows, outflows, ..
            } = &self.routes.pools[pool];
            let total = |arcs: &[usize]| sum_of(arcs.iter().map(|&arc| &flow[arc]));
            let shortfall = total(outflows) - total(inflows);
            // The feeds keep their proportions. The pool that a transfer leaves has its turn later.
            let is_feed = |&arc: &usize| self.network.arcs[arc].kind() == ArcKind::Feed;
            let adjusted = match is_feed(&widest) {
                true => &inflows[..inflows.partition_point(is_feed)],
                false => &[widest],
            };
            let factor = Rational::ONE + shortfall / total(adjusted);
            adjusted.iter().for_each(|&arc| flow[arc] *= &factor);
        }
        flow
    }
}
