//! Steps from a flow to just inside its limits, so that rounding cannot break them.
//!
//! A step is an LP in floats, with the mixing linearised. Each arc may change by a given share, and the
//! step misses by about the square of that. So only a tiny step is sure to end inside, and a longer one is
//! followed by shorter ones. Limits that are equalities leave no inside.

use super::around::{Around, Table};
use crate::deadline::Deadline;
use crate::lp::rounding::{self, typical_size};
use crate::lp::sparse::{Basis, LpStatus, Program, Range, Simplex};
use crate::solve::spatial::formulation::problem::Problem;

#[derive(Clone, Copy)]
pub struct Step {
    /// The share by which each arc may change.
    pub reach: f64,
    /// The share by which each limit is drawn in.
    pub margin: f64,
}

/// The reaches that [`drawn_in`] tries, and its margin, which just covers the rounding of a row.
const REACHES: [f64; 7] = [1e-10, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1];
const THINNEST_MARGIN: f64 = 1e-14;

/// The LP of a step. An arc in use has a variable v in [0, 2], and changes by the share reach·(v − 1).
struct Changes<'a> {
    arcs: &'a [f64],
    step: Step,
    variables: Vec<Option<usize>>,
    program: Program,
}

/// A flow inside the limits, where it may take a long step to get there. That is so if the cleaned `arcs` break
/// a limit by a trace of some input: only a large change of that trace mends it.
pub fn drawn_in(problem: &Problem, arcs: &[f64], deadline: Deadline) -> Option<Vec<f64>> {
    let step = |arcs: &[f64], reach: f64| {
        let margin = THINNEST_MARGIN;
        let moved = stepped(problem, arcs, Step { reach, margin }, deadline)?;
        Some(problem.cleaned(&moved, 0.0))
    };
    let long_enough = |rank: usize| Some((rank, step(arcs, REACHES[rank])?));
    let (rank, mut inside) = (0..REACHES.len()).find_map(long_enough)?;
    // A step misses by about its square, which the next shorter one mends.
    for &reach in REACHES[..rank].iter().rev() {
        inside = step(&inside, reach).unwrap_or(inside);
    }
    Some(inside)
}

/// The cheapest flow within the `step` from the cleaned `arcs`, if it leads inside.
pub fn stepped(
    problem: &Problem,
    arcs: &[f64],
    step: Step,
    deadline: Deadline,
) -> Option<Vec<f64>> {
    let mut changes = Changes::new(problem, arcs, step);
    changes.keep_amounts(&problem.arcs);
    changes.keep_qualities(problem);
    let mut simplex = Simplex::default();
    let end = simplex.solve(
        &changes.program,
        &mut Basis::default(),
        f64::INFINITY,
        deadline,
    );
    let moved = |(amount, variable): (&f64, Option<usize>)| {
        variable.map_or(0.0, |own| {
            amount + amount * step.reach * (simplex.point()[own] - 1.0)
        })
    };
    (end == LpStatus::Optimal).then(|| arcs.iter().zip(changes.variables).map(moved).collect())
}

impl<'a> Changes<'a> {
    fn new(problem: &Problem, arcs: &'a [f64], step: Step) -> Self {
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
            step,
            variables,
            program,
        }
    }

    fn keep_amounts(&mut self, linear: &Program) {
        for (arc, range) in linear.ranges.iter().enumerate() {
            self.limit(&[(arc, 1.0)], range.high, self.step.margin);
        }
        for (row, range) in linear.row_ranges.iter().enumerate() {
            // A pool's balance is made exact afterwards, and needs no margin.
            let margin = if *range == Range::exactly(0.0) {
                0.0
            } else {
                self.step.margin
            };
            for (sign, end) in [(1.0, range.high), (-1.0, range.low)] {
                let terms = linear
                    .rows
                    .get(row)
                    .iter()
                    .map(|&(arc, entry)| (arc as usize, sign * entry));
                self.limit(&Vec::from_iter(terms), sign * end, margin);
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
                self.limit(&terms, -rounding, self.step.margin);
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
    fn limit(&mut self, terms: &[(usize, f64)], most: f64, margin: f64) {
        let size = self.size(terms);
        let value: f64 = terms
            .iter()
            .map(|&(arc, entry)| entry * self.arcs[arc])
            .sum();
        // In units of the most that the step can add.
        let room = (most - value - margin * size) / (self.step.reach * size);
        if size > 0.0 && room < 1.0 {
            let used = terms.iter().filter_map(|&(arc, entry)| {
                Some((self.variables[arc]?, entry * self.arcs[arc] / size))
            });
            self.program.row(used, Range::at_most(room + value / size));
        }
    }
}
