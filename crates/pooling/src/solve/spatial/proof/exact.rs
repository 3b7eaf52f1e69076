//! The multipliers of a box's LP in rationals, as a record.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::model::from_f64;
use crate::solve::spatial::bounding::evidence::{Evidence, Reason};
use crate::solve::spatial::bounding::relaxation::Region;

impl Prover<'_> {
    pub fn log_exact(&self, log: &mut Log, region: &Region, evidence: &Evidence, is_empty: bool) {
        let terms = self.exact_terms(region, evidence);
        match is_empty {
            true => log.contradiction(terms),
            false => log.bound(terms),
        }
    }

    fn exact_terms(&self, region: &Region, evidence: &Evidence) -> Terms {
        // That LP holds each share times the unit of flow.
        let unit = from_f64(self.model.problem.units.flow);
        let ranges = &region.ranges;
        let mut terms = Terms::default();
        for (reason, multiplier) in evidence {
            match *reason {
                Reason::Rule(subject, side) => {
                    terms.add_exactly(&self.names.wall(subject, side), multiplier)
                }
                Reason::Flow(end) => terms.add_exactly(self.wall(end), multiplier),
                Reason::Whole(pool, side) => {
                    terms.add_exactly(&self.names.parts_wall(pool, side), &(multiplier * &unit))
                }
                Reason::Blend(face) => {
                    for (wall, weight) in self.without_constant(face, region) {
                        terms.add_exactly(&wall, &(weight * multiplier * &unit));
                    }
                }
                Reason::TimesArc(face, arc) => {
                    let [(wall, _), _] = self.without_constant(face, region);
                    self.times_arc(&mut terms, &wall, arc, ranges, multiplier)
                }
                Reason::Product(face, amount) => {
                    self.times_end(&mut terms, face, amount, region, multiplier)
                }
                Reason::Met(choice, arc) => {
                    let side = self.model.problem.quality_rows[choice.row].limit.side;
                    let wall = self.twin_wall((choice.quality(self.model).variable, side));
                    self.times_arc(&mut terms, wall, arc, ranges, multiplier);
                }
            }
        }
        terms
    }
}
