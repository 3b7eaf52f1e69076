//! The split at a misfit, as records.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side};
use crate::solve::spatial::misfits::Misfit;

impl Prover<'_> {
    /// Each pool's split is made in the child that is beyond the walls before it, and that child comes first.
    pub fn log_misfit(&self, log: &mut Log, misfit: &Misfit, ranges: &[Range]) {
        for (_, slant) in &misfit.pools {
            let (wall, level) = self.slanted_wall(slant);
            log.split(&wall, &level, false);
        }
        let Some(((last, _), earlier)) = misfit.pools.split_last() else {
            return;
        };
        // The sum of the limits, less what the other pools bring, leaves the last pool no room for an excess.
        let mut terms = Terms::default();
        self.add_limits(&mut terms, misfit.output, &misfit.reason);
        for (arc, slant) in earlier {
            let (beyond, _) = self.slanted_wall(&slant.opposite());
            self.times_arc(&mut terms, &beyond, *arc, ranges, &Rational::ONE);
        }
        log.shut(self.wall((*last, Side::Upper)), &terms);
    }
}
