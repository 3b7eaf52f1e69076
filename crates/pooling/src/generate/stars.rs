//! Table 2, row 14: `anchored` nodes around pools that either mix or split, never both.

use super::draw::Draw;
use super::shape::STAR_QUALITIES;
use super::{Shape, anchored};
use crate::model::NodeId::{Input, Output, Pool};
use crate::model::{Arc, Network};

/// The arcs on a pool's wide side, unless two draws coincide.
const RAYS: usize = 3;

/// `size` inputs, pools and outputs.
pub fn network(size: usize, draw: &mut Draw) -> Network {
    let mut network = anchored::network(Shape::new(size, size, STAR_QUALITIES), draw);
    let template = network.pools.remove(0);
    network.arcs.clear();
    for pool in 0..size {
        network.pools.push(template.clone());
        network.pools[pool].name = format!("o{}", pool + 1);
        let mut ends: Vec<usize> = (0..RAYS)
            .map(|_| draw.between(0, size as i64 - 1) as usize)
            .collect();
        ends.sort_unstable();
        ends.dedup();
        let (inputs, outputs) = match pool % 2 {
            0 => (ends, vec![pool]),
            _ => (vec![pool], ends),
        };
        let feeds = inputs.into_iter().map(|i| Arc::open(Input(i), Pool(pool)));
        let deliveries = outputs
            .into_iter()
            .map(|j| Arc::open(Pool(pool), Output(j)));
        network.arcs.extend(feeds.chain(deliveries));
    }
    network.sort_arcs();
    network
}
