//! Which slabs of the next quality a cell reaches, proved from an LP's suggestions or in
//! rationals.
//!
//! # Rounding
//!
//! The end of a cell's range in the next quality is bracketed. Its *walls* are the limits that
//! bound it.
//!
//! - From outside, any multipliers λ on the cell's walls give a Lagrangian bound. It is the least
//!   of m sums of at most q + 1 terms, plus q terms more. Coordinates lie in [0, 1] and walls in
//!   [−1, 2], so the terms' sizes sum to at most 1 + 3Σ|λ|. The allowance is γ(2q + 24) times that.
//! - From inside, any non-negative shares of c inputs are a blend, once divided by their sum. A
//!   quality is then a quotient of two sums of c non-negative terms, at most 1, and within γ(2c +
//!   8). It must clear each wall by that much.
//!
//! If both fall in one slab, that is the end. Otherwise a rational LP decides.
//!
//! γ is `lp::rounding::of_steps`.

use super::Halt;
use super::geometry::{Geometry, RangeEnd, count_below, smaller};
use super::tally::Tally;
use super::ties::{Ties, Wall};
use crate::lp::sparse::Range;
use crate::lp::{add_multiple, rounding};
use crate::model::to_f64;

/// Smaller shares are rounding, and are left out of a blend.
pub const LEAST_SHARE: f64 = 1e-13;

/// An LP's walls lie this far inside the true ones, so that its blend can be shown to be strictly
/// inside.
pub const MARGIN: f64 = 1e-10;

/// The current cell: a slab for each of the first qualities.
pub struct Reach<'a> {
    geometry: &'a Geometry,
    /// By quality, then by input: its value, correctly rounded and within [0, 1], and its exact
    /// slab.
    pub coordinates: Vec<Vec<f64>>,
    input_slabs: Vec<Vec<usize>>,
    /// The coordinates by input, then by quality.
    by_input: Vec<Vec<f64>>,
    /// By quality: the first and last slab that any input lies in.
    spans: Vec<[usize; 2]>,
    slabs: Vec<usize>,
    /// Each slab's floor and ceiling, within [-1, 2].
    walls: Vec<Range>,
    scratch: Vec<f64>,
    ties: Ties<'a>,
}

impl<'a> Reach<'a> {
    pub fn new(geometry: &'a Geometry) -> Self {
        let axes = geometry.axes.iter();
        let coordinates: Vec<Vec<f64>> = axes
            .clone()
            .map(|axis| axis.inputs.iter().map(to_f64).collect())
            .collect();
        let input_slabs: Vec<Vec<usize>> = axes
            .map(|axis| {
                axis.inputs
                    .iter()
                    .map(|value| axis.slab_of(value))
                    .collect()
            })
            .collect();
        let span = |slabs: &Vec<usize>| {
            [slabs.iter().min(), slabs.iter().max()].map(|end| end.copied().unwrap_or(0))
        };
        Self {
            geometry,
            by_input: (0..geometry.inputs)
                .map(|i| coordinates.iter().map(|by_input| by_input[i]).collect())
                .collect(),
            spans: input_slabs.iter().map(span).collect(),
            scratch: vec![0.0; geometry.inputs.max(coordinates.len())],
            coordinates,
            input_slabs,
            slabs: Vec::new(),
            walls: Vec::new(),
            ties: Ties::new(geometry),
        }
    }

    /// The next quality.
    pub fn depth(&self) -> usize {
        self.slabs.len()
    }

    pub fn walls_of(&self, slab: usize) -> Range {
        let axis = &self.geometry.axes[self.depth()];
        // Every blend lies in [0, 1], so clamping moves no wall that matters.
        let wall = |cut: usize| {
            axis.cuts
                .get(cut)
                .map(|&(level, _)| axis.levels[level as usize].clamp(-1.0, 2.0))
        };
        Range::new(
            slab.checked_sub(1).and_then(wall).unwrap_or(-1.0),
            wall(slab).unwrap_or(2.0),
        )
    }

    /// The walls for an LP.
    pub fn inner_walls(&self, slab: usize) -> Range {
        let walls = self.walls_of(slab);
        // A slab that holds only the least or greatest value has no inside.
        let is_flat = walls.high <= 0.0 || walls.low >= 1.0;
        let margin = if is_flat {
            0.0
        } else {
            MARGIN.min(walls.width() / 4.0)
        };
        Range::new(walls.low + margin, walls.high - margin)
    }

    pub fn push(&mut self, slab: usize) {
        self.walls.push(self.walls_of(slab));
        self.slabs.push(slab);
    }

    pub fn pop(&mut self) {
        self.walls.pop();
        self.slabs.pop();
    }

    /// No blend at all lies beyond this slab of the next quality.
    pub fn last_possible(&self, end: RangeEnd) -> usize {
        self.spans[self.depth()][end as usize]
    }

    fn error(&self) -> f64 {
        rounding::of_steps(2 * self.geometry.axes.len() + 24)
    }

    /// The slab of a `value` that is known not to lie on a level.
    fn slab_of(&self, value: f64) -> usize {
        let axis = &self.geometry.axes[self.depth()];
        let [first, last] = self.spans[self.depth()];
        let position = 2 * count_below(&axis.levels, value);
        (axis.slab_at[position] as usize).clamp(first, last)
    }

    /// The least height of an input, once `multipliers` on the cell's qualities are charged to it.
    /// It does not depend on the walls.
    pub fn least_height(
        &mut self,
        multipliers: impl Iterator<Item = (usize, f64)>,
        end: RangeEnd,
    ) -> f64 {
        let k = self.depth();
        let sign = end.sign();
        let heights = &mut self.scratch[..self.geometry.inputs];
        heights
            .iter_mut()
            .zip(&self.coordinates[k])
            .for_each(|(height, coordinate)| *height = sign * coordinate);
        for (j, multiplier) in multipliers {
            add_multiple(heights, -multiplier, &self.coordinates[j]);
        }
        heights.iter().copied().fold(f64::MAX, smaller)
    }

    /// A slab beyond which the cell has no blend: the Lagrangian bound, which holds for any
    /// multipliers. `least` is their [`Self::least_height`].
    #[inline]
    pub fn outer(
        &self,
        multipliers: impl Iterator<Item = (usize, f64)>,
        least: f64,
        end: RangeEnd,
    ) -> usize {
        let mut constant = 0.0;
        let mut size = 1.0;
        for (j, multiplier) in multipliers {
            let Range { low, high } = self.walls[j];
            constant += multiplier * if multiplier > 0.0 { low } else { high };
            size += 3.0 * multiplier.abs();
        }
        if size < 1e100 {
            self.slab_of(end.sign() * (least + constant - self.error() * size))
        } else {
            self.last_possible(end)
        }
    }

    /// A slab that the cell reaches or passes, if the blend of `shares` can be shown to lie in the
    /// cell.
    ///
    /// A blend also lies between the slabs of its inputs. That settles the commonest tie: a limit
    /// at a quality's least or greatest value, which only blends of some inputs meet.
    #[inline]
    pub fn inner(
        &mut self,
        shares: impl Iterator<Item = (usize, f64)> + Clone,
        end: RangeEnd,
    ) -> Option<usize> {
        let k = self.depth();
        let used = || shares.clone();
        let sums = &mut self.scratch[..=k];
        sums.fill(0.0);
        let mut total = 0.0;
        let mut count = 0;
        for (input, share) in used() {
            add_multiple(sums, share, &self.by_input[input]);
            total += share;
            count += 1;
        }
        let error = rounding::of_steps(2 * count + 8);
        let inverse = 1.0 / total;
        let slabs_used = |j: usize| {
            let slabs = &self.input_slabs[j];
            used().map(move |(input, _)| slabs[input])
        };
        let is_within = |j: usize| {
            let value = self.scratch[j] * inverse;
            let is_above_floor = value > self.walls[j].low + error
                || slabs_used(j).all(|slab| slab >= self.slabs[j]);
            is_above_floor
                && (value < self.walls[j].high - error
                    || slabs_used(j).all(|slab| slab <= self.slabs[j]))
        };
        if !(0.5..2.0).contains(&total) || !(0..k).all(is_within) {
            return None;
        }
        let value = self.scratch[k] * inverse;
        let slab = self.slab_of(value + end.sign() * error);
        Some(match end {
            RangeEnd::Low if value < error => slab.min(slabs_used(k).max()?),
            RangeEnd::High if value > 1.0 - error => slab.max(slabs_used(k).min()?),
            _ => slab,
        })
    }

    /// The slab in which the cell ends, which is `outer`, `inner` or between them. The outer bound
    /// is usually right or one off, even where no blend could be proved inside.
    pub fn decide(
        &mut self,
        mut outer: usize,
        inner: usize,
        end: RangeEnd,
        tally: &mut Tally,
    ) -> Result<usize, Halt> {
        while outer != inner {
            let goal = Wall {
                quality: self.depth(),
                slab: outer,
                towards: end,
            };
            let is_reached = match self.ties.recall(&self.slabs, goal) {
                Some(is_reached) => is_reached,
                None => {
                    tally.note_tie()?;
                    self.ties.reaches(&self.slabs, goal, tally.deadline)?
                }
            };
            if is_reached {
                break;
            }
            outer = if end == RangeEnd::Low {
                outer + 1
            } else {
                outer - 1
            };
        }
        Ok(outer)
    }
}
