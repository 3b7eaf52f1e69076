//! The trees of a network's components, advanced in turn, and their answers added up.
//!
//! # Rounding
//!
//! The bounds of p parts are added in p − 1 steps, so their sum is lowered by γ(p − 1) times their
//! sizes. γ is `lp::rounding::of_steps`.

use super::bounding::relaxation::Relaxation;
use super::components::Component;
use super::formulation::problem::Problem;
use super::incumbent::Incumbent;
use super::proof::Prover;
use super::tree::Tree;
use super::watch::Watch;
use crate::certificate::Proof;

use crate::lp::rounding;
use crate::model::{Flow, Network};
use crate::solve::gap::{ABSOLUTE_GAP, Gap};
use crate::solve::{Job, Outcome, Status};

/// The share of each gap that the trees use. The rest is left for rounding.
const USED_SHARE: f64 = 0.99;

/// A gap is narrowed at most this often. Once is enough unless better flows turn up meanwhile.
const MOST_NARROWINGS: usize = 3;

pub struct Parts<'a> {
    network: &'a Network,
    components: &'a [Component],
    all: Vec<Tree<'a>>,
    job: &'a Job<'a>,
}

impl<'a> Parts<'a> {
    pub fn new(
        network: &'a Network,
        components: &'a [Component],
        relaxations: &'a [Relaxation<'a>],
        watches: &'a [Watch<'a>],
        provers: &'a [Prover<'a>],
        job: &'a Job<'a>,
    ) -> Self {
        let part = |(number, relaxation): (usize, &'a Relaxation<'a>)| {
            let problem = relaxation.model.problem;
            let gap = Gap {
                relative: USED_SHARE * job.gap,
                absolute: USED_SHARE * absolute_gap(problem) / relaxations.len() as f64,
            };
            Tree::new(relaxation, gap, &watches[number], provers.get(number))
        };
        let all = relaxations.iter().enumerate().map(part).collect();
        Self {
            network,
            components,
            all,
            job,
        }
    }

    pub fn solve(mut self) -> Outcome {
        let mut status = self.advance();
        for _ in 0..MOST_NARROWINGS {
            if status == Status::Optimal && !self.is_within_gap() {
                self.narrow_gaps();
                status = self.advance();
            }
        }
        self.trees().for_each(Tree::end_proof);
        self.outcome(status)
    }

    fn trees(&self) -> impl Iterator<Item = &Tree<'a>> {
        self.all.iter()
    }

    /// Whether no more work on any tree can be of use.
    fn must_stop(&self) -> bool {
        self.job.deadline.passed()
            || matches!(self.status(), Status::Infeasible | Status::Unbounded)
            || self.job.proof.is_some_and(Proof::is_broken)
    }

    /// The open part that has had the least work.
    fn next(&self) -> Option<usize> {
        // Beside an unbounded part, all that matters of the others is whether they have a flow.
        let has_ray = self.trees().any(Tree::is_unbounded);
        let is_open = |(_, tree): &(usize, &Tree)| {
            !(tree.has_ended() || has_ray && tree.findings.best().is_some())
        };
        let open = self.trees().enumerate().filter(is_open);
        Some(open.min_by_key(|(_, tree)| tree.work())?.0)
    }

    /// Goes on until the end, and says how that was.
    fn advance(&mut self) -> Status {
        while !self.must_stop()
            && let Some(next) = self.next()
        {
            self.job.report(|| (self.cost(), self.bound(), self.lps()));
            self.all[next].advance(self.job.deadline);
        }
        self.status()
    }

    fn status(&self) -> Status {
        let has_flow = |tree: &Tree| tree.findings.best().is_some();
        let has_ray = self.trees().any(Tree::is_unbounded);
        let is_near = |tree: &Tree| tree.is_proved() || tree.is_nearly_proved();
        if self.trees().any(|tree| !has_flow(tree) && tree.is_proved()) {
            Status::Infeasible
        } else if has_ray && self.trees().all(has_flow) {
            Status::Unbounded
        } else if self.trees().all(Tree::is_proved) {
            Status::Optimal
        } else if !has_ray && self.trees().all(is_near) {
            Status::WithinTolerance
        } else if self.job.deadline.passed() {
            Status::TimeLimit
        } else {
            Status::NumericalTrouble
        }
    }

    fn whole_gap(&self) -> Gap {
        Gap {
            relative: self.job.gap,
            absolute: ABSOLUTE_GAP,
        }
    }

    /// The gap that the whole answer may have, whichever cost down to the bound it ends with.
    fn allowed_gap(&self) -> f64 {
        let nearest_zero = 0f64.clamp(self.bound().min(self.cost()), self.cost());
        self.whole_gap().allowed(nearest_zero)
    }

    fn is_within_gap(&self) -> bool {
        let allowed = self.whole_gap().allowed(self.cost());
        self.all.len() < 2 || self.cost() - self.bound() <= (1.0 + USED_SHARE) / 2.0 * allowed
    }

    /// The parts' gaps add up to more than the whole one if their costs cancel, or if some are
    /// relative and some absolute. Each then starts again, with its flow and an equal share.
    fn narrow_gaps(&mut self) {
        let share = USED_SHARE * self.allowed_gap() / self.all.len() as f64;
        for tree in &mut self.all {
            tree.narrow_gap(share / tree.cost_unit());
        }
    }

    /// In the instance's units.
    fn values(&self, value: fn(&Tree<'a>) -> f64) -> impl Iterator<Item = f64> {
        self.trees().map(move |tree| value(tree) * tree.cost_unit())
    }

    fn cost(&self) -> f64 {
        self.values(Tree::cost).sum()
    }

    /// No flow of the whole network costs less.
    fn bound(&self) -> f64 {
        let sum: f64 = self.values(Tree::bound).sum();
        let size: f64 = self.values(Tree::bound).map(f64::abs).sum();
        // Scaling is exact, and the sum takes one addition for each part after the first.
        let additions = self.all.len().saturating_sub(1);
        match size.is_finite() {
            true => sum - rounding::of_steps(additions) * size + 0.0,
            false => sum,
        }
    }

    fn lps(&self) -> u64 {
        self.trees().map(Tree::lps).sum()
    }

    /// What the trees have, once they have ended with `status`.
    fn outcome(&self, status: Status) -> Outcome {
        let exact = self.joined(|tree| tree.findings.best().map(Incumbent::flow));
        let mut outcome = Outcome::without_flow(status);
        outcome.lps = self.lps();
        match status {
            Status::Infeasible => {}
            Status::Unbounded => {
                let at_rest = Flow::new();
                let direction =
                    self.joined(|tree| tree.findings.best()?.direction().or(Some(&at_rest)));
                outcome.ray = exact.zip(direction).map(Into::into);
            }
            _ => (outcome.flow, outcome.lower_bound) = (exact, self.bound()),
        }
        if status == Status::WithinTolerance {
            outcome.approximate = self.joined(|tree| {
                let approximate = tree.findings.approximate().map(|found| &found.flow);
                approximate.or(tree.findings.best().map(Incumbent::flow))
            });
        }
        outcome
    }

    /// The flow of the whole network, if each tree has its `part`.
    fn joined<'b>(&'b self, part: impl Fn(&'b Tree<'a>) -> Option<&'b Flow>) -> Option<Flow> {
        let mut whole = self.network.no_flow();
        for (component, tree) in self.components.iter().zip(self.trees()) {
            for (&arc, amount) in component.arcs.iter().zip(part(tree)?) {
                whole[arc] = amount.clone();
            }
        }
        Some(whole)
    }
}

/// In scaled units. An instance in tiny units gets one that is as small beside its own numbers.
/// A checker allows only a relative gap, so an optimum of zero must be proved exactly.
fn absolute_gap(problem: &Problem) -> f64 {
    if problem.effort.provable {
        return 0.0;
    }
    let smallest = |values: &mut dyn Iterator<Item = f64>| {
        values.filter(|&value| value > 0.0).fold(1.0, f64::min)
    };
    let price = smallest(&mut problem.route_costs.iter().map(|cost| cost.abs()));
    let flow = smallest(&mut problem.arcs.ranges.iter().map(|range| range.high));
    ABSOLUTE_GAP * (price * flow).min(1.0 / problem.units.cost_unit())
}
