//! The search for a misfit among the pools of a relaxed optimum.

use super::estimate;
use super::weights::{self, Excesses};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact;
use crate::lp::sparse::Range;
use crate::model::{Limit, Number, Rational, Side, from_f64, sum_of, to_f64};
use crate::solve::spatial::bounding::slant::Slant;
use crate::solve::spatial::branch::{LEAST_SLACK, Path};
use crate::solve::spatial::formulation::flows::{TOLERANCE, TRACE};
use crate::solve::spatial::formulation::model::Model;
use crate::solve::spatial::formulation::problem::{QualityRow, Stream};
use crate::solve::spatial::heuristics::near_miss::HAIR;

/// Floats do not see a smaller amount, or a smaller miss of a limit, beyond doubt.
const LEAST_VISIBLE: f64 = 1e-7;

pub struct Misfit {
    pub output: usize,
    /// The limits, with their weights in the sum.
    pub reason: Vec<(Limit, Rational)>,
    /// For each of the pools: its arc to the output, and the upper wall that its blend is beyond.
    pub pools: Vec<(usize, Slant)>,
    /// By how much any blend with them misses some limit, in the unit of that limit's row.
    miss: f64,
}

impl Misfit {
    /// Whether the blends miss by only a hair.
    pub fn is_hair(&self) -> bool {
        self.miss < HAIR
    }

    /// Whether it also takes several pools.
    pub fn is_joint_hair(&self) -> bool {
        self.is_hair() && self.pools.len() > 1
    }
}

/// A relaxed optimum, whose pools are tried at the blends that they would have if they mixed.
pub struct Point<'a> {
    model: &'a Model<'a>,
    ranges: &'a [Range],
    /// Cleaned.
    arcs: Vec<f64>,
    /// By source. They are scaled only if they come from floats.
    contents: Vec<Rational>,
    is_exact: bool,
}

impl<'a> Point<'a> {
    /// `point` has a value for each of the model's variables.
    pub fn in_floats(model: &'a Model, ranges: &'a [Range], point: &[f64]) -> Self {
        let content = |&variable: &usize| match point[variable] > TRACE {
            true => from_f64(point[variable]),
            false => Rational::ZERO,
        };
        Self {
            model,
            ranges,
            arcs: model.problem.cleaned(model.arcs(point), TRACE),
            contents: model.contents.iter().map(content).collect(),
            is_exact: false,
        }
    }

    /// `flows` are by route, in the network's own units.
    pub fn in_rationals(model: &'a Model, ranges: &'a [Range], flows: &[Rational]) -> Self {
        let problem = model.problem;
        let arcs = problem.scaled(&problem.routes.flow(flows));
        let sources = problem.routes.sources.iter();
        let content = |leaving: &[usize]| sum_of(leaving.iter().map(|&route| &flows[route]));
        Self {
            model,
            ranges,
            arcs: problem.cleaned(&arcs, 0.0),
            contents: sources.map(|own| content(&own.leaving)).collect(),
            is_exact: true,
        }
    }

    /// The misfit with the fewest pools, and of those the clearest.
    pub fn misfit(&self, path: &Path, deadline: Deadline) -> Result<Option<Misfit>, TimedOut> {
        let problem = self.model.problem;
        let mixed = problem.mixed_routes(&self.arcs);
        // An exact point may break a limit by less than its rounding shows.
        let tolerance = if self.is_exact {
            -LEAST_SLACK
        } else {
            TOLERANCE
        };
        let may_break = |row: &QualityRow| !problem.meets(row, &mixed, tolerance);
        let mut found = Vec::new();
        for rows in problem.quality_rows.chunk_by(|a, b| a.output == b.output) {
            if self.has_unseen_minimum(rows[0].output) || rows.iter().any(may_break) {
                found.extend(self.misfits_of(rows, deadline)?);
            }
        }
        found.retain(|own| own.pools.len() == 1 || path.joint_misfits < self.most_joint(own));
        found.retain(|own| self.is_exact || self.is_visible(own));
        let by_size = |a: &Misfit, b: &Misfit| a.pools.len().cmp(&b.pools.len());
        let better = |a: &Misfit, b: &Misfit| by_size(a, b).then(b.miss.total_cmp(&a.miss));
        Ok(found.into_iter().min_by(better))
    }

    /// How many splits at misfits of several pools a path may have, up to this one.
    fn most_joint(&self, misfit: &Misfit) -> usize {
        let [usually, where_floats_fail, at_hairs] = self.model.problem.effort.joint_misfits;
        if misfit.is_joint_hair() {
            at_hairs
        } else if self.is_exact || self.has_unseen_minimum(misfit.output) {
            where_floats_fail
        } else {
            usually
        }
    }

    fn has_unseen_minimum(&self, output: usize) -> bool {
        let problem = self.model.problem;
        let has_minimum = !problem.network.outputs[output].node.minimum.is_zero();
        let is_faint = problem.outlets[output].received(&self.arcs) < LEAST_VISIBLE;
        has_minimum && is_faint && !self.is_exact
    }

    /// Of the output with these `rows`. Its pools are tried alone only if they misfit all together.
    fn misfits_of(&self, rows: &[QualityRow], deadline: Deadline) -> Result<Vec<Misfit>, TimedOut> {
        let output = rows[0].output;
        let streams = self.model.problem.outlets[output].streams.iter();
        let mut blended = Vec::from_iter(streams.filter(|own| self.has_a_blend(own)));
        // The last one gets shut, which cuts off the point only if that uses it.
        blended.sort_by(|a, b| self.arcs[a.arc].total_cmp(&self.arcs[b.arc]));
        let is_used = |stream: &&Stream| self.arcs[stream.arc] > 0.0;
        let is_wanted = |last: &&Stream| is_used(last) || self.has_unseen_minimum(output);
        if !blended.last().is_some_and(is_wanted) {
            return Ok(Vec::new());
        }
        let Some(joint) = self.misfit_of(rows, &blended, deadline)? else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        if blended.len() > 1 {
            for stream in blended.into_iter().filter(is_used) {
                found.extend(self.misfit_of(rows, &[stream], deadline)?);
            }
        }
        found.push(joint);
        Ok(found)
    }

    /// Whether `stream` is open, and comes from a pool that mixes and is not empty.
    fn has_a_blend(&self, stream: &Stream) -> bool {
        let mixing = stream
            .pool
            .filter(|&own| self.model.mixer_of[own].is_some());
        let is_filled = |pool: usize| self.contents_of(pool).any(|own| !own.is_zero());
        self.ranges[stream.arc].high > 0.0 && mixing.is_some_and(is_filled)
    }

    fn contents_of(&self, pool: usize) -> impl Iterator<Item = &Rational> + Clone {
        let sources = self.model.problem.routes.pools[pool].sources.iter();
        sources.map(|&own| &self.contents[own])
    }

    /// If not, an LP in floats could keep to the same point behind the walls.
    fn is_visible(&self, misfit: &Misfit) -> bool {
        let is_broken = |(_, slant): &(usize, Slant)| {
            let contents = self.contents_of(self.model.mixers[slant.mixer].pool);
            slant.slack_of(contents.map(to_f64)) < -LEAST_VISIBLE
        };
        misfit.miss > LEAST_VISIBLE && misfit.pools.iter().all(is_broken)
    }

    /// Of the `tried` streams together. The output's other streams may bring any of their inputs.
    fn misfit_of(
        &self,
        rows: &[QualityRow],
        tried: &[&Stream],
        deadline: Deadline,
    ) -> Result<Option<Misfit>, TimedOut> {
        if !self.is_exact && self.seem_to_fit(rows, tried, deadline) {
            return Ok(None);
        }
        let output = rows[0].output;
        let blends = Vec::from_iter(tried.iter().map(|own| self.excesses_of_blend(rows, own)));
        let others = self.other_inputs(output, tried).into_iter();
        let others = Vec::from_iter(others.map(|own| self.excesses(rows, own)));
        let Some(weights) = weights::separating(&blends, &others, deadline)? else {
            return Ok(None);
        };
        let excess = |input: usize| exact::dot(&weights.of_limits, &self.excesses(rows, input));
        let with_wall = |stream: &&Stream| {
            let mixer = self.model.mixer_of[stream.pool?]?;
            let excesses = self.inputs_of(stream).map(excess).collect();
            Some((stream.arc, Slant::new(mixer, excesses, Side::Upper)))
        };
        let unscaled = |(row, weight): &(usize, Rational)| {
            (rows[*row].limit, weight / from_f64(rows[*row].scale))
        };
        Ok(Some(Misfit {
            output,
            reason: weights.of_limits.iter().map(unscaled).collect(),
            pools: tried.iter().filter_map(with_wall).collect(),
            miss: weights.miss,
        }))
    }

    /// Whether floats find amounts in which the `tried` streams miss their limits by too little to be visible.
    fn seem_to_fit(&self, rows: &[QualityRow], tried: &[&Stream], deadline: Deadline) -> bool {
        let of_blend = |stream: &&Stream| {
            let shares = Vec::from_iter(self.shares_of(stream).iter().map(to_f64));
            let excess = |row: &QualityRow| {
                let parts = row.excess[stream.routes.clone()].iter().zip(&shares);
                parts.map(|(excess, share)| excess * share).sum()
            };
            Vec::from_iter(rows.iter().map(excess))
        };
        let of_route = |place: usize| Vec::from_iter(rows.iter().map(|row| row.excess[place]));
        let blends = Vec::from_iter(tried.iter().map(of_blend));
        let others = Vec::from_iter(self.other_places(rows[0].output, tried).map(of_route));
        let miss = estimate::least_miss(&blends, &others, deadline);
        miss.is_some_and(|own| own < 0.5 * LEAST_VISIBLE)
    }

    fn inputs_of(&self, stream: &Stream) -> impl Iterator<Item = usize> {
        let routes = &self.model.problem.routes;
        routes.on_arc[stream.arc]
            .iter()
            .map(|&own| routes.all[own].input)
    }

    /// The routes into the `output` that are open and in no `tried` stream, by their places in its outlet.
    fn other_places(&self, output: usize, tried: &[&Stream]) -> impl Iterator<Item = usize> {
        let outlet = &self.model.problem.outlets[output];
        let is_open = |variable: usize| self.ranges[variable].high > 0.0;
        let is_untried = |stream: &&Stream| tried.iter().all(|own| own.arc != stream.arc);
        let streams = outlet.streams.iter().filter(is_untried);
        let open_streams = streams.filter(move |own| is_open(own.arc));
        let places = open_streams.flat_map(|own| own.routes.clone());
        places.filter(move |&own| is_open(self.model.route_variables[outlet.routes[own]]))
    }

    /// The inputs of those routes.
    fn other_inputs(&self, output: usize, tried: &[&Stream]) -> Vec<usize> {
        let problem = self.model.problem;
        let input = |place: usize| problem.routes.all[problem.outlets[output].routes[place]].input;
        let mut inputs = Vec::from_iter(self.other_places(output, tried).map(input));
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// Each in its row's unit.
    fn excesses(&self, rows: &[QualityRow], input: usize) -> Excesses {
        let qualities = &self.model.problem.network.inputs[input].quality;
        let excess = |row: &QualityRow| {
            let exact = Number::exact_sum(row.limit.excess(qualities[row.limit.quality]));
            exact / from_f64(row.scale)
        };
        rows.iter().map(excess).collect()
    }

    /// By source: its part of the pool that `stream` comes from.
    fn shares_of(&self, stream: &Stream) -> Vec<Rational> {
        let contents = stream
            .pool
            .into_iter()
            .flat_map(|own| self.contents_of(own));
        let total = sum_of(contents.clone());
        contents.map(|own| own / &total).collect()
    }

    fn excesses_of_blend(&self, rows: &[QualityRow], stream: &Stream) -> Excesses {
        let mut sums = vec![Rational::ZERO; rows.len()];
        for (share, input) in self.shares_of(stream).iter().zip(self.inputs_of(stream)) {
            if share.is_zero() {
                continue;
            }
            for (sum, excess) in sums.iter_mut().zip(self.excesses(rows, input)) {
                *sum += excess * share;
            }
        }
        sums
    }
}
