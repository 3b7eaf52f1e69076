//! The dual simplex, with steepest-edge pricing (Forrest and Goldfarb, 1992) and the bound-flipping
//! ratio test.

use super::list::RUN;
use super::{
    BasisStatus, Breakpoint, Budget, DUAL_TOLERANCE, LpStatus, PRIMAL_TOLERANCE, Program, Simplex,
};

/// After this many pivots in a row that gain nothing, ties are broken by perturbing the costs.
const LONGEST_STALL: usize = 40;

impl Simplex {
    pub(super) fn dual(&mut self, program: &Program, cutoff: f64, budget: &mut Budget) -> LpStatus {
        let mut stalled = 0;
        // A running estimate, which is checked before it ends the solve.
        let mut cost = self.cost();
        while let Some((row, excess)) = self.most_infeasible() {
            if cost > cutoff && !self.shifted && self.cost() > cutoff {
                return LpStatus::CutOff;
            }
            if !budget.spend() {
                return LpStatus::Stopped;
            }
            self.compute_pivot_row(program, row);
            let Some((entering, gain)) = self.ratio_test(excess) else {
                self.multipliers
                    .iter_mut()
                    .for_each(|multiplier| *multiplier *= excess.signum());
                return LpStatus::Infeasible;
            };
            let has_products = self.compute_pivot_column([(entering, 1.0)], true);
            let disagreement = (self.pivot_column(row) / self.pivot_row[entering] - 1.0).abs();
            if disagreement > 1e-6 && self.factors.exchanges() > 0 {
                self.recompute(program);
                continue;
            }
            if self.pivot_column(row) == 0.0 {
                return LpStatus::Stopped;
            }
            // Harris's test admits a reduced cost just past zero, which would make the step go
            // backwards.
            if self.gain_rate(entering) > 0.0 {
                self.costs[entering] -= std::mem::take(&mut self.reduced_costs[entering]);
            }
            self.update_weights(row, entering, has_products);
            self.pivot(
                row,
                entering,
                if excess > 0.0 {
                    BasisStatus::AtHigh
                } else {
                    BasisStatus::AtLow
                },
            );
            cost += gain;
            stalled = if gain > 1e-12 { 0 } else { stalled + 1 };
            if stalled == LONGEST_STALL {
                self.perturb_costs();
            }
            if self.factors.is_stale() {
                self.recompute(program);
            }
        }
        LpStatus::Optimal
    }

    /// The row to mend, and how far its variable is above its range (or, negated, below it).
    pub(super) fn most_infeasible(&self) -> Option<(usize, f64)> {
        let (mut worst, mut greatest) = (None, 0.0);
        for (index, run) in self.urgencies.chunks(RUN).enumerate() {
            if run
                .iter()
                .fold(false, |any, &urgency| any | (urgency > greatest))
            {
                for (place, &urgency) in run.iter().enumerate() {
                    if urgency > greatest {
                        (worst, greatest) = (Some(RUN * index + place), urgency);
                    }
                }
            }
        }
        let variable = self.basic[worst?] as usize;
        let (value, range) = (self.values[variable], self.ranges[variable]);
        Some((worst?, value - range.end(value > range.high)))
    }

    /// The entering variable, and the gain in cost. Variables that the step passes are flipped to
    /// their other bound. `None` if all of them together cannot mend the row.
    fn ratio_test(&mut self, excess: f64) -> Option<(usize, f64)> {
        let mut points = std::mem::take(&mut self.scratch.breakpoints);
        points.clear();
        let tolerance = self.pivot_tolerance();
        let sign = excess.signum();
        let rate = |variable: usize| self.pivot_row[variable] * self.freedoms[variable] * sign;
        let candidates = &mut self.scratch.candidates;
        candidates.select(
            self.pivot_row_support.len(),
            self.pivot_row_support.iter().copied(),
            |variable| rate(variable) > tolerance,
        );
        points.extend(candidates.iter().map(|&variable| {
            let slack = self.reduced_costs[variable as usize] * self.freedoms[variable as usize];
            let rate = rate(variable as usize);
            Breakpoint {
                variable,
                rate,
                step: slack / rate,
            }
        }));
        let mut slope = excess.abs();
        let mut passed = 0;
        let mut choice = None;
        while choice.is_none() && passed < points.len() {
            let rest = &mut points[passed..];
            let group_size = gather_nearest(rest);
            let group = &rest[..group_size];
            slope -= group
                .iter()
                .map(|point| point.rate * self.ranges[point.variable as usize].width())
                .sum::<f64>();
            if slope > PRIMAL_TOLERANCE {
                passed += group_size;
            } else {
                // Of equal rates, a slack's comes last: its row would often have to be tight again.
                let merit = |point: &Breakpoint| {
                    (
                        point.rate.to_bits(),
                        (point.variable as usize) < self.columns.len(),
                    )
                };
                choice = group.iter().copied().max_by_key(merit);
            }
        }
        let result = choice.map(|choice| {
            let unrealised = self.flip_all(&points[..passed], choice.step);
            (
                choice.variable as usize,
                choice.step.max(0.0) * excess.abs() - unrealised,
            )
        });
        self.scratch.breakpoints = points;
        result
    }

    /// Returns what the flips take from the gain of a dual `step`.
    fn flip_all(&mut self, points: &[Breakpoint], step: f64) -> f64 {
        if points.is_empty() {
            return 0.0;
        }
        let mut loss = 0.0;
        let flip = |point: &Breakpoint| {
            let change = self.flip(point.variable as usize);
            loss += (step - point.step) * point.rate * change.abs();
            (point.variable as usize, change)
        };
        let changes = Vec::from_iter(points.iter().map(flip));
        self.compute_pivot_column(changes, false);
        self.advance(1.0);
        loss
    }

    /// Forrest and Goldfarb's update of the squared lengths of the inverse's rows. Where the pivot
    /// changes only a few, their products with its row are not worth a solve, and Devex's estimate serves.
    fn update_weights(&mut self, row: usize, entering: usize, has_products: bool) {
        let entries = self
            .multiplier_support
            .iter()
            .map(|&row| self.multipliers[row as usize]);
        let row_weight: f64 = entries.map(|entry| entry * entry).sum();
        let inverse = 1.0 / self.pivot_column(row);
        for &other in self.pivot_column_support.iter() {
            let [entry, product] = self.solved[other as usize];
            let ratio = entry * inverse;
            let weight = &mut self.weights[self.basic[other as usize] as usize];
            *weight = match has_products {
                true => *weight + ratio * (ratio * row_weight - 2.0 * product),
                false => weight.max(ratio * ratio * row_weight),
            }
            .clamp(1e-4, 1e20);
        }
        self.weights[entering] = (row_weight * inverse * inverse).clamp(1e-4, 1e20);
    }

    fn perturb_costs(&mut self) {
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        for variable in 0..self.statuses.len() {
            let spread = 1.0 + (variable as f64 * GOLDEN_RATIO).fract();
            let size = 1e-7 * spread * (1.0 + self.costs[variable].abs());
            self.shift_cost(variable, size * self.freedoms[variable]);
        }
    }
}

/// Moves to the front the points that tie for the shortest step, within the tolerance (Harris's
/// test), and returns their number. There is at least one.
fn gather_nearest(points: &mut [Breakpoint]) -> usize {
    let reaches = points
        .iter()
        .map(|point| point.step + DUAL_TOLERANCE / point.rate);
    let reach = reaches.fold(f64::INFINITY, f64::min);
    let mut count = 0;
    for index in 0..points.len() {
        if points[index].step <= reach {
            points.swap(count, index);
            count += 1;
        }
    }
    count.max(1)
}
