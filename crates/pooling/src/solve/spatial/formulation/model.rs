//! The PQ-formulation (Tawarmalani and Sahinidis, 2002): its variables, its linear rows, and the
//! bilinear products that tie them together. The pools' qualities are added as in the
//! P-formulation.
//!
//! The flows through a pool form a table of sources by outflows, which must have rank one. So each
//! route is its input's *share* of the pool times its arc. A pool *quality* is a weighted sum
//! of the shares. Both kinds of *factor* lie in [0, 1].

use super::fractions::total;
use super::origins::{self, Origin};
use super::problem::{DEAREST, Problem, QualityRow};
use super::product::Product;
use crate::lp::sparse::{Program, Range};
use crate::model::{Number, Rational, Side, Subject, to_f64};
use crate::view::{PoolArcs, Source};

/// One quality of one pool, mapped so that its inputs span about [0, 1].
pub struct Quality {
    pub index: usize,
    pub variable: usize,
    /// By source. Each is within three roundings of its exact value, and zero only if that is.
    pub weights: Vec<f64>,
    pub least: Number,
    pub span: f64,
}

impl Quality {
    /// `value` on this quality's scale, within three roundings.
    pub fn level(&self, value: Number) -> f64 {
        Number::float_sum([value, -self.least]) / self.span
    }
}

/// A pool that both mixes and splits. The others are linear already.
pub struct Mixer {
    pub pool: usize,
    /// Variables, as are the following. They may end in other pools too.
    pub deliveries: Vec<usize>,
    /// By source.
    pub shares: Vec<usize>,
    /// The row in which they sum to 1.
    pub shares_row: usize,
    pub qualities: Vec<Quality>,
    /// Whether the qualities say all that the shares do, in no more dimensions.
    pub splits_on_qualities: bool,
}

impl Mixer {
    /// The variable and the value of each factor, when the sources have these `shares`.
    pub fn factors(&self, shares: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let qualities = self.qualities.iter().map(|quality| {
            let parts = shares.iter().zip(&quality.weights).map(|(a, b)| a * b);
            (quality.variable, parts.sum())
        });
        self.shares
            .iter()
            .copied()
            .zip(shares.iter().copied())
            .chain(qualities)
    }
}

pub struct Model<'a> {
    pub problem: &'a Problem<'a>,
    /// Its first variables are the arcs.
    pub linear: Program,
    /// The rows of `linear` that state a rule of the network. The others define variables.
    pub subjects: Vec<(usize, Subject)>,
    pub route_variables: Vec<usize>,
    pub products: Vec<Product>,
    pub mixers: Vec<Mixer>,
    /// Only a small network with a cycle has any.
    pub origins: Vec<Origin>,
    /// By pool.
    pub mixer_of: Vec<Option<usize>>,
    /// By source: the variable of what its pool holds of it. Where none comes from other pools, that is
    /// the feed.
    pub contents: Vec<usize>,
    /// By pool: the variable of its total flow.
    pub totals: Vec<usize>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let mut model = Self {
            problem,
            linear: Program::default(),
            subjects: Vec::new(),
            route_variables: Vec::new(),
            products: Vec::new(),
            mixers: Vec::new(),
            origins: Vec::new(),
            mixer_of: vec![None; problem.network.pools.len()],
            contents: Vec::new(),
            totals: Vec::new(),
        };
        model.add_flows();
        let wanted = model.wanted_qualities();
        for (pool, qualities) in wanted.iter().enumerate() {
            model.add_pool(pool, qualities);
        }
        if problem.effort.origins && problem.is_small() && problem.network.has_cycle() {
            model.origins = origins::add(problem, &model.route_variables, &mut model.linear);
            model
                .products
                .extend(model.origins.iter().flat_map(Origin::products));
        }
        model
    }

    pub fn is_arc(&self, variable: usize) -> bool {
        variable < self.problem.arcs.costs.len()
    }

    pub fn arcs<'p>(&self, point: &'p [f64]) -> &'p [f64] {
        &point[..self.problem.arcs.costs.len()]
    }

    /// The arcs, routes and contents at the exact route `flows`. The other variables are left at zero.
    pub fn relaxed_point(&self, flows: &[Rational]) -> Vec<f64> {
        let problem = self.problem;
        let scaled = flows
            .iter()
            .map(|amount| to_f64(amount) / problem.units.flow);
        self.with_routes(
            problem.scaled(&problem.routes.flow(flows)),
            &Vec::from_iter(scaled),
        )
    }

    fn with_routes(&self, arcs: Vec<f64>, routes: &[f64]) -> Vec<f64> {
        let mut point = arcs;
        point.resize(self.linear.costs.len(), 0.0);
        for (&variable, &amount) in self.route_variables.iter().zip(routes) {
            point[variable] = amount;
        }
        for (&variable, source) in self.contents.iter().zip(&self.problem.routes.sources) {
            point[variable] = total(routes, &source.leaving);
        }
        point
    }

    /// By source: its part of its pool, if the pool mixed what arrives in the relaxed `point`. `arcs`
    /// are that point's, cleaned.
    pub fn relaxed_blends(&self, arcs: &[f64], point: &[f64]) -> Vec<f64> {
        let routes = &self.problem.routes;
        let content = |source: &Source| {
            let used = source
                .arriving
                .iter()
                .filter(|&&route| arcs[routes.all[route].arc] > 0.0);
            let arriving: f64 = used
                .map(|&route| point[self.route_variables[route]].max(0.0))
                .sum();
            source.feed.map_or(0.0, |feed| arcs[feed]) + arriving
        };
        let mut parts: Vec<f64> = routes.sources.iter().map(content).collect();
        for PoolArcs { sources, .. } in &routes.pools {
            let held = total(&parts, sources).max(f64::MIN_POSITIVE);
            sources.iter().for_each(|&source| parts[source] /= held);
        }
        parts
    }

    /// Every variable, when the pools really mix `arcs`.
    pub fn point_of(&self, arcs: &[f64]) -> Vec<f64> {
        let problem = self.problem;
        let mut point = self.with_routes(arcs.to_vec(), &problem.mixed_routes(arcs));
        for (&variable, pool) in self.totals.iter().zip(&problem.routes.pools) {
            point[variable] = total(arcs, &pool.inflows);
        }
        self.origins
            .iter()
            .for_each(|origin| origin.fill(&mut point));
        let blends = problem.blends(arcs);
        for mixer in &self.mixers {
            // An empty pool may have any blend that its share limits allow.
            let sources = &problem.routes.pools[mixer.pool].sources;
            let is_used = total(&blends, sources) > 0.0;
            let weight = |(&source, &share): (&usize, &usize)| match is_used {
                true => blends[source],
                false => self.linear.ranges[share].high,
            };
            let weights: Vec<f64> = sources.iter().zip(&mixer.shares).map(weight).collect();
            let total: f64 = weights.iter().sum();
            let shares: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
            mixer
                .factors(&shares)
                .for_each(|(variable, value)| point[variable] = value);
        }
        point
    }

    /// Whether the pools' blends have few dimensions, and many deliveries hang on each. The tree is
    /// then small however costly its LPs, provided that it splits the blends.
    pub fn has_few_blends(&self) -> bool {
        const MOST_DIMENSIONS: usize = 16;
        const DELIVERIES_PER_DIMENSION: usize = 5;
        // Below this, LPs are cheap enough that the usual rules do better at their worst.
        const LEAST_DELIVERIES: usize = 44;
        let total = |size: fn(&Mixer) -> usize| self.mixers.iter().map(size).sum::<usize>();
        let dimensions = total(|mixer| mixer.shares.len() - 1);
        let deliveries = total(|mixer| mixer.deliveries.len());
        let enough = LEAST_DELIVERIES.max(DELIVERIES_PER_DIMENSION * dimensions);
        dimensions <= MOST_DIMENSIONS && deliveries >= enough
    }

    pub fn quality_terms(&self, row: &QualityRow) -> impl Iterator<Item = (usize, f64)> {
        let routes = self.problem.outlets[row.output].routes.iter();
        routes
            .map(|&route| self.route_variables[route])
            .zip(row.excess.iter().copied())
    }

    pub fn quality(&self, pool: usize, index: usize) -> Option<&Quality> {
        self.mixers[self.mixer_of[pool]?]
            .qualities
            .iter()
            .find(|quality| quality.index == index)
    }

    /// By source: the variable of its part of `amount`, which is an arc out of `pool`, or that pool's total.
    pub fn column(&self, pool: usize, amount: usize) -> Vec<usize> {
        let routes = &self.problem.routes;
        let (members, variables) = match self.is_arc(amount) {
            true => (&routes.on_arc[amount], &self.route_variables),
            false => (&routes.pools[pool].sources, &self.contents),
        };
        members.iter().map(|&member| variables[member]).collect()
    }

    fn add_flows(&mut self) {
        let problem = self.problem;
        for &range in &problem.arcs.ranges {
            self.linear.variable(0.0, range);
        }
        for (route, &cost) in problem.routes.all.iter().zip(&problem.route_costs) {
            let variable = match route.source {
                Some(_) => self.linear.variable(0.0, Range::up_to(f64::INFINITY)),
                None => route.arc,
            };
            self.linear.costs[variable] = cost.min(DEAREST);
            self.route_variables.push(variable);
        }
        for row in problem.pool_rows..problem.arcs.rows.len() {
            let terms = problem
                .arcs
                .rows
                .get(row)
                .iter()
                .map(|&(arc, entry)| (arc as usize, entry));
            let place = self.linear.rows.len();
            self.subjects
                .extend(problem.subjects[row].map(|subject| (place, subject)));
            self.linear.row(terms, problem.arcs.row_ranges[row]);
        }
        let routes = &problem.routes;
        for source in &routes.sources {
            let content = match source.feed {
                Some(feed) if source.arriving.is_empty() => feed,
                _ => self.linear.variable(0.0, Range::up_to(f64::INFINITY)),
            };
            self.contents.push(content);
            self.linear.define(content, self.sum_of(&source.leaving));
            if source.feed.is_none() {
                let balance = Subject::Balance(source.input, source.pool, Side::Lower);
                self.subjects.push((self.linear.rows.len(), balance));
            }
            if !source.arriving.is_empty() {
                let fed = source.feed.map(|feed| (feed, 1.0));
                self.linear.define(
                    content,
                    self.sum_of(&source.arriving).into_iter().chain(fed),
                );
            }
        }
        for (number, arc) in problem.network.arcs.iter().enumerate() {
            if arc.from.pool().is_some() {
                self.linear
                    .define(number, self.sum_of(&routes.on_arc[number]));
            }
        }
    }

    fn sum_of(&self, routes: &[usize]) -> Vec<(usize, f64)> {
        routes
            .iter()
            .map(|&route| (self.route_variables[route], 1.0))
            .collect()
    }

    /// Per pool, the qualities that become factors: in a large network, only those on which no
    /// other stream can help some limit.
    fn wanted_qualities(&self) -> Vec<Vec<usize>> {
        let problem = self.problem;
        let is_small = problem.is_small();
        let mut wanted = vec![Vec::new(); problem.network.pools.len()];
        let rows = problem.quality_rows.iter();
        for row in rows.filter(|_| problem.effort.quality_variables) {
            let streams = &problem.outlets[row.output].streams;
            let helps = |routes: &std::ops::Range<usize>| {
                row.excess[routes.clone()]
                    .iter()
                    .any(|&excess| excess < 0.0)
            };
            let helpers = streams
                .iter()
                .filter(|stream| helps(&stream.routes))
                .count();
            for stream in streams {
                let stands_alone = helpers == usize::from(helps(&stream.routes));
                if let Some(pool) = stream.pool.filter(|_| is_small || stands_alone) {
                    wanted[pool].push(row.limit.quality);
                }
            }
        }
        // What matters in a pool matters in those that feed it.
        for &pool in problem.routes.order.iter().rev().filter(|_| is_small) {
            wanted[pool].sort_unstable();
            wanted[pool].dedup();
            let qualities = wanted[pool].clone();
            let inflows = problem.routes.pools[pool].inflows.iter();
            for feeder in inflows.filter_map(|&arc| problem.network.arcs[arc].from.pool()) {
                wanted[feeder].extend(&qualities);
            }
        }
        for qualities in &mut wanted {
            qualities.sort_unstable();
            qualities.dedup();
        }
        wanted
    }

    fn add_pool(&mut self, pool: usize, qualities: &[usize]) {
        let problem = self.problem;
        let PoolArcs {
            outflows, sources, ..
        } = &problem.routes.pools[pool];
        let capacity = problem.capacity(problem.network.pools[pool].capacity);
        let total = self.linear.variable(0.0, Range::up_to(capacity));
        self.totals.push(total);
        self.linear
            .define(total, outflows.iter().map(|&arc| (arc, 1.0)));
        if !problem.routes.pools[pool].mixes_and_splits() {
            return;
        }
        let shares_row = self.linear.rows.len();
        let shares = self.add_shares(sources);
        let qualities = qualities
            .iter()
            .filter_map(|&k| self.add_quality(k, sources, &shares));
        let qualities: Vec<Quality> = qualities.collect();
        // A split on qualities leaves the next pool free to take other inputs of the same quality.
        let is_standard = problem.network.transfers().is_empty();
        let mixer = Mixer {
            pool,
            deliveries: outflows.clone(),
            splits_on_qualities: is_standard
                && problem.is_small()
                && (1..shares.len()).contains(&qualities.len()),
            shares,
            shares_row,
            qualities,
        };
        // Each column of the table, and their sum, carries the pool's one blend.
        for &amount in outflows.iter().chain([&total]) {
            self.add_products(&mixer, amount);
        }
        self.mixer_of[pool] = Some(self.mixers.len());
        self.mixers.push(mixer);
    }

    fn add_shares(&mut self, sources: &[usize]) -> Vec<usize> {
        let problem = self.problem;
        // A share limit says nothing of what comes by way of other pools.
        let limit = |&source: &usize| match &problem.routes.sources[source] {
            Source {
                feed: Some(feed),
                arriving,
                ..
            } if arriving.is_empty() => problem.network.arcs[*feed].share.float_above(),
            _ => 1.0,
        };
        // Limits that sum to less than 1 keep a pool empty, whose shares then mean nothing.
        let has_room = sources.iter().map(limit).sum::<f64>() > 1.0 + 1e-9;
        let ranges = sources.iter().map(|source| {
            if has_room {
                Range::up_to(limit(source))
            } else {
                Range::UNIT
            }
        });
        self.linear.fractions(ranges)
    }

    fn add_products(&mut self, mixer: &Mixer, amount: usize) {
        let column = self.column(mixer.pool, amount);
        // Of two fractions that sum to 1, either says all that the other does.
        let telling = match mixer.shares.len() {
            2 => usize::from(mixer.qualities.is_empty()),
            all => all,
        };
        for (&carrier, &factor) in column.iter().zip(&mixer.shares[..telling]) {
            self.products.push(Product::plain(carrier, factor, amount));
        }
        for quality in &mixer.qualities {
            let weighted = column.iter().copied().zip(quality.weights.iter().copied());
            let carriers = weighted.filter(|&(_, weight)| weight > 0.0).collect();
            let factor = quality.variable;
            self.products.push(Product {
                carriers,
                factor,
                amount,
            });
        }
    }

    /// `None` if all the inputs agree on it.
    fn add_quality(
        &mut self,
        index: usize,
        sources: &[usize],
        shares: &[usize],
    ) -> Option<Quality> {
        let routes = &self.problem.routes;
        let inputs = sources
            .iter()
            .map(|&source| &routes.network.inputs[routes.sources[source].input]);
        let values = inputs.map(|input| input.quality[index]);
        let least = values.clone().min()?;
        let span = Number::float_sum([values.clone().max()?, -least]);
        if span == 0.0 {
            return None;
        }
        let variable = self.linear.variable(0.0, Range::UNIT);
        let mut quality = Quality {
            index,
            variable,
            weights: Vec::new(),
            least,
            span,
        };
        quality.weights = values.map(|value| quality.level(value).min(1.0)).collect();
        self.linear.define(
            variable,
            shares.iter().copied().zip(quality.weights.iter().copied()),
        );
        Some(quality)
    }
}
