//! The PQ-formulation (Tawarmalani and Sahinidis, 2002): its variables, its linear rows, and the
//! bilinear products that tie them together. The pools' qualities are added as in the
//! P-formulation.
//!
//! The flows through a pool form a table of feeds by deliveries, which must have rank one. So each
//! route is its feed's *share* of the pool times its delivery. A pool *quality* is a weighted sum
//! of the shares. Both kinds of *factor* lie in [0, 1].

use super::flows::total;
use super::problem::{DEAREST, Problem, QualityRow};
use crate::lp::sparse::{Program, Range};
use crate::model::{ArcKind, Number, Rational, to_f64};
use crate::view::PoolArcs;

/// `Σ weight × carrier = factor × amount`.
pub struct Product {
    pub carriers: Vec<(usize, f64)>,
    pub factor: usize,
    pub amount: usize,
}

/// One quality of one pool, mapped so that its feeds span about [0, 1].
pub struct Quality {
    pub index: usize,
    pub variable: usize,
    /// By feed. Each is within three roundings of its exact value, and zero only if that is.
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
    /// Variables, as are the following.
    pub feeds: Vec<usize>,
    pub deliveries: Vec<usize>,
    pub shares: Vec<usize>,
    pub qualities: Vec<Quality>,
    /// Whether the qualities say all that the shares do, in no more dimensions.
    pub splits_on_qualities: bool,
}

pub struct Model<'a> {
    pub problem: &'a Problem<'a>,
    /// Its first variables are the arcs.
    pub linear: Program,
    pub route_variables: Vec<usize>,
    pub products: Vec<Product>,
    pub mixers: Vec<Mixer>,
    /// By pool.
    pub mixer_of: Vec<Option<usize>>,
    /// By pool: the variable of its total flow.
    pub totals: Vec<usize>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let mut model = Self {
            problem,
            linear: Program::default(),
            route_variables: Vec::new(),
            products: Vec::new(),
            mixers: Vec::new(),
            mixer_of: vec![None; problem.network.pools.len()],
            totals: Vec::new(),
        };
        model.add_flows();
        let wanted = model.wanted_qualities();
        for (pool, qualities) in wanted.iter().enumerate() {
            model.add_pool(pool, qualities);
        }
        model
    }

    pub fn arcs<'p>(&self, point: &'p [f64]) -> &'p [f64] {
        &point[..self.problem.arcs.costs.len()]
    }

    /// The arcs and routes at the exact route `flows`. The other variables are left at zero.
    pub fn relaxed_point(&self, flows: &[Rational]) -> Vec<f64> {
        let problem = self.problem;
        let mut point = problem.scaled(&problem.routes.flow(flows));
        point.resize(self.linear.costs.len(), 0.0);
        for (&variable, amount) in self.route_variables.iter().zip(flows) {
            point[variable] = to_f64(amount) / problem.units.flow;
        }
        point
    }

    /// Every variable, when the pools really mix `arcs`.
    pub fn point_of(&self, arcs: &[f64]) -> Vec<f64> {
        let problem = self.problem;
        let mut point = arcs.to_vec();
        point.resize(self.linear.costs.len(), 0.0);
        for (&variable, amount) in self.route_variables.iter().zip(problem.mixed_routes(arcs)) {
            point[variable] = amount;
        }
        for (&variable, pool) in self.totals.iter().zip(&problem.routes.pools) {
            point[variable] = total(arcs, &pool.inflows);
        }
        for mixer in &self.mixers {
            // An empty pool may have any blend that its share limits allow.
            let is_used = point[self.totals[mixer.pool]] > 0.0;
            let weight = |(&feed, &share): (&usize, &usize)| match is_used {
                true => arcs[feed],
                false => self.linear.ranges[share].high,
            };
            let weights: Vec<f64> = mixer.feeds.iter().zip(&mixer.shares).map(weight).collect();
            let total: f64 = weights.iter().sum();
            for (&share, weight) in mixer.shares.iter().zip(&weights) {
                point[share] = weight / total;
            }
            for quality in &mixer.qualities {
                let parts = weights.iter().zip(&quality.weights).map(|(a, b)| a * b);
                point[quality.variable] = parts.sum::<f64>() / total;
            }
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

    fn add_flows(&mut self) {
        let problem = self.problem;
        for &range in &problem.arcs.ranges {
            self.linear.variable(0.0, range);
        }
        for (route, &cost) in problem.routes.all.iter().zip(&problem.route_costs) {
            let variable = match route.feed {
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
            self.linear.row(terms, problem.arcs.row_ranges[row]);
        }
        let pooled = problem.network.positions_of(ArcKind::Bypass).start;
        for (arc, routes) in problem.routes.on_arc[..pooled].iter().enumerate() {
            let parts: Vec<_> = routes
                .iter()
                .map(|&route| (self.route_variables[route], 1.0))
                .collect();
            self.define(arc, parts);
        }
    }

    fn define(&mut self, variable: usize, parts: impl IntoIterator<Item = (usize, f64)>) {
        self.linear.row(
            parts.into_iter().chain([(variable, -1.0)]),
            Range::exactly(0.0),
        );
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
                row.excess[routes.clone()].iter().any(|&own| own < 0.0)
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
        for qualities in &mut wanted {
            qualities.sort_unstable();
            qualities.dedup();
        }
        wanted
    }

    fn add_pool(&mut self, pool: usize, qualities: &[usize]) {
        let problem = self.problem;
        let routes = &problem.routes;
        let PoolArcs { inflows, outflows } = &routes.pools[pool];
        let (feeds, deliveries) = (inflows.clone(), outflows.clone());
        let capacity = problem.capacity(problem.network.pools[pool].capacity);
        let total = self.linear.variable(0.0, Range::up_to(capacity));
        self.totals.push(total);
        self.define(total, deliveries.iter().map(|&arc| (arc, 1.0)));
        if feeds.len() < 2 || deliveries.len() < 2 {
            return;
        }
        let shares: Vec<usize> = feeds
            .iter()
            .map(|_| self.linear.variable(0.0, Range::UNIT))
            .collect();
        self.linear.row(
            shares.iter().map(|&share| (share, 1.0)),
            Range::exactly(1.0),
        );
        // Share limits that sum to less than 1 keep a pool empty, whose shares then mean nothing.
        let limits: Vec<f64> = feeds
            .iter()
            .map(|&feed| problem.network.arcs[feed].share.float_above())
            .collect();
        if limits.iter().sum::<f64>() > 1.0 + 1e-9 {
            shares
                .iter()
                .zip(limits)
                .for_each(|(&share, limit)| self.linear.ranges[share].high = limit);
        }

        let qualities: Vec<Quality> = qualities
            .iter()
            .filter_map(|&k| self.add_quality(k, &feeds, &shares))
            .collect();
        let splits_on_qualities = problem.is_small() && (1..feeds.len()).contains(&qualities.len());

        let route = |feed: usize, delivery: usize| {
            self.route_variables[routes.on_arc[feeds[feed]][delivery]]
        };
        // Each column of the table, and their sum, carries the pool's one blend.
        let columns = deliveries
            .iter()
            .enumerate()
            .map(|(d, &arc)| (arc, (0..feeds.len()).map(|f| route(f, d)).collect()));
        for (amount, column) in columns.chain([(total, feeds.clone())]) {
            // Of two fractions that sum to 1, either says all that the other does.
            let telling = if shares.len() > 2 {
                shares.len()
            } else {
                usize::from(qualities.is_empty())
            };
            for (&carrier, &factor) in column.iter().zip(&shares[..telling]) {
                self.products.push(Product {
                    carriers: vec![(carrier, 1.0)],
                    factor,
                    amount,
                });
            }
            for quality in &qualities {
                let weighted = column.iter().copied().zip(quality.weights.iter().copied());
                let carriers = weighted.filter(|&(_, weight)| weight > 0.0).collect();
                self.products.push(Product {
                    carriers,
                    factor: quality.variable,
                    amount,
                });
            }
        }
        self.mixer_of[pool] = Some(self.mixers.len());
        self.mixers.push(Mixer {
            pool,
            feeds,
            deliveries,
            shares,
            qualities,
            splits_on_qualities,
        });
    }

    /// `None` if all the feeds agree on it.
    fn add_quality(&mut self, index: usize, feeds: &[usize], shares: &[usize]) -> Option<Quality> {
        let network = self.problem.network;
        let values = feeds
            .iter()
            .map(|&feed| network.inputs[network.arcs[feed].from.index()].quality[index]);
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
        self.define(
            variable,
            shares.iter().copied().zip(quality.weights.iter().copied()),
        );
        Some(quality)
    }
}
