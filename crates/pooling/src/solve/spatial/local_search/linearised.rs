//! Successive linear programming (Baker and Lasdon, 1985): LPs over the arcs alone, in which each
//! pool's mixing is taken as linear around given fractions.

use crate::deadline::Deadline;
use crate::lp::sparse::{Basis, LpStatus, Program, Range, Simplex};
use crate::solve::spatial::formulation::around::Around;

use crate::solve::spatial::bounding::vast::{COST_SHIFT, VAST};
use crate::solve::spatial::formulation::problem::{DEAREST, Problem, worst_by_output};

/// The most broken rows of one output that are added at a time.
const MOST_PER_OUTPUT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// Distributed recursion: each output takes the pool's assumed quality, and its split of the
    /// difference from what the feeds really bring. Limits may be broken at a price.
    Recursion,
    /// Each pool keeps its blend. Every solution is feasible.
    FixedShares,
    /// Each pool keeps its split. Every solution is feasible.
    FixedSplits,
}

/// One mode's LP, with the quality rows that lately mattered. Output j's slack is variable `arcs +
/// j`.
#[derive(Clone)]
pub struct Linearised {
    mode: Mode,
    pub program: Program,
    rows: Vec<usize>,
    basis: Basis,
}

impl Linearised {
    pub fn new(problem: &Problem, mode: Mode) -> Self {
        let mut program = problem.arcs.clone();
        program
            .costs
            .iter_mut()
            .for_each(|cost| *cost = cost.clamp(-DEAREST, DEAREST));
        program
            .ranges
            .iter_mut()
            .for_each(|range| range.high = range.high.min(VAST));
        // Of flows that cost the same, the small ones are wanted.
        for (cost, range) in program.costs.iter_mut().zip(&program.ranges) {
            *cost += if range.high < VAST { 0.0 } else { COST_SHIFT };
        }
        let slack = Range::up_to(if mode == Mode::Recursion {
            f64::INFINITY
        } else {
            0.0
        });
        for _ in &problem.outlets {
            program.variable(0.0, slack);
        }
        Self {
            mode,
            program,
            rows: Vec::new(),
            basis: Basis::default(),
        }
    }

    /// Whether the simplex now holds an optimum.
    pub fn solve(&mut self, around: &Around, simplex: &mut Simplex, deadline: Deadline) -> bool {
        let problem = around.problem;
        self.program.truncate_rows(problem.arcs.rows.len());
        self.fix_fractions(around);
        let first = self.program.rows.len();

        loop {
            for place in self.program.rows.len() - first..self.rows.len() {
                self.write_row(around, self.rows[place]);
            }
            if simplex.solve(&self.program, &mut self.basis, f64::INFINITY, deadline)
                != LpStatus::Optimal
            {
                return false;
            }
            simplex.work +=
                (self.program.rows.entries.len() + 8 * problem.quality_rows.len()) as u64;
            if !self.add_broken_rows(around, simplex.point()) {
                break;
            }
        }
        self.drop_slack_rows(first, simplex.point());
        true
    }

    fn write_row(&mut self, around: &Around, index: usize) {
        let problem = around.problem;
        let mut terms = around.row(index, self.mode != Mode::FixedShares);
        let output = problem.quality_rows[index].output;
        terms.retain(|&(arc, entry)| entry.abs() > 1e-13 && self.program.ranges[arc].high > 0.0);
        terms.push((problem.arcs.costs.len() + output, -1.0));
        self.program.row(terms, Range::at_most(0.0));
    }

    fn fix_fractions(&mut self, around: &Around) {
        for pool in &around.problem.routes.pools {
            let (fixed, fractions) = match self.mode {
                Mode::Recursion => return,
                Mode::FixedShares => (&pool.inflows, &around.fractions.shares),
                Mode::FixedSplits => (&pool.outflows, &around.fractions.splits),
            };
            let Some(&largest) = fixed
                .iter()
                .max_by(|&&a, &&b| fractions[a].total_cmp(&fractions[b]))
            else {
                continue;
            };
            for &arc in fixed.iter().filter(|&&arc| arc != largest) {
                let ratio = fractions[arc] / fractions[largest].max(f64::MIN_POSITIVE);
                if ratio == 0.0 {
                    self.program.ranges[arc].high = 0.0;
                } else {
                    self.program
                        .row([(arc, 1.0), (largest, -ratio)], Range::exactly(0.0));
                }
            }
        }
    }

    /// Adds the worst few of each output, and says whether there are any.
    fn add_broken_rows(&mut self, around: &Around, point: &[f64]) -> bool {
        let problem = around.problem;
        let mut activities = around.activities(point);
        self.rows
            .iter()
            .for_each(|&present| activities[present] = f64::NEG_INFINITY);
        let mut broken = Vec::new();
        for (index, (row, activity)) in problem.quality_rows.iter().zip(activities).enumerate() {
            let slack = point[problem.arcs.costs.len() + row.output];
            let violation = activity - slack;
            broken.extend((violation > 1e-11).then_some((row.output, violation, index)));
        }
        self.rows
            .extend(worst_by_output(&mut broken, MOST_PER_OUTPUT));
        !broken.is_empty()
    }

    /// Drops rows that are far from tight. `first` is the first quality row.
    fn drop_slack_rows(&mut self, first: usize, point: &[f64]) {
        self.basis
            .retain_rows(&mut self.rows, |index, _, is_slack| {
                let terms = self.program.terms_at(first + index, point);
                !is_slack || terms.clone().sum::<f64>() > -0.1 * terms.map(f64::abs).sum::<f64>()
            });
    }
}
