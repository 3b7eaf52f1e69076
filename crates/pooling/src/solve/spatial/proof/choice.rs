//! The split on whether a pool's blend meets a limit, as records.
//!
//! The certificate splits the exact quality, and the solver's rounded one follows by `narrow`.
//! `mod.rs` derives the multipliers.

use super::log::{Log, Terms};
use super::prover::Prover;
use crate::lp::rounding;
use crate::lp::sparse::Range;
use crate::model::{Number, Rational, Side, Subject, from_f64};
use crate::solve::spatial::choices::{self, Choice};
use crate::solve::spatial::formulation::model::Quality;
use crate::solve::spatial::formulation::problem::{QualityRow, Stream};

/// The `quality`'s span, moved towards `side` by more than its weights' three roundings.
fn span_towards(quality: &Quality, side: Side) -> Rational {
    from_f64(quality.span) * from_f64(1.0 + side.sign() * rounding::of_steps(2))
}

impl Prover<'_> {
    /// Logs the split, and returns the records that must begin each child. `ends` are what the children
    /// impose on the rounded quality: first the one that meets the limit.
    pub fn log_choice(
        &self,
        log: &mut Log,
        choice: Choice,
        ranges: &[Range],
        ends: [Range; 2],
        meets_first: bool,
    ) -> [String; 2] {
        let limit = self.model.problem.quality_rows[choice.row].limit;
        let quality = choice.quality(self.model);
        let level = Number::exact_sum([limit.value, -quality.least]);
        let wall = self.twin_wall((quality.variable, limit.side));
        log.split(wall, &level, meets_first);

        let [meets, mut breaks] =
            [(limit.side, ends[0]), (limit.side.opposite(), ends[1])].map(|(side, range)| {
                let end = (quality.variable, side);
                // Below every input, an upper wall leaves no blend and a lower one says nothing.
                let times = match side {
                    _ if level >= Rational::ZERO => 1,
                    Side::Upper => 2,
                    Side::Lower => 0,
                };
                let mut terms = Terms::default();
                terms.add_exactly(
                    self.twin_wall(end),
                    &(Rational::from(times) / span_towards(quality, side.opposite())),
                );
                let mut log = Log::default();
                log.narrow(
                    self.wall(end),
                    &from_f64(range.end(side == Side::Upper)),
                    &terms,
                );
                log
            });
        for (row, stream) in choice.closed_streams(self.model, ranges) {
            breaks.shut(
                self.wall((stream.arc, Side::Upper)),
                &self.undiluted(row, stream, ranges),
            );
        }
        [meets, breaks].map(Log::into_text)
    }

    /// That the `stream` must meet the limit by itself: the limit's wall, less the other streams. Each
    /// of those has no diluent, or comes from a pool that is past the limit.
    fn undiluted(&self, row: &QualityRow, stream: &Stream, ranges: &[Range]) -> Terms {
        let model = self.model;
        let mut terms = Terms::default();
        terms.add(
            &self
                .names
                .wall(Subject::Limit(row.output, row.limit), Side::Upper),
            1.0,
        );
        let streams = model.problem.outlets[row.output].streams.iter();
        for other in streams.filter(|other| {
            other.arc != stream.arc && choices::has_diluent(model, row, other, ranges)
        }) {
            if let Some(quality) = other
                .pool
                .and_then(|pool| model.quality(pool, row.limit.quality))
            {
                let past = row.limit.side.opposite();
                let wall = self.wall((quality.variable, past));
                self.times_arc(
                    &mut terms,
                    wall,
                    other.arc,
                    ranges,
                    &span_towards(quality, past),
                );
            }
        }
        terms
    }
}
