//! The trees of a network's components, advanced in turn, and their answers added up.

use std::time::Duration;

use super::bounding::relaxation::Relaxation;
use super::components::Component;
use super::formulation::problem::Problem;
use super::heuristics::exact_flow;
use super::proof::Prover;
use super::recheck::recheck;
use super::tree::Tree;
use super::watch::Watch;
use crate::certificate::Proof;

use crate::lp::rounding;
use crate::model::{Flow, Network, Number};
use crate::solve::gap::{ABSOLUTE_GAP, Gap};
use crate::solve::{Job, Outcome, Status};

/// Of each gap, the trees use the first share, and making the flow exact may cost the second. The rest
/// is left for rounding.
const USED_SHARE: f64 = 0.99;
const EXACT_FLOW_SHARE: f64 = 0.004;

/// How long after a time limit the flow may still be made exact.
const GRACE: Duration = Duration::from_millis(500);

/// A gap is narrowed at most this often. Once is enough unless better flows turn up meanwhile.
const MOST_NARROWINGS: usize = 3;

struct Part<'a> {
    problem: &'a Problem<'a>,
    tree: Tree<'a>,
}

/// The best flow of the whole network.
struct WholeFlow {
    flow: Flow,
    /// The parts, by number, whose flows could not be made exact.
    inexact: Vec<usize>,
}

pub struct Parts<'a> {
    network: &'a Network,
    components: &'a [Component],
    all: Vec<Part<'a>>,
    job: &'a Job<'a>,
    narrowings: usize,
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
            let tree = Tree::new(relaxation, gap, &watches[number], provers.get(number));
            Part { problem, tree }
        };
        let all = relaxations.iter().enumerate().map(part).collect();
        Self {
            network,
            components,
            all,
            job,
            narrowings: 0,
        }
    }

    /// Solves the root of each part that `may_need` it, and has `help` look at its tree if that stays open.
    pub fn help_at_roots(
        &mut self,
        may_need: impl Fn(&Problem) -> bool,
        mut help: impl FnMut(&Problem, &mut Tree),
    ) {
        let deadline = self.job.deadline;
        for number in 0..self.all.len() {
            if !may_need(self.all[number].problem) || self.must_stop() {
                continue;
            }
            self.report_progress();
            let Part { problem, tree } = &mut self.all[number];
            tree.advance(deadline);
            if !tree.is_exhausted() && !deadline.passed() {
                help(problem, tree);
            }
        }
    }

    /// Goes on until the end, and says how that was, or until the trees have done `work` in all.
    pub fn solve_within(&mut self, work: u64) -> Option<Status> {
        loop {
            self.advance(work);
            let status = self.status();
            if status == Status::NumericalTrouble && self.work() >= work {
                return None;
            }
            if status != Status::Optimal
                || self.is_within_gap()
                || self.narrowings == MOST_NARROWINGS
            {
                self.trees().for_each(Tree::end_proof);
                return Some(status);
            }
            self.narrowings += 1;
            self.narrow_gaps();
        }
    }

    pub fn work(&self) -> u64 {
        self.trees().map(Tree::work).sum()
    }

    fn trees(&self) -> impl Iterator<Item = &Tree<'a>> {
        self.all.iter().map(|part| &part.tree)
    }

    /// Whether no more work on any tree can be of use.
    fn must_stop(&self) -> bool {
        self.job.deadline.passed()
            || matches!(self.status(), Status::Infeasible | Status::Unbounded)
            || self.job.proof.is_some_and(Proof::is_broken)
    }

    fn report_progress(&self) {
        self.job.report(|| (self.cost(), self.bound(), self.lps()));
    }

    fn advance(&mut self, work: u64) {
        while !self.must_stop() && self.work() < work {
            self.report_progress();
            // Beside an unbounded part, all that matters of the others is whether they have a flow.
            let has_ray = self.trees().any(Tree::is_unbounded);
            let is_open = |part: &&mut Part| {
                let is_enough = has_ray && part.tree.best.is_some();
                !is_enough && !part.tree.is_exhausted()
            };
            let open = self.all.iter_mut().filter(is_open);
            let Some(next) = open.min_by_key(|part| part.tree.work()) else {
                break;
            };
            next.tree.advance(self.job.deadline);
        }
    }

    fn status(&self) -> Status {
        let is_infeasible = |tree: &Tree| tree.best.is_none() && tree.is_proved();
        if self.trees().any(is_infeasible) {
            Status::Infeasible
        } else if self.trees().any(Tree::is_unbounded)
            && self.trees().all(|tree| tree.best.is_some())
        {
            Status::Unbounded
        } else if self.trees().all(Tree::is_proved) {
            Status::Optimal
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
        for Part { problem, tree } in &mut self.all {
            tree.narrow_gap(share / problem.units.cost_unit());
        }
    }

    /// In the instance's units.
    fn values(&self, value: fn(&Tree<'a>) -> f64) -> impl Iterator<Item = f64> {
        let in_own_units =
            move |part: &Part<'a>| value(&part.tree) * part.problem.units.cost_unit();
        self.all.iter().map(in_own_units)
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

    /// What all arcs carry together in the best flow, if there is one, in the instance's units.
    pub fn turnover(&self) -> Option<f64> {
        let of_part = |part: &Part| {
            let scaled: f64 = part.tree.best.as_ref()?.arcs.iter().sum();
            Some(scaled * part.problem.units.flow)
        };
        self.all.iter().map(of_part).sum()
    }

    /// Whether presolve has left some arc room for `amount`.
    pub fn has_room_for(&self, amount: Number) -> bool {
        let has_room = |network: &Network| {
            let mut rooms = network.arcs.iter().map(|arc| network.room_on(arc));
            rooms.any(|room| room.is_none_or(|own| own >= amount))
        };
        self.components.iter().any(|own| has_room(&own.network))
    }

    pub fn largest_flow_unit(&self) -> f64 {
        let units = self.all.iter().map(|part| part.problem.units.flow);
        units.fold(0.0, f64::max)
    }

    pub fn lps(&self) -> u64 {
        self.trees().map(Tree::lps).sum()
    }

    /// The [`Self::outcome`], after a [`recheck`] of each small part whose optimum cannot be made exact.
    pub fn answer(&mut self, status: Status) -> Outcome {
        if status != Status::Optimal {
            return self.outcome(status);
        }
        let found = self.flow();
        let mut doubtful = found.as_ref().map_or(Vec::new(), |own| own.inexact.clone());
        doubtful.retain(|&number| self.all[number].problem.mends_traces());
        let mut is_open = false;
        for &number in &doubtful {
            let Part { problem, tree } = &mut self.all[number];
            is_open |= recheck(tree, problem, self.job.deadline);
        }
        if is_open {
            let status = self.solve_within(u64::MAX);
            return self.outcome(status.unwrap_or(Status::NumericalTrouble));
        }
        // With more time, this flow might have been refuted.
        let is_cut_short = !doubtful.is_empty() && self.job.deadline.passed();
        match is_cut_short {
            true => self.outcome_with(Status::TimeLimit, found),
            false => self.outcome_with(status, found),
        }
    }

    /// What the trees have, once they have ended with `status`.
    pub fn outcome(&self, status: Status) -> Outcome {
        let ray = match status {
            Status::Infeasible => None,
            Status::Unbounded => self.job.proof.and_then(|_| self.ray()),
            _ => return self.outcome_with(status, self.flow()),
        };
        Outcome {
            ray,
            lps: self.lps(),
            ..Outcome::without_flow(status)
        }
    }

    fn outcome_with(&self, status: Status, found: Option<WholeFlow>) -> Outcome {
        let found = found.filter(|_| self.cost().is_finite());
        Outcome {
            is_exact: found.as_ref().is_none_or(|own| own.inexact.is_empty()),
            flow: found.map(|own| own.flow),
            lower_bound: self.bound(),
            lps: self.lps(),
            ..Outcome::without_flow(status)
        }
    }

    /// `None` unless every part has a flow.
    fn flow(&self) -> Option<WholeFlow> {
        let deadline = self.job.deadline.with_grace(GRACE);
        let mut flows = Vec::new();
        let mut inexact = Vec::new();
        for (number, Part { problem, tree }) in self.all.iter().enumerate() {
            let best = tree.best.as_ref()?;
            let share = if tree.is_proved() {
                EXACT_FLOW_SHARE / USED_SHARE
            } else {
                1.0
            };
            let most = best.cost + share * tree.allowed_gap();
            if let Ok(Some(exact)) = exact_flow::near(problem, best, most, deadline) {
                flows.push(exact);
            } else {
                flows.push(problem.balanced(&best.arcs));
                inexact.push(number);
            }
        }
        let flow = joined(self.network, self.components, flows);
        Some(WholeFlow { flow, inexact })
    }

    /// An exact flow, and a way in which it can grow for ever.
    fn ray(&self) -> Option<[Flow; 2]> {
        let WholeFlow { flow, inexact } = self.flow()?;
        let direction = |tree: &Tree| Some(Flow::clone(tree.best.as_ref()?.direction.as_ref()?));
        let directions = self.trees().map(|tree| direction(tree).unwrap_or_default());
        inexact.is_empty().then(|| {
            [
                flow,
                joined(self.network, self.components, directions.collect()),
            ]
        })
    }
}

/// The flow of the whole network, from those of its `components`.
fn joined(network: &Network, components: &[Component], flows: Vec<Flow>) -> Flow {
    let mut whole = network.no_flow();
    for (component, flow) in components.iter().zip(flows) {
        for (&arc, amount) in component.arcs.iter().zip(flow) {
            whole[arc] = amount;
        }
    }
    whole
}

/// In scaled units. An instance in tiny units gets one that is as small beside its own numbers.
/// A checker allows only a relative gap, so an optimum of zero must be proved exactly.
fn absolute_gap(problem: &Problem) -> f64 {
    if problem.effort.provable {
        return 0.0;
    }
    let smallest =
        |values: &mut dyn Iterator<Item = f64>| values.filter(|&own| own > 0.0).fold(1.0, f64::min);
    let price = smallest(&mut problem.route_costs.iter().map(|cost| cost.abs()));
    let flow = smallest(&mut problem.arcs.ranges.iter().map(|range| range.high));
    ABSOLUTE_GAP * (price * flow).min(1.0 / problem.units.cost_unit())
}
