//! What becomes of a box whose LP leaves it open: a bound in rationals where floats fail, and a split.

use std::sync::Arc as Shared;

use super::Explorer;
use crate::deadline::TimedOut;
use crate::lp::sparse::{LpStatus, PRIMAL_TOLERANCE};
use crate::solve::spatial::bounding::settle::{Settled, Strength, settle};
use crate::solve::spatial::bounding::vast::VAST;
use crate::solve::spatial::branch::{self, Candidate, Precision, Split};
use crate::solve::spatial::heuristics::restrict::{self, NEVER_ENOUGH};
use crate::solve::spatial::open_box::{OpenBox, SolvedBox};

/// About what an LP in rationals costs, in the simplex's units of work.
const WORK_PER_EXACT_ROUTE: u64 = 10_000;
/// An error sums several products, each of which the simplex may miss by its tolerance. A smaller one
/// can therefore outlast any split in floats.
const LEAST_VISIBLE_ERROR: f64 = 10.0 * PRIMAL_TOLERANCE;

impl Explorer<'_, '_> {
    /// The children of a box that was just solved, the more promising one last.
    pub(super) fn split(&mut self, mut solved: SolvedBox, end: LpStatus) -> Vec<OpenBox> {
        let model = self.relaxation.model;
        let mut candidates = self.candidates_in_floats(&solved, end);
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
        let parent = Shared::new(solved);
        let best = self.choose(&parent, candidates, is_reliable);
        self.children(&parent, best)
    }

    /// The splits that cut off the optimum of the LP just solved. None if floats cannot be trusted here.
    fn candidates_in_floats(&self, solved: &SolvedBox, end: LpStatus) -> Vec<Candidate> {
        // A proof has no absolute gap in which the shift of vast flows' costs could hide.
        let cost = match self.prover {
            Some(_) => self.solver.unshifted_cost(),
            None => self.solver.simplex.cost(),
        };
        let room = self.cutoff() - solved.estimate;
        let is_sharp = cost < self.cutoff() && room > 0.0 && cost - solved.estimate < 0.5 * room;
        if end != LpStatus::Optimal || !is_sharp {
            return Vec::new();
        }
        let point = self.solver.simplex.point();
        if solved.path.has_stalled {
            let exclusive = self.exclusive(solved, point, Precision::FLOATS);
            if !exclusive.is_empty() {
                return exclusive;
            }
        }
        let candidates = self.candidates(solved, point, Precision::FLOATS);
        let is_noise = candidates.iter().all(|own| own.error < LEAST_VISIBLE_ERROR);
        let problem = self.relaxation.model.problem;
        if is_noise && solved.path.has_stalled && problem.allows_rationals() {
            return Vec::new();
        }
        candidates
    }

    /// One of the `candidates`, of which there must be some. They can be tried only if floats are reliable.
    fn choose(
        &mut self,
        parent: &Shared<SolvedBox>,
        mut candidates: Vec<Candidate>,
        is_reliable: bool,
    ) -> Candidate {
        let (model, effort, path) = (self.relaxation.model, self.effort(), &parent.path);
        // The top of such a tree is best spent on the blends. A box that stays open far below it
        // needs the usual care.
        if path.depth <= effort.levels_for_blends && model.has_few_blends() {
            branch::prefer_blends(model, &parent.region.ranges, &mut candidates);
        }
        path.give_others_a_turn(effort.most_repeated_splits, &mut candidates);
        let is_stuck = path.has_stalled && path.depth > effort.levels_before_widest;
        if is_stuck
            && !is_reliable
            && parent.bound.is_finite()
            && let Some(widest) = branch::widest_blend(model, &parent.region.ranges, &candidates)
        {
            return widest;
        }
        let mut ranked = self.pseudo_costs.ranked(candidates);
        ranked.truncate(effort.trials_per_stall);
        // Splits that all gain a little never stall, though another variable might close the box.
        let period = effort.levels_per_trial;
        let is_due = path.depth >= 2 * period && path.depth.is_multiple_of(period);
        // On a large network, trials would take the local search's time.
        let may_try = is_reliable && !model.problem.is_large();
        match (path.has_stalled || is_due) && may_try && ranked.len() > 1 {
            true => self.best_by_trial(parent, &ranked),
            false => ranked[0],
        }
    }

    fn candidates(
        &self,
        solved: &SolvedBox,
        point: &[f64],
        precision: Precision,
    ) -> Vec<Candidate> {
        let model = self.relaxation.model;
        branch::candidates(model, &solved.region.ranges, &solved.path, point, precision)
    }

    /// These come before other splits: there are only so many, and they leave no trace behind.
    fn exclusive(&self, solved: &SolvedBox, point: &[f64], precision: Precision) -> Vec<Candidate> {
        let problem = self.relaxation.model.problem;
        let exclusions = problem.exclusions(self.deadline).unwrap_or_default();
        branch::exclusive(exclusions, &solved.region.ranges, point, precision)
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
        let relaxed = Vec::from_iter(points.iter().map(|flows| model.relaxed_point(flows)));
        let candidates = self.candidates_in_rationals(solved, &relaxed, bound == f64::NEG_INFINITY);
        for point in &relaxed {
            self.consider(model.arcs(point));
        }
        let Some((flows, point)) = points.last().zip(relaxed.last()) else {
            return Ok(candidates);
        };
        if solved.bound < self.cutoff() && (wants_flow || candidates.is_empty()) {
            let near = restrict::best_near(problem, flows, self.best(), NEVER_ENOUGH, deadline)?;
            self.keep(near);
            self.keep(restrict::best_further_out(problem, flows, deadline)?);
        }
        if !candidates.is_empty() {
            return Ok(candidates);
        }
        let place = |arc: usize| Some(0.5 * point[arc]);
        Ok(branch::away_from_zero(model, &solved.region.ranges, place))
    }

    /// The splits that cut off one of an exact LP's `points`. With `is_ray`, the first is a direction.
    fn candidates_in_rationals(
        &self,
        solved: &SolvedBox,
        points: &[Vec<f64>],
        is_ray: bool,
    ) -> Vec<Candidate> {
        let ranges = &solved.region.ranges;
        let exclusive = |point: &Vec<f64>| self.exclusive(solved, point, Precision::RATIONALS);
        let mut candidates = Vec::from_iter(points.iter().flat_map(exclusive));
        let is_old_ray = is_ray && solved.path.depth >= self.effort().levels_for_rays;
        if is_old_ray && candidates.is_empty() {
            let place = |arc: usize| (points[0][arc] > 0.0).then_some(1.0);
            candidates = branch::away_from_zero(self.relaxation.model, ranges, place);
        }
        for point in points {
            if candidates.is_empty() {
                candidates = self.candidates(solved, point, Precision::RATIONALS);
                // A ray, or a point far out, lies beyond any split of an unlimited amount.
                candidates.retain(|own| ranges[own.variable].high < VAST);
            }
        }
        candidates
    }

    pub(super) fn children(
        &mut self,
        parent: &Shared<SolvedBox>,
        candidate: Candidate,
    ) -> Vec<OpenBox> {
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
        self.log(|prover, log| {
            let ranges = &parent.region.ranges;
            let preludes = match candidate.split {
                Split::At(_) => return prover.log_split(log, children[next].imposed[0]),
                Split::Either(number) => prover.log_exclusion(log, number, ranges, next == 0),
                Split::Limit(choice) => {
                    let ends = [0, 1].map(|side| children[side].imposed[0].1);
                    prover.log_choice(log, choice, ranges, ends, next == 0)
                }
            };
            [children[0].prelude, children[1].prelude] = preludes;
        });
        children.swap(next, 1);
        children
    }
}
