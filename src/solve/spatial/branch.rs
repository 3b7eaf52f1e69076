//! Branching: the splits of a box that cut off its relaxed optimum.

use super::bounding::relaxation::VAST;
use super::formulation::flows::TOLERANCE;
use super::formulation::model::{Mixer, Model, Quality};
use super::formulation::problem::{QualityRow, Stream};
use crate::lp::rounding::{down, up};
use crate::lp::sparse::Range;
use crate::model::Side;

/// A range is split at the mixed value, moved this share of the way to the middle, and leaves each
/// side at least the second share.
const PULL_TO_MIDDLE: f64 = 0.2;
const LEAST_PART: f64 = 0.1;
/// An amount is split at the first multiple of its value if its range goes on for the second
/// multiple of that.
const REACH: f64 = 2.0;
const FAR: f64 = 32.0;
/// Narrower ranges are not split.
const NARROWEST_SPLIT: f64 = 1e-9;

/// A pool whose blend alone decides whether it may serve an output: no other stream can dilute it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub row: usize,
    pub pool: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// The variable is at most this, or at least.
    At(f64),
    /// The pool's blend meets the limit, or it breaks it and that output gets none of it.
    Limit(Choice),
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub variable: usize,
    pub split: Split,
    /// How much of the limits' violation the split is meant to remove.
    pub error: f64,
}

impl Candidate {
    /// The ranges that each child imposes.
    pub fn children(&self, model: &Model, ranges: &[Range]) -> [Vec<(usize, Range)>; 2] {
        let below = |high: f64| vec![(self.variable, Range::up_to(high))];
        let above = |low: f64| {
            vec![(
                self.variable,
                Range {
                    low,
                    high: f64::INFINITY,
                },
            )]
        };
        let Choice { row, pool } = match self.split {
            Split::At(value) => return [below(value), above(value)],
            Split::Limit(choice) => choice,
        };
        let problem = model.problem;
        let limit = problem.quality_rows[row].limit;
        let level = model
            .quality(pool, limit.quality)
            .map_or(0.0, |quality| quality.level(limit.value));
        // The weights and the level are each within three roundings.
        let mut children = [below(up(level, 6)), above(down(level, 6))];
        if limit.side == Side::Lower {
            children.reverse();
        }
        for other in &problem.quality_rows {
            let is_as_tight = match limit.side {
                _ if (other.limit.quality, other.limit.side) != (limit.quality, limit.side) => {
                    false
                }
                Side::Upper => other.limit.value <= limit.value,
                Side::Lower => other.limit.value >= limit.value,
            };
            let streams = problem.outlets[other.output]
                .streams
                .iter()
                .filter(|_| is_as_tight);
            let closed = streams.filter(|stream| {
                stream.pool == Some(pool) && stands_alone(model, other, stream, ranges)
            });
            children[1].extend(closed.map(|stream| (stream.arc, Range::exactly(0.0))));
        }
        children
    }
}

/// Whether no other stream into the row's output can be strictly on the good side of its limit.
fn stands_alone(model: &Model, row: &QualityRow, own: &Stream, ranges: &[Range]) -> bool {
    let outlet = &model.problem.outlets[row.output];
    let is_past_limit = |quality: &Quality| {
        let level = quality.level(row.limit.value);
        let range = ranges[quality.variable];
        if row.limit.side == Side::Upper {
            range.low >= up(level, 6)
        } else {
            range.high <= down(level, 6)
        }
    };
    let cannot_help = |stream: &Stream| {
        let is_harmless = |place: usize| {
            row.excess[place] >= 0.0
                || ranges[model.route_variables[outlet.routes[place]]].high == 0.0
        };
        stream.routes.clone().all(is_harmless)
            || stream
                .pool
                .and_then(|pool| model.quality(pool, row.limit.quality))
                .is_some_and(is_past_limit)
    };
    outlet
        .streams
        .iter()
        .all(|stream| stream.arc == own.arc || cannot_help(stream))
}

/// The splits that cut off `point`, at the pools that make it break a limit once they really mix.
/// `met` are the choices whose limit the box already meets.
pub fn candidates(
    model: &Model,
    ranges: &[Range],
    met: &[Choice],
    point: &[f64],
    trace: f64,
) -> Vec<Candidate> {
    let problem = model.problem;
    let arcs = problem.cleaned(model.arcs(point), trace);
    let mixed = problem.mixed_routes(&arcs);
    let mut blame = Blame {
        errors: vec![0.0; ranges.len()],
        choices: Vec::new(),
    };
    for (index, row) in problem.quality_rows.iter().enumerate() {
        if problem.meets(row, &mixed, TOLERANCE) {
            continue;
        }
        let outlet = &problem.outlets[row.output];
        for stream in outlet
            .streams
            .iter()
            .filter(|stream| arcs[stream.arc] > 0.0)
        {
            let Some(mixer) = stream
                .pool
                .and_then(|pool| model.mixer_of[pool])
                .map(|own| &model.mixers[own])
            else {
                continue;
            };
            let excess = &row.excess[stream.routes.clone()];
            let routes = &outlet.routes[stream.routes.clone()];
            let shifts: Vec<f64> = routes
                .iter()
                .map(|&route| mixed[route] - point[model.route_variables[route]])
                .collect();
            let error: f64 = excess
                .iter()
                .zip(&shifts)
                .map(|(excess, shift)| excess * shift)
                .sum();
            if error <= 0.0 {
                continue;
            }
            let quality = model.quality(mixer.pool, row.limit.quality);
            let choice = Choice {
                row: index,
                pool: mixer.pool,
            };
            let brought: f64 = excess
                .iter()
                .zip(routes)
                .map(|(excess, &route)| excess * mixed[route])
                .sum();
            if let Some(quality) = quality
                && brought > 0.0
                && !met.contains(&choice)
                && stands_alone(model, row, stream, ranges)
            {
                blame.choices.push(Candidate {
                    variable: quality.variable,
                    split: Split::Limit(choice),
                    error: brought,
                });
            }

            blame.add(mixer, stream.arc, quality, &shifts, error);
        }
    }
    // Choices come first: there are only so many, so with one pool the tree is finite.
    if !blame.choices.is_empty() {
        return blame.choices;
    }
    let mut found = Vec::new();
    for mixer in &model.mixers {
        for (variable, value) in mixer.values(&arcs) {
            let range = ranges[variable];
            let error = blame.errors[variable];
            if error > 0.0
                && let Some(place) = split_place(range, value)
            {
                let split = Split::At(place);
                found.push(Candidate {
                    variable,
                    split,
                    error,
                });
            }
        }
    }
    found
}

/// Drops the splits of deliveries if there are others: one of those mends one output, where a split
/// of a blend mends them all. A delivery that has no moderate limit yet still needs one.
pub fn prefer_blends(model: &Model, ranges: &[Range], candidates: &mut Vec<Candidate>) {
    let is_preferred = |own: &Candidate| {
        let is_delivery = own.variable < model.problem.arcs.costs.len();
        !is_delivery || matches!(own.split, Split::At(place) if is_far(ranges[own.variable], place))
    };
    if candidates.iter().any(is_preferred) {
        candidates.retain(is_preferred);
    }
}

/// Whether `range` goes on far beyond `place`.
fn is_far(range: Range, place: f64) -> bool {
    range.high >= VAST || range.high > FAR * place.max(REACH)
}

/// Where to split `range` so as to cut off `value`. `None` if it is too narrow, or too far out.
fn split_place(range: Range, value: f64) -> Option<f64> {
    // McCormick's inequalities say nothing until an amount has a moderate limit. So the first
    // child gets one, whatever the capacity was, and the second has to carry more.
    let near = REACH * value.max(range.low).max(1.0);
    if is_far(range, near) {
        return (near < VAST.min(range.high)).then_some(near);
    }
    let margin = LEAST_PART * range.width();
    let middle = range.low + 0.5 * range.width();
    let value = value + PULL_TO_MIDDLE * (middle - value);
    let place = value.min(range.high - margin).max(range.low + margin);
    (range.width() > NARROWEST_SPLIT).then_some(place)
}

struct Blame {
    /// By variable.
    errors: Vec<f64>,
    choices: Vec<Candidate>,
}

impl Blame {
    /// `shifts` say how the routes on one delivery change when the pool really mixes.
    fn add(
        &mut self,
        mixer: &Mixer,
        delivery: usize,
        quality: Option<&Quality>,
        shifts: &[f64],
        error: f64,
    ) {
        self.errors[delivery] += error;

        if let Some(quality) = quality {
            self.errors[quality.variable] += error;
        }
        let moved: f64 = shifts.iter().map(|shift| shift.abs()).sum();
        let on_shares = (!mixer.splits_on_qualities || quality.is_none())
            && (shifts.len() > 2 || mixer.qualities.is_empty());
        for (place, shift) in shifts.iter().enumerate().filter(|_| on_shares) {
            let share = mixer.shares[if shifts.len() == 2 { 0 } else { place }];
            self.errors[share] += 2.0 * error * shift.abs() / moved;
        }
    }
}

impl Mixer {
    /// Each variable that can be split, and its value when the pool really mixes `arcs`.
    fn values(&self, arcs: &[f64]) -> Vec<(usize, f64)> {
        let total: f64 = self.feeds.iter().map(|&feed| arcs[feed]).sum();
        let mut values = Vec::new();
        if total == 0.0 {
            return values;
        }
        values.extend(self.deliveries.iter().map(|&arc| (arc, arcs[arc])));

        values.extend(
            self.shares
                .iter()
                .zip(&self.feeds)
                .map(|(&share, &arc)| (share, arcs[arc] / total)),
        );

        for quality in &self.qualities {
            let carried: f64 = self
                .feeds
                .iter()
                .zip(&quality.weights)
                .map(|(&feed, weight)| weight * arcs[feed])
                .sum();
            values.push((quality.variable, carried / total));
        }
        values
    }
}

/// Splits that part a delivery which `point` uses from zero. Until then McCormick's inequalities let
/// it avoid any input that is only a trace of its pool, however narrow the shares' ranges are.
pub fn away_from_zero(model: &Model, ranges: &[Range], point: &[f64]) -> Vec<Candidate> {
    let deliveries = model.mixers.iter().flat_map(|mixer| &mixer.deliveries);
    let is_due =
        |&&arc: &&usize| ranges[arc].low == 0.0 && (NARROWEST_SPLIT..VAST).contains(&point[arc]);
    let candidate = |&variable: &usize| Candidate {
        variable,
        split: Split::At(0.5 * point[variable]),
        error: point[variable],
    };
    deliveries.filter(is_due).map(candidate).collect()
}

/// Halves the widest factor, when there is no point to go by.
pub fn bisection(model: &Model, ranges: &[Range]) -> Option<Candidate> {
    let factors = model.products.iter().map(|product| product.factor);
    let variable = factors.max_by(|&a, &b| ranges[a].width().total_cmp(&ranges[b].width()))?;
    let range = ranges[variable];
    let split = Split::At(range.low + 0.5 * range.width());
    (range.width() > NARROWEST_SPLIT).then_some(Candidate {
        variable,
        split,
        error: 1.0,
    })
}
