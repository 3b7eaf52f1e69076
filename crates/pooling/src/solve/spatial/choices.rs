//! The limits that a pool must meet by itself, if it is to serve an output.

use super::formulation::model::{Model, Quality};
use super::formulation::problem::{QualityRow, Stream};
use crate::lp::rounding::{down, up};
use crate::lp::sparse::Range;
use crate::model::{Limit, Side};

/// A pool whose blend alone decides whether it may serve an output: no other stream can dilute it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub row: usize,
    pub pool: usize,
}

impl Choice {
    pub fn quality<'a>(self, model: &'a Model) -> &'a Quality {
        let index = model.problem.quality_rows[self.row].limit.quality;
        model
            .quality(self.pool, index)
            .expect("a choice is made only on a quality that is a variable")
    }

    /// The streams that carry nothing if the pool's blend breaks the limit, each with the row that
    /// says so.
    pub fn closed_streams<'a>(
        self,
        model: &'a Model,
        ranges: &'a [Range],
    ) -> impl Iterator<Item = (&'a QualityRow, &'a Stream)> {
        let problem = model.problem;
        let limit = problem.quality_rows[self.row].limit;
        let is_as_tight = move |other: &&QualityRow| match limit.side {
            _ if (other.limit.quality, other.limit.side) != (limit.quality, limit.side) => false,
            Side::Upper => other.limit.value <= limit.value,
            Side::Lower => other.limit.value >= limit.value,
        };
        let rows = problem.quality_rows.iter().filter(is_as_tight);
        let streams = rows.flat_map(|row| {
            problem.outlets[row.output]
                .streams
                .iter()
                .map(move |stream| (row, stream))
        });
        streams.filter(move |(row, stream)| {
            stream.pool == Some(self.pool) && stands_alone(model, row, stream, ranges)
        })
    }
}

/// Where the two sides of `limit` end on the scale of `quality`.
pub fn around_level(quality: &Quality, limit: Limit) -> Range {
    let level = quality.level(limit.value);
    // The weights and the level are each within three roundings.
    Range::new(down(level, 6), up(level, 6))
}

/// Whether some route of `stream` that is still open lies strictly on the good side of the limit.
pub fn has_diluent(model: &Model, row: &QualityRow, stream: &Stream, ranges: &[Range]) -> bool {
    let routes = &model.problem.outlets[row.output].routes;
    let dilutes = |place: usize| {
        row.excess[place] < 0.0 && ranges[model.route_variables[routes[place]]].high != 0.0
    };
    stream.routes.clone().any(dilutes)
}

/// Whether no other stream into the row's output can be strictly on the good side of its limit.
pub fn stands_alone(model: &Model, row: &QualityRow, chosen: &Stream, ranges: &[Range]) -> bool {
    let outlet = &model.problem.outlets[row.output];
    let is_past_limit = |quality: &Quality| {
        let ends = around_level(quality, row.limit);
        let range = ranges[quality.variable];
        if row.limit.side == Side::Upper {
            range.low >= ends.high
        } else {
            range.high <= ends.low
        }
    };
    let cannot_help = |stream: &Stream| {
        !has_diluent(model, row, stream, ranges)
            || stream
                .pool
                .and_then(|pool| model.quality(pool, row.limit.quality))
                .is_some_and(is_past_limit)
    };
    outlet
        .streams
        .iter()
        .all(|stream| stream.arc == chosen.arc || cannot_help(stream))
}
