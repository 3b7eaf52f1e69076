//! The PQ-formulation: shares q_INPUT_POOL and route flows v_INPUT_POOL_OUTPUT = share × delivery.

use super::lp_file::{LpFile, finite, flow, rounded, sum};
use crate::error::Result;
use crate::model::{ArcKind, Network, NodeId};
use crate::view::Routes;

pub fn write(network: &Network) -> Result<String> {
    let routes = Routes::new(network)?;
    let mut file = LpFile::with_flows(network);
    let share = |input: usize, pool: NodeId| format!("q_{}_{}", input + 1, pool.index() + 1);
    let route = |&number: &usize| {
        let own = routes.all[number];
        let arc = &network.arcs[own.arc];
        match arc.from {
            NodeId::Pool(pool) => {
                format!("v_{}_{}_{}", own.input + 1, pool + 1, arc.to.index() + 1)
            }
            _ => flow(arc),
        }
    };
    let total = |arc: usize| {
        let parts = sum(routes.on_arc[arc].iter().map(route), 1.0);
        parts.chain([(-1.0, flow(&network.arcs[arc]))])
    };
    for pool in routes.pools.iter().filter(|pool| !pool.inflows.is_empty()) {
        let feeds = pool.inflows.iter().map(|&feed| &network.arcs[feed]);
        let shares = feeds.map(|arc| share(arc.from.index(), arc.to));
        file.row("shares", sum(shares, 1.0), "=", 1.0);
    }
    for feed in network.positions_of(ArcKind::Feed) {
        let arc = &network.arcs[feed];
        let share = share(arc.from.index(), arc.to);
        file.bound(0.0, &share, 1.0);
        file.row("feed", total(feed), "=", 0.0);
        let capacity = finite(network.node(arc.to).capacity);
        if capacity.is_finite() {
            file.row(
                "share_of_capacity",
                [(1.0, flow(arc)), (-capacity, share)],
                "<=",
                0.0,
            );
        }
    }
    for delivery in network.positions_of(ArcKind::Delivery) {
        let arc = &network.arcs[delivery];
        file.row("delivery", total(delivery), "=", 0.0);
        for own in &routes.on_arc[delivery] {
            let product = format!(
                "{} * {}",
                share(routes.all[*own].input, arc.from),
                flow(arc)
            );
            file.row("route", [(1.0, route(own)), (-1.0, product)], "=", 0.0);
        }
    }
    for constraint in routes.quality_constraints() {
        let terms = constraint
            .terms
            .iter()
            .map(|(own, parts)| (rounded(*parts), route(own)));
        file.row("quality", terms, "<=", 0.0);
    }
    Ok(file.finish("PQ-formulation"))
}
