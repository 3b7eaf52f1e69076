//! How a box is split if its LP leaves it open: by floats where they can be trusted, and else by rationals.

use std::sync::Arc as Shared;

use super::Explorer;
use super::rationals::{Need, Splits};
use crate::deadline::TimedOut;
use crate::lp::sparse::{LpStatus, PRIMAL_TOLERANCE};
use crate::solve::spatial::branch::{self, Candidate, Precision, Split};
use crate::solve::spatial::formulation::flows::{TOLERANCE, TRACE};
use crate::solve::spatial::open_box::{OpenBox, SolvedBox};

/// The simplex may leave a blend's range by its tolerance, which is much of a range narrower than this.
const NARROWEST_IN_FLOATS: f64 = 1e3 * PRIMAL_TOLERANCE;

/// A variable that is blamed for less than this share of the largest error is not at fault.
const LEAST_PART_OF_ERROR: f64 = 0.01;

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
    /// The children of a box that was just solved, the more promising one last.
    pub(super) fn split(&mut self, mut solved: SolvedBox, end: LpStatus) -> Vec<OpenBox> {
        let model = self.relaxation.model;
        let mut candidates = self.candidates_in_floats(&solved, end);
        if let Some(misfit) = self.misfit_in_floats(&solved, &candidates) {
            return self.children_of_misfit(solved, misfit);
        }
        let mut is_reliable = !candidates.is_empty();
        let may_miss_a_limit = self.may_miss_a_limit(&solved, &candidates);
        let need = match !is_reliable || self.wants_an_exact_bound(&solved, &candidates) {
            true => Some(Need::Bound),
            false => may_miss_a_limit.then_some(Need::Splits),
        };
        if let Some(need) = need.filter(|_| model.problem.allows_rationals()) {
            let exact = match self.settle(&mut solved, need) {
                Ok(Splits::Misfit(misfit)) => return self.children_of_misfit(solved, misfit),
                Ok(Splits::Ranges(exact)) => exact,
                Err(TimedOut) => Vec::new(),
            };
            if may_miss_a_limit && exact.iter().any(Candidate::is_discrete) {
                is_reliable = false;
            }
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

    /// Whether the box has stalled where floats may be blind to the limit that holds it down. They see no flow to an
    /// output with a faint minimum, which may keep a whole pool within its limits. Nor do they see what a hair asks
    /// of a pool. They would then split their `candidates` for ever, around an optimum that is none.
    fn may_miss_a_limit(&self, solved: &SolvedBox, candidates: &[Candidate]) -> bool {
        if !solved.path.has_stalled || candidates.iter().any(Candidate::is_discrete) {
            return false;
        }
        let problem = self.relaxation.model.problem;
        problem.has_faint_minimums() || self.blames_only_hairs(candidates)
    }

    /// Floats may have only an estimate. Or their tolerance may cover hairs that are worth more than the gap, so that
    /// splits only shave the bound. Their `candidates` show that, unless the unit of flow is vast beside a minimum.
    fn wants_an_exact_bound(&self, solved: &SolvedBox, candidates: &[Candidate]) -> bool {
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
    fn candidates_in_floats(&self, solved: &SolvedBox, end: LpStatus) -> Vec<Candidate> {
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
        let largest_error = candidates.iter().map(|own| own.error).fold(0.0, f64::max);
        let mut wide_blends = candidates.iter().filter(is_wide_blend);
        wide_blends.all(|own| own.error < LEAST_PART_OF_ERROR * largest_error)
    }

    /// One of the `candidates`, of which there must be some. They can be tried only if floats are reliable.
    fn choose(
        &mut self,
        parent: &Shared<SolvedBox>,
        mut candidates: Vec<Candidate>,
        is_reliable: bool,
    ) -> Candidate {
        let (model, effort, path) = (self.relaxation.model, self.effort(), &parent.path);
        // Two deliveries can take turns at slicing a box that one split of a blend would close. After
        // a stall, the trials see to that.
        let is_blends_turn = path.amounts_in_a_row >= effort.most_repeated_splits
            && !path.has_stalled
            && is_reliable
            && model.problem.is_small();
        // A box that stays open far below the top of the tree needs the usual care.
        if path.depth <= effort.levels_for_blends && (is_blends_turn || model.has_few_blends()) {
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
        // A split at a limit is never made twice, so there is no useless one to guard against.
        let is_at_a_limit = matches!(ranked[0].split, Split::Limit(_));
        match (path.has_stalled || is_due) && may_try && !is_at_a_limit && ranked.len() > 1 {
            true => self.best_by_trial(parent, &ranked),
            false => ranked[0],
        }
    }

    pub(super) fn candidates(
        &self,
        solved: &SolvedBox,
        point: &[f64],
        precision: Precision,
    ) -> Vec<Candidate> {
        let model = self.relaxation.model;
        branch::candidates(model, &solved.region.ranges, &solved.path, point, precision)
    }

    /// These come before other splits: there are only so many, and they leave no trace behind.
    pub(super) fn exclusive(
        &self,
        solved: &SolvedBox,
        point: &[f64],
        precision: Precision,
    ) -> Vec<Candidate> {
        let exclusions = &self.relaxation.model.problem.exclusions;
        branch::exclusive(exclusions, &solved.region.ranges, point, precision)
    }

    pub(super) fn children(
        &mut self,
        parent: &Shared<SolvedBox>,
        candidate: Candidate,
    ) -> Vec<OpenBox> {
        let sides = candidate.children(self.relaxation.model, &parent.region.ranges);
        if let Some(known) = self.watch.within(&parent.region) {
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
