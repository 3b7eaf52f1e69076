//! The splits of a box at a [`Misfit`] or a [`Clash`].

use std::sync::Arc as Shared;

use super::Explorer;
use crate::lp::sparse::Range;
use crate::solve::spatial::misfits::{Clash, Misfit};
use crate::solve::spatial::open_box::{OpenBox, SolvedBox};

impl Explorer<'_, '_> {
    /// Its misfits are split one by one. Behind all their walls, the box itself goes on without the last arc.
    pub(super) fn children_of_clash(&mut self, solved: SolvedBox, clash: &Clash) -> Vec<OpenBox> {
        if let Some(misfit) = clash.next_misfit(&solved.region) {
            return self.children_of_misfit(solved, misfit.clone());
        }
        self.log(|prover, log| prover.log_clash(log, clash, &solved.region.ranges));
        let known = self.watch.within(&solved.region);
        let children = vec![OpenBox {
            imposed: vec![(clash.last.0, Range::exactly(0.0))],
            ..OpenBox::again(solved)
        }];
        known.inspect(|known| known.check_boxes(&children));
        children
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
        solved.path.joint_misfits += usize::from(misfit.walls.len() > 1);
        let shut = misfit
            .walls
            .last()
            .map(|&(arc, _)| (arc, Range::exactly(0.0)));
        let mut children = Vec::new();
        for (_, slant) in misfit.walls {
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
