//! Flows in floating point: how the pools really mix them, and whether they are feasible.

use std::sync::Arc as Shared;

use super::problem::{Problem, QualityRow};
use crate::lp::rounding;
use crate::lp::sparse::Range;
use crate::model::{Flow, from_f64, sum_of, to_f64};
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
    /// The route flows that result when each pool really mixes what `arcs` feed it.
    pub fn mixed_routes(&self, arcs: &[f64]) -> Vec<f64> {
        let mut shares = vec![0.0; arcs.len()];
        for PoolArcs { inflows, .. } in &self.routes.pools {
            let total = total(arcs, inflows).max(f64::MIN_POSITIVE);
            inflows
                .iter()
                .for_each(|&feed| shares[feed] = arcs[feed] / total);
        }
        let amount = |route: &Route| route.feed.map_or(1.0, |feed| shares[feed]) * arcs[route.arc];
        self.routes.all.iter().map(amount).collect()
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
        for PoolArcs { inflows, outflows } in &self.routes.pools {
            let (fed, drawn) = (total(&arcs, inflows), total(&arcs, outflows));
            if fed == 0.0 {
                outflows.iter().for_each(|&arc| arcs[arc] = 0.0);
            } else if (fed - drawn).abs() > rounding::of_steps(8) * fed {
                inflows.iter().for_each(|&arc| arcs[arc] *= drawn / fed);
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
            let terms = self.arcs.terms_at(row, arcs);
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
        flow.iter().map(scaled).collect()
    }

    /// The flow in rationals, with each pool's feeds scaled to the sum of its deliveries. The pools
    /// then balance exactly, and the cost is the one that the routes gave.
    pub fn balanced(&self, found: &Feasible) -> Flow {
        if let Some(exact) = &found.exact {
            return Flow::clone(exact);
        }
        let exact = |scaled: &f64| from_f64(scaled * self.units.flow);
        let mut flow: Flow = found.arcs.iter().map(exact).collect();
        for PoolArcs { inflows, outflows } in &self.routes.pools {
            let [fed, drawn] =
                [inflows, outflows].map(|arcs| sum_of(arcs.iter().map(|&arc| &flow[arc])));
            if fed != drawn && !fed.is_zero() {
                let factor = drawn / fed;
                inflows.iter().for_each(|&arc| flow[arc] *= &factor);
            }
        }
        flow
    }
}

/// The sum of the `amounts` on `arcs`.
pub fn total(amounts: &[f64], arcs: &[usize]) -> f64 {
    arcs.iter().map(|&arc| amounts[arc]).sum()
}
