//! What a tree knows of flows: its incumbent, and the hints that no exact flow has matched.

use std::sync::Arc as Shared;

use super::formulation::flows::Hint;
use super::formulation::model::Model;
use super::formulation::problem::Problem;
use super::incumbent::Incumbent;
use super::misfits::Clash;
use super::repair::{self, Start};
use crate::deadline::{Deadline, TimedOut};
use crate::model::check::cost_if_feasible;
use crate::model::{Flow, to_f64};
use crate::solve::gap::{Gap, spatial_tolerance};

/// As shares of the gap: the least gain for which a hint is repaired, and what its repair may lose without a
/// further try.
const LEAST_GAIN: f64 = 1e-3;
const REPAIR_LOSS: f64 = 0.05;

/// A flow that holds only to [`spatial_tolerance`]. It closes no box.
pub struct Approximate {
    pub flow: Flow,
    pub cost: f64,
}

/// Costs are in scaled units.
#[derive(Clone)]
pub struct Findings {
    pub gap: Gap,
    best: Option<Shared<Incumbent>>,
    /// The cost of the last hint whose repair failed. The same one comes up in box after box.
    last_failure: f64,
    clashes: Vec<Shared<Clash>>,
    /// The least cost of a *mirage*: a hint with neither a repair nor a clash. Floats cannot bound a box with one above
    /// its cost.
    mirage: f64,
    /// The cheapest mirage that is within the tolerance.
    approximate: Option<Shared<Approximate>>,
}

impl Findings {
    pub fn new(problem: &Problem, gap: Gap) -> Self {
        Self {
            gap,
            best: Incumbent::checked(problem, problem.network.no_flow()).map(Shared::new),
            last_failure: f64::INFINITY,
            clashes: Vec::new(),
            mirage: f64::INFINITY,
            approximate: None,
        }
    }

    pub fn best(&self) -> Option<&Incumbent> {
        self.best.as_deref()
    }

    pub fn cost(&self) -> f64 {
        self.best().map_or(f64::INFINITY, Incumbent::cost)
    }

    /// A box whose bound reaches this is closed.
    pub fn cutoff(&self) -> f64 {
        self.gap.cutoff(self.cost())
    }

    /// `None` unless it is cheaper than the incumbent by more than the gap.
    pub fn approximate(&self) -> Option<&Approximate> {
        let approximate = self.approximate.as_deref();
        approximate.filter(|found| found.cost < self.cutoff())
    }

    /// What a box with this `bound` must reach next: the approximate flow's cutoff, and then the incumbent's.
    pub fn target(&self, bound: f64) -> f64 {
        let nearer = self.approximate().map(|found| self.gap.cutoff(found.cost));
        nearer
            .filter(|&target| bound < target)
            .unwrap_or(self.cutoff())
    }

    pub fn clashes(&self) -> impl Iterator<Item = &Clash> {
        self.clashes.iter().map(|clash| &**clash)
    }

    /// Whether a mirage accounts for most of the way from `bound` to its target.
    pub fn is_held_down(&self, bound: f64) -> bool {
        let target = self.target(bound);
        self.mirage < target && self.mirage - bound <= target - self.mirage
    }

    /// Repairs `hint`, if that could gain anything.
    pub fn offer(&mut self, model: &Model, hint: &Hint, deadline: Deadline) {
        let least_gain = LEAST_GAIN * self.gap.allowed(hint.cost);
        let is_new = (hint.cost - self.last_failure).abs() > least_gain;
        if is_new && hint.cost < self.cost() - least_gain {
            let start = Start::of_hint(model.problem, hint);
            // Out of time, the hint is only dropped.
            self.repair(model, &start, hint.cost, deadline).ok();
        }
    }

    /// Turns `start`, whose `cost` is hoped for, into an exact flow, a ray, or a reason to split.
    pub fn repair(
        &mut self,
        model: &Model,
        start: &Start,
        cost: f64,
        deadline: Deadline,
    ) -> Result<(), TimedOut> {
        let problem = model.problem;
        let enough = match cost.is_finite() {
            true => cost + REPAIR_LOSS * self.gap.allowed(cost),
            false => cost,
        };
        let (best, clashes) = repair::near(model, start, enough, deadline);
        self.keep(best.map(Shared::new));
        let clashes = clashes?;
        let Some(hint) = start.hint.as_ref().filter(|hint| hint.cost < self.cutoff()) else {
            return Ok(());
        };
        self.last_failure = hint.cost;
        if clashes.is_empty() {
            self.mirage = self.mirage.min(hint.cost);
            let flow = repair::balanced(problem, &hint.arcs, repair::ROUNDING);
            if let Ok(cost) = cost_if_feasible(problem.network, &flow, spatial_tolerance()) {
                let cost = to_f64(&cost) / problem.units.cost_unit();
                self.keep_approximate(Some(Shared::new(Approximate { flow, cost })));
            }
            return Ok(());
        }
        // The rest of the flow may well be real.
        let mut arcs = hint.arcs.clone();
        clashes.iter().for_each(|clash| arcs[clash.last.0] = 0.0);
        self.keep_clashes(clashes.into_iter().map(Shared::new));
        if let Some(rest) = problem.hint(&problem.cleaned(&arcs, 0.0), self.cost()) {
            self.offer(model, &rest, deadline);
        }
        Ok(())
    }

    /// Forgets the approximate flow if no real flow can be that cheap.
    pub fn refute_below(&mut self, bound: f64) {
        self.approximate
            .take_if(|found| found.cost < self.gap.cutoff(bound));
    }

    pub fn merge(&mut self, other: Self) {
        self.keep(other.best);
        self.keep_approximate(other.approximate);
        self.mirage = self.mirage.min(other.mirage);
        self.last_failure = other.last_failure;
        self.keep_clashes(other.clashes);
    }

    fn keep(&mut self, found: Option<Shared<Incumbent>>) {
        if found.as_ref().is_some_and(|new| new.cost() < self.cost()) {
            self.best = found;
        }
    }

    fn keep_clashes(&mut self, found: impl IntoIterator<Item = Shared<Clash>>) {
        for clash in found {
            if !self.clashes.contains(&clash) {
                self.clashes.push(clash);
            }
        }
    }

    fn keep_approximate(&mut self, found: Option<Shared<Approximate>>) {
        let both = self.approximate.take().into_iter().chain(found);
        self.approximate = both.min_by(|a, b| a.cost.total_cmp(&b.cost));
    }
}
