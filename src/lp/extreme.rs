//! The least height of a blend whose coordinates lie between given walls, with both sides proved under rounding.
//!
//! A revised dual simplex on the inputs' shares and one slack per coordinate. Only the walls change between calls, so
//! the last basis is always a valid start. The simplex merely suggests a blend and multipliers: both ends of the
//! answer are computed again from the data.

use super::add_multiple;

/// The LP's walls lie at most this far inside the true ones, so that its blend can be shown to be strictly inside.
const MARGIN: f64 = 1e-10;

/// A share above minus this counts as feasible. Smaller entries than the second are not pivoted on.
const SHARE_TOLERANCE: f64 = 1e-13;
const PIVOT_TOLERANCE: f64 = 1e-9;

/// Rounding builds up in the inverse, so the simplex starts afresh after this many pivots.
const PIVOTS_PER_START: usize = 400;

/// Floor and ceiling of one coordinate, within [-1, 2].
pub type Walls = (f64, f64);

/// Variables below m are shares, and m + j is coordinate j. Row j says that the shares give coordinate j; the last
/// row, that they sum to 1.
pub struct Extreme<'a> {
    /// By coordinate, then by input. These and the heights are at most 1 in size, and correctly rounded.
    coordinates: &'a [Vec<f64>],
    heights: Vec<f64>,
    basis: Vec<usize>,
    is_basic: Vec<bool>,
    /// The basis's inverse, row by row.
    inverse: Vec<f64>,
    /// The basic variables' values.
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// Which wall holds each coordinate that is outside the basis.
    at_floor: Vec<bool>,
    pivots: usize,
    /// Scratch: one entry per variable, and one per row.
    row: Vec<f64>,
    column: Vec<f64>,
}

impl<'a> Extreme<'a> {
    pub fn new(coordinates: &'a [Vec<f64>], heights: Vec<f64>) -> Self {
        let (rows, variables) = (coordinates.len() + 1, heights.len() + coordinates.len());
        Self {
            coordinates,
            heights,
            basis: vec![0; rows],
            is_basic: vec![false; variables],
            inverse: vec![0.0; rows * rows],
            values: vec![0.0; rows],
            reduced_costs: vec![0.0; variables],
            at_floor: vec![false; rows - 1],
            pivots: usize::MAX,
            row: vec![0.0; variables],
            column: vec![0.0; rows],
        }
    }

    /// Solves within `walls`, and returns a proved height of a blend strictly inside them: infinity if it found none.
    pub fn inner(&mut self, walls: &[Walls]) -> f64 {
        if self.pivots > PIVOTS_PER_START {
            self.restart();
        }
        for _ in 0..20 * self.basis.len() {
            let Some((leaving, rising)) = self.most_violated(walls) else {
                break;
            };
            let Some(entering) = self.ratio_test(leaving, rising) else {
                break;
            };
            self.pivot(leaving, entering, rising);
        }
        let total: f64 = self.blend().map(|(_, share)| share).sum();
        let value = |of: &[f64]| self.blend().map(|(i, share)| share * of[i]).sum::<f64>() / total;
        let error = self.rounding();
        let inside = |(of, &(floor, ceiling)): (&Vec<f64>, &Walls)| {
            let value = value(of);
            floor + error < value && value < ceiling - error
        };
        let proved = (0.5..2.0).contains(&total) && self.coordinates.iter().zip(walls).all(inside);
        if proved {
            value(&self.heights) + error
        } else {
            f64::INFINITY
        }
    }

    /// A height below every blend within `walls`: the Lagrangian bound, which holds for any multipliers.
    pub fn outer(&mut self, walls: &[Walls]) -> f64 {
        let m = self.heights.len();
        let (mut constant, mut size) = (0.0, 1.0);
        self.row[..m].copy_from_slice(&self.heights);
        for ((of, &(floor, ceiling)), &multiplier) in self
            .coordinates
            .iter()
            .zip(walls)
            .zip(&self.reduced_costs[m..])
        {
            add_multiple(&mut self.row[..m], -multiplier, of);
            constant += multiplier * if multiplier > 0.0 { floor } else { ceiling };
            size += 3.0 * multiplier.abs();
        }
        let least = self.row[..m]
            .iter()
            .fold(f64::INFINITY, |least, &height| least.min(height));
        if size < 1e100 {
            least + constant - self.rounding() * size
        } else {
            f64::NEG_INFINITY
        }
    }

    /// The inputs that the last solve blends, and their shares.
    pub fn blend(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic = self.basis.iter().copied().zip(self.values.iter().copied());
        basic.filter(|&(variable, share)| variable < self.heights.len() && share > 0.0)
    }

    /// Covers the rounding of the data, of two sums over the rows, and of the levels that a result is compared with.
    fn rounding(&self) -> f64 {
        (self.basis.len() + 8) as f64 * 2.0 * f64::EPSILON
    }

    /// Moves to the lowest input, with no wall in the basis.
    pub fn restart(&mut self) {
        let (m, rows) = (self.heights.len(), self.basis.len());
        let lowest = (0..m).fold(0, |best, i| {
            if self.heights[i] < self.heights[best] {
                i
            } else {
                best
            }
        });
        self.inverse.fill(0.0);
        for (j, of) in self.coordinates.iter().enumerate() {
            (
                self.basis[j],
                self.inverse[j * rows + j],
                self.inverse[(j + 1) * rows - 1],
            ) = (m + j, -1.0, of[lowest]);
        }
        (self.basis[rows - 1], self.inverse[rows * rows - 1]) = (lowest, 1.0);
        for variable in 0..self.is_basic.len() {
            self.is_basic[variable] = variable >= m || variable == lowest;
            self.reduced_costs[variable] = self
                .heights
                .get(variable)
                .map_or(0.0, |own| own - self.heights[lowest]);
        }
        self.pivots = 0;
    }

    /// Updates `values`. Returns the row that is furthest out of bounds, and whether its variable must rise.
    fn most_violated(&mut self, walls: &[Walls]) -> Option<(usize, bool)> {
        let (m, rows) = (self.heights.len(), self.basis.len());
        let margin = |&(floor, ceiling): &Walls| MARGIN.min((ceiling - floor) / 4.0);
        for (j, own) in walls.iter().enumerate() {
            let wall = if self.at_floor[j] {
                own.0 + margin(own)
            } else {
                own.1 - margin(own)
            };
            self.column[j] = if self.is_basic[m + j] { 0.0 } else { wall };
        }
        self.column[rows - 1] = 1.0;
        let (mut worst, mut most) = (None, 0.0);
        for (row, inverse) in self.inverse.chunks_exact(rows).enumerate() {
            let value = dot(inverse, &self.column);
            self.values[row] = value;
            let (low, high) = match self.basis[row].checked_sub(m).map(|j| &walls[j]) {
                Some(own) => (own.0 + margin(own) / 2.0, own.1 - margin(own) / 2.0),
                None => (-SHARE_TOLERANCE, f64::INFINITY),
            };
            let violation = (low - value).max(value - high);
            if violation > most {
                (worst, most) = (Some((row, value < low)), violation);
            }
        }
        worst
    }

    /// Fills `row`, and returns the variable that mends row `leaving` at the least cost.
    fn ratio_test(&mut self, leaving: usize, rising: bool) -> Option<usize> {
        let (m, rows) = (self.heights.len(), self.basis.len());
        let inverse = &self.inverse[leaving * rows..][..rows];
        self.row[..m].fill(inverse[rows - 1]);
        for (j, of) in self.coordinates.iter().enumerate() {
            add_multiple(&mut self.row[..m], inverse[j], of);
            self.row[m + j] = -inverse[j];
        }
        let (mut best, mut best_cost, mut best_rate) = (None, 1.0, 0.0);
        for (variable, (entry, cost)) in self.row.iter().zip(&self.reduced_costs).enumerate() {
            let can_rise = variable < m || self.at_floor[variable - m];
            // The offset prefers large pivots among variables that cost nothing.
            let (rate, cost) = (
                if can_rise == rising { -entry } else { *entry },
                cost.abs() + 1e-15,
            );
            if cost * best_rate < best_cost * rate
                && rate > PIVOT_TOLERANCE
                && !self.is_basic[variable]
            {
                (best, best_cost, best_rate) = (Some(variable), cost, rate);
            }
        }
        best
    }

    fn pivot(&mut self, leaving: usize, entering: usize, rising: bool) {
        let (m, rows) = (self.heights.len(), self.basis.len());
        let step = -self.reduced_costs[entering] / self.row[entering];
        add_multiple(&mut self.reduced_costs, step, &self.row);
        for (entry, inverse) in self.column.iter_mut().zip(self.inverse.chunks_exact(rows)) {
            *entry = match entering.checked_sub(m) {
                Some(j) => -inverse[j],
                None => {
                    self.coordinates
                        .iter()
                        .zip(inverse)
                        .map(|(of, by)| of[entering] * by)
                        .sum::<f64>()
                        + inverse[rows - 1]
                }
            };
        }
        let (before, rest) = self.inverse.split_at_mut(leaving * rows);
        let (chosen, after) = rest.split_at_mut(rows);
        chosen
            .iter_mut()
            .for_each(|entry| *entry /= self.column[leaving]);
        let others = before
            .chunks_exact_mut(rows)
            .chain(after.chunks_exact_mut(rows));
        for (inverse, entry) in others.zip(
            self.column[..leaving]
                .iter()
                .chain(&self.column[leaving + 1..]),
        ) {
            add_multiple(inverse, -entry, chosen);
        }
        let left = std::mem::replace(&mut self.basis[leaving], entering);
        (self.is_basic[left], self.is_basic[entering]) = (false, true);
        if let Some(j) = left.checked_sub(m) {
            self.at_floor[j] = rising;
        }
        self.pivots += 1;
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
