//! `anchored` inputs and outputs around several pools, with a random part of the arcs and a few
//! bypasses.

use super::draw::Draw;
use super::{Shape, anchored};
use crate::model::{Arc, Network, Number};

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    let mut network = anchored::network(shape, draw);
    // The arcs kept unconditionally leave no node isolated, and give each pool a choice on both
    // sides.
    let mut keep = |pool: usize, node: usize, nodes: usize| {
        let essential =
            node % shape.pools == pool || node == pool % nodes || node == (pool + 1) % nodes;
        draw.between(0, 9) < 6 || essential
    };
    network.feeds.retain(|arc| keep(arc.to, arc.from, shape.m));
    network
        .deliveries
        .retain(|arc| keep(arc.from, arc.to, shape.n));
    for output in 0..shape.n {
        if draw.between(0, 3) == 0 {
            network.bypasses.push(Arc::open(
                draw.between(0, shape.m as i64 - 1) as usize,
                output,
            ));
        }
    }
    for arc in network
        .feeds
        .iter_mut()
        .chain(&mut network.deliveries)
        .chain(&mut network.bypasses)
    {
        arc.cost = Number::scaled(draw.between(0, 100), -2);
    }
    network
}
