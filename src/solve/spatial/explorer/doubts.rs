//! Where floats cannot be trusted with a box, so that it needs rationals.

use super::Explorer;
use crate::lp::sparse::{LpStatus, PRIMAL_TOLERANCE};
use crate::solve::spatial::branch::{Candidate, Precision, least_real_error};
use crate::solve::spatial::formulation::flows::{TOLERANCE, TRACE};
use crate::solve::spatial::open_box::SolvedBox;

/// The simplex may leave a blend's range by its tolerance, which is much of a range narrower than this.
const NARROWEST_IN_FLOATS: f64 = 1e3 * PRIMAL_TOLERANCE;

/// The root's depth when it is split, having been solved once before.
const FIRST_SPLIT: usize = 2;

/// A hair of 1e-9 makes about this error in a large delivery.
const LARGEST_ERROR_OF_A_HAIR: f64 = 1e-7;

/// A smaller error can outlast any split in floats. It sums several products, each of which the simplex may
/// miss by its tolerance. And a limit that is broken by [`TOLERANCE`] of its terms counts as met, so that it
/// gets no split. The least of the `arcs` stands for those terms: beside a trace, a small error is real.
fn least_visible_error(arcs: &[f64]) -> f64 {
    let used = arcs.iter().copied().filter(|&amount| amount > TRACE);
    let least_amount = used.fold(1.0, f64::min);
    10.0 * PRIMAL_TOLERANCE.max(TOLERANCE * least_amount)
}

impl Explorer<'_, '_> {
    /// Whether the box has stalled where floats may be blind to the limit that holds it down. They see no flow to an
    /// output with a faint minimum, which may keep a whole pool within its limits. Nor do they see what a hair asks
    /// of a pool. They would then split their `candidates` for ever, around an optimum that is none.
    pub(super) fn may_miss_a_limit(&self, solved: &SolvedBox, candidates: &[Candidate]) -> bool {
        if !solved.path.has_stalled || candidates.iter().any(Candidate::is_discrete) {
            return false;
        }
        let problem = self.relaxation.model.problem;
        problem.has_faint_minimums() || self.blames_only_hairs(candidates)
    }

    /// Floats may have only an estimate. Or their tolerance may cover hairs that are worth more than the gap, so that
    /// splits only shave the bound. Their `candidates` show that, unless the unit of flow is vast beside a minimum.
    pub(super) fn wants_an_exact_bound(
        &self,
        solved: &SolvedBox,
        candidates: &[Candidate],
    ) -> bool {
        let problem = self.relaxation.model.problem;
        let is_root = solved.path.depth == FIRST_SPLIT;
        let has_vast_unit = problem.may_have_hairs && problem.has_faint_minimums();
        let may_cover_hairs = self.blames_only_hairs(candidates) || is_root && has_vast_unit;
        self.is_due_for_rationals(solved) && (solved.bound < solved.estimate || may_cover_hairs)
    }

    fn blames_only_hairs(&self, candidates: &[Candidate]) -> bool {
        let is_hair = |own: &Candidate| own.error < LARGEST_ERROR_OF_A_HAIR;
        self.relaxation.model.problem.has_hairs_to_mend() && candidates.iter().all(is_hair)
    }

    pub(super) fn is_due_for_rationals(&self, solved: &SolvedBox) -> bool {
        solved.path.depth % self.effort().levels_per_exact_bound == FIRST_SPLIT
    }

    /// The splits that cut off the optimum of the LP just solved. None if floats cannot be trusted here.
    pub(super) fn candidates_in_floats(&self, solved: &SolvedBox, end: LpStatus) -> Vec<Candidate> {
        // A proof has no absolute gap in which the shift of vast flows' costs could hide.
        let cost = match self.prover {
            Some(_) => self.solver.unshifted_cost(),
            None => self.solver.simplex.cost(),
        };
        let room = self.cutoff() - solved.estimate;
        let is_sharp = cost < self.cutoff() && room > 0.0 && cost - solved.estimate < 0.5 * room;
        // Until there is a flow, only an empty box closes, and any point will do to split the others.
        let needs_no_bound = self.best().is_none() && !self.is_due_for_rationals(solved);
        if end != LpStatus::Optimal || !(is_sharp || needs_no_bound) {
            return Vec::new();
        }
        let point = self.solver.simplex.point();
        let exclusive = self.exclusive(solved, point, Precision::FLOATS);
        if !exclusive.is_empty() {
            return exclusive;
        }
        let candidates = self.candidates(solved, point, Precision::FLOATS);
        if solved.path.has_stalled && self.relaxation.model.problem.allows_rationals() {
            let visible = least_visible_error(self.relaxation.model.arcs(point));
            let are_faint = candidates.iter().all(|own| own.error < visible);
            if are_faint || self.blames_a_narrow_blend(solved, &candidates) {
                return Vec::new();
            }
        }
        candidates
    }

    /// Whether a hair has made the blend at fault too narrow for floats, so that splits of amounts would only
    /// slice the box. Each error is blamed on blends as well as on amounts, so no wide blend then has much of it.
    fn blames_a_narrow_blend(&self, solved: &SolvedBox, candidates: &[Candidate]) -> bool {
        let model = self.relaxation.model;
        if !model.problem.has_hairs_to_mend() {
            return false;
        }
        let is_wide_blend = |own: &&Candidate| {
            let width = solved.region.ranges[own.variable].width();
            !model.is_arc(own.variable) && width > NARROWEST_IN_FLOATS
        };
        let least_error = least_real_error(candidates);
        let mut wide_blends = candidates.iter().filter(is_wide_blend);
        wide_blends.all(|own| own.error < least_error)
    }
}
