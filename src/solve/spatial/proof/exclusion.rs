//! The split between a feed and a delivery that exclude each other, as records.
//!
//! The certificate splits the input's part of the pool at zero. Without a part it has no feed, and with
//! one the delivery is shut.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side};

impl Prover<'_> {
    /// Logs the split, and returns the records that must begin each child: first the one without the feed.
    pub fn log_exclusion(
        &self,
        log: &mut Log,
        number: usize,
        ranges: &[Range],
        unfed_first: bool,
    ) -> [String; 2] {
        let (model, problem) = (self.model, self.model.problem);
        let exclusion = &problem.exclusions[number];
        let pool = problem.network.arcs[exclusion.feed].to.index();
        let mixer = model.mixer_of[pool].expect("only a pool that mixes and splits has exclusions");
        // A pool's sources are in order, and a source with a feed has that feed's number.
        let sources = &problem.routes.pools[pool].sources;
        let place = sources.partition_point(|&own| own < exclusion.feed);
        let part = self.twin_wall((model.mixers[mixer].shares[place], Side::Upper));
        log.split(part, &Rational::ZERO, unfed_first);

        let mut content = Terms::default();
        let total = model.totals[pool];
        self.times_arc(&mut content, part, total, ranges, &Rational::ONE);
        let mut unfed = Log::default();
        unfed.narrow(
            self.wall((exclusion.feed, Side::Upper)),
            &Rational::ZERO,
            &content,
        );

        let output = problem.network.arcs[exclusion.delivery].to.index();
        let mut limits = Terms::default();
        self.add_reason(&mut limits, output);
        let mut fed = Log::default();
        fed.shut(self.wall((exclusion.delivery, Side::Upper)), &limits);
        [unfed, fed].map(Log::into_text)
    }

    /// Adds the `output`'s limits, with the multipliers that show which inputs it bars.
    pub(super) fn add_reason(&self, terms: &mut Terms, output: usize) {
        let barred = &self.component.closures.barred[output];
        self.add_limits(terms, output, &barred.reason);
    }
}
