//! The search for a misfit among the pools of an exact relaxed optimum.

use super::weights::{self, Demand, Reason};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, sum_of};
use crate::solve::spatial::bounding::slant::Slant;
use crate::solve::spatial::formulation::model::Model;
use crate::solve::spatial::formulation::problem::{QualityRow, Stream};

/// One of some pools must keep behind its wall, or the last of them sends the output nothing.
#[derive(Clone, PartialEq)]
pub struct Misfit {
    pub reason: Reason,
    /// For each pool: its arc to the output, and its upper wall.
    pub walls: Vec<(usize, Slant)>,
}

impl Misfit {
    /// `None` unless all the `streams` come from pools that mix and split.
    pub(super) fn new(model: &Model, reason: Reason, streams: &[&Stream]) -> Option<Self> {
        let problem = model.problem;
        let with_wall = |stream: &&Stream| {
            let excesses = problem
                .inputs_on(stream.arc)
                .map(|input| reason.excess(problem.network, input));
            let mixer = model.mixer_of[stream.pool?]?;
            Some((
                stream.arc,
                Slant::new(mixer, excesses.collect(), Side::Upper),
            ))
        };
        let walls = streams.iter().map(with_wall).collect::<Option<_>>()?;
        Some(Self { reason, walls })
    }
}

/// The clearest misfit of one pool at the route `flows`, or else, if it `may_be_joint`, of all that serve one output.
/// `broken` is by quality row.
pub fn at_exact_point(
    model: &Model,
    ranges: &[Range],
    flows: &[Rational],
    broken: &[bool],
    may_be_joint: bool,
    deadline: Deadline,
) -> Result<Option<Misfit>, TimedOut> {
    let point = Point {
        model,
        ranges,
        flows,
    };
    let problem = model.problem;
    let (mut found, mut first) = (Vec::new(), 0);
    for rows in problem.quality_rows.chunk_by(|a, b| a.output == b.output) {
        first += rows.len();
        if !broken[first - rows.len()..first].contains(&true) {
            continue;
        }
        let streams = problem.outlets[rows[0].output].streams.iter();
        let mut blended = Vec::from_iter(streams.filter(|stream| point.has_a_blend(stream)));
        // The last one gets shut, which cuts off the point only if that uses it.
        blended.sort_by_cached_key(|stream| point.amount(stream));
        let used = blended
            .iter()
            .filter(|stream| !point.amount(stream).is_zero());
        for stream in used.clone() {
            found.extend(point.misfit(rows, &[stream], deadline)?);
        }
        if may_be_joint && blended.len() > 1 && used.count() > 0 {
            found.extend(point.misfit(rows, &blended, deadline)?);
        }
    }
    let best = found.into_iter().min_by(|(a, a_miss), (b, b_miss)| {
        a.walls
            .len()
            .cmp(&b.walls.len())
            .then(b_miss.total_cmp(a_miss))
    });
    Ok(best.map(|(misfit, _)| misfit))
}

struct Point<'a> {
    model: &'a Model<'a>,
    ranges: &'a [Range],
    flows: &'a [Rational],
}

impl Point<'_> {
    fn total(&self, routes: &[usize]) -> Rational {
        sum_of(routes.iter().map(|&route| &self.flows[route]))
    }

    fn amount(&self, stream: &Stream) -> Rational {
        self.total(&self.model.problem.routes.on_arc[stream.arc])
    }

    /// By source: what the pool holds that `stream` comes from.
    fn contents(&self, stream: &Stream) -> impl Iterator<Item = Rational> {
        let routes = &self.model.problem.routes;
        let sources = stream
            .pool
            .into_iter()
            .flat_map(|pool| &routes.pools[pool].sources);
        sources.map(|&source| self.total(&routes.sources[source].leaving))
    }

    /// Whether `stream` is open, and comes from a pool that mixes and is not empty.
    fn has_a_blend(&self, stream: &Stream) -> bool {
        self.ranges[stream.arc].high > 0.0
            && stream
                .pool
                .is_some_and(|pool| self.model.mixer_of[pool].is_some())
            && self.contents(stream).any(|content| !content.is_zero())
    }

    /// Of the `tried` streams together, with its miss. The output's other streams may bring any of their inputs.
    fn misfit(
        &self,
        rows: &[QualityRow],
        tried: &[&Stream],
        deadline: Deadline,
    ) -> Result<Option<(Misfit, f64)>, TimedOut> {
        let (model, problem) = (self.model, self.model.problem);
        let blend = |stream: &&Stream| {
            let total = sum_of(self.contents(stream));
            let shares = self.contents(stream).map(|content| content / &total);
            exact::terms(problem.inputs_on(stream.arc).zip(shares))
        };
        let blends = Vec::from_iter(tried.iter().map(blend));
        let is_open = |variable: usize| self.ranges[variable].high > 0.0;
        let may_help = |route: usize| {
            let arc = problem.routes.all[route].arc;
            is_open(arc)
                && is_open(model.route_variables[route])
                && tried.iter().all(|stream| stream.arc != arc)
        };
        let output = rows[0].output;
        let helpers = problem.inputs_to(output, may_help);
        let demand = Demand {
            output,
            rows: rows.iter().collect(),
            helpers,
        };
        let found = weights::separating(problem.network, &[demand], &blends, deadline)?;
        Ok(found.and_then(|(mut reasons, miss)| {
            Some((Misfit::new(model, reasons.pop()?, tried)?, miss))
        }))
    }
}
