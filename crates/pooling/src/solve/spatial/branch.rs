//! Branching: the splits of a box that cut off its relaxed optimum.

use super::blame::{Blame, Culprit};
use super::choices::{Choice, around_level, stands_alone};
use super::formulation::model::Model;
use super::formulation::origins;
use super::formulation::problem::Stream;
use super::places::{self, NARROWEST_SPLIT, is_far};
use crate::lp::sparse::Range;
use crate::model::{Rational, Side};

/// Where the tables by origin are split first, the pools' own still compete at every so many levels.
const LEVELS_PER_POOL_SPLIT: usize = 8;

/// What the splits that led to a box say about the next.
#[derive(Clone, Default)]
pub struct Path {
    pub depth: usize,
    /// Whether the last split closed hardly any of the gap, which is infinite until a flow is known.
    pub has_stalled: bool,
    /// The limits that the box meets by choice.
    pub met: Vec<Choice>,
    /// How many of the splits were at misfits of several pools.
    pub joint_misfits: usize,
}

impl Path {
    /// Goes on to the child on this `side` of a split.
    pub fn follow(&mut self, candidate: Candidate, side: usize) {
        if let (Split::Limit(choice), 0) = (candidate.split, side) {
            self.met.push(choice);
        }
    }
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

/// A relaxed optimum, and what is wrong with it once the pools really mix.
pub struct Relaxed<'a> {
    /// A value for each of the model's variables.
    point: &'a [f64],
    /// Its arcs, cleaned.
    arcs: Vec<f64>,
    /// By quality row.
    pub broken: Vec<bool>,
    is_exact: bool,
}

impl<'a> Relaxed<'a> {
    pub fn in_floats(model: &Model, point: &'a [f64], arcs: Vec<f64>) -> Self {
        let broken = model.problem.broken(&arcs);
        Self {
            point,
            arcs,
            broken,
            is_exact: false,
        }
    }

    /// `point` is the route `flows`, rounded.
    pub fn in_rationals(model: &Model, point: &'a [f64], flows: &[Rational]) -> Self {
        let problem = model.problem;
        Self {
            point,
            arcs: problem.cleaned(model.arcs(point), 0.0),
            broken: problem.broken_exactly(&problem.routes.flow(flows)),
            is_exact: true,
        }
    }
}

/// The splits that cut off the `relaxed` optimum, at the pools that make it break a limit.
pub fn candidates(
    model: &Model,
    ranges: &[Range],
    path: &Path,
    relaxed: &Relaxed,
) -> Vec<Candidate> {
    let Relaxed {
        point,
        arcs,
        broken,
        is_exact,
    } = relaxed;
    let problem = model.problem;
    let fractions = problem.fractions(arcs);
    let passage = fractions.downstream(&problem.routes);
    let mut blame = Blame::new(model, arcs, point);
    let mut choices = Vec::new();
    let rows = problem.quality_rows.iter().enumerate();
    for (index, row) in rows.filter(|&(index, _)| broken[index]) {
        let outlet = &problem.outlets[row.output];
        blame.turn_to(row);
        for stream in &outlet.streams {
            if let Some(brought) = blame.add(stream.arc, 1.0).filter(|&excess| excess > 0.0) {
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
    if !choices.is_empty() {
        return choices;
    }
    let splits = |culprits: Vec<Culprit>| {
        let candidate = |culprit| split_of(model, ranges, culprit);
        Vec::from_iter(culprits.into_iter().filter_map(candidate))
    };
    // The LPs in rationals have no such tables, so a split there would not cut off their optimum.
    if !is_exact && !model.origins.is_empty() {
        problem
            .quality_rows
            .iter()
            .for_each(|row| blame.add_origins(row));
    }
    let mut found = splits(blame.in_origins());
    let is_pools_turn = path.depth.is_multiple_of(LEVELS_PER_POOL_SPLIT);
    if found.is_empty() || is_pools_turn || !origins::carry_the_cost(problem) {
        found.extend(splits(blame.in_pools()));
    }
    found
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

/// `None` if [`places`] has no place for it.
fn split_of(model: &Model, ranges: &[Range], culprit: Culprit) -> Option<Candidate> {
    let Culprit {
        variable,
        value,
        error,
    } = culprit;
    let place = match model.is_arc(variable) {
        true => places::for_an_amount(ranges[variable], value)?,
        false => places::near_the_value(ranges[variable], value)?,
    };
    Some(Candidate {
        variable,
        split: Split::At(place),
        error,
    })
}

/// Drops the splits of deliveries if there are others: one of those mends one output, where a split
/// of a blend mends them all. A delivery that has no moderate limit yet still needs one.
pub fn prefer_blends(model: &Model, ranges: &[Range], candidates: &mut Vec<Candidate>) {
    let is_preferred = |candidate: &Candidate| {
        !model.is_arc(candidate.variable)
            || matches!(candidate.split, Split::At(place) if is_far(ranges[candidate.variable], place))
    };
    if candidates.iter().any(is_preferred) {
        candidates.retain(is_preferred);
    }
}

pub fn largest_error(candidates: &[Candidate]) -> f64 {
    candidates
        .iter()
        .map(|candidate| candidate.error)
        .fold(0.0, f64::max)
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
