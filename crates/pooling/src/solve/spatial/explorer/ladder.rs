//! The ladder that takes a box from floats to rationals. A step is taken only if those before it have neither closed
//! the box nor shown a split that can be trusted. No step depends on the size of the network.
//!
//! 1. *Clashes*: the LP's optimum uses arcs that a failed repair has shown never to flow together.
//! 2. *Floats*: the splits that cut off that optimum, if floats see plainly what is wrong with it.
//! 3. *Rationals*: the box's LP solved exactly. Its optimum or its ray is repaired, and shows what is really broken.
//! 4. *Bisection* of the widest blend.
//!
//! A box that outlasts them all is given up, and its bound stays in the answer's.
//!
//! Floats split exactly at an output's limit, or else on a share, a quality or a delivery, by
//! pseudo-costs. Rationals are taken when floats prove too little, or when the last split stalled
//! beside an error under 1e-7 or an unrepaired hint.

use super::Explorer;
use crate::deadline::TimedOut;
use crate::lp::sparse::LpStatus;
use crate::model::Rational;
use crate::solve::spatial::bounding::settle::{Settled, settle};
use crate::solve::spatial::bounding::vast::VAST;
use crate::solve::spatial::branch::{self, Candidate, Relaxed};
use crate::solve::spatial::formulation::flows::TRACE;
use crate::solve::spatial::misfits::{self, Clash, Misfit};
use crate::solve::spatial::open_box::SolvedBox;
use crate::solve::spatial::repair::Start;

/// A smaller error can outlast any split in floats, since the simplex may miss each product by its tolerance.
const LEAST_VISIBLE_ERROR: f64 = 1e-7;

/// So far along a ray, its start changes the blends by less than floats see.
const FAR: u64 = 1 << 40;

/// What is to become of a box.
pub(super) enum Verdict {
    Closed,
    Clash(Clash),
    /// At one of these.
    Split(Vec<Candidate>),
    Misfit(Misfit),
    GivenUp,
}

impl Explorer<'_, '_> {
    /// For a box whose LP in floats has just ended, and left it open.
    pub(super) fn climb(
        &mut self,
        solved: &mut SolvedBox,
        end: LpStatus,
    ) -> Result<Verdict, TimedOut> {
        if solved.path.depth > self.effort().deepest {
            return Ok(Verdict::GivenUp);
        }
        let model = self.relaxation.model;
        if end == LpStatus::Optimal {
            let point = self.solver.simplex.point();
            let arcs = model.problem.cleaned(model.arcs(point), TRACE);
            if let Some(clash) = self.clash_at(solved, &arcs) {
                return Ok(Verdict::Clash(clash.clone()));
            }
            let relaxed = Relaxed::in_floats(model, point, arcs);
            let candidates =
                branch::candidates(model, &solved.region.ranges, &solved.path, &relaxed);
            if self.is_sharp(solved) && self.can_trust(solved, &candidates) {
                return Ok(Verdict::Split(candidates));
            }
        }
        Ok(match self.in_rationals(solved)? {
            _ if solved.bound >= self.cutoff() => Verdict::Closed,
            Verdict::Split(exact) if exact.is_empty() => {
                let halves = branch::bisection(model, &solved.region.ranges);
                halves.map_or(Verdict::GivenUp, |split| Verdict::Split(vec![split]))
            }
            verdict => verdict,
        })
    }

    fn clash_at(&self, solved: &SolvedBox, arcs: &[f64]) -> Option<&Clash> {
        // The simplex may leave a range by its tolerance, and an arc is shut only once.
        let is_open = |arc: usize| arcs[arc] > 0.0 && solved.region.ranges[arc].high > 0.0;
        self.report
            .findings
            .clashes()
            .find(|clash| clash.arcs().all(is_open))
    }

    /// Whether the LP's cost is near what it proves. If not, no split in floats can raise the bound.
    fn is_sharp(&self, solved: &SolvedBox) -> bool {
        // A proof has no absolute gap in which the shift of vast flows' costs could hide.
        let cost = match self.prover {
            Some(_) => self.solver.unshifted_cost(),
            None => self.solver.simplex.cost(),
        };
        let room = self.cutoff() - solved.estimate;
        cost < self.cutoff() && room > 0.0 && cost - solved.estimate < 0.5 * room
    }

    /// After a stall, floats may be blind to what holds the bound down.
    fn can_trust(&self, solved: &SolvedBox, candidates: &[Candidate]) -> bool {
        let is_plain = branch::largest_error(candidates) >= LEAST_VISIBLE_ERROR
            && !self.report.findings.is_held_down(solved.estimate);
        !candidates.is_empty() && (!solved.path.has_stalled || is_plain || has_a_case(candidates))
    }

    #[cold]
    fn in_rationals(&mut self, solved: &mut SolvedBox) -> Result<Verdict, TimedOut> {
        let model = self.relaxation.model;
        self.report.lps += 1;
        let (region, met, cutoff) = (&solved.region, &solved.path.met, self.cutoff());
        let (settled, evidence) = settle(model, region, met, cutoff, self.deadline)?;
        let bound = settled.bound();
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
        let (starts, points) = match settled {
            Settled::Bounded(_, flows) => {
                (vec![Start::of_routes(model.problem, &flows)], vec![flows])
            }
            Settled::Ray { point, direction } => {
                let starts = Start::of_ray(model.problem, &point, &direction);
                let far_out =
                    |(start, step): (Rational, &Rational)| start + step * Rational::from(FAR);
                let far_out = point.into_iter().zip(&direction).map(far_out).collect();
                (starts.into(), vec![direction, far_out])
            }
            Settled::Empty => return Ok(Verdict::Closed),
        };
        for start in &starts {
            if solved.bound < self.cutoff() {
                self.report
                    .findings
                    .repair(model, start, bound, self.deadline)?;
            }
        }
        for flows in &points {
            if solved.bound < self.cutoff()
                && let Some(verdict) = self.cutting_off(solved, flows)?
            {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Split(Vec::new()))
    }

    /// A split that cuts off the exact route `flows`. Those between two cases come first: there are only so many.
    fn cutting_off(
        &self,
        solved: &SolvedBox,
        flows: &[Rational],
    ) -> Result<Option<Verdict>, TimedOut> {
        let (model, ranges, path) = (self.relaxation.model, &solved.region.ranges, &solved.path);
        let point = model.relaxed_point(flows);
        let relaxed = Relaxed::in_rationals(model, &point, flows);
        let mut candidates = branch::candidates(model, ranges, path, &relaxed);
        // A ray, or a point far out, lies beyond any split of an unlimited amount.
        candidates.retain(|split| ranges[split.variable].high < VAST);
        if self.effort().misfits && !has_a_case(&candidates) {
            let may_be_joint = path.joint_misfits < self.effort().joint_misfits;
            let found = misfits::at_exact_point(
                model,
                ranges,
                flows,
                &relaxed.broken,
                may_be_joint,
                self.deadline,
            )?;
            if let Some(misfit) = found {
                return Ok(Some(Verdict::Misfit(misfit)));
            }
        }
        Ok((!candidates.is_empty()).then_some(Verdict::Split(candidates)))
    }
}

fn has_a_case(candidates: &[Candidate]) -> bool {
    candidates.iter().any(Candidate::is_discrete)
}
