//! Flows in floating point: how the pools really mix them, and whether they seem feasible.

use super::fractions::{Fractions, total};
use super::problem::{Problem, QualityRow};
use crate::lp::rounding;
use crate::lp::sparse::Range;
use crate::model::{ArcKind, Flow, Number, Rational, sum_of, to_f64};
use crate::view::{PoolArcs, Route};

/// A hint may break a constraint by this much, relatively. An approximate answer may by ten times as much.
const TOLERANCE: f64 = 1e-9;

/// Flows below this, in scaled units, are the simplex's rounding.
pub const TRACE: f64 = 1e-10;

/// In scaled units. The simplex meets a smaller minimum flow with no flow, or too roughly.
const LEAST_MINIMUM: f64 = 1e-8;

/// A flow in which floats see nothing wrong. It proves nothing.
#[derive(Clone, Debug)]
pub struct Hint {
    pub cost: f64,
    pub arcs: Vec<f64>,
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
        let amount =
            |route: &Route| route.source.map_or(1.0, |source| blends[source]) * arcs[route.arc];
        self.routes.all.iter().map(amount).collect()
    }

    pub fn cost_of(&self, routes: &[f64]) -> f64 {
        let costs = routes.iter().zip(&self.route_costs);
        costs.map(|(amount, cost)| amount * cost).sum()
    }

    /// What each of the route flows into the `row`'s output brings beyond its limit.
    fn excesses(&self, row: &QualityRow, routes: &[f64]) -> impl Iterator<Item = f64> {
        let arriving = self.outlets[row.output].routes.iter().zip(&row.excess);
        arriving.map(|(&route, excess)| excess * routes[route])
    }

    /// Whether the route flows meet `row`, to [`TOLERANCE`].
    fn meets(&self, row: &QualityRow, routes: &[f64]) -> bool {
        let mut sum = 0.0;
        let mut size = 0.0;
        for excess in self.excesses(row, routes) {
            sum += excess;
            size += excess.abs();
        }
        sum <= TOLERANCE * size
    }

    /// Whether they are inside it by more than this `share` of the row's unit, for each unit that arrives.
    pub fn has_slack(&self, row: &QualityRow, routes: &[f64], share: f64) -> bool {
        let arriving = total(routes, &self.outlets[row.output].routes);
        self.excesses(row, routes).sum::<f64>() < -share * arriving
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
        let is_fed = self.fed_pools(&arcs);
        for (pool, _) in self
            .routes
            .pools
            .iter()
            .zip(is_fed)
            .filter(|(_, is_fed)| !is_fed)
        {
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

    /// By pool: whether some input's flow reaches it.
    fn fed_pools(&self, arcs: &[f64]) -> Vec<bool> {
        let mut is_fed = vec![false; self.routes.pools.len()];
        let mut waiting = Vec::from_iter(self.network.positions_of(ArcKind::Feed));
        while let Some(arc) = waiting.pop() {
            if arcs[arc] > 0.0
                && let Some(pool) = self.network.arcs[arc].to.pool()
                && !std::mem::replace(&mut is_fed[pool], true)
            {
                waiting.extend(&self.routes.pools[pool].outflows);
            }
        }
        is_fed
    }

    /// The cleaned `arcs`, if they cost less than `to_beat` and meet every constraint to [`TOLERANCE`].
    pub fn hint(&self, arcs: &[f64], to_beat: f64) -> Option<Hint> {
        let routes = self.mixed_routes(arcs);
        let cost = self.cost_of(&routes);
        let meets_row = |(row, range): (usize, &Range)| {
            let terms = self.arcs.terms_at(row, arcs);
            let allowed = TOLERANCE * terms.clone().map(f64::abs).sum::<f64>();
            let low = if range.low < LEAST_MINIMUM {
                range.low.min(0.0)
            } else {
                range.low
            };
            (low - allowed..=range.high + allowed).contains(&terms.sum())
        };
        let fits = |(amount, range): (&f64, &Range)| *amount <= range.high * (1.0 + TOLERANCE);
        let holds = cost < to_beat
            && arcs.iter().zip(&self.arcs.ranges).all(fits)
            && self.arcs.row_ranges.iter().enumerate().all(meets_row)
            && self.quality_rows.iter().all(|row| self.meets(row, &routes));
        let arcs = holds.then(|| arcs.to_vec())?;
        Some(Hint { cost, arcs })
    }

    /// By quality row: whether the cleaned `arcs` break it by more than [`TOLERANCE`].
    pub fn broken(&self, arcs: &[f64]) -> Vec<bool> {
        let routes = self.mixed_routes(arcs);
        let rows = self.quality_rows.iter();
        rows.map(|row| !self.meets(row, &routes)).collect()
    }

    /// By quality row: whether the exact `flow` breaks it, once the pools really mix.
    pub fn broken_exactly(&self, flow: &Flow) -> Vec<bool> {
        let mixed = self.routes.mixed(flow);
        let is_broken = |row: &QualityRow| {
            let used = self.outlets[row.output]
                .routes
                .iter()
                .filter(|&&route| !mixed[route].is_zero());
            let excess = |&route: &usize| {
                let value = self.routes.quality(route, row.limit.quality);
                Number::exact_sum(row.limit.excess(value)) * &mixed[route]
            };
            sum_of(used.map(excess)) > Rational::ZERO
        };
        self.quality_rows.iter().map(is_broken).collect()
    }

    /// The arcs of `flow`, in scaled units.
    pub fn scaled(&self, flow: &Flow) -> Vec<f64> {
        let scaled = |amount| to_f64(amount) / self.units.flow;
        flow.iter().map(scaled).collect()
    }
}
