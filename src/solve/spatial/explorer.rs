//! Depth-first exploration of one subtree: tighten each box, bound it, and split it.

use std::sync::Arc as Shared;

use super::bounding::relaxation::{Relaxation, Solver};
use super::bounding::settle::{Settled, Strength, settle};
use super::bounding::tighten::{Empty, Narrowing};
use super::bounding::vast::VAST;
use super::branch::{self, Candidate, Split};
use super::formulation::flows::{Feasible, TRACE};
use super::heuristics::restrict;
use super::heuristics::vouch::vouched;
use super::open_box::{OpenBox, SolvedBox};
use super::proof::{Log, Prover};
use super::pseudo_costs::{Observation, PseudoCosts};
use super::watch::Watch;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::sparse::{LpStatus, Range};
use crate::solve::Effort;
use crate::solve::gap::Gap;

/// About what an LP in rationals costs, in the simplex's units of work.
const WORK_PER_EXACT_ROUTE: u64 = 10_000;

#[derive(Default)]
pub struct Report {
    /// A flow that is better than the one the exploration began with.
    pub best: Option<Feasible>,
    pub open: Vec<OpenBox>,
    /// The bounds of the boxes that could not be split.
    pub abandoned: Vec<f64>,
    pub observations: Vec<Observation>,
    /// The arcs of the last relaxed optimum, from which to search locally.
    pub relaxed_flow: Option<Vec<f64>>,
    pub log: Log,
    pub nodes: u64,
    pub lps: u64,
    pub work: u64,
    /// The part of that which was in rationals.
    pub exact_work: u64,
}

pub struct Explorer<'a, 'model> {
    pub relaxation: &'a Relaxation<'a>,
    pub watch: &'a Watch<'a>,
    pub prover: Option<&'a Prover<'a>>,
    pub solver: &'a mut Solver<'model>,
    pub gap: Gap,
    pub deadline: Deadline<'a>,
    pub pseudo_costs: PseudoCosts,
    pub incumbent: Option<&'a Feasible>,
    pub report: Report,
}

impl Explorer<'_, '_> {
    /// Explores below `root` for at most `budget` nodes. With `may_split` false, only solves it.
    pub fn explore(mut self, root: OpenBox, budget: u64, may_split: bool) -> Report {
        let mut stack = vec![root];
        while self.report.nodes < budget
            && let Some(node) = stack.pop()
        {
            if node.bound >= self.cutoff() {
                self.close();
                continue;
            }
            self.report.nodes += 1;
            let children = match self.solve(&node) {
                None => Vec::new(),
                Some((solved, end)) if may_split && !self.deadline.passed() => {
                    self.split(solved, end)
                }
                Some((solved, _)) => {
                    stack.push(OpenBox::again(solved));
                    break;
                }
            };
            if children.is_empty() {
                self.close();
            }
            stack.extend(children);
        }
        self.report.open = stack;
        self.report.lps += std::mem::take(&mut self.solver.lps);
        self.report.work += std::mem::take(&mut self.solver.simplex.work);
        self.report
    }

    /// Writes to the certificate, if there is one.
    fn log(&mut self, write: impl FnOnce(&Prover, &mut Log)) {
        if let Some(prover) = self.prover {
            write(prover, &mut self.report.log);
        }
    }

    fn close(&mut self) {
        self.log(|_, log| log.close());
    }

    fn effort(&self) -> &Effort {
        self.relaxation.model.problem.effort
    }

    fn best(&self) -> Option<&Feasible> {
        self.report.best.as_ref().or(self.incumbent)
    }

    fn best_cost(&self) -> f64 {
        self.best().map_or(f64::INFINITY, |best| best.cost)
    }

    fn cutoff(&self) -> f64 {
        self.gap.cutoff(self.best_cost())
    }

    /// `None` if the box holds no flow below the cutoff.
    fn solve(&mut self, node: &OpenBox) -> Option<(SolvedBox, LpStatus)> {
        let mut solved = SolvedBox::clone(&node.parent);
        solved.path.depth += 1;
        solved.bound = node.bound;
        if let Some((candidate, 0)) = node.origin
            && let Split::Limit(choice) = candidate.split
        {
            solved.path.met.push(choice);
        }
        self.log(|_, log| log.append(&node.prelude));
        let end = self.bound(&mut solved, &node.imposed).ok();
        let reached = end.map_or(self.cutoff(), |_| solved.estimate);
        let gain = reached - node.parent.estimate;
        if let Some((candidate, side)) = node.origin.filter(|_| gain.is_finite()) {
            let observation = Observation {
                candidate,
                side,
                gain: gain.max(0.0),
            };
            self.pseudo_costs.record(observation);
            self.report.observations.push(observation);
        }
        Some((solved, end?))
    }

    fn bound(
        &mut self,
        solved: &mut SolvedBox,
        imposed: &[(usize, Range)],
    ) -> Result<LpStatus, Empty> {
        let model = self.relaxation.model;
        let mut narrowing = Narrowing::new(&mut solved.region.ranges);
        for &(variable, range) in imposed {
            let imposed = narrowing.impose(variable, range);
            imposed
                .inspect_err(|Empty| self.log(|prover, log| prover.log_crossed(log, variable)))?;
        }
        self.propagate(narrowing)?;
        if model.problem.is_large() && self.deadline.passed() {
            return Ok(LpStatus::Stopped);
        }
        let end = self
            .solver
            .solve(&mut solved.region, self.cutoff(), self.deadline);
        if let Some(prover) = self
            .prover
            .filter(|_| self.solver.safe.bound > solved.bound)
        {
            prover.log_lp(&mut self.report.log, self.solver);
        }
        solved.bound = solved.bound.max(self.solver.safe.bound);
        solved.estimate = solved.bound.max(self.solver.estimate);
        if let Some(known) = self.watch.within(&solved.region.ranges) {
            known.check_lp(self.solver.program(), &self.solver.safe);
            known.check_bound(solved.bound, "a box's bound");
        }
        if end == LpStatus::Optimal && solved.estimate < self.cutoff() {
            let arcs = model
                .problem
                .cleaned(model.arcs(self.solver.simplex.point()), TRACE);
            self.consider(&arcs);
            self.report.relaxed_flow = Some(arcs);
        }
        if solved.bound >= self.cutoff() {
            return Err(Empty);
        }
        if end == LpStatus::Optimal && self.effort().reduced_cost_tightening {
            let mut narrowing = Narrowing::new(&mut solved.region.ranges);
            narrowing.apply_slopes(&self.solver.safe, self.cutoff())?;
            self.propagate(narrowing)?;
        }
        Ok(end)
    }

    fn propagate(&mut self, mut narrowing: Narrowing) -> Result<(), Empty> {
        let known = self.watch.within(narrowing.ranges);
        let outcome = match self.prover {
            Some(prover) => prover.propagate(&mut self.report.log, &mut narrowing),
            None => self.relaxation.propagator.propagate(&mut narrowing),
        };
        if let Some(known) = known {
            known.check_ranges(outcome.is_ok().then_some(narrowing.ranges), "propagation");
        }
        outcome
    }

    fn consider(&mut self, arcs: &[f64]) {
        let problem = self.relaxation.model.problem;
        self.keep(problem.feasible(arcs, self.best_cost()));
    }

    fn keep(&mut self, found: Option<Feasible>) {
        let problem = self.relaxation.model.problem;
        let vouch = |found| vouched(problem, found, self.best(), self.gap, self.deadline);
        if let Some(better) = found.and_then(vouch) {
            self.report.best = Some(better);
        }
    }

    /// The children of a box that was just solved, the more promising one last.
    fn split(&mut self, mut solved: SolvedBox, end: LpStatus) -> Vec<OpenBox> {
        let model = self.relaxation.model;
        // A proof has no absolute gap in which the shift of vast flows' costs could hide.
        let cost = match self.prover {
            Some(_) => self.solver.unshifted_cost(),
            None => self.solver.simplex.cost(),
        };
        let room = self.cutoff() - solved.estimate;
        let is_sharp = cost < self.cutoff() && room > 0.0 && cost - solved.estimate < 0.5 * room;
        let mut candidates = Vec::new();
        if end == LpStatus::Optimal && is_sharp {
            candidates = self.candidates(&solved, self.solver.simplex.point(), TRACE);
        }
        let is_reliable = !candidates.is_empty();
        let is_due = solved.path.depth % self.effort().levels_per_exact_bound == 2;
        let wants_bound = is_due && solved.bound < solved.estimate;
        if (!is_reliable || wants_bound) && model.problem.allows_rationals() {
            let exact = self.settle(&mut solved, is_due).unwrap_or_default();
            if !is_reliable {
                candidates = exact;
            }
        }
        if solved.bound >= self.cutoff() {
            return Vec::new();
        }
        if candidates.is_empty() && self.deadline.passed() {
            return vec![OpenBox::again(solved)];
        }
        if candidates.is_empty() {
            candidates.extend(branch::bisection(model, &solved.region.ranges));
        }
        if candidates.is_empty() || solved.path.depth > self.effort().deepest {
            self.report.abandoned.push(solved.bound);
            return Vec::new();
        }
        // The top of such a tree is best spent on the blends. A box that stays open far below it
        // needs the usual care.
        if solved.path.depth <= self.effort().levels_for_blends && model.has_few_blends() {
            branch::prefer_blends(model, &solved.region.ranges, &mut candidates);
        }
        let best = self.pseudo_costs.best_of(candidates);
        best.map_or(Vec::new(), |best| self.children(&Shared::new(solved), best))
    }

    fn candidates(&self, solved: &SolvedBox, point: &[f64], trace: f64) -> Vec<Candidate> {
        let model = self.relaxation.model;
        branch::candidates(model, &solved.region.ranges, &solved.path, point, trace)
    }

    /// Bounds the box in rationals, and returns the splits that cut off that LP's optimum. With
    /// `wants_flow`, also looks for an exact flow near it.
    #[cold]
    fn settle(
        &mut self,
        solved: &mut SolvedBox,
        wants_flow: bool,
    ) -> Result<Vec<Candidate>, TimedOut> {
        let model = self.relaxation.model;
        let problem = model.problem;
        self.report.lps += 1;
        let work = WORK_PER_EXACT_ROUTE * model.route_variables.len() as u64;
        self.report.work += work;
        self.report.exact_work += work;
        // The strong LP pays only where floats have a bound that they cannot prove, or where they
        // lack the products of a vast pool.
        let is_vast = |&total: &usize| solved.region.ranges[total].high >= VAST;
        let strength = match solved.bound < solved.estimate || model.totals.iter().any(is_vast) {
            true => Strength::Products,
            false => Strength::Blends,
        };
        let (ranges, deadline) = (&solved.region.ranges, self.deadline);
        let (settled, evidence) = settle(model, ranges, &solved.path.met, strength, deadline)?;
        let (bound, points) = match settled {
            Settled::Empty => (f64::INFINITY, Vec::new()),
            Settled::Bounded(bound, point) => (bound, vec![point]),
            Settled::Ray { point, direction } => {
                self.keep(restrict::ray_near(
                    problem,
                    &point,
                    &direction,
                    self.best(),
                    deadline,
                )?);
                let further = point.iter().zip(&direction).map(|(a, b)| a + b).collect();
                (f64::NEG_INFINITY, vec![direction, further, point])
            }
        };
        if bound > solved.bound {
            self.log(|prover, log| {
                prover.log_exact(log, ranges, &evidence, bound == f64::INFINITY)
            });
        }
        solved.bound = solved.bound.max(bound);
        solved.estimate = solved.bound;
        if let Some(known) = self.watch.within(&solved.region.ranges) {
            known.check_bound(bound, "an exact bound");
        }
        let mut candidates = Vec::new();
        if bound == f64::NEG_INFINITY && solved.path.depth >= self.effort().levels_for_rays {
            let direction = model.relaxed_point(&points[0]);
            let place = |arc: usize| (direction[arc] > 0.0).then_some(1.0);
            candidates = branch::away_from_zero(model, &solved.region.ranges, place);
        }
        for flows in &points {
            let point = model.relaxed_point(flows);
            self.consider(model.arcs(&point));
            if candidates.is_empty() {
                candidates = self.candidates(solved, &point, 0.0);
                // A ray, or a point far out, lies beyond any split of an unlimited amount.
                candidates.retain(|own| solved.region.ranges[own.variable].high < VAST);
            }
        }
        if let Some(flows) = points.last()
            && solved.bound < self.cutoff()
            && (wants_flow || candidates.is_empty())
        {
            self.keep(restrict::best_near(problem, flows, self.best(), deadline)?);
        }
        if let Some(flows) = points.last().filter(|_| candidates.is_empty()) {
            let point = model.relaxed_point(flows);
            let place = |arc: usize| Some(0.5 * point[arc]);
            candidates = branch::away_from_zero(model, &solved.region.ranges, place);
        }
        Ok(candidates)
    }

    fn children(&mut self, parent: &Shared<SolvedBox>, candidate: Candidate) -> Vec<OpenBox> {
        let sides = candidate.children(self.relaxation.model, &parent.region.ranges);
        if let Some(known) = self.watch.within(&parent.region.ranges) {
            known.check_children(&sides);
        }
        let sides = sides.into_iter().enumerate();
        let child = |(side, imposed)| OpenBox {
            parent: parent.clone(),
            imposed,
            origin: Some((candidate, side)),
            bound: parent.bound,
            estimate: parent.estimate,
            name: 0,
            prelude: String::new(),
        };
        let mut children: Vec<OpenBox> = sides.map(child).collect();
        let [first, second] = self.pseudo_costs.expected_gains(&candidate);
        // The child that is explored first.
        let next = if first < second { 0 } else { 1 };
        self.log(|prover, log| match candidate.split {
            Split::At(_) => prover.log_split(log, children[next].imposed[0]),
            Split::Limit(choice) => {
                let ends = [0, 1].map(|side| children[side].imposed[0].1);
                let ranges = &parent.region.ranges;
                let [meets, breaks] = prover.log_choice(log, choice, ranges, ends, next == 0);
                (children[0].prelude, children[1].prelude) = (meets, breaks);
            }
        });
        children.swap(next, 1);
        children
    }
}
