//! A box in rationals: its bound, the flows near its optimum, and the splits that cut that off.

use super::Explorer;
use crate::deadline::TimedOut;
use crate::model::Rational;
use crate::solve::spatial::bounding::settle::{Settled, Strength, settle};
use crate::solve::spatial::bounding::vast::VAST;
use crate::solve::spatial::branch::{self, Candidate, Precision};
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::heuristics::near_miss::HAIR;
use crate::solve::spatial::heuristics::rays;
use crate::solve::spatial::heuristics::restrict;
use crate::solve::spatial::misfits::Misfit;
use crate::solve::spatial::open_box::SolvedBox;

/// What a box asks of rationals.
#[derive(Clone, Copy)]
pub(super) enum Need {
    /// Floats have a bound and splits, but rationals may show a discrete split that they miss. The quicker LP will do.
    Splits,
    /// At every so many levels, also an exact flow near the optimum.
    Bound,
}

/// How to cut off the optimum of an exact LP.
pub(super) enum Splits {
    /// One of these.
    Ranges(Vec<Candidate>),
    Misfit(Misfit),
}

impl Explorer<'_, '_> {
    /// Bounds the box in rationals, and returns the splits that cut off that LP's optimum.
    #[cold]
    pub(super) fn settle(
        &mut self,
        solved: &mut SolvedBox,
        need: Need,
    ) -> Result<Splits, TimedOut> {
        let model = self.relaxation.model;
        let problem = model.problem;
        self.report.lps += 1;
        let (strength, wants_flow) = match need {
            Need::Splits => (Strength::Blends, false),
            Need::Bound => (self.strength_for(solved), self.is_due_for_rationals(solved)),
        };
        let (region, deadline) = (&solved.region, self.deadline);
        let (settled, evidence) = settle(model, region, &solved.path.met, strength, deadline)?;
        let (bound, points) = match settled {
            Settled::Empty => (f64::INFINITY, Vec::new()),
            Settled::Bounded(bound, point) => (bound, vec![point]),
            Settled::Ray { point, direction } => {
                self.look_for_a_ray(&point, &direction, wants_flow)?;
                let further = point.iter().zip(&direction).map(|(a, b)| a + b).collect();
                (f64::NEG_INFINITY, vec![direction, further, point])
            }
        };
        if bound > solved.bound {
            self.log(|prover, log| {
                prover.log_exact(log, region, &evidence, bound == f64::INFINITY)
            });
        }
        solved.bound = solved.bound.max(bound);
        solved.estimate = solved.bound;
        if let Some(known) = self.watch.within(&solved.region) {
            known.check_bound(bound, "an exact bound");
        }
        let relaxed = Vec::from_iter(points.iter().map(|flows| model.relaxed_point(flows)));
        let is_ray = bound == f64::NEG_INFINITY;
        let candidates = self.candidates_in_rationals(solved, &relaxed, is_ray);
        if bound.is_finite() && self.is_off_by_a_hair(&candidates) {
            self.try_exactly_like(&points[0], solved.bound)?;
        }
        // Such a point is wrong in kind, and the flows near it are poor.
        if bound.is_finite() && candidates.iter().any(Candidate::is_discrete) {
            return Ok(Splits::Ranges(candidates));
        }
        // A direction has no size, and so is no flow.
        for point in relaxed.iter().skip(usize::from(is_ray)) {
            self.consider(model.arcs(point), solved.path.depth);
        }
        let Some((flows, point)) = points.last().zip(relaxed.last()) else {
            return Ok(Splits::Ranges(candidates));
        };
        if solved.bound < self.cutoff() && (wants_flow || candidates.is_empty()) {
            self.try_near(flows, solved.bound)?;
        }
        if solved.bound < self.cutoff() {
            let direction = is_ray.then(|| &points[0][..]);
            if let Some(misfit) = self.better_misfit(solved, flows, direction, &candidates)? {
                return Ok(Splits::Misfit(misfit));
            }
        }
        let ranges = &solved.region.ranges;
        let is_hair = |own: &Candidate| own.error < HAIR;
        if problem.may_have_hairs && !is_ray && candidates.iter().all(is_hair) {
            let choices = branch::at_tight_limits(model, ranges, &solved.path, point);
            if !choices.is_empty() {
                return Ok(Splits::Ranges(choices));
            }
        }
        if !candidates.is_empty() {
            return Ok(Splits::Ranges(candidates));
        }
        let place = |arc: usize| Some(0.5 * point[arc]);
        Ok(Splits::Ranges(branch::away_from_zero(model, ranges, place)))
    }

    /// A misfit that is a better split than the `candidates`, at the exact `flows` or on their ray in `direction`.
    fn better_misfit(
        &self,
        solved: &SolvedBox,
        flows: &[Rational],
        direction: Option<&[Rational]>,
        candidates: &[Candidate],
    ) -> Result<Option<Misfit>, TimedOut> {
        if candidates.iter().any(Candidate::is_discrete) {
            return Ok(None);
        }
        if let Some(direction) = direction {
            return self.misfit_on_a_ray(solved, flows, direction);
        }
        // Pools on the walls of earlier misfits miss by ever less, so such splits can double the boxes for nothing.
        let has_plain_error = candidates.iter().any(Candidate::has_plain_error);
        let misfit = self.misfit_in_rationals(solved, flows)?;
        Ok(misfit.filter(|own| !(has_plain_error && own.is_joint_hair())))
    }

    /// Looks for real flows along the relaxed ray from `point`. With `is_thorough`, also for rays that are less like it.
    fn look_for_a_ray(
        &mut self,
        point: &[Rational],
        direction: &[Rational],
        is_thorough: bool,
    ) -> Result<(), TimedOut> {
        let (problem, deadline) = (self.relaxation.model.problem, self.deadline);
        if let Some(best) = self.best().filter(|_| is_thorough) {
            self.keep(rays::through(problem, best, deadline)?);
        }
        if self.best().is_some_and(Feasible::is_unbounded) {
            return Ok(());
        }
        let mut ray = rays::near(problem, point, direction, self.best(), deadline)?;
        // It takes an exact LP for each pool, so only small parts can afford it.
        if ray.is_none() && is_thorough && problem.mends_traces() {
            ray = rays::in_one_pool(problem, direction, deadline)?;
        }
        self.keep(ray);
        Ok(())
    }

    /// Whether an exact point with these `candidates` is no flow, but only for a hair.
    fn is_off_by_a_hair(&self, candidates: &[Candidate]) -> bool {
        let problem = self.relaxation.model.problem;
        let are_hairs = candidates.iter().all(|own| own.error < HAIR);
        problem.has_hairs_to_mend() && !candidates.is_empty() && are_hairs
    }

    /// Looks for a flow with about the splits or blends of the exact `flows`. The box has this `bound`.
    fn try_near(&mut self, flows: &[Rational], bound: f64) -> Result<(), TimedOut> {
        let (problem, deadline) = (self.relaxation.model.problem, self.deadline);
        let enough = restrict::enough_to_close(bound, self.demands.gap);
        let near = restrict::best_near(problem, flows, self.best(), enough, deadline)?;
        self.keep(near);
        if bound < self.cutoff() {
            self.keep(restrict::best_further_out(problem, flows, deadline)?);
        }
        Ok(())
    }

    /// Looks for a flow with the splits or blends of the exact `flows`, to the last digit. The box has this `bound`.
    fn try_exactly_like(&mut self, flows: &[Rational], bound: f64) -> Result<(), TimedOut> {
        if bound < self.cutoff() {
            let problem = self.relaxation.model.problem;
            let enough = restrict::enough_to_close(bound, self.demands.gap);
            self.keep(restrict::best_exactly_like(
                problem,
                flows,
                enough,
                self.deadline,
            )?);
        }
        Ok(())
    }

    /// The strong LP pays only where floats have a bound that they cannot prove, where they lack the products
    /// of a vast pool, or after a stall. Without products, splits of amounts only shave the bound.
    fn strength_for(&self, solved: &SolvedBox) -> Strength {
        let is_vast = |&total: &usize| solved.region.ranges[total].high >= VAST;
        let has_vast_pool = self.relaxation.model.totals.iter().any(is_vast);
        match solved.bound < solved.estimate || has_vast_pool || solved.path.has_stalled {
            true => Strength::Products,
            false => Strength::Blends,
        }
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
}
