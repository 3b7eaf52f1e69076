//! A step from a flow to just inside its quality limits, so that rounding cannot break them.
//!
//! The step is an LP in floats, with the mixing linearised. Each arc may change by a given share, and the
//! step misses by about the square of that. Limits that are equalities leave no inside. Capacities and minimums
//! need no margin, because [`balanced`](super::balanced) meets them exactly.

use super::balance::ROUNDING;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::rounding::{self, typical_size};
use crate::lp::sparse::{Basis, LpStatus, Program, Range, Simplex};
use crate::model::Subject;
use crate::solve::spatial::formulation::around::{Around, Table};
use crate::solve::spatial::formulation::problem::Problem;

/// The share by which each arc may change, which covers the tolerance of hints.
const REACH: f64 = 1e-7;

/// The share by which each limit is drawn in, which covers the square of that.
const MARGIN: f64 = 1e-12;

/// The LP of a step. An arc in use has a variable v in [0, 2], and changes by the share REACH·(v − 1).
struct Changes<'a> {
    arcs: &'a [f64],
    variables: Vec<Option<usize>>,
    program: Program,
}

/// The cheapest flow within a step from the cleaned `arcs`, if that leads inside. With `stays_full`, no node or arc
/// leaves a capacity or minimum that it is at.
pub fn stepped(
    problem: &Problem,
    arcs: &[f64],
    stays_full: bool,
    deadline: Deadline,
) -> Result<Option<Vec<f64>>, TimedOut> {
    deadline.check()?;
    let mut changes = Changes::new(problem, arcs);
    changes.keep_amounts(problem, stays_full);
    changes.keep_qualities(problem);
    let mut simplex = Simplex::default();
    let end = simplex.solve(
        &changes.program,
        &mut Basis::default(),
        f64::INFINITY,
        deadline,
    );
    let moved = |(amount, variable): (&f64, Option<usize>)| {
        variable.map_or(0.0, |scale| {
            amount + amount * REACH * (simplex.point()[scale] - 1.0)
        })
    };
    Ok((end == LpStatus::Optimal).then(|| arcs.iter().zip(changes.variables).map(moved).collect()))
}

impl<'a> Changes<'a> {
    fn new(problem: &Problem, arcs: &'a [f64]) -> Self {
        let costs = arcs
            .iter()
            .zip(&problem.arcs.costs)
            .map(|(amount, cost)| amount * cost);
        let unit = typical_size(costs.clone());
        let mut program = Program::default();
        let variable = |(&amount, cost): (&f64, f64)| {
            (amount > 0.0).then(|| program.variable(cost / unit, Range::up_to(2.0)))
        };
        let variables = arcs.iter().zip(costs).map(variable).collect();
        Self {
            arcs,
            variables,
            program,
        }
    }

    fn keep_amounts(&mut self, problem: &Problem, stays_full: bool) {
        let linear = &problem.arcs;
        // Amounts that are all full need not agree in their last digit.
        let leeway = -ROUNDING / 4.0;
        for (arc, range) in linear.ranges.iter().enumerate() {
            self.limit(&[(arc, 1.0)], range.high, leeway, stays_full);
        }
        for (row, range) in linear.row_ranges.iter().enumerate() {
            let (margin, stays_full) = match problem.subjects[row] {
                Some(Subject::Share(_)) => (MARGIN, false),
                Some(_) => (leeway, stays_full),
                None => (leeway / 4.0, false),
            };
            for (sign, end) in [(1.0, range.high), (-1.0, range.low)] {
                let terms = linear.rows.get(row).iter();
                let terms = terms.map(|&(arc, entry)| (arc as usize, sign * entry));
                self.limit(&Vec::from_iter(terms), sign * end, margin, stays_full);
            }
        }
    }

    fn keep_qualities(&mut self, problem: &Problem) {
        let (table, fractions) = (Table::new(problem), problem.fractions(self.arcs));
        let around = Around::new(problem, &table, &fractions);
        for (index, row) in problem.quality_rows.iter().enumerate() {
            let received = problem.outlets[row.output].received(self.arcs);
            let terms = around.row(index, true);
            // If all that arrives is on the limit, the row holds nothing but rounding.
            let rounding = rounding::of_steps(16) * received;
            if self.size(&terms) > rounding {
                self.limit(&terms, -rounding, MARGIN, false);
            }
        }
    }

    fn size(&self, terms: &[(usize, f64)]) -> f64 {
        terms
            .iter()
            .map(|&(arc, entry)| (entry * self.arcs[arc]).abs())
            .sum()
    }

    /// Requires `terms ≤ most`, less the share `margin` of their size, unless the step cannot break that.
    fn limit(&mut self, terms: &[(usize, f64)], most: f64, margin: f64, stays_full: bool) {
        let size = self.size(terms);
        let value: f64 = terms
            .iter()
            .map(|&(arc, entry)| entry * self.arcs[arc])
            .sum();
        // In units of the most that the step can add.
        let room = (most - value - margin * size) / (REACH * size);
        if size > 0.0 && room < 1.0 {
            let used = terms.iter().filter_map(|&(arc, entry)| {
                Some((self.variables[arc]?, entry * self.arcs[arc] / size))
            });
            let mut range = Range::at_most(room + value / size);
            if stays_full {
                range.low = range.high + 2.0 * margin / REACH;
            }
            self.program.row(used, range);
        }
    }
}
