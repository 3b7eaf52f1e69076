//! Qualities and limits in tenths. Hyperplanes coincide and meet, at values that floating point
//! cannot hold.

use super::Shape;
use super::draw::Draw;
use crate::model::Network;

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    let inputs = draw.table(shape.m, shape.q, 8);
    let mut limit = |_| {
        let upper = draw.between(2, 8);
        (draw.between(0, upper.min(4)), upper)
    };
    let limits = (0..shape.n)
        .map(|_| (0..shape.q).map(&mut limit).collect())
        .collect();
    draw.network(shape, -1, &inputs, limits)
}
