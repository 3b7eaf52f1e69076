//! A bound for networks too large for the routes' LP: forget the pools, and join each input to each output that it
//! can reach, at the cost of the cheapest route.

use std::collections::BTreeMap;

use crate::lp::sparse::Verdict;
use crate::model::routes::Routes;
use crate::model::{Arc, Deadline, Network, Number};
use crate::solve::scaled_routes::ScaledRoutes;

/// Below this many routes their own LP is quick, and its bound is stronger.
const FEW_ROUTES: usize = 1_000;

/// In the instance's units.
pub fn bound(routes: &Routes, deadline: Deadline) -> Option<f64> {
    if routes.all.len() < FEW_ROUTES {
        return None;
    }
    let network = routes.network;
    let mut cheapest = BTreeMap::new();
    for route in &routes.all {
        let cost = route
            .arcs(network)
            .try_fold(Number::ZERO, |sum, arc| sum.checked_add(arc.cost))?;
        cheapest
            .entry((route.input, route.output))
            .and_modify(|least| *least = cost.min(*least))
            .or_insert(cost);
    }
    let bypasses = cheapest
        .into_iter()
        .map(|((from, to), cost)| Arc {
            cost,
            ..Arc::open(from, to)
        })
        .collect();
    let blending = Network {
        pools: Vec::new(),
        feeds: Vec::new(),
        deliveries: Vec::new(),
        bypasses,
        ..network.clone()
    };
    let routes = Routes::new(&blending).ok()?;
    let scaled = ScaledRoutes::new(&routes);
    match scaled.program().minimise(deadline) {
        Verdict::Optimal { cost, .. } => Some(cost * scaled.money),
        _ => None,
    }
}
