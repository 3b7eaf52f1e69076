//! General LPs in floating point, through microlp. This is the one place that interprets its results.

use std::sync::mpsc;
use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions};

use crate::model::Deadline;

/// A program is infeasible only if every point breaks some row by more than this.
const INFEASIBILITY: f64 = 1e-7;

/// An optimum that takes an unlimited variable this far owes its end to rounding.
const RUNAWAY: f64 = 1e14;

/// microlp looks at its clock once in a thousand pivots. Those take up to about this long per matrix entry.
const BLIND_SPELL: Duration = Duration::from_micros(4);

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Optimal {
        cost: f64,
        point: Vec<f64>,
    },
    /// Confirmed by a second LP, which has a solution.
    Infeasible,
    /// As microlp says; it can be wrong on badly scaled rows.
    Unbounded,
    /// Numerical trouble or the deadline: nothing is known.
    Failed,
}

/// `lower ≤ terms ≤ upper`. No variable appears twice.
#[derive(Clone, Debug)]
pub struct Row {
    pub lower: f64,
    pub terms: Vec<(usize, f64)>,
    pub upper: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Cost, lower bound and upper bound.
    variables: Vec<(f64, f64, f64)>,
    pub rows: Vec<Row>,
}

impl Program {
    pub fn variable(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        self.variables.push((cost, lower, upper));
        self.variables.len() - 1
    }

    pub fn row(&mut self, lower: f64, terms: impl IntoIterator<Item = (usize, f64)>, upper: f64) {
        self.rows.push(Row {
            lower,
            terms: terms
                .into_iter()
                .filter(|(_, entry)| *entry != 0.0)
                .collect(),
            upper,
        });
    }

    /// The same with every unlimited variable held to `most`.
    pub fn capped(mut self, most: f64) -> Self {
        self.variables
            .iter_mut()
            .filter(|(.., upper)| upper.is_infinite())
            .for_each(|(.., upper)| *upper = most);
        self
    }

    /// The directions in which a point can move without end, up to 1 in each variable.
    pub fn rays(mut self) -> Self {
        let at_origin = |bound: &mut f64| *bound = if bound.is_finite() { 0.0 } else { *bound };
        let rows = self
            .rows
            .iter_mut()
            .flat_map(|row| [&mut row.lower, &mut row.upper]);
        rows.chain(
            self.variables
                .iter_mut()
                .flat_map(|(_, lower, upper)| [lower, upper]),
        )
        .for_each(at_origin);
        self.capped(1.0)
    }

    pub fn minimise(self, deadline: Deadline) -> Verdict {
        let blind = BLIND_SPELL
            * self
                .rows
                .iter()
                .map(|row| row.terms.len() as u32)
                .sum::<u32>();
        let Some(left) = deadline
            .remaining()
            .filter(|_| blind > Duration::from_millis(20))
        else {
            return self.confirmed(deadline);
        };
        // A large LP is told to stop early, and runs on a thread of its own so that we need not wait if it does not.
        let early = Deadline::after(Some(left.saturating_sub(blind).max(left / 2)));
        let (sender, receiver) = mpsc::channel();
        let started =
            std::thread::Builder::new().spawn(move || sender.send(self.confirmed(early)).ok());
        started
            .ok()
            .and_then(|_| receiver.recv_timeout(left).ok())
            .unwrap_or(Verdict::Failed)
    }

    fn confirmed(&self, deadline: Deadline) -> Verdict {
        match self.run(false, deadline) {
            Verdict::Infeasible => match self.run(true, deadline) {
                Verdict::Optimal { cost, .. } if cost > INFEASIBILITY => Verdict::Infeasible,
                _ => Verdict::Failed,
            },
            verdict => verdict,
        }
    }

    /// With `elastic`, minimises the largest violation of a row instead of the cost.
    fn run(&self, elastic: bool, deadline: Deadline) -> Verdict {
        if deadline.passed() {
            return Verdict::Failed;
        }
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let add = |&(cost, lower, upper): &(f64, f64, f64)| {
            problem.add_var(if elastic { 0.0 } else { cost }, (lower, upper))
        };
        let variables: Vec<_> = self.variables.iter().map(add).collect();
        let slack = problem.add_var(1.0, (0.0, if elastic { f64::INFINITY } else { 0.0 }));
        for row in &self.rows {
            let terms = || row.terms.iter().map(|&(v, entry)| (variables[v], entry));
            if row.lower == row.upper && !elastic {
                problem.add_constraint(terms(), ComparisonOp::Eq, row.lower);
                continue;
            }
            for (comparison, rhs, give) in [
                (ComparisonOp::Ge, row.lower, 1.0),
                (ComparisonOp::Le, row.upper, -1.0),
            ] {
                if rhs.is_finite() {
                    problem.add_constraint(
                        terms().chain(elastic.then_some((slack, give))),
                        comparison,
                        rhs,
                    );
                }
            }
        }
        let mut options = SolveOptions::default();
        options.time_limit = deadline.remaining();
        // Presolve was slower on the literature networks.
        options.presolve = false;
        match problem.solve_with(options) {
            Ok(outcome) => match outcome.solution().filter(|_| outcome.is_optimal()) {
                Some(solution) => {
                    let point: Vec<f64> = variables
                        .iter()
                        .map(|&variable| solution.var_value(variable))
                        .collect();
                    let runaway = |(&(.., upper), &value): (&(f64, f64, f64), &f64)| {
                        upper.is_infinite() && value > RUNAWAY
                    };
                    match self.variables.iter().zip(&point).any(runaway) {
                        true => Verdict::Failed,
                        false => Verdict::Optimal {
                            cost: solution.objective(),
                            point,
                        },
                    }
                }
                None => Verdict::Failed,
            },
            Err(microlp::Error::Infeasible) => Verdict::Infeasible,
            Err(microlp::Error::Unbounded) => Verdict::Unbounded,
            Err(_) => Verdict::Failed,
        }
    }
}
