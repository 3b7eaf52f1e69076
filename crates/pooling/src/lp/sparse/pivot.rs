//! One step of either simplex: its row and column of the tableau, and the exchange.
//!
//! Each is first sought by `reach`, at the cost of what it touches, and otherwise by plain passes.

use super::reach::NEGLIGIBLE;
use super::{BasisStatus, Program, Scratch, Simplex, for_each_entry};

/// To sort one index costs about as much as to scan so many variables.
const SCANS_PER_SORT: usize = 32;

impl Simplex {
    /// Leaves that `row` of the basis's inverse in `multipliers`, and its support in `multiplier_support`.
    fn compute_row_of_inverse(&mut self, row: usize) {
        let (multipliers, support) = (&mut self.multipliers[..], &mut self.multiplier_support);
        multipliers.fill(0.0);
        if self
            .reach
            .row_of_inverse(&self.factors, row, multipliers, support)
            .is_err()
        {
            multipliers.fill(0.0);
            multipliers[row] = 1.0;
            self.factors.solve_transposed(multipliers);
            support.select_large::<1>(multipliers.as_chunks().0, NEGLIGIBLE);
            self.work += (self.factors.size() / 2 + multipliers.len()) as u64;
        }
    }

    /// Fills `pivot_row`, and leaves that row of the basis's inverse in `multipliers`.
    pub(super) fn compute_pivot_row(&mut self, program: &Program, row: usize) {
        self.compute_row_of_inverse(row);
        let Scratch { written, rates, .. } = &mut self.scratch;
        if written.is_empty() {
            self.pivot_row.fill(0.0);
        }
        for variable in written.drain(..) {
            self.pivot_row[variable as usize] = 0.0;
        }
        let variables = self.columns.len();
        let (structural, slacks) = self.pivot_row.split_at_mut(variables);
        let mut read = 0;
        for &row in self.multiplier_support.iter() {
            let (multiplier, entries) = (
                self.multipliers[row as usize],
                program.rows.get(row as usize),
            );
            slacks[row as usize] = multiplier;
            for &(variable, entry) in entries {
                structural[variable as usize] += multiplier * entry;
            }
            read += entries.len();
        }
        self.work += read as u64;

        let support = &mut self.pivot_row_support;
        if SCANS_PER_SORT * read < self.pivot_row.len() {
            for &row in self.multiplier_support.iter() {
                written.extend(program.rows.get(row as usize).iter().map(|entry| entry.0));
                written.push(variables as u32 + row);
            }
            written.sort_unstable();
            written.dedup();
            let rate = |variable: usize| self.pivot_row[variable] * self.freedoms[variable];
            support.select(written.len(), written.iter().copied(), |variable| {
                rate(variable).abs() > NEGLIGIBLE
            });
        } else {
            rates.clear();
            rates.extend(
                self.pivot_row
                    .iter()
                    .zip(&self.freedoms)
                    .map(|(entry, freedom)| entry * freedom),
            );
            support.select_large::<1>(rates.as_chunks().0, NEGLIGIBLE);
            self.work += rates.len() as u64 / 2;
        }
    }

    /// Solves for the sum of some variables' columns, each with a factor. Returns whether the `multipliers` were solved
    /// for beside it, as they are if `wants_products` and a plain pass is needed anyway.
    pub(super) fn compute_pivot_column(
        &mut self,
        parts: impl IntoIterator<Item = (usize, f64)>,
        wants_products: bool,
    ) -> bool {
        let entries = &mut self.scratch.right_side;
        entries.clear();
        for (variable, factor) in parts {
            for_each_entry(&self.columns, variable, |row, entry| {
                entries.push((row as u32, factor * entry))
            });
        }
        let (solved, support) = (&mut self.solved[..], &mut self.pivot_column_support);
        solved.fill([0.0; 2]);
        if self
            .reach
            .solve(&self.factors, entries, solved, support)
            .is_ok()
        {
            return false;
        }
        solved.fill([0.0; 2]);
        for &(row, entry) in entries.iter() {
            solved[row as usize][0] += entry;
        }
        if wants_products {
            for &row in self.multiplier_support.iter() {
                solved[row as usize][1] = self.multipliers[row as usize];
            }
        }
        self.factors.solve_together(solved);
        support.select_large(solved, NEGLIGIBLE);
        self.work += (self.factors.size() / 2 + solved.len()) as u64;
        wants_products
    }

    pub(super) fn pivot_column(&self, row: usize) -> f64 {
        self.solved[row][0]
    }

    /// Moves the basic variables as a change of `step` in the pivot column's variable demands.
    pub(super) fn advance(&mut self, step: f64) {
        for place in 0..self.pivot_column_support.len() {
            let row = self.pivot_column_support[place] as usize;
            let value = self.values[self.basic[row] as usize];
            self.set_basic_value(row, value - step * self.pivot_column(row));
        }
    }

    /// Makes `entering` basic in `row`, whose variable comes to rest at `status`.
    pub(super) fn pivot(&mut self, row: usize, entering: usize, status: BasisStatus) {
        let leaving = self.basic[row] as usize;
        let bound = self.ranges[leaving].end(status == BasisStatus::AtHigh);
        let step = (self.values[leaving] - bound) / self.pivot_column(row);
        self.advance(step);
        self.values[leaving] = bound;
        let dual_step = self.reduced_costs[entering] / self.pivot_row[entering];
        for &variable in self.pivot_row_support.iter() {
            self.reduced_costs[variable as usize] -= dual_step * self.pivot_row[variable as usize];
        }
        self.reduced_costs[entering] = 0.0;
        self.reduced_costs[leaving] = -dual_step;
        self.set_status(leaving, status);
        self.set_status(entering, BasisStatus::Basic);
        self.basic[row] = entering as u32;
        self.set_basic_value(row, self.values[entering] + step);
        let others = self
            .pivot_column_support
            .iter()
            .filter(|&&other| other as usize != row);
        let others = others.map(|&other| (other, self.solved[other as usize][0]));
        self.factors.exchange(row, self.pivot_column(row), others);
        let listed = self.pivot_row_support.len() + self.pivot_column_support.len();
        self.work += (4 * listed + self.basic.len() / 2) as u64;
    }
}
