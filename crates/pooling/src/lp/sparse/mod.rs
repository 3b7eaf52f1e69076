//! The engine for general LPs: a sparse revised simplex that starts from any basis.
//!
//! It only suggests. Whatever must hold is proved from its multipliers by [`Program::safe_bound`],
//! or from its basis in rationals.
//!
//! Variables below n are the program's; n + i is row i's slack, so that `row · x + slack = 0`. The
//! dual simplex does the work. Costs are shifted as far as it needs, and the primal simplex then
//! takes the shifts back.

mod basis;
mod dual;
mod factor;
mod packed;
mod primal;
mod program;
#[cfg(test)]
mod tests;

use crate::deadline::Deadline;
pub use basis::{Basis, BasisEntry, BasisStatus};
pub use factor::{Factors, Field, Floats};
pub use packed::Packed;
pub use program::{Program, Range, SafeBound};

/// Absolute, so programs are scaled to have values near 1.
pub const PRIMAL_TOLERANCE: f64 = 1e-10;
pub const DUAL_TOLERANCE: f64 = 1e-10;
/// Smaller entries are not pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-8;
/// The same with [`Simplex::takes_tiny_pivots`]. Such an entry still has about four digits that are not rounding.
const TINY_PIVOT_TOLERANCE: f64 = 1e-12;
/// A variable with a wider range is not sent to its other end just to mend its reduced cost.
const WIDEST_FLIP: f64 = 1e5;

/// The clock is looked at before pivots have read about this many entries of the matrix.
const ENTRIES_PER_LOOK: usize = 1 << 20;

/// Why the simplex stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LpStatus {
    Optimal,
    /// The multipliers bound the cost from below by the cutoff.
    CutOff,
    /// The multipliers are a ray.
    Infeasible,
    Unbounded,
    /// Time ran out, or the pivots made no progress. The multipliers still give a bound.
    Stopped,
}

/// Working memory. No result depends on what it solved before.
#[derive(Debug, Default)]
pub struct Simplex {
    columns: Packed<f64>,
    factors: Factors<Floats>,
    /// By variable, slacks included.
    ranges: Vec<Range>,
    costs: Vec<f64>,
    statuses: Vec<BasisStatus>,
    weights: Vec<f64>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// Whether `costs` differ from the program's.
    shifted: bool,
    /// By row: the basic variable, and the row's multiplier.
    basic: Vec<u32>,
    multipliers: Vec<f64>,
    /// The pivot's row of the tableau, with the variables that have an entry in it, and its column.
    pivot_row: Vec<f64>,
    pivot_row_support: Vec<u32>,
    pivot_column: Vec<f64>,
    scratch: Scratch,
    /// A limit that is 1e-9 off an input's quality gives entries that are tiny but true. To pivot on them costs
    /// digits, and not to can make a feasible LP seem infeasible, or a bounded one unbounded.
    takes_tiny_pivots: bool,
    /// Matrix entries read so far: a measure of effort that is the same on every machine.
    pub work: u64,
}

#[derive(Debug, Default)]
struct Scratch {
    by_row: Vec<f64>,
    open_rows: Vec<bool>,
    chosen: Vec<u32>,
    breakpoints: Vec<Breakpoint>,
}

/// A variable whose reduced cost the dual step drives towards zero.
#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    variable: u32,
    rate: f64,
    /// The step at which it gets there.
    step: f64,
}

/// What is left of one solve's allowance.
struct Budget<'a> {
    pivots: usize,
    pivots_per_look: usize,
    deadline: Deadline<'a>,
}

impl Budget<'_> {
    fn spend(&mut self) -> bool {
        self.pivots = self.pivots.saturating_sub(1);
        if self.pivots.is_multiple_of(self.pivots_per_look) && self.deadline.passed() {
            self.pivots = 0;
        }
        self.pivots > 0
    }
}

impl Simplex {
    /// One that pivots on far smaller entries, for an LP whose result is checked in rationals.
    pub fn with_tiny_pivots() -> Self {
        Self {
            takes_tiny_pivots: true,
            ..Self::default()
        }
    }

    /// Solves from `basis`, and leaves the last basis there. It may stop once the cost must reach
    /// `cutoff`.
    pub fn solve(
        &mut self,
        program: &Program,
        basis: &mut Basis,
        cutoff: f64,
        deadline: Deadline,
    ) -> LpStatus {
        self.load(program, basis);
        let mut budget = Budget {
            pivots: 200 + 30 * self.values.len(),
            pivots_per_look: (ENTRIES_PER_LOOK / (1 + program.rows.entries.len())).clamp(1, 32),
            deadline,
        };
        let mut end = LpStatus::Stopped;
        // A second attempt is needed only where rounding has cost the primal simplex its
        // feasibility.
        for _ in 0..3 {
            self.recompute(program);
            end = self.dual(program, cutoff, &mut budget);
            if end == LpStatus::Optimal && self.shifted {
                self.restore_costs(program);
                self.compute_reduced_costs(program);
                end = self.primal(program, &mut budget);
                if end == LpStatus::Optimal && self.most_infeasible().is_some() {
                    end = LpStatus::Stopped;
                    continue;
                }
            }
            break;
        }
        if end != LpStatus::Infeasible {
            self.compute_multipliers();
        }
        let entries = self.statuses.iter().zip(&self.weights);
        basis.0.clear();
        basis.0.extend(entries.map(|(&status, &weight)| BasisEntry {
            status,
            weight: weight as f32,
        }));
        end
    }

    pub(crate) fn point(&self) -> &[f64] {
        &self.values[..self.columns.len()]
    }

    pub(crate) fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// After an infeasible LP, the variable or slack that could not be brought into its range.
    pub fn stuck_variable(&self) -> Option<usize> {
        let (row, _) = self.most_infeasible()?;
        Some(self.basic[row] as usize)
    }

    /// The cost at the last point.
    pub fn cost(&self) -> f64 {
        self.costs
            .iter()
            .zip(&self.values)
            .map(|(cost, value)| cost * value)
            .sum()
    }

    fn pivot_tolerance(&self) -> f64 {
        match self.takes_tiny_pivots {
            true => TINY_PIVOT_TOLERANCE,
            false => PIVOT_TOLERANCE,
        }
    }

    fn load(&mut self, program: &Program, basis: &Basis) {
        let variables = program.costs.len();
        let rows = program.rows.len();
        self.columns.transpose(&program.rows, variables);
        self.ranges.clone_from(&program.ranges);
        self.ranges.extend(
            program
                .row_ranges
                .iter()
                .map(|range| Range::new(-range.high, -range.low)),
        );
        self.restore_costs(program);
        self.statuses.clear();
        self.weights.clear();
        for variable in 0..variables + rows {
            let cold = if variable < variables {
                BasisEntry::AT_LOW
            } else {
                BasisEntry::BASIC
            };
            let entry = basis.0.get(variable).unwrap_or(&cold);
            self.statuses.push(entry.status);
            self.weights.push(f64::from(entry.weight));
        }
        for by_variable in [
            &mut self.values,
            &mut self.reduced_costs,
            &mut self.pivot_row,
        ] {
            by_variable.clear();
            by_variable.resize(variables + rows, 0.0);
        }
        self.pivot_row_support.clear();
        for by_row in [
            &mut self.multipliers,
            &mut self.pivot_column,
            &mut self.scratch.by_row,
        ] {
            by_row.resize(rows, 0.0);
        }
    }

    fn restore_costs(&mut self, program: &Program) {
        self.costs.clone_from(&program.costs);
        self.costs.resize(self.ranges.len(), 0.0);
        self.shifted = false;
    }

    /// Factorises the basis afresh, and moves to a point with no reduced cost of the wrong sign.
    fn recompute(&mut self, program: &Program) {
        self.factorise();
        self.compute_reduced_costs(program);
        for variable in 0..self.statuses.len() {
            if self.statuses[variable] == BasisStatus::Basic
                || self.gain_rate(variable) <= DUAL_TOLERANCE
            {
                continue;
            }
            if self.ranges[variable].width() <= WIDEST_FLIP {
                self.flip(variable);
            } else {
                self.shift_cost(variable, -self.reduced_costs[variable]);
            }
        }
        self.compute_values();
    }

    /// Slacks take the place of columns that depend on the others.
    fn factorise(&mut self) {
        let variables = self.columns.len();
        let Scratch {
            chosen, open_rows, ..
        } = &mut self.scratch;
        chosen.clear();
        chosen.extend(
            (0..variables as u32)
                .filter(|&variable| self.statuses[variable as usize] == BasisStatus::Basic),
        );
        open_rows.clear();
        open_rows.extend(
            self.statuses[variables..]
                .iter()
                .map(|&status| status != BasisStatus::Basic),
        );
        self.factors.factorise(&self.columns, chosen, open_rows);
        for &variable in chosen.iter() {
            self.statuses[variable as usize] = BasisStatus::AtLow;
        }
        let pivoted = self.factors.pivoted.iter().zip(variables as u32..);
        self.basic.clear();
        self.basic
            .extend(pivoted.map(|(column, slack)| column.unwrap_or(slack)));
        for &variable in &self.basic {
            self.statuses[variable as usize] = BasisStatus::Basic;
        }
        for (status, range) in self.statuses.iter_mut().zip(&self.ranges) {
            match *status {
                BasisStatus::AtLow if range.low.is_infinite() => *status = BasisStatus::AtHigh,
                BasisStatus::AtHigh if range.high.is_infinite() => *status = BasisStatus::AtLow,
                _ => {}
            }
        }
        self.work += 8 * (self.factors.size() + self.statuses.len()) as u64;
    }

    fn compute_multipliers(&mut self) {
        for (multiplier, &variable) in self.multipliers.iter_mut().zip(&self.basic) {
            *multiplier = self.costs[variable as usize];
        }
        self.factors.solve_transposed(&mut self.multipliers);
    }

    fn compute_reduced_costs(&mut self, program: &Program) {
        self.compute_multipliers();
        self.reduced_costs.copy_from_slice(&self.costs);
        for (row, &multiplier) in self
            .multipliers
            .iter()
            .enumerate()
            .filter(|(_, multiplier)| **multiplier != 0.0)
        {
            self.reduced_costs[self.columns.len() + row] -= multiplier;
            for &(variable, entry) in program.rows.get(row) {
                self.reduced_costs[variable as usize] -= multiplier * entry;
            }
        }
        for &variable in &self.basic {
            self.reduced_costs[variable as usize] = 0.0;
        }
    }

    fn compute_values(&mut self) {
        let mut rest = std::mem::take(&mut self.scratch.by_row);
        rest.fill(0.0);
        for variable in 0..self.statuses.len() {
            self.values[variable] = match self.statuses[variable] {
                BasisStatus::Basic => continue,
                BasisStatus::AtLow => self.ranges[variable].low,
                BasisStatus::AtHigh => self.ranges[variable].high,
            };
            if self.values[variable] != 0.0 {
                add_column(&self.columns, variable, -self.values[variable], &mut rest);
            }
        }
        self.factors.solve(&mut rest);
        for (&variable, &value) in self.basic.iter().zip(&rest) {
            self.values[variable as usize] = value;
        }
        self.scratch.by_row = rest;
    }

    /// +1 if a non-basic variable can rise, −1 if it can fall, and 0 if it cannot move.
    fn freedom(&self, variable: usize) -> f64 {
        match self.statuses[variable] {
            _ if self.ranges[variable].width() <= 0.0 => 0.0,
            BasisStatus::AtLow => 1.0,
            BasisStatus::AtHigh => -1.0,
            BasisStatus::Basic => 0.0,
        }
    }

    /// How fast the cost falls as a non-basic variable leaves its bound.
    fn gain_rate(&self, variable: usize) -> f64 {
        -self.freedom(variable) * self.reduced_costs[variable]
    }

    /// Sends a non-basic variable to its other bound, and returns the change in its value.
    fn flip(&mut self, variable: usize) -> f64 {
        let range = self.ranges[variable];
        let rises = self.statuses[variable] == BasisStatus::AtLow;
        self.statuses[variable] = if rises {
            BasisStatus::AtHigh
        } else {
            BasisStatus::AtLow
        };
        self.values[variable] = if rises { range.high } else { range.low };
        if rises { range.width() } else { -range.width() }
    }

    fn shift_cost(&mut self, variable: usize, change: f64) {
        self.costs[variable] += change;
        self.reduced_costs[variable] += change;
        self.shifted = true;
    }

    /// Fills `pivot_row`, and leaves that row of the basis's inverse in `multipliers`.
    fn compute_pivot_row(&mut self, program: &Program, row: usize) {
        for variable in self.pivot_row_support.drain(..) {
            self.pivot_row[variable as usize] = 0.0;
        }
        self.multipliers.fill(0.0);
        self.multipliers[row] = 1.0;
        self.factors.solve_transposed(&mut self.multipliers);
        let variables = self.columns.len();
        for (row, &multiplier) in self.multipliers.iter().enumerate() {
            if multiplier.abs() < 1e-14 {
                continue;
            }
            self.pivot_row[variables + row] = multiplier;
            self.pivot_row_support.push((variables + row) as u32);
            let entries = program.rows.get(row);
            for &(variable, entry) in entries {
                self.pivot_row[variable as usize] += multiplier * entry;
            }
            self.work += entries.len() as u64;
        }
        let structural = self.pivot_row[..variables].iter().zip(0..);
        self.pivot_row_support.extend(
            structural
                .filter(|(entry, _)| **entry != 0.0)
                .map(|(_, variable)| variable),
        );
    }

    fn compute_pivot_column(&mut self, variable: usize) {
        self.pivot_column.fill(0.0);
        add_column(&self.columns, variable, 1.0, &mut self.pivot_column);
        self.factors.solve(&mut self.pivot_column);
    }

    /// Moves the basic variables as a change of `step` in the pivot column's variable demands.
    fn advance(&mut self, step: f64) {
        for (&variable, &entry) in self.basic.iter().zip(&self.pivot_column) {
            self.values[variable as usize] -= step * entry;
        }
    }

    /// Makes `entering` basic in `row`, whose variable comes to rest at `status`.
    fn pivot(&mut self, row: usize, entering: usize, status: BasisStatus) {
        let leaving = self.basic[row] as usize;
        let range = self.ranges[leaving];
        let bound = if status == BasisStatus::AtLow {
            range.low
        } else {
            range.high
        };
        let step = (self.values[leaving] - bound) / self.pivot_column[row];
        self.advance(step);
        self.values[entering] += step;
        self.values[leaving] = bound;
        let dual_step = self.reduced_costs[entering] / self.pivot_row[entering];
        for &variable in &self.pivot_row_support {
            self.reduced_costs[variable as usize] -= dual_step * self.pivot_row[variable as usize];
        }
        self.reduced_costs[entering] = 0.0;
        self.reduced_costs[leaving] = -dual_step;
        self.statuses[leaving] = status;
        self.statuses[entering] = BasisStatus::Basic;
        self.basic[row] = entering as u32;
        self.factors.exchange(row, &self.pivot_column);
        self.work += 2 * (self.factors.size() + self.statuses.len()) as u64;
    }
}

fn add_column(columns: &Packed<f64>, variable: usize, factor: f64, target: &mut [f64]) {
    match variable.checked_sub(columns.len()) {
        Some(row) => target[row] += factor,
        None => {
            for &(row, entry) in columns.get(variable) {
                target[row as usize] += factor * entry;
            }
        }
    }
}
