//! Branching: the splits of a box that cut off its relaxed optimum.

use super::blame::{Blame, Culprit};
use super::bounding::vast::VAST;
use super::choices::{Choice, around_level, stands_alone};
use super::formulation::exclusions::Exclusion;
use super::formulation::flows::{TOLERANCE, TRACE};
use super::formulation::model::Model;
use super::formulation::origins;
use super::formulation::problem::Stream;
use super::heuristics::near_miss::HAIR;
use super::places::{self, NARROWEST_SPLIT, is_far};
use crate::lp::sparse::Range;
use crate::model::Side;

/// A limit with less slack is *tight*. It is a share of the limit's terms, and well above their rounding.
pub const LEAST_SLACK: f64 = 1e-12;

/// A larger error is no hair's doing.
const LEAST_PLAIN_ERROR: f64 = 100.0 * HAIR;

/// What the splits that led to a box say about the next.
#[derive(Clone, Default)]
pub struct Path {
    pub depth: usize,
    /// Whether the last split closed hardly any of the gap, which is infinite until a flow is known.
    pub has_stalled: bool,
    /// The variable of the last split, and how many splits in a row were of that one.
    last_variable: usize,
    repeats: usize,
    /// How many of the last splits were of arcs, and not of blends.
    pub amounts_in_a_row: usize,
    /// How many of the last splits were of blends, and stalled.
    pub stalled_blends: usize,
    /// The limits that the box meets by choice.
    pub met: Vec<Choice>,
    /// How many of the splits were at misfits of several pools.
    pub joint_misfits: usize,
}

impl Path {
    /// Goes on to the child on this `side` of a split.
    pub fn follow(&mut self, model: &Model, candidate: Candidate, side: usize) {
        if candidate.variable != self.last_variable {
            (self.last_variable, self.repeats) = (candidate.variable, 0);
        }
        self.repeats += 1;
        self.amounts_in_a_row = match model.is_arc(candidate.variable) {
            true => self.amounts_in_a_row + 1,
            false => 0,
        };
        if let (Split::Limit(choice), 0) = (candidate.split, side) {
            self.met.push(choice);
        }
    }

    /// Notes whether the split just followed has stalled.
    pub fn note_stall(&mut self, has_stalled: bool) {
        self.has_stalled = has_stalled;
        self.stalled_blends = match has_stalled && self.amounts_in_a_row == 0 {
            true => self.stalled_blends + 1,
            false => 0,
        };
    }

    /// Drops the splits of a variable that was split `most_repeats` times in a row, if there are others.
    /// Each such split may gain enough to be chosen again, yet only slice a box that another would close.
    pub fn give_others_a_turn(&self, most_repeats: usize, candidates: &mut Vec<Candidate>) {
        let is_other = |own: &Candidate| own.variable != self.last_variable;
        if self.repeats >= most_repeats && candidates.iter().any(is_other) {
            candidates.retain(is_other);
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// The variable is at most this, or at least.
    At(f64),
    /// The pool's blend meets the limit, or it breaks it and that output gets none of it.
    Limit(Choice),
    /// The feed of the [`Exclusion`] with this number is empty, or its delivery is.
    Either(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub variable: usize,
    pub split: Split,
    /// How much of the limits' violation the split is meant to remove.
    pub error: f64,
}

impl Candidate {
    pub fn has_plain_error(&self) -> bool {
        self.error > LEAST_PLAIN_ERROR
    }

    /// Whether it decides between two cases. A path has only so many such splits.
    pub fn is_discrete(&self) -> bool {
        !matches!(self.split, Split::At(_))
    }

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
        let choice = match self.split {
            Split::At(value) => return [below(value), above(value)],
            Split::Either(number) => {
                let Exclusion { feed, delivery, .. } = model.problem.exclusions[number];
                return [feed, delivery].map(|arc| vec![(arc, Range::exactly(0.0))]);
            }
            Split::Limit(choice) => choice,
        };
        let limit = model.problem.quality_rows[choice.row].limit;
        let ends = around_level(choice.quality(model), limit);
        let mut children = [below(ends.high), above(ends.low)];
        if limit.side == Side::Lower {
            children.reverse();
        }
        let closed = choice.closed_streams(model, ranges);
        children[1].extend(closed.map(|(_, stream)| (stream.arc, Range::exactly(0.0))));
        children
    }
}

/// How closely a relaxed point can be read.
#[derive(Clone, Copy)]
pub struct Precision {
    /// Amounts up to this count as none.
    trace: f64,
    /// A limit that is broken by this share of its terms counts as met.
    tolerance: f64,
}

impl Precision {
    pub const FLOATS: Self = Self {
        trace: TRACE,
        tolerance: TOLERANCE,
    };
    /// An exact LP's point is only rounded. What it breaks by less than [`TOLERANCE`] can still hold its bound down.
    pub const RATIONALS: Self = Self {
        trace: 0.0,
        tolerance: 1e-14,
    };
}

/// The splits that cut off `point`, at the pools that make it break a limit once they really mix.
pub fn candidates(
    model: &Model,
    ranges: &[Range],
    path: &Path,
    point: &[f64],
    Precision { trace, tolerance }: Precision,
) -> Vec<Candidate> {
    let problem = model.problem;
    let arcs = problem.cleaned(model.arcs(point), trace);
    let mixed = problem.mixed_routes(&arcs);
    let fractions = problem.fractions(&arcs);
    let passage = fractions.downstream(&problem.routes);
    let mut blame = Blame::new(model, &arcs, point);
    let mut choices = Vec::new();
    // Quality variables, each with a broken limit on its scale.
    let mut limits = Vec::new();
    let rows = problem.quality_rows.iter().enumerate();
    for (index, row) in rows.filter(|(_, row)| !problem.meets(row, &mixed, tolerance)) {
        let outlet = &problem.outlets[row.output];
        blame.turn_to(row);
        for stream in &outlet.streams {
            let Some((pool, brought)) = stream.pool.zip(blame.add(stream.arc, 1.0)) else {
                continue;
            };
            let Some(quality) = model.quality(pool, row.limit.quality) else {
                continue;
            };
            limits.push((quality.variable, quality.level(row.limit.value)));
            if brought > 0.0 {
                choices.extend(open_choice(model, ranges, path, index, stream, brought));
            }
        }
        // An error upstream counts by the part of that arc's flow that ends at this output.
        if !problem.network.transfers().is_empty() {
            for (pool, part) in fractions.suppliers(&outlet.streams, &passage) {
                for &arc in &problem.routes.pools[pool].inflows {
                    blame.add(arc, part);
                }
            }
        }
    }
    // Choices come first: there are only so many, so with one pool the tree is finite.
    let are_faint = trace > 0.0 && choices.iter().all(|own| own.error < HAIR);
    if !choices.is_empty() && !are_faint {
        return choices;
    }
    let splits = |culprits: Vec<Culprit>| {
        let candidate = |own: Culprit| split_of(model, ranges, path, own, &limits);
        Vec::from_iter(culprits.into_iter().filter_map(candidate))
    };
    // The LPs in rationals have no such tables, so a split there would not cut off their optimum.
    if trace > 0.0 && !model.origins.is_empty() {
        problem
            .quality_rows
            .iter()
            .for_each(|row| blame.add_origins(row));
    }
    let mut found = splits(blame.in_origins());
    let is_pools_turn = path
        .depth
        .is_multiple_of(problem.effort.levels_per_pool_split);
    if found.is_empty() || is_pools_turn || !origins::carry_the_cost(problem) {
        found.extend(splits(blame.in_pools()));
    }
    // In floats, a choice that is blamed for only a hair cuts off next to nothing. A plain error comes before it.
    match choices.is_empty() || found.iter().any(Candidate::has_plain_error) {
        true => found,
        false => choices,
    }
}

/// The choices, not yet made, at the limits that `point` only just meets with a pool that it uses.
///
/// Such limits can leave the pool no room for what another output needs, by less than a rounding. No split of a
/// range shows that, but an LP in rationals holds all of the pool's deliveries to a chosen limit exactly.
pub fn at_tight_limits(
    model: &Model,
    ranges: &[Range],
    path: &Path,
    point: &[f64],
) -> Vec<Candidate> {
    let problem = model.problem;
    let arcs = problem.cleaned(model.arcs(point), 0.0);
    let mixed = problem.mixed_routes(&arcs);
    let mut candidates = Vec::new();
    let rows = problem.quality_rows.iter().enumerate();
    for (index, row) in rows.filter(|(_, row)| !problem.meets(row, &mixed, -LEAST_SLACK)) {
        let streams = problem.outlets[row.output].streams.iter();
        for stream in streams.filter(|own| arcs[own.arc] > 0.0) {
            let error = arcs[stream.arc];
            candidates.extend(open_choice(model, ranges, path, index, stream, error));
        }
    }
    candidates
}

/// The split on whether the `stream`'s pool meets the limit of this `row`, if that is a choice and not yet made.
fn open_choice(
    model: &Model,
    ranges: &[Range],
    path: &Path,
    row: usize,
    stream: &Stream,
    error: f64,
) -> Option<Candidate> {
    let quality_row = &model.problem.quality_rows[row];
    let pool = stream.pool?;
    let quality = model.quality(pool, quality_row.limit.quality)?;
    let choice = Choice { row, pool };
    let is_open = !path.met.contains(&choice) && stands_alone(model, quality_row, stream, ranges);
    is_open.then_some(Candidate {
        variable: quality.variable,
        split: Split::Limit(choice),
        error,
    })
}

/// `None` if [`places`] has no place for it. The `limits` are on variables, by their numbers.
fn split_of(
    model: &Model,
    ranges: &[Range],
    path: &Path,
    culprit: Culprit,
    limits: &[(usize, f64)],
) -> Option<Candidate> {
    let Culprit {
        variable,
        value,
        error,
    } = culprit;
    let range = ranges[variable];
    let place = if model.is_arc(variable) {
        places::for_an_amount(range, value, error, path.depth)?
    } else {
        let own = limits.iter().filter(|limit| limit.0 == variable);
        places::for_a_blend(range, value, own.map(|limit| limit.1), path.depth)?
    };
    Some(Candidate {
        variable,
        split: Split::At(place),
        error,
    })
}

/// The splits of those `exclusions` that `point` breaks and needs.
pub fn exclusive(
    exclusions: &[Exclusion],
    ranges: &[Range],
    point: &[f64],
    precision: Precision,
) -> Vec<Candidate> {
    let is_used = |arc: usize| point[arc] > precision.trace && ranges[arc].high > 0.0;
    let candidate = |(number, own): (usize, &Exclusion)| {
        let is_broken = is_used(own.feed) && is_used(own.delivery);
        (is_broken && own.is_needed_at(point)).then_some(Candidate {
            variable: own.feed,
            split: Split::Either(number),
            error: point[own.delivery],
        })
    };
    exclusions
        .iter()
        .enumerate()
        .filter_map(candidate)
        .collect()
}

/// Drops the splits of deliveries if there are others: one of those mends one output, where a split
/// of a blend mends them all. A delivery that has no moderate limit yet still needs one.
pub fn prefer_blends(model: &Model, ranges: &[Range], candidates: &mut Vec<Candidate>) {
    let is_preferred = |own: &Candidate| {
        !model.is_arc(own.variable)
            || matches!(own.split, Split::At(place) if is_far(ranges[own.variable], place))
    };
    if candidates.iter().any(is_preferred) {
        candidates.retain(is_preferred);
    }
}

/// Splits that part a delivery from zero, at its `place` if it has one. Until then McCormick's
/// inequalities let it avoid any input that is only a trace of its pool, however narrow the shares'
/// ranges are.
pub fn away_from_zero(
    model: &Model,
    ranges: &[Range],
    place: impl Fn(usize) -> Option<f64>,
) -> Vec<Candidate> {
    let deliveries = model.mixers.iter().flat_map(|mixer| &mixer.deliveries);
    let candidate = |&variable: &usize| {
        let place = place(variable).filter(|own| (NARROWEST_SPLIT..VAST).contains(own))?;
        let candidate = Candidate {
            variable,
            split: Split::At(place),
            error: 2.0 * place,
        };
        (ranges[variable].low == 0.0).then_some(candidate)
    };
    deliveries.filter_map(candidate).collect()
}

/// Of the `candidates` that split a blend, the one whose range is widest beside its own size, and then the most
/// blamed. Errors alone mislead where a trace's share is at fault: it is blamed for little, but that little
/// is dear. Amounts are left out, because a tiny one is always wide, and its slices are often all alike.
pub fn widest_blend(
    model: &Model,
    ranges: &[Range],
    candidates: &[Candidate],
) -> Option<Candidate> {
    let blends = candidates.iter().filter(|own| !model.is_arc(own.variable));
    widest(ranges, blends.copied())
}

/// The same of those that split an amount and have a real part of the blame. `None` if some candidate is discrete.
pub fn widest_amount(
    model: &Model,
    ranges: &[Range],
    candidates: &[Candidate],
) -> Option<Candidate> {
    if candidates.iter().any(Candidate::is_discrete) {
        return None;
    }
    let least_error = least_real_error(candidates);
    let counts = |own: &Candidate| model.is_arc(own.variable) && own.error >= least_error;
    widest(ranges, candidates.iter().copied().filter(counts))
}

/// A variable that is blamed for less than this, beside the `candidates`, is not at fault.
pub fn least_real_error(candidates: &[Candidate]) -> f64 {
    const LEAST_PART: f64 = 0.01;
    LEAST_PART * largest_error(candidates)
}

pub fn largest_error(candidates: &[Candidate]) -> f64 {
    candidates.iter().map(|own| own.error).fold(0.0, f64::max)
}

fn widest(ranges: &[Range], candidates: impl Iterator<Item = Candidate>) -> Option<Candidate> {
    let width = |own: &Candidate| 1.0 - ranges[own.variable].low / ranges[own.variable].high;
    candidates.max_by(|a, b| {
        let by_width = width(a).total_cmp(&width(b));
        by_width.then(a.error.total_cmp(&b.error))
    })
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
