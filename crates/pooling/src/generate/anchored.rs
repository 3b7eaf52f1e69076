//! Each output accepts a neighbourhood of its own random blend, so every output is reachable
//! whatever q is.

use super::Shape;
use super::draw::{Draw, ranges};
use crate::model::Network;

const WHOLE: i64 = 1_000_000;

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    // Four decimals keep limits distinct at large n.
    let inputs = draw.table(shape.m, shape.q, WHOLE);
    let ranges = ranges(&inputs);
    let mut output = |_| {
        // The gaps between sorted uniform points are uniform on the simplex.
        let mut marks: Vec<i64> = (1..shape.m)
            .map(|_| draw.between(0, WHOLE))
            .chain([0, WHOLE])
            .collect();
        marks.sort_unstable();
        let limits = ranges.iter().enumerate().map(|(k, &(low, high))| {
            let anchor = marks
                .windows(2)
                .zip(&inputs)
                .map(|(gap, row)| (gap[1] - gap[0]) * row[k])
                .sum::<i64>()
                / WHOLE;
            let reach = (high - low) / 4;
            (
                anchor - draw.between(0, reach),
                anchor + 1 + draw.between(0, reach),
            )
        });
        limits.collect()
    };
    let limits = (0..shape.n).map(&mut output).collect();
    draw.network(shape, -4, &inputs, limits)
}
