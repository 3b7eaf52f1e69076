//! The PQ-formulation: shares q_INPUT_POOL and route flows v_INPUT_POOL_OUTPUT = share × delivery.
//! With arcs between pools it is the multi-commodity formulation, and u_INPUT_POOL_POOL are the routes
//! on those.

use super::lp_file::{LpFile, finite, flow, sum};
use super::unit::Unit;
use crate::error::Result;
use crate::model::{ArcKind, Network, Number, Rational};
use crate::view::{Routes, Source};

pub fn write(network: &Network) -> Result<String> {
    let routes = Routes::new(network)?;
    let mut file = LpFile::with_flows(network);
    for pool in routes.pools.iter().filter(|pool| !pool.sources.is_empty()) {
        let sources = pool.sources.iter().map(|&source| &routes.sources[source]);
        file.row(
            "shares",
            sum(sources.map(|source| share(source.input, source.pool)), 1.0),
            "=",
            1.0,
        );
    }
    for source in &routes.sources {
        add_source(&mut file, &routes, source);
    }
    for (arc, on_arc) in network.arcs.iter().zip(&routes.on_arc) {
        let Some(pool) = arc.from.pool() else {
            continue;
        };
        let kind = if arc.kind() == ArcKind::Transfer {
            "transfer"
        } else {
            "delivery"
        };
        let parts = sum(on_arc.iter().map(|&number| route(&routes, number)), 1.0);
        file.row(kind, parts.chain([(-1.0, flow(arc))]), "=", 0.0);
        for &number in on_arc {
            let product = format!("{} * {}", share(routes.all[number].input, pool), flow(arc));
            file.row(
                "route",
                [(1.0, route(&routes, number)), (-1.0, product)],
                "=",
                0.0,
            );
        }
    }
    for constraint in routes.quality_constraints() {
        let excess = constraint
            .terms
            .iter()
            .map(|&(_, parts)| Number::exact_sum(parts));
        let excess: Vec<Rational> = excess.collect();
        let unit = Unit::of(&excess);
        let terms = constraint.terms.iter().zip(&excess);
        let terms =
            terms.map(|(&(number, _), excess)| (unit.count(excess), route(&routes, number)));
        file.row("quality", terms, "<=", 0.0);
    }
    Ok(file.finish("PQ-formulation"))
}

/// All of the input that enters the pool leaves it, and is at most its share of the capacity.
fn add_source(file: &mut LpFile, routes: &Routes, source: &Source) {
    let network = routes.network;
    let share = share(source.input, source.pool);
    let names =
        |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|&number| route(routes, number)));
    let mut entering = names(&source.arriving);
    entering.extend(source.feed.map(|feed| flow(&network.arcs[feed])));
    file.bound(0.0, &share, 1.0);
    let balance = sum(names(&source.leaving), 1.0).chain(sum(entering.clone(), -1.0));
    file.row("feed", balance, "=", 0.0);
    let capacity = finite(network.pools[source.pool].capacity);
    if capacity.is_finite() {
        file.row(
            "share_of_capacity",
            sum(entering, 1.0).chain([(-capacity, share)]),
            "<=",
            0.0,
        );
    }
}

fn share(input: usize, pool: usize) -> String {
    format!("q_{}_{}", input + 1, pool + 1)
}

fn route(routes: &Routes, number: usize) -> String {
    let path = routes.all[number];
    let arc = &routes.network.arcs[path.arc];
    let letter = match arc.kind() {
        ArcKind::Delivery => 'v',
        ArcKind::Transfer => 'u',
        _ => return flow(arc),
    };
    format!(
        "{letter}_{}_{}_{}",
        path.input + 1,
        arc.from.index() + 1,
        arc.to.index() + 1
    )
}
