//! A general LP in floating point, and bounds on it that hold whatever rounding did to its
//! solution.
//!
//! # Rounding
//!
//! After Neumaier and Shcherbina (2004). Minimise c·x with each row aᵢ·x and each 0 ≤ xⱼ in a
//! range. For any multipliers y, let βᵢ be the lower end of row i if yᵢ > 0, and its upper end
//! otherwise. Then
//!
//! ```text
//! c·x ≥ Σ yᵢβᵢ + Σ dⱼxⱼ,    dⱼ = cⱼ − Σ yᵢaᵢⱼ.
//! ```
//!
//! 1. The data may be four roundings from the truth. With r non-zero multipliers, a term of dⱼ
//!    passes through those four, one product and r subtractions. So dⱼ is lowered by
//!    γ(r + 7)·(|cⱼ| + Σ|yᵢaᵢⱼ|). Since xⱼ ≥ 0, that only weakens the bound.
//! 2. Each dⱼxⱼ is taken at the worse end of xⱼ's range. The r + n terms pass through at most
//!    4 + 1 + r + n roundings, so the sum is lowered by γ(r + n + 7) times the sum of their sizes.
//!
//! With c = 0, a positive bound proves infeasibility. Nothing here depends on y being optimal, or
//! even sensible.
//!
//! γ is `lp::rounding::of_steps`.

use super::Packed;
use crate::lp::rounding;

/// The least and greatest value of a variable or a row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Range {
    /// It may be −∞ for a row.
    pub low: f64,
    /// It may be ∞.
    pub high: f64,
}

impl Range {
    pub(crate) const UNIT: Self = Self::up_to(1.0);

    pub(crate) const fn up_to(high: f64) -> Self {
        Self { low: 0.0, high }
    }

    pub(crate) const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub(crate) const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    pub(crate) const fn exactly(value: f64) -> Self {
        Self::new(value, value)
    }

    pub(crate) fn end(self, is_high: bool) -> f64 {
        if is_high { self.high } else { self.low }
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }
}

/// Minimise `costs · x` with each variable and row in its range. No variable may be negative.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// By variable.
    pub costs: Vec<f64>,
    /// By variable.
    pub ranges: Vec<Range>,
    /// No variable appears twice in a row.
    pub rows: Packed<f64>,
    /// By row.
    pub row_ranges: Vec<Range>,
}

/// An inequality that every feasible x satisfies:
/// `weight × cost ≥ bound + Σ |slope| × (x's distance from the end of its range that the slope
/// favours)`.
#[derive(Clone, Debug, Default)]
pub struct SafeBound {
    pub bound: f64,
    pub slopes: Vec<f64>,
    /// Scratch: the sum of the sizes of each slope's terms.
    pub sizes: Vec<f64>,
}

impl Program {
    pub(crate) fn variable(&mut self, cost: f64, range: Range) -> usize {
        self.costs.push(cost);
        self.ranges.push(range);
        self.costs.len() - 1
    }

    pub(crate) fn row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, range: Range) {
        let terms = terms.into_iter().filter(|&(_, entry)| entry != 0.0);
        self.rows
            .entries
            .extend(terms.map(|(variable, entry)| (variable as u32, entry)));
        self.rows.close();
        self.row_ranges.push(range);
    }

    /// Adds the row that makes `variable` the sum of `parts`.
    pub(crate) fn define(
        &mut self,
        variable: usize,
        parts: impl IntoIterator<Item = (usize, f64)>,
    ) {
        self.row(
            parts.into_iter().chain([(variable, -1.0)]),
            Range::exactly(0.0),
        );
    }

    /// Adds variables that sum to 1.
    pub(crate) fn fractions(&mut self, ranges: impl Iterator<Item = Range>) -> Vec<usize> {
        let variables: Vec<usize> = ranges.map(|range| self.variable(0.0, range)).collect();
        self.row(
            variables.iter().map(|&variable| (variable, 1.0)),
            Range::exactly(1.0),
        );
        variables
    }

    /// Each entry of `row` times its variable's value.
    pub(crate) fn terms_at(&self, row: usize, point: &[f64]) -> impl Iterator<Item = f64> + Clone {
        let entries = self.rows.get(row).iter();
        entries.map(|&(variable, entry)| entry * point[variable as usize])
    }

    pub(crate) fn truncate_rows(&mut self, rows: usize) {
        self.rows.truncate(rows);
        self.row_ranges.truncate(rows);
    }

    /// Weak duality with any `multipliers`, after Neumaier and Shcherbina. With a `weight` of 1
    /// this bounds the cost. With 0, a positive bound proves that no point is feasible.
    ///
    /// Costs, entries and row ranges may each be four roundings from their true values. The
    /// allowances are derived at the top of this file.
    pub fn safe_bound(&self, weight: f64, multipliers: &[f64], safe: &mut SafeBound) {
        safe.slopes.clear();
        safe.slopes
            .extend(self.costs.iter().map(|cost| weight * cost));
        safe.sizes.clear();
        safe.sizes
            .extend(safe.slopes.iter().map(|slope| slope.abs()));
        let mut sum = 0.0;
        let mut size = 0.0;
        let mut rows_used = 0;
        for (row, (&multiplier, range)) in multipliers.iter().zip(&self.row_ranges).enumerate() {
            let term = multiplier * range.end(multiplier <= 0.0);
            // A multiplier of the wrong sign is noise, and is taken as zero.
            if multiplier == 0.0 || !term.is_finite() {
                continue;
            }
            sum += term;
            size += term.abs();
            rows_used += 1;
            for &(variable, entry) in self.rows.get(row) {
                safe.slopes[variable as usize] -= multiplier * entry;
                safe.sizes[variable as usize] += (multiplier * entry).abs();
            }
        }
        let slope_error = rounding::of_steps(rows_used + 7);
        for ((slope, column_size), range) in
            safe.slopes.iter_mut().zip(&safe.sizes).zip(&self.ranges)
        {
            *slope -= slope_error * column_size;
            let term = *slope * if *slope >= 0.0 { range.low } else { range.high };
            sum += term;
            size += term.abs();
        }
        let bound = sum - rounding::of_steps(rows_used + self.costs.len() + 7) * size;
        safe.bound = if bound.is_nan() {
            f64::NEG_INFINITY
        } else {
            bound
        };
    }
}
