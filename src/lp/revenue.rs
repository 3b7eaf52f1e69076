//! Revenue as a function of the total flow T. Outputs fill in price order, so it is concave and piecewise linear.

use super::BlendData;
use crate::model::bits;

/// One piece: up to T = `end`, revenue is `intercept + price × T`. The line lies above every other piece.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub output: usize,
    pub end: f64,
    pub price: f64,
    /// Rounded up, so that the line is a valid bound.
    pub intercept: f64,
}

#[derive(Debug)]
pub struct Revenue {
    pub pieces: Vec<Piece>,
    /// Bounds on T, rounded outwards.
    pub least: f64,
    pub most: f64,
    rounding: f64,
    /// The revenue from the minimum flows, and the sum of its terms' sizes.
    base: (f64, f64),
}

impl Revenue {
    pub fn new(data: &BlendData) -> Self {
        let rounding = (data.outputs.len() + data.m + 8) as f64 * 2.0 * f64::EPSILON;
        let sum = |term: fn(f64, f64) -> f64| {
            data.outputs
                .iter()
                .map(|o| term(o.price, o.minimum))
                .sum::<f64>()
        };
        let base = (
            sum(|price, minimum| price * minimum),
            sum(|price, minimum| price.abs() * minimum),
        );
        let least = sum(|_, minimum| minimum) * (1.0 - rounding);
        Self {
            pieces: Vec::with_capacity(data.outputs.len()),
            least,
            most: 0.0,
            rounding,
            base,
        }
    }

    /// `offered` includes every required output.
    pub fn offer(&mut self, data: &BlendData, offered: &[u64]) {
        self.pieces.clear();
        let (mut start, (mut earned, mut size)) = (self.least / (1.0 - self.rounding), self.base);
        for output in bits::members(offered) {
            let terms = &data.outputs[output];
            let intercept =
                earned - terms.price * start + self.rounding * (size + terms.price.abs() * start);
            let room = terms.capacity - terms.minimum;
            start += room;
            self.pieces.push(Piece {
                output,
                end: start,
                price: terms.price,
                intercept,
            });
            if start > 2.0 * data.throughput || start == f64::INFINITY {
                break;
            }
            earned += terms.price * room;
            size += terms.price.abs() * terms.capacity;
        }
        self.most = start.min(data.throughput) * (1.0 + self.rounding);
    }

    /// The position of the piece that holds `total`. There must be a piece.
    pub fn position(&self, total: f64) -> usize {
        self.pieces
            .partition_point(|piece| piece.end < total)
            .min(self.pieces.len() - 1)
    }
}
