//! Limits drawn independently over each quality's range. As q grows, almost no output is reachable.

use super::Shape;
use super::draw::{Draw, ranges};
use crate::model::Network;

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    let inputs = draw.table(shape.m, shape.q, 1_000_000);
    let ranges = ranges(&inputs);
    let mut limit = |&(low, high): &(i64, i64)| {
        let upper = draw.between(low, high);
        (draw.between(low, upper), upper)
    };
    let limits = (0..shape.n)
        .map(|_| ranges.iter().map(&mut limit).collect())
        .collect();
    draw.network(shape, -4, &inputs, limits)
}
