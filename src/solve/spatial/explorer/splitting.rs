//! How a box is split if its LP leaves it open: by floats where they can be trusted, and else by rationals.

use std::sync::Arc as Shared;

use super::Explorer;
use super::rationals::{Need, Splits};
use crate::deadline::TimedOut;
use crate::lp::sparse::LpStatus;
use crate::solve::spatial::branch::{self, Candidate, Precision, Split};
use crate::solve::spatial::open_box::{OpenBox, SolvedBox};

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
        // Two blends can close in on one point by turns, and meet the same gap at every scale. Only amounts end that.
        // Without a flow or a bound, every split stalls.
        let has_gap = parent.bound.is_finite() && self.best().is_some();
        if has_gap
            && path.stalled_blends >= effort.most_repeated_splits
            && let Some(widest) = branch::widest_amount(model, &parent.region.ranges, &candidates)
        {
            return widest;
        }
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
