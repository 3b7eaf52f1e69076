//! The units of flow and price in which a network is solved. They affect speed, never a bound.

use crate::deadline::Deadline;
use crate::lp::exact::{Exact, RouteLp};
use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::model::{Number, to_f64};
use crate::solve::Effort;
use crate::view::Routes;

/// Beyond this ratio of largest to smallest, the median may be nowhere near the numbers that
/// matter.
const WIDE: f64 = 1e5;

/// The same for the amounts of a network whose exact LP takes little time.
const WIDE_AMOUNTS: f64 = 1e3;

/// Of a time limit, the most that choosing the units may take.
const TIME_SHARE: f64 = 0.2;

/// Powers of two, so that scaling is exact.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub flow: f64,
    pub price: f64,
}

impl Units {
    pub fn new(routes: &Routes, costs: &[f64], effort: &Effort, deadline: Deadline) -> Self {
        let network = routes.network;
        let capacities = routes
            .all
            .iter()
            .map(|&route| Number::or_infinite(routes.capacity(route)));
        let amounts: Vec<f64> = capacities
            .chain(
                network
                    .terminals()
                    .map(|node| network.node(node).minimum.float()),
            )
            .collect();
        let typical = Self {
            flow: typical_size(amounts.iter().copied()),
            price: typical_size(costs.iter().copied()),
        };
        let is_quick = costs.len() <= effort.large_routes;
        let widest = if is_quick { WIDE_AMOUNTS } else { WIDE };
        if spread(&amounts) > widest || spread(costs) > WIDE {
            typical
                .of_relaxation(routes, costs, deadline.share(TIME_SHARE))
                .unwrap_or(typical)
        } else {
            typical
        }
    }

    /// One scaled unit of cost.
    pub fn cost_unit(self) -> f64 {
        self.flow * self.price
    }

    /// Those of the route that counts most in the smallest exact optimum without mixing. Nodes and
    /// capacities that it does not need then play no part.
    fn of_relaxation(self, routes: &Routes, costs: &[f64], deadline: Deadline) -> Option<Self> {
        let least_price = sizes(costs).fold(self.price, f64::min);
        let lp = RouteLp::new(routes, deadline).ok()?;
        let lp = lp.preferring_small_flows(power_of_two_below(least_price));
        let Exact::Optimal(optimum) = lp.minimise(deadline).ok()? else {
            return None;
        };
        let flows = optimum.point.iter().map(to_f64);
        let used = flows.zip(costs.iter().map(|cost| cost.abs()));
        let (flow, price) = used.max_by(|a, b| {
            (a.0 * a.1)
                .total_cmp(&(b.0 * b.1))
                .then(a.0.total_cmp(&b.0))
        })?;
        let price = if price > 0.0 { price } else { self.price };
        (flow * price).is_normal().then(|| Self {
            flow: power_of_two_below(flow),
            price: power_of_two_below(price),
        })
    }
}

/// Of the values that are finite and not zero.
fn sizes(values: &[f64]) -> impl Iterator<Item = f64> {
    let sizes = values.iter().map(|value| value.abs());
    sizes.filter(|size| size.is_normal())
}

/// The largest size over the smallest.
fn spread(values: &[f64]) -> f64 {
    sizes(values).fold(0.0, f64::max) / sizes(values).fold(f64::INFINITY, f64::min)
}
