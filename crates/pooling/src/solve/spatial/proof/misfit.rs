//! The splits at misfits and clashes, as records.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, Subject};
use crate::solve::spatial::misfits::{Clash, Misfit, Reason};

impl Prover<'_> {
    /// Each pool's split is made in the child that is beyond the walls before it, and that child comes first.
    pub fn log_misfit(&self, log: &mut Log, misfit: &Misfit, ranges: &[Range]) {
        for (_, slant) in &misfit.walls {
            let (wall, level) = self.slanted_wall(slant);
            log.split(&wall, &level, false);
        }
        let Some(((last, _), earlier)) = misfit.walls.split_last() else {
            return;
        };
        // The sum of the limits, less what the other pools bring, leaves the last pool no room for an excess.
        let mut terms = self.limits_of(&misfit.reason);
        for (arc, slant) in earlier {
            let (beyond, _) = self.slanted_wall(&slant.opposite());
            self.times_arc(&mut terms, &beyond, *arc, ranges, &Rational::ONE);
        }
        log.shut(self.wall((*last, Side::Upper)), &terms);
    }

    /// Logs that the last arc is empty, in a box that has all the clash's walls.
    pub fn log_clash(&self, log: &mut Log, clash: &Clash, ranges: &[Range]) {
        let (arc, reason) = &clash.last;
        let mut terms = self.limits_of(reason);
        for (_, slant) in clash.misfits.iter().flat_map(|misfit| &misfit.walls) {
            let (behind, _) = self.slanted_wall(slant);
            self.times_arc(&mut terms, &behind, *arc, ranges, &Rational::ONE);
        }
        log.narrow(self.wall((*arc, Side::Upper)), &Rational::ZERO, &terms);
    }

    fn limits_of(&self, reason: &Reason) -> Terms {
        let mut terms = Terms::default();
        for (limit, multiplier) in &reason.limits {
            let wall = self
                .names
                .wall(Subject::Limit(reason.output, *limit), Side::Upper);
            terms.add_exactly(&wall, multiplier);
        }
        terms
    }
}
