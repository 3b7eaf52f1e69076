//! The split of a box at a [`Misfit`].

use std::sync::Arc as Shared;

use super::Explorer;
use crate::deadline::TimedOut;
use crate::lp::sparse::Range;
use crate::model::Rational;
use crate::solve::spatial::branch::Candidate;
use crate::solve::spatial::misfits::{Misfit, Point};
use crate::solve::spatial::open_box::{OpenBox, SolvedBox};

/// So far along a ray, its start changes the blends by less than a hair.
const FAR: u64 = 1 << 40;

impl Explorer<'_, '_> {
    /// A misfit of the LP just solved, whose point has these `candidates`. It takes a small LP in rationals for each
    /// broken output, so it is looked for only where splits of ranges are of little use.
    pub(super) fn misfit_in_floats(
        &self,
        solved: &SolvedBox,
        candidates: &[Candidate],
    ) -> Option<Misfit> {
        let model = self.relaxation.model;
        let is_needed = solved.path.has_stalled || model.problem.has_faint_minimums();
        let has_only_ranges =
            !candidates.is_empty() && !candidates.iter().any(Candidate::is_discrete);
        if !is_needed || !has_only_ranges || !self.may_slant(solved) {
            return None;
        }
        let point = Point::in_floats(model, &solved.region.ranges, self.solver.simplex.point());
        point.misfit(&solved.path, self.deadline).ok()?
    }

    /// A misfit of the exact route `flows`.
    pub(super) fn misfit_in_rationals(
        &self,
        solved: &SolvedBox,
        flows: &[Rational],
    ) -> Result<Option<Misfit>, TimedOut> {
        if !self.may_slant(solved) {
            return Ok(None);
        }
        let point = Point::in_rationals(self.relaxation.model, &solved.region.ranges, flows);
        point.misfit(&solved.path, self.deadline)
    }

    /// A misfit far along the relaxed ray from `point`. The pools on a ray tend to its blends, and with those they may
    /// be unable to meet some output's minimum. Splits of ranges would only close in on such a blend.
    pub(super) fn misfit_on_a_ray(
        &self,
        solved: &SolvedBox,
        point: &[Rational],
        direction: &[Rational],
    ) -> Result<Option<Misfit>, TimedOut> {
        let far_out = |(start, step): (&Rational, &Rational)| start + step * Rational::from(FAR);
        let flows = Vec::from_iter(point.iter().zip(direction).map(far_out));
        let misfit = self.misfit_in_rationals(solved, &flows)?;
        Ok(misfit.filter(|own| !own.is_hair()))
    }

    fn may_slant(&self, solved: &SolvedBox) -> bool {
        let effort = self.effort();
        let is_small = self.relaxation.model.problem.mends_traces();
        effort.misfits && is_small && solved.path.depth <= effort.deepest
    }

    /// One child for each pool, in which it is the first to keep behind its wall. In the last child none does, and
    /// the last pool does not serve the output. Nor do the others, but a certificate can shut only one arc.
    pub(super) fn children_of_misfit(
        &mut self,
        mut solved: SolvedBox,
        misfit: Misfit,
    ) -> Vec<OpenBox> {
        self.log(|prover, log| prover.log_misfit(log, &misfit, &solved.region.ranges));
        let known = self.watch.within(&solved.region);
        solved.path.joint_misfits += usize::from(misfit.pools.len() > 1);
        let shut = misfit
            .pools
            .last()
            .map(|&(arc, _)| (arc, Range::exactly(0.0)));
        let mut children = Vec::new();
        for (_, slant) in misfit.pools {
            let mut behind = solved.clone();
            solved.region.slants.push(Shared::new(slant.opposite()));
            behind.region.slants.push(Shared::new(slant));
            children.push(OpenBox::again(behind));
        }
        children.push(OpenBox {
            imposed: Vec::from_iter(shut),
            ..OpenBox::again(solved)
        });
        if let Some(known) = known {
            known.check_boxes(&children);
        }
        children
    }
}
