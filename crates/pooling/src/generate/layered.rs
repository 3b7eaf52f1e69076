//! `anchored` inputs and outputs around layers of two pools, each of which feeds both of the next
//! layer. So the depth is half the number of pools.

use super::draw::Draw;
use super::{Shape, anchored};
use crate::model::NodeId::Pool;
use crate::model::{Arc, ArcKind, Network, Number};

const WIDTH: usize = 2;

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    let mut network = anchored::network(shape, draw);
    // Each input and output has a pool of its own, and one time in three any other. So most blends
    // can be made only by passing several pools. The first layer is always fed and the last always
    // drawn from, so that every pool lies on some path.
    let last_layer = (shape.pools - 1) / WIDTH;
    network.arcs.retain(|arc| {
        let (pool, node, nodes, end_layer) = match arc.kind() {
            ArcKind::Feed => (arc.to.index(), arc.from.index(), shape.m, 0),
            _ => (arc.from.index(), arc.to.index(), shape.n, last_layer),
        };
        let is_essential =
            node % shape.pools == pool || pool / WIDTH == end_layer && node == pool % nodes;
        draw.between(0, 2) == 0 || is_essential
    });
    for pool in 0..shape.pools {
        let next_layer = (pool / WIDTH + 1) * WIDTH;
        let next = next_layer..shape.pools.min(next_layer + WIDTH);
        network
            .arcs
            .extend(next.map(|next| Arc::open(Pool(pool), Pool(next))));
        // A layer can carry all the flow.
        network.pools[pool].capacity = Some(Number::scaled((40 * shape.n / WIDTH) as i64, 0));
    }
    for arc in &mut network.arcs {
        arc.cost = Number::scaled(draw.between(0, 100), -2);
    }
    network
}
