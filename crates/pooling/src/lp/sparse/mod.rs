//! The engine for general LPs: a sparse revised simplex that starts from any basis.
//!
//! It only suggests. Whatever must hold is proved from its multipliers by [`Program::safe_bound`],
//! or from its basis in rationals.
//!
//! Variables below n are the program's; n + i is row i's slack, so that `row · x + slack = 0`. The
//! dual simplex does the work. Costs are shifted as far as it needs, and the primal simplex then
//! takes the shifts back.
//!
//! `pivot` is a step of either. It solves with the LU factors of `factor`, by `reach` where the step
//! touches few rows, and otherwise by the passes of `etas`.

mod basis;
mod dual;
mod etas;
mod factor;
mod field;
mod list;
mod nucleus;
mod packed;
mod pivot;
mod primal;
mod program;
mod reach;
#[cfg(test)]
mod tests;

use crate::deadline::Deadline;
pub use basis::{Basis, BasisEntry, BasisStatus};
pub use factor::Factors;
pub use field::{Field, Floats};
use list::List;
pub use packed::Packed;
pub use program::{Program, Range, SafeBound};
use reach::Reach;

/// Absolute, so programs are scaled to have values near 1.
pub const PRIMAL_TOLERANCE: f64 = 1e-10;
pub const DUAL_TOLERANCE: f64 = 1e-10;
/// Smaller entries are not pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-8;
/// The same with [`Simplex::takes_tiny_pivots`]. Such an entry still has about four digits that are not rounding.
const TINY_PIVOT_TOLERANCE: f64 = 1e-12;
/// A variable with a wider range is not sent to its other end just to mend its reduced cost.
const WIDEST_FLIP: f64 = 1e5;

/// How far a slack's range goes beyond its reach, in proportion. It is far above any rounding.
const SLACK_MARGIN: f64 = 1e-3;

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
    reach: Reach,
    /// By variable, slacks included.
    ranges: Vec<Range>,
    costs: Vec<f64>,
    statuses: Vec<BasisStatus>,
    /// +1 if a non-basic variable can rise, −1 if it can fall, and 0 if it cannot move.
    freedoms: Vec<f64>,
    weights: Vec<f64>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// Whether `costs` differ from the program's.
    shifted: bool,
    /// By row: the basic variable, and the row's multiplier.
    basic: Vec<u32>,
    multipliers: Vec<f64>,
    multiplier_support: List,
    /// By row: its variable's squared distance from its range, over its weight. It is 0 within the tolerance.
    urgencies: Vec<f64>,
    /// The pivot's row of the tableau, and the variables that have an entry in it and can move.
    pivot_row: Vec<f64>,
    pivot_row_support: List,
    /// By row: the pivot's column, and perhaps the solution for `multipliers`, which the weights need.
    solved: Vec<[f64; 2]>,
    /// The rows in which that column has an entry.
    pivot_column_support: List,
    scratch: Scratch,
    /// A limit that is 1e-9 off an input's quality gives entries that are tiny but true. To pivot on them costs
    /// digits, and not to can make a feasible LP seem infeasible, or a bounded one unbounded.
    takes_tiny_pivots: bool,
    /// The entries read so far, each weighted by its cost: a measure of effort that is the same on every machine.
    pub work: u64,
}

#[derive(Debug, Default)]
struct Scratch {
    by_row: Vec<f64>,
    open_rows: Vec<bool>,
    chosen: Vec<u32>,
    /// Where the pivot row is not zero. It is empty if that is not known.
    written: Vec<u32>,
    right_side: Vec<(u32, f64)>,
    rates: Vec<f64>,
    candidates: List,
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
        self.work += 3 * program.rows.entries.len() as u64;
        self.ranges.clone_from(&program.ranges);
        let slacks = program.row_ranges.iter();
        self.ranges
            .extend(slacks.map(|range| Range::new(-range.high, -range.low)));
        // An exact LP starts from the basis, which must then rest on true constraints alone.
        if !self.takes_tiny_pivots {
            for (row, range) in self.ranges[variables..].iter_mut().enumerate() {
                if range.low.is_finite() && range.high.is_infinite() {
                    range.high = beyond_reach(program, row);
                }
            }
        }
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
            &mut self.freedoms,
        ] {
            by_variable.clear();
            by_variable.resize(variables + rows, 0.0);
        }
        self.scratch.written.clear();
        self.solved.resize(rows, [0.0; 2]);
        for by_row in [
            &mut self.multipliers,
            &mut self.urgencies,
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
            if self.gain_rate(variable) <= DUAL_TOLERANCE {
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
        self.reach.index(&self.factors);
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
        self.work += (16 * self.factors.size() + 6 * self.statuses.len()) as u64;
        for variable in 0..self.statuses.len() {
            let range = self.ranges[variable];
            let status = match self.statuses[variable] {
                BasisStatus::AtLow if range.low.is_infinite() => BasisStatus::AtHigh,
                BasisStatus::AtHigh if range.high.is_infinite() => BasisStatus::AtLow,
                status => status,
            };
            self.set_status(variable, status);
        }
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
                let value = self.values[variable];
                for_each_entry(&self.columns, variable, |row, entry| {
                    rest[row] -= value * entry
                });
            }
        }
        self.factors.solve(&mut rest);
        for (row, &value) in rest.iter().enumerate() {
            self.set_basic_value(row, value);
        }
        self.scratch.by_row = rest;
    }

    #[inline]
    fn set_basic_value(&mut self, row: usize, value: f64) {
        let variable = self.basic[row] as usize;
        self.values[variable] = value;
        let range = self.ranges[variable];
        let (below, above) = (range.low - value, value - range.high);
        let distance = if below > above { below } else { above };
        let counted = if distance > PRIMAL_TOLERANCE {
            distance
        } else {
            0.0
        };
        self.urgencies[row] = counted * counted / self.weights[variable];
    }

    #[inline]
    fn set_status(&mut self, variable: usize, status: BasisStatus) {
        self.statuses[variable] = status;
        let direction =
            i8::from(status == BasisStatus::AtLow) - i8::from(status == BasisStatus::AtHigh);
        self.freedoms[variable] =
            f64::from(direction * i8::from(self.ranges[variable].width() > 0.0));
    }

    /// How fast the cost falls as a non-basic variable leaves its bound.
    fn gain_rate(&self, variable: usize) -> f64 {
        -self.freedoms[variable] * self.reduced_costs[variable]
    }

    /// Sends a non-basic variable to its other bound, and returns the change in its value.
    fn flip(&mut self, variable: usize) -> f64 {
        let range = self.ranges[variable];
        let rises = self.statuses[variable] == BasisStatus::AtLow;
        self.set_status(
            variable,
            if rises {
                BasisStatus::AtHigh
            } else {
                BasisStatus::AtLow
            },
        );
        self.values[variable] = if rises { range.high } else { range.low };
        if rises { range.width() } else { -range.width() }
    }

    fn shift_cost(&mut self, variable: usize, change: f64) {
        self.costs[variable] += change;
        self.reduced_costs[variable] += change;
        self.shifted = true;
    }
}

/// An upper end for the slack of a `row` that has no lower end: a little beyond all that the variables'
/// ranges allow, so that no feasible point is there. A reduced cost of the wrong sign can then be mended by
/// a flip. A shift would hide the cutoff, and leave work to the primal simplex.
fn beyond_reach(program: &Program, row: usize) -> f64 {
    let terms = program.rows.get(row).iter();
    let least =
        terms.map(|&(variable, entry)| entry * program.ranges[variable as usize].end(entry < 0.0));
    let high = program.row_ranges[row].high;
    let room = (high - least.sum::<f64>()).max(0.0);
    room * (1.0 + SLACK_MARGIN) + SLACK_MARGIN.powi(2) - high
}

/// Visits the rows and entries of a variable's column, or a slack's.
fn for_each_entry(columns: &Packed<f64>, variable: usize, mut visit: impl FnMut(usize, f64)) {
    match variable.checked_sub(columns.len()) {
        Some(row) => visit(row, 1.0),
        None => {
            for &(row, entry) in columns.get(variable) {
                visit(row as usize, entry);
            }
        }
    }
}
