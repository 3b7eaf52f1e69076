//! From the ladder's verdict on a box to its children.

use std::sync::Arc as Shared;

use super::Explorer;
use super::ladder::Verdict;
use crate::deadline::TimedOut;
use crate::lp::sparse::LpStatus;
use crate::solve::spatial::branch::{self, Candidate, Split};
use crate::solve::spatial::open_box::{OpenBox, SolvedBox};

impl Explorer<'_, '_> {
    /// The children of a box that was just solved, the more promising one last.
    pub(super) fn split(&mut self, mut solved: SolvedBox, end: LpStatus) -> Vec<OpenBox> {
        let mut candidates = match self.climb(&mut solved, end) {
            Ok(Verdict::Split(candidates)) => candidates,
            Ok(Verdict::Misfit(misfit)) => return self.children_of_misfit(solved, misfit),
            Ok(Verdict::Clash(clash)) => return self.children_of_clash(solved, &clash),
            Ok(Verdict::Closed) => return Vec::new(),
            Ok(Verdict::GivenUp) => {
                self.report.abandoned = self.report.abandoned.min(solved.bound);
                return Vec::new();
            }
            Err(TimedOut) => return vec![OpenBox::again(solved)],
        };
        let model = self.relaxation.model;
        // A box that stays open far below the top of the tree needs the usual care.
        if solved.path.depth <= self.effort().levels_for_blends && model.has_few_blends() {
            branch::prefer_blends(model, &solved.region.ranges, &mut candidates);
        }
        let best = self.pseudo_costs.best(&candidates);
        self.children(&Shared::new(solved), best)
    }

    fn children(&mut self, parent: &Shared<SolvedBox>, candidate: Candidate) -> Vec<OpenBox> {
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
