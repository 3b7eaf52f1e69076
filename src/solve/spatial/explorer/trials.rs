//! Strong branching (Applegate, Bixby, Chvátal and Cook, 1995): splits are compared by solving their children.
//!
//! Pseudo-costs alone can split a useless variable over and over, because they learn nothing about those
//! they pass by.

use std::sync::Arc as Shared;

use super::Explorer;
use crate::solve::spatial::branch::{self, Candidate};
use crate::solve::spatial::open_box::SolvedBox;
use crate::solve::spatial::pseudo_costs;

/// Where a child stalls, the other's gain counts only from about this share of the gap.
const LEAST_LONE_GAIN: f64 = 0.3;
/// A split of a blend then counts this many times, since it tightens all of its pool's deliveries.
const BLEND_WEIGHT: f64 = 3.0;

impl Explorer<'_, '_> {
    pub(super) fn best_by_trial(
        &mut self,
        parent: &Shared<SolvedBox>,
        candidates: &[Candidate],
    ) -> Candidate {
        // A trial only chooses. Its boxes are no part of the tree, and so of no certificate.
        let prover = self.prover.take();
        let largest_error = branch::largest_error(candidates);
        let mut best = (f64::NEG_INFINITY, candidates[0]);
        for &candidate in candidates {
            let score = self.trial_score(parent, candidate, candidate.error / largest_error);
            if score > best.0 {
                best = (score, candidate);
            }
            if score == f64::INFINITY || self.deadline.passed() {
                break;
            }
        }
        self.prover = prover;
        best.1
    }

    /// Infinite if one child closes and the other does not stall. Beside a stalled child a gain says little:
    /// slivers can be cut off for ever while the bound stays put. What the split is blamed for then counts too.
    fn trial_score(
        &mut self,
        parent: &Shared<SolvedBox>,
        candidate: Candidate,
        share_of_error: f64,
    ) -> f64 {
        let room = self.cutoff() - parent.estimate;
        let mut gains = [room; 2];
        for (gain, child) in gains.iter_mut().zip(self.children(parent, candidate)) {
            if let Some((solved, _)) = self.solve(&child)
                && solved.estimate < self.cutoff()
            {
                *gain = (solved.estimate - parent.estimate).max(0.0);
            }
        }
        let score = pseudo_costs::score(gains);
        if !gains.iter().any(|&gain| self.is_stall(gain, room)) {
            let one_closes = gains.contains(&room);
            return if one_closes { f64::INFINITY } else { score };
        }
        let floor = match room.is_finite() {
            true => pseudo_costs::score([LEAST_LONE_GAIN * room, 0.0]),
            false => 0.0,
        };
        let is_amount = self.relaxation.model.is_arc(candidate.variable);
        let weight = if is_amount { 1.0 } else { BLEND_WEIGHT };
        (score + floor) * weight * share_of_error.sqrt()
    }
}
