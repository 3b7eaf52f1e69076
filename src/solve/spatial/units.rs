//! The units of flow and price in which a network is solved. They affect speed, never a bound.

use crate::lp::exact::Exact;
use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::lp::route_lp::RouteLp;
use crate::model::routes::Routes;
use crate::model::{Deadline, Number, to_f64};

/// Beyond this ratio of largest to smallest, the median may be nowhere near the numbers that
/// matter.
const WIDE: f64 = 1e5;

/// Powers of two, so that scaling is exact.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub flow: f64,
    pub price: f64,
}

impl Units {
    pub fn new(routes: &Routes, costs: &[f64], deadline: Deadline) -> Self {
        let network = routes.network;
        let capacities = routes
            .all
            .iter()
            .map(|route| Number::or_infinite(route.capacity(network)));
        let amounts: Vec<f64> = capacities
            .chain(network.terminals().map(|node| node.minimum.float()))
            .collect();
        let typical = Self {
            flow: typical_size(amounts.iter().copied()),
            price: typical_size(costs.iter().copied()),
        };
        if is_wide(&amounts) || is_wide(costs) {
            Self::of_relaxation(routes, costs, deadline.share(0.2)).unwrap_or(typical)
        } else {
            typical
        }
    }

    /// One scaled unit of cost.
    pub fn cost_unit(self) -> f64 {
        self.flow * self.price
    }

    /// Those of the route that counts most in the exact optimum without mixing. Nodes that it does
    /// not use then play no part.
    fn of_relaxation(routes: &Routes, costs: &[f64], deadline: Deadline) -> Option<Self> {
        let solved = RouteLp::new(routes, deadline)
            .ok()?
            .minimise(deadline)
            .ok()?;
        let Exact::Optimal(optimum) = solved else {
            return None;
        };
        let used = optimum
            .point
            .iter()
            .map(to_f64)
            .zip(costs.iter().map(|cost| cost.abs()));
        let (flow, price) = used.max_by(|a, b| (a.0 * a.1).total_cmp(&(b.0 * b.1)))?;
        (flow * price).is_normal().then(|| Self {
            flow: power_of_two_below(flow),
            price: power_of_two_below(price),
        })
    }
}

fn is_wide(values: &[f64]) -> bool {
    let sizes = values
        .iter()
        .map(|value| value.abs())
        .filter(|size| size.is_normal());
    sizes.clone().fold(0.0, f64::max) > WIDE * sizes.fold(f64::INFINITY, f64::min)
}
