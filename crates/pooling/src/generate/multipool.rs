//! `anchored` inputs and outputs around several pools, with a random part of the arcs and a few
//! bypasses.

use super::draw::Draw;
use super::{Shape, anchored};
use crate::model::{Arc, Network, NodeId, Number};

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    let mut network = anchored::network(shape, draw);
    // The arcs kept unconditionally leave no node isolated, and give each pool a choice on both
    // sides.
    let mut keep = |pool: usize, node: usize, nodes: usize| {
        let essential =
            node % shape.pools == pool || node == pool % nodes || node == (pool + 1) % nodes;
        draw.between(0, 9) < 6 || essential
    };
    network.arcs.retain(|arc| match arc.from {
        NodeId::Input(input) => keep(arc.to.index(), input, shape.m),
        pool => keep(pool.index(), arc.to.index(), shape.n),
    });
    for output in (0..shape.n).map(NodeId::Output) {
        if draw.between(0, 3) == 0 {
            let input = NodeId::Input(draw.between(0, shape.m as i64 - 1) as usize);
            network.arcs.push(Arc::open(input, output));
        }
    }
    for arc in &mut network.arcs {
        arc.cost = Number::scaled(draw.between(0, 100), -2);
    }
    network
}
