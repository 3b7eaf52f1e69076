//! The multipliers of a box's LP in rationals, as a record.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, from_f64};
use crate::solve::spatial::bounding::settle::{End, Reason};

impl Prover<'_> {
    pub fn log_exact(
        &self,
        log: &mut Log,
        ranges: &[Range],
        reasons: &[(Reason, Rational)],
        is_empty: bool,
    ) {
        // That LP holds each share times the unit of flow.
        let unit = from_f64(self.model.problem.units.flow);
        let mut terms = Terms::default();
        for (reason, multiplier) in reasons {
            match *reason {
                Reason::Rule(subject, side) => {
                    terms.add_exactly(&self.names.wall(subject, side), multiplier)
                }
                Reason::Flow(end) => terms.add_exactly(self.wall(end), multiplier),
                Reason::Whole(pool, side) => {
                    terms.add_exactly(&self.names.parts_wall(pool, side), &(multiplier * &unit))
                }
                Reason::Blend(factor) => {
                    for (wall, weight) in self.without_constant(factor, ranges) {
                        terms.add_exactly(&wall, &(weight * multiplier * &unit));
                    }
                }
                Reason::TimesArc(factor, arc) => {
                    self.times_arc(&mut terms, factor, arc, ranges, multiplier)
                }
                Reason::Product(factor, amount) => {
                    for (wall, weight) in self.without_constant(factor, ranges) {
                        terms.add_exactly(
                            &format!("{wall}*{}", self.wall(amount)),
                            &(weight * multiplier),
                        );
                    }
                }
            }
        }
        match is_empty {
            true => log.contradiction(terms),
            false => log.bound(terms),
        }
    }

    /// That LP writes a factor's end as the end times the sum of the shares. These walls add up to that.
    fn without_constant(&self, (factor, side): End, ranges: &[Range]) -> [(String, Rational); 2] {
        // A pool's factors are numbered together, and its shares come first.
        let mixers = &self.model.mixers;
        let mixer = &mixers[mixers.partition_point(|own| own.shares[0] <= factor) - 1];
        let end = from_f64(ranges[factor].end(side == Side::Upper));
        [
            (self.wall((factor, side)).into(), Rational::ONE),
            (self.names.parts_wall(mixer.pool, side.opposite()), end),
        ]
    }
}
