//! The multipliers of a box's LP in rationals, as a record.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, from_f64};
use crate::solve::spatial::bounding::evidence::{End, Evidence, Multipliers, Reason};

impl Prover<'_> {
    pub fn log_exact(&self, log: &mut Log, ranges: &[Range], evidence: &Evidence, is_empty: bool) {
        let per_unit = from_f64(self.model.problem.units.flow.recip());
        for (shares, multipliers) in &evidence.absent {
            let terms = self.exact_terms(ranges, multipliers, &per_unit);
            for &share in shares {
                log.narrow(
                    self.twin_wall((share, Side::Upper)),
                    &Rational::ZERO,
                    &terms,
                );
            }
        }
        let terms = self.exact_terms(ranges, &evidence.last, &Rational::ONE);
        match is_empty {
            true => log.contradiction(terms),
            false => log.bound(terms),
        }
    }

    fn exact_terms(&self, ranges: &[Range], multipliers: &Multipliers, scale: &Rational) -> Terms {
        // That LP holds each share times the unit of flow.
        let unit = from_f64(self.model.problem.units.flow);
        let mut terms = Terms::default();
        for (reason, multiplier) in multipliers {
            let multiplier = &(multiplier * scale);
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
                    self.times_arc(&mut terms, self.wall(factor), arc, ranges, multiplier)
                }
                Reason::Product(factor, amount) => {
                    for (wall, weight) in self.without_constant(factor, ranges) {
                        terms.add_exactly(&self.product(&wall, amount), &(weight * multiplier));
                    }
                }
                Reason::Met(choice, arc) => {
                    let side = self.model.problem.quality_rows[choice.row].limit.side;
                    let wall = self.twin_wall((choice.quality(self.model).variable, side));
                    self.times_arc(&mut terms, wall, arc, ranges, multiplier);
                }
                Reason::Absent { share, total } => self.times_arc(
                    &mut terms,
                    self.twin_wall((share, Side::Upper)),
                    total,
                    ranges,
                    multiplier,
                ),
            }
        }
        terms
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
