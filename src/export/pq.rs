//! The PQ-formulation: shares q_INPUT_POOL and route flows v_INPUT_POOL_OUTPUT = share × delivery.

use super::lp_file::{LpFile, bypass, delivery, difference, feed, finite, sum};
use crate::error::Result;
use crate::model::routes::{Route, Routes, Via};
use crate::model::{Arc, Network};

pub fn write(network: &Network) -> Result<String> {
    let routes = Routes::new(network)?;
    let mut file = LpFile::with_flows(network);
    let share = |arc: &Arc| format!("q_{}_{}", arc.from + 1, arc.to + 1);
    let route = |&index: &usize| {
        let Route { input, via, output } = routes.all[index];
        match via {
            Via::Pool { feed, .. } => format!(
                "v_{}_{}_{}",
                input + 1,
                network.feeds[feed].to + 1,
                output + 1
            ),
            Via::Bypass(b) => bypass(&network.bypasses[b]),
        }
    };
    for feeds in routes.pool_feeds.iter().filter(|feeds| !feeds.is_empty()) {
        file.row(
            "shares",
            sum(feeds.iter().map(|&f| share(&network.feeds[f])), 1.0),
            "=",
            1.0,
        );
    }
    for (arc, on_arc) in network.feeds.iter().zip(&routes.on_feed) {
        file.bound(0.0, &share(arc), 1.0);
        file.row(
            "feed",
            sum(on_arc.iter().map(route), 1.0).chain([(-1.0, feed(arc))]),
            "=",
            0.0,
        );
        let capacity = finite(network.pools[arc.to].capacity);
        if capacity.is_finite() {
            file.row(
                "share_of_capacity",
                [(1.0, feed(arc)), (-capacity, share(arc))],
                "<=",
                0.0,
            );
        }
    }
    for (arc, on_arc) in network.deliveries.iter().zip(&routes.on_delivery) {
        file.row(
            "delivery",
            sum(on_arc.iter().map(route), 1.0).chain([(-1.0, delivery(arc))]),
            "=",
            0.0,
        );
        for (index, &f) in on_arc.iter().zip(&routes.pool_feeds[arc.from]) {
            file.row(
                "route",
                [
                    (1.0, route(index)),
                    (
                        -1.0,
                        format!("{} * {}", share(&network.feeds[f]), delivery(arc)),
                    ),
                ],
                "=",
                0.0,
            );
        }
    }
    for constraint in routes.quality_constraints() {
        file.row(
            "quality",
            constraint
                .terms
                .iter()
                .map(|(index, a, b)| (difference(*a, *b), route(index))),
            "<=",
            0.0,
        );
    }
    Ok(file.finish("PQ-formulation"))
}
