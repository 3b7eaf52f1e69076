//! The lowest blend between given walls, by a revised dual simplex. Like the dictionary, it only
//! suggests.
//!
//! Only the walls change between calls, so the last basis is always a valid start. For neighbouring
//! cells it is mostly optimal already, and a call then reads none of the inputs.

use super::reach::MARGIN;
use crate::lp::add_multiple;
use crate::lp::sparse::Range;

/// A share above minus this counts as feasible.
const SHARE_TOLERANCE: f64 = 1e-13;
/// Smaller entries are not pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-9;
/// Rounding builds up in the inverse, so the simplex starts afresh after this many pivots.
const PIVOTS_PER_START: usize = 400;

/// Variables below m are the inputs' shares, and m + j is coordinate j. Row j says that the shares
/// give coordinate j, and the last row that they sum to 1.
pub struct Extreme<'a> {
    /// By coordinate, then by input.
    coordinates: &'a [Vec<f64>],
    heights: Vec<f64>,
    basis: Vec<usize>,
    is_basic: Vec<bool>,
    /// The basis's inverse, row by row.
    inverse: Vec<f64>,
    /// Of the basic variables.
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// Which wall holds each coordinate that is outside the basis.
    at_floor: Vec<bool>,
    pivots: usize,
    /// Scratch: one entry per variable, and one per row.
    row: Vec<f64>,
    column: Vec<f64>,
}

/// A basic variable that is out of its range.
#[derive(Clone, Copy)]
struct Violation {
    row: usize,
    must_rise: bool,
}

impl<'a> Extreme<'a> {
    pub fn new(coordinates: &'a [Vec<f64>], heights: Vec<f64>) -> Self {
        let rows = coordinates.len() + 1;
        let variables = heights.len() + coordinates.len();
        let mut extreme = Self {
            coordinates,
            heights,
            basis: vec![0; rows],
            is_basic: vec![false; variables],
            inverse: vec![0.0; rows * rows],
            values: vec![0.0; rows],
            reduced_costs: vec![0.0; variables],
            at_floor: vec![false; rows - 1],
            pivots: 0,
            row: vec![0.0; variables],
            column: vec![0.0; rows],
        };
        extreme.restart();
        extreme
    }

    /// Returns whether the multipliers may have changed.
    #[inline]
    pub fn solve(&mut self, walls: &[Range]) -> bool {
        let mut has_changed = self.pivots > PIVOTS_PER_START;
        if has_changed {
            self.restart();
        }
        for _ in 0..20 * self.basis.len() {
            let Some(violation) = self.most_violated(walls) else {
                break;
            };
            let Some(entering) = self.ratio_test(violation) else {
                break;
            };
            self.pivot(violation, entering);
            has_changed = true;
        }
        has_changed
    }

    /// The inputs whose shares are above `least`, with those shares.
    pub fn shares(&self, least: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
        let basic = self.basis.iter().copied().zip(self.values.iter().copied());
        basic.filter(move |&(variable, share)| variable < self.heights.len() && share > least)
    }

    /// The coordinates, each with the rate at which it moves the height.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let of_coordinates = &self.reduced_costs[self.heights.len()..];
        of_coordinates.iter().copied().enumerate()
    }

    /// Moves to the lowest input, with no wall in the basis.
    pub fn restart(&mut self) {
        let m = self.heights.len();
        let rows = self.basis.len();
        let is_lower = |&a: &usize, &b: &usize| self.heights[a].total_cmp(&self.heights[b]);
        let lowest = (0..m).min_by(is_lower).unwrap_or(0);
        self.inverse.fill(0.0);
        for (j, coordinate) in self.coordinates.iter().enumerate() {
            self.basis[j] = m + j;
            self.inverse[j * rows + j] = -1.0;
            self.inverse[(j + 1) * rows - 1] = coordinate[lowest];
        }
        self.basis[rows - 1] = lowest;
        self.inverse[rows * rows - 1] = 1.0;
        for (variable, is_basic) in self.is_basic.iter_mut().enumerate() {
            *is_basic = variable >= m || variable == lowest;
        }
        self.reduced_costs.fill(0.0);
        for (cost, height) in self.reduced_costs.iter_mut().zip(&self.heights) {
            *cost = height - self.heights[lowest];
        }
        self.pivots = 0;
    }

    /// Also brings `values` up to date.
    #[inline]
    fn most_violated(&mut self, walls: &[Range]) -> Option<Violation> {
        let m = self.heights.len();
        let rows = self.basis.len();
        for (j, range) in walls.iter().enumerate() {
            let wall = if self.at_floor[j] {
                range.low
            } else {
                range.high
            };
            self.column[j] = if self.is_basic[m + j] { 0.0 } else { wall };
        }
        self.column[rows - 1] = 1.0;
        let mut worst = None;
        let mut most = 0.0;
        for (row, inverse) in self.inverse.chunks_exact(rows).enumerate() {
            let value = dot(inverse, &self.column);
            self.values[row] = value;
            let (range, tolerance) = match self.basis[row].checked_sub(m) {
                // The walls are drawn in by twice this, so the blend is still inside the true ones.
                Some(j) => (
                    walls[j],
                    (walls[j].width() / 4.0).clamp(SHARE_TOLERANCE, MARGIN / 2.0),
                ),
                None => (Range::up_to(f64::INFINITY), SHARE_TOLERANCE),
            };
            let excess = super::geometry::larger(range.low - value, value - range.high) - tolerance;
            if excess > most {
                let must_rise = value < range.low;
                worst = Some(Violation { row, must_rise });
                most = excess;
            }
        }
        worst
    }

    /// Fills `row`, and returns the variable that mends the violation at the least cost.
    fn ratio_test(&mut self, violation: Violation) -> Option<usize> {
        let m = self.heights.len();
        let rows = self.basis.len();
        let inverse = &self.inverse[violation.row * rows..][..rows];
        self.row[..m].fill(inverse[rows - 1]);
        for (j, coordinate) in self.coordinates.iter().enumerate() {
            add_multiple(&mut self.row[..m], inverse[j], coordinate);
            self.row[m + j] = -inverse[j];
        }
        let mut best = None;
        let mut best_cost = 1.0;
        let mut best_rate = 0.0;
        let mut consider = |variable: usize, rate: f64, cost: f64| {
            // The offset prefers large pivots among variables that cost nothing.
            let cost = cost.abs() + 1e-15;
            if cost * best_rate < best_cost * rate
                && rate > PIVOT_TOLERANCE
                && !self.is_basic[variable]
            {
                best = Some(variable);
                best_cost = cost;
                best_rate = rate;
            }
        };
        let sign = if violation.must_rise { -1.0 } else { 1.0 };
        for (share, (entry, &cost)) in self.row[..m].iter().zip(&self.reduced_costs).enumerate() {
            consider(share, sign * entry, cost);
        }
        for (variable, &at_floor) in (m..).zip(&self.at_floor) {
            let sign = if at_floor { sign } else { -sign };
            consider(
                variable,
                sign * self.row[variable],
                self.reduced_costs[variable],
            );
        }
        best
    }

    fn pivot(&mut self, violation: Violation, entering: usize) {
        let m = self.heights.len();
        let rows = self.basis.len();
        let leaving = violation.row;
        let step = -self.reduced_costs[entering] / self.row[entering];
        add_multiple(&mut self.reduced_costs, step, &self.row);
        for (entry, inverse) in self.column.iter_mut().zip(self.inverse.chunks_exact(rows)) {
            *entry = match entering.checked_sub(m) {
                Some(j) => -inverse[j],
                None => {
                    let parts = self.coordinates.iter().zip(inverse);
                    parts
                        .map(|(by_input, by)| by_input[entering] * by)
                        .sum::<f64>()
                        + inverse[rows - 1]
                }
            };
        }
        let (before, rest) = self.inverse.split_at_mut(leaving * rows);
        let (chosen, after) = rest.split_at_mut(rows);
        let scale = 1.0 / self.column[leaving];
        chosen.iter_mut().for_each(|entry| *entry *= scale);
        let above = before.chunks_exact_mut(rows).zip(&self.column);
        let below = after
            .chunks_exact_mut(rows)
            .zip(&self.column[leaving + 1..]);
        for (inverse, entry) in above.chain(below) {
            add_multiple(inverse, -entry, chosen);
        }
        let left = std::mem::replace(&mut self.basis[leaving], entering);
        self.is_basic[left] = false;
        self.is_basic[entering] = true;
        if let Some(j) = left.checked_sub(m) {
            self.at_floor[j] = violation.must_rise;
        }
        self.pivots += 1;
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
