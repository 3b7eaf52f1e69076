//! The primal simplex, with Devex pricing (Harris, 1973). It finishes from the point that the dual
//! simplex left.

use super::{BasisStatus, Budget, DUAL_TOLERANCE, LpStatus, PRIMAL_TOLERANCE, Program, Simplex};

impl Simplex {
    pub(super) fn primal(&mut self, program: &Program, budget: &mut Budget) -> LpStatus {
        let mut lengths = vec![1.0; self.statuses.len()];
        while let Some(entering) = self.steepest(&lengths) {
            if !budget.spend() {
                return LpStatus::Stopped;
            }
            self.compute_pivot_column([(entering, 1.0)], false);
            let direction = self.freedoms[entering];
            let width = self.ranges[entering].width();
            let blocking = self
                .blocking_row(direction)
                .filter(|&(_, step)| step < width);
            let Some((row, _)) = blocking else {
                if width.is_infinite() {
                    return LpStatus::Unbounded;
                }
                let change = self.flip(entering);
                self.advance(change);
                continue;
            };
            self.compute_pivot_row(program, row);
            let entry = self.pivot_column(row);
            if self.pivot_row[entering] == 0.0 {
                return LpStatus::Stopped;
            }
            let length = (lengths[entering] / (entry * entry)).min(1e20);
            for &variable in self.pivot_row_support.iter() {
                let through_pivot = self.pivot_row[variable as usize].powi(2) * length;
                lengths[variable as usize] = through_pivot.max(lengths[variable as usize]);
            }
            self.weights[entering] = 1.0;
            self.pivot(
                row,
                entering,
                if entry * direction > 0.0 {
                    BasisStatus::AtLow
                } else {
                    BasisStatus::AtHigh
                },
            );
            if self.factors.is_stale() {
                self.factorise();
                self.compute_reduced_costs(program);
                self.compute_values();
            }
        }
        LpStatus::Optimal
    }

    fn steepest(&self, lengths: &[f64]) -> Option<usize> {
        let mut best = None;
        let mut best_score = 0.0;
        for (variable, &length) in lengths.iter().enumerate() {
            let rate = self.gain_rate(variable);
            if rate > DUAL_TOLERANCE && rate * rate > best_score * length {
                best_score = rate * rate / length;
                best = Some(variable);
            }
        }
        best
    }

    /// Harris's test: of the rows that block the step about first, the one with the largest entry.
    /// Returns it with its step.
    fn blocking_row(&self, direction: f64) -> Option<(usize, f64)> {
        let rows = self
            .pivot_column_support
            .iter()
            .map(|&row| (row as usize, self.pivot_column(row as usize)));
        let blocks = rows
            .filter(|(_, entry)| entry.abs() > self.pivot_tolerance())
            .map(|(row, entry)| {
                let variable = self.basic[row];
                let value = self.values[variable as usize];
                let range = self.ranges[variable as usize];
                let room = if entry * direction > 0.0 {
                    value - range.low
                } else {
                    range.high - value
                };
                (row, room.max(0.0), entry.abs())
            });
        let reaches = blocks
            .clone()
            .map(|(_, room, rate)| (room + 0.5 * PRIMAL_TOLERANCE) / rate);
        let reach = reaches.fold(f64::MAX, f64::min);
        let first = blocks.filter(|&(_, room, rate)| room / rate <= reach);
        let (row, room, rate) = first.max_by(|a, b| a.2.total_cmp(&b.2))?;
        Some((row, room / rate))
    }
}
