//! Flows in floating point: how the pools really mix them, and whether they are feasible.

use std::sync::Arc;

use super::problem::{Problem, QualityRow};
use crate::lp::program::Range;
use crate::lp::rounding;
use crate::model::routes::Via;
use crate::model::{Flow, Rational, to_f64};

/// A flow may break a constraint by this much, relatively. The final check allows ten times as
/// much.
pub const TOLERANCE: f64 = 1e-9;

/// In scaled units. The simplex meets a smaller minimum flow with no flow, or too roughly.
const FAINT: f64 = 1e-8;

/// A flow that meets every constraint to [`TOLERANCE`].
#[derive(Clone, Debug)]
pub struct Feasible {
    pub cost: f64,
    pub arcs: Vec<f64>,
    /// In the instance's units, if the flow was found in rationals.
    pub exact: Option<Arc<Flow>>,
}

impl Feasible {
    /// Stands for flows of ever lower cost.
    pub const UNBOUNDED: Self = Self {
        cost: f64::NEG_INFINITY,
        arcs: Vec::new(),
        exact: None,
    };

    pub fn is_unbounded(&self) -> bool {
        self.cost == f64::NEG_INFINITY
    }
}

impl Problem<'_> {
    /// Each feed's share of its pool. An empty pool has none.
    pub fn shares(&self, arcs: &[f64]) -> Vec<f64> {
        let mut shares = arcs[..self.network.feeds.len()].to_vec();
        for feeds in &self.routes.pool_feeds {
            let total = feeds
                .iter()
                .map(|&feed| arcs[feed])
                .sum::<f64>()
                .max(f64::MIN_POSITIVE);
            feeds.iter().for_each(|&feed| shares[feed] /= total);
        }
        shares
    }

    /// The route flows that result when each pool really mixes what `arcs` feed it.
    pub fn mixed_routes(&self, arcs: &[f64]) -> Vec<f64> {
        let shares = self.shares(arcs);
        let amount = |via: Via| match via {
            Via::Pool { feed, delivery } => shares[feed] * arcs[self.delivery_arc(delivery)],
            Via::Bypass(bypass) => arcs[self.bypass_arc(bypass)],
        };
        self.routes
            .all
            .iter()
            .map(|route| amount(route.via))
            .collect()
    }

    pub fn cost_of(&self, routes: &[f64]) -> f64 {
        let costs = routes.iter().zip(&self.route_costs);
        costs.map(|(amount, cost)| amount * cost).sum()
    }

    /// Whether the route flows meet `row`, to a relative `tolerance`.
    pub fn meets(&self, row: &QualityRow, routes: &[f64], tolerance: f64) -> bool {
        let mut sum = 0.0;
        let mut size = 0.0;
        for (&route, excess) in self.outlets[row.output].routes.iter().zip(&row.excess) {
            sum += excess * routes[route];
            size += (excess * routes[route]).abs();
        }
        sum <= tolerance * size
    }

    /// `arcs` without amounts up to `trace`, and with each pool's feeds scaled to its deliveries.
    pub fn cleaned(&self, arcs: &[f64], trace: f64) -> Vec<f64> {
        let kept = |(&amount, range): (&f64, &Range)| {
            if amount > trace {
                amount.min(range.high)
            } else {
                0.0
            }
        };
        let mut arcs: Vec<f64> = arcs.iter().zip(&self.arcs.ranges).map(kept).collect();
        for (feeds, deliveries) in self
            .routes
            .pool_feeds
            .iter()
            .zip(&self.routes.pool_deliveries)
        {
            let fed: f64 = feeds.iter().map(|&feed| arcs[feed]).sum();
            let drawn: f64 = deliveries
                .iter()
                .map(|&delivery| arcs[self.delivery_arc(delivery)])
                .sum();
            if fed == 0.0 {
                deliveries
                    .iter()
                    .for_each(|&delivery| arcs[self.delivery_arc(delivery)] = 0.0);
            } else if (fed - drawn).abs() > rounding::of_steps(8) * fed {
                feeds.iter().for_each(|&feed| arcs[feed] *= drawn / fed);
            }
        }
        arcs
    }

    /// Whether some minimum flow is too small for the simplex to see beside the other flows. Only
    /// an LP in rationals can then meet it.
    pub fn has_faint_minimums(&self) -> bool {
        self.arcs
            .row_ranges
            .iter()
            .any(|&range| self.is_faint(range))
    }

    fn is_faint(&self, range: Range) -> bool {
        range.low > 0.0 && range.low < FAINT && self.allows_rationals()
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
        })
    }

    /// Whether `arcs`, and their mixed `routes`, meet every constraint to a relative `tolerance`.
    pub fn holds(&self, arcs: &[f64], routes: &[f64], tolerance: f64) -> bool {
        let fits = |(amount, range): (&f64, &Range)| *amount <= range.high * (1.0 + tolerance);
        let meets_row = |(row, range): (usize, &Range)| {
            let entries = self.arcs.rows.get(row).iter();
            let terms = entries.map(|&(arc, entry)| entry * arcs[arc as usize]);
            let allowed = tolerance * terms.clone().map(f64::abs).sum::<f64>();
            let low = if self.is_faint(*range) {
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
        flow.amounts().map(scaled).collect()
    }

    /// The flow in rationals, with each pool's feeds scaled to the sum of its deliveries. The pools
    /// then balance exactly, and the cost is the one that the routes gave.
    pub fn balanced(&self, found: &Feasible) -> Flow {
        if let Some(exact) = &found.exact {
            return Flow::clone(exact);
        }
        let mut flow = Flow::zero(self.network);
        for (amount, scaled) in flow.amounts_mut().zip(&found.arcs) {
            *amount = Rational::try_from(scaled * self.units.flow).unwrap_or_default();
        }
        let total = |amounts: &[Rational], arcs: &[usize]| {
            arcs.iter()
                .fold(Rational::ZERO, |sum, &arc| sum + &amounts[arc])
        };
        for (feeds, deliveries) in self
            .routes
            .pool_feeds
            .iter()
            .zip(&self.routes.pool_deliveries)
        {
            let fed = total(&flow.feeds, feeds);
            let drawn = total(&flow.deliveries, deliveries);
            if fed != drawn && !fed.is_zero() {
                let factor = drawn / fed;
                feeds.iter().for_each(|&feed| flow.feeds[feed] *= &factor);
            }
        }
        flow
    }
}
