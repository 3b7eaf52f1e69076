//! A simplex dictionary (Chvátal, 1983): a blend of the current cell, with the tableau that moves
//! it. It only suggests: `reach.rs` proves what the walk needs from it.
//!
//! Variables below m are the inputs' shares, and m + k is quality k. There are q + 1 basic ones,
//! and a quality stays basic in row k until it gets walls. A non-basic variable may rest anywhere
//! in its range. Each variable is held as its room to move, which keeps the inner loops free of
//! branches.

use super::geometry::{larger, smaller};
use crate::lp::add_multiple;
use crate::lp::sparse::Range;
use crate::model::limits::{INPUTS, QUALITIES};

/// Smaller entries are not pivoted on, and smaller gains are not pursued.
const PIVOT_TOLERANCE: f64 = 1e-10;
const NO_GAIN: f64 = 1e-14;
/// An edge is ranked by its slope times its length, which counts up to about a cell's size.
const TYPICAL_STEP: f64 = 0.05;
/// A quality with no walls has this range, and so never stops a move.
const FREE: Range = Range::new(-1.0, 2.0);

#[derive(Clone, Copy, Debug)]
struct Variable {
    /// How far it can fall and rise. A share's room to fall is the share itself.
    below: f64,
    above: f64,
    number: u32,
    /// 1 for a share, and 0 for a quality.
    is_share: f32,
}

#[derive(Clone, Debug, Default)]
pub struct Dictionary {
    /// Row r says how `basic[r]` changes with each non-basic variable.
    entries: Vec<f64>,
    basic: Vec<Variable>,
    non_basic: Vec<Variable>,
}

/// The best edge, and the most that all edges together could gain.
struct Pricing {
    column: usize,
    potential: f64,
}

impl Variable {
    fn shift(&mut self, change: f64) {
        self.below += change;
        self.above -= change;
    }
}

impl Dictionary {
    /// At the first input. `coordinates` are by quality, then by input.
    pub fn new(inputs: usize, coordinates: &[Vec<f64>]) -> Self {
        let share = |input: usize, value: f64| Variable {
            below: value,
            above: 2.0 - value,
            number: input as u32,
            is_share: 1.0,
        };
        let quality = |(by_input, number): (&Vec<f64>, u32)| Variable {
            below: by_input[0] - FREE.low,
            above: FREE.high - by_input[0],
            number,
            is_share: 0.0,
        };
        let differences = coordinates
            .iter()
            .flat_map(|by_input| by_input[1..].iter().map(|value| value - by_input[0]));
        Self {
            entries: differences.chain(vec![-1.0; inputs - 1]).collect(),
            basic: coordinates
                .iter()
                .zip(inputs as u32..)
                .map(quality)
                .chain([share(0, 1.0)])
                .collect(),
            non_basic: (1..inputs).map(|input| share(input, 0.0)).collect(),
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.entries.clone_from(&other.entries);
        self.basic.clone_from(&other.basic);
        self.non_basic.clone_from(&other.non_basic);
    }

    /// Gives walls to quality `k`, which has none yet.
    pub fn confine(&mut self, k: usize, walls: Range) {
        self.basic[k].below -= walls.low - FREE.low;
        self.basic[k].above -= FREE.high - walls.high;
    }

    /// The inputs whose shares are above `least`, with those shares.
    pub fn shares(&self, least: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
        let all = self.basic.iter().chain(&self.non_basic);
        all.filter(move |variable| variable.below * f64::from(variable.is_share) > least)
            .map(|share| (share.number as usize, share.below))
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.non_basic.len()..][..self.non_basic.len()]
    }

    /// The non-basic qualities, each with the rate at which it moves quality `k`.
    pub fn multipliers(&self, k: usize) -> impl Iterator<Item = (usize, f64)> {
        let inputs = self.non_basic.len() + 1;
        let columns = self.non_basic.iter().zip(self.row(k));
        columns.filter_map(move |(variable, &rate)| {
            Some(((variable.number as usize).checked_sub(inputs)?, rate))
        })
    }

    /// Lowers the height, `sign` × quality `k`, as far as `target` or until `is_enough` says so of
    /// the height and of a bound on how low it can get.
    #[inline]
    pub fn descend(
        &mut self,
        k: usize,
        sign: f64,
        target: f64,
        mut is_enough: impl FnMut(f64, f64) -> bool,
    ) {
        for _ in 0..4 * (self.basic.len() + self.non_basic.len()) {
            let height = sign * (self.basic[k].below + FREE.low);
            if height <= target + NO_GAIN || is_enough(height, target) {
                return;
            }
            let Some(pricing) = self.price(k, sign) else {
                return;
            };
            if is_enough(height, height - pricing.potential) {
                return;
            }
            let slope = sign * self.row(k)[pricing.column];
            self.travel(
                pricing.column,
                -slope.signum(),
                (height - target) / slope.abs(),
            );
        }
    }

    #[inline]
    fn price(&self, k: usize, sign: f64) -> Option<Pricing> {
        let mut best = 0;
        let mut potential = 0.0;
        // The shares sum to 1, so raising them gains no more than the steepest alone could.
        let mut steepest_share = 0.0;
        for (column, (variable, &entry)) in self.non_basic.iter().zip(self.row(k)).enumerate() {
            let slope = sign * entry;
            let is_share = f64::from(variable.is_share);
            potential += larger(
                slope * variable.below,
                -slope * variable.above * (1.0 - is_share),
            );
            steepest_share = larger(steepest_share, -slope * is_share);
            let gain = larger(
                slope * smaller(variable.below, TYPICAL_STEP),
                -slope * smaller(variable.above, TYPICAL_STEP),
            );
            best = ranked(gain, column).max(best);
        }
        let (gain, column) = unranked(best);
        (gain > NO_GAIN).then_some(Pricing {
            column,
            potential: potential + steepest_share,
        })
    }

    /// Moves a non-basic variable in `direction` by at most `longest`, and pivots if a row stops
    /// it.
    #[inline]
    fn travel(&mut self, column: usize, direction: f64, longest: f64) {
        let entering = &self.non_basic[column];
        let mut step = smaller(
            longest,
            if direction < 0.0 {
                entering.below
            } else {
                entering.above
            },
        );
        let rows = || {
            self.entries
                .chunks_exact(self.non_basic.len())
                .map(|row| direction * row[column])
        };
        // The row that uses up its room fastest stops the move first.
        let mut fastest = 0;
        for (row, (variable, rate)) in self.basic.iter().zip(rows()).enumerate() {
            let falling = (-rate - PIVOT_TOLERANCE) / larger(variable.below, 1e-30);
            let rising = (rate - PIVOT_TOLERANCE) / larger(variable.above, 1e-30);
            fastest = ranked(larger(falling, rising), row).max(fastest);
        }
        let (speed, row) = unranked(fastest);
        let is_stopped = speed * step > 1.0;
        if is_stopped {
            let rate = direction * self.row(row)[column];
            step = larger(
                larger(self.basic[row].below / -rate, self.basic[row].above / rate),
                0.0,
            );
        }
        for (variable, rate) in self.basic.iter_mut().zip(rows()) {
            variable.shift(step * rate);
        }
        self.non_basic[column].shift(direction * step);
        if is_stopped {
            self.pivot(row, column);
        }
    }

    #[inline]
    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.non_basic.len();
        let (before, rest) = self.entries.split_at_mut(row * width);
        let (chosen, after) = rest.split_at_mut(width);
        let inverse = 1.0 / chosen[column];
        chosen.iter_mut().for_each(|entry| *entry *= -inverse);
        chosen[column] = inverse;
        for other in before
            .chunks_exact_mut(width)
            .chain(after.chunks_exact_mut(width))
        {
            let factor = other[column];
            add_multiple(other, factor, chosen);
            other[column] = factor * inverse;
        }
        std::mem::swap(&mut self.basic[row], &mut self.non_basic[column]);
    }
}

/// Room for the index of any column or row, of which there are at most m and q + 1.
const INDEX_MASK: i64 = (1 << 11) - 1;
const _: () = assert!(INPUTS as i64 <= INDEX_MASK && QUALITIES as i64 <= INDEX_MASK);

/// `value` with `index` in place of its last bits. The bits of positive floats are ordered as the
/// floats are, so a maximum of these finds the largest value and its index with no branch.
#[inline]
fn ranked(value: f64, index: usize) -> i64 {
    value.to_bits() as i64 & !INDEX_MASK | index as i64
}

#[inline]
fn unranked(rank: i64) -> (f64, usize) {
    (f64::from_bits(rank as u64), (rank & INDEX_MASK) as usize)
}
