//! A network in floating point, in units that suit the simplex's absolute tolerances.
//!
//! Arcs are numbered together: feeds, then deliveries, then bypasses.

use std::ops::Range as Span;
use std::sync::OnceLock;

use super::units::{MOST_EXACT_ROUTES, Units};
use crate::lp::program::{Program, Range};
use crate::lp::rounding::typical_size;
use crate::lp::route_lp::RouteLp;
use crate::model::routes::{Routes, Via};
use crate::model::{Deadline, Limit, Network, Number, TimedOut};

/// Scaled costs are lowered to this, which only relaxes an LP, and keeps its multipliers moderate.
pub const DEAREST: f64 = 1e7;

/// An arc into an output.
pub struct Stream {
    pub arc: usize,
    pub pool: Option<usize>,
    /// Its part of [`Outlet::routes`], in the order of the pool's feeds.
    pub routes: Span<usize>,
}

/// An output.
#[derive(Default)]
pub struct Outlet {
    pub streams: Vec<Stream>,
    pub routes: Vec<usize>,
}

/// A limit that some route breaks: `Σ excess × route ≤ 0` over the output's routes.
pub struct QualityRow {
    pub output: usize,
    pub limit: Limit,
    /// Each has the sign of its exact value.
    pub excess: Vec<f64>,
    /// One unit of excess, in the quality's own units.
    pub scale: f64,
}

pub struct Problem<'a> {
    pub network: &'a Network,
    pub routes: Routes<'a>,
    pub units: Units,
    pub route_costs: Vec<f64>,
    /// The linear constraints, over one variable per arc. The pools' rows come first.
    pub arcs: Program,
    pub pool_rows: usize,
    pub outlets: Vec<Outlet>,
    /// Grouped by output.
    pub quality_rows: Vec<QualityRow>,
    route_lp: OnceLock<RouteLp>,
}

impl<'a> Problem<'a> {
    pub fn new(routes: Routes<'a>, deadline: Deadline) -> Result<Self, TimedOut> {
        let network = routes.network;
        let costs: Vec<f64> = routes
            .all
            .iter()
            .map(|route| route.float_cost(network))
            .collect();
        let units = Units::new(&routes, &costs, deadline);
        let mut problem = Self {
            network,
            route_costs: costs.iter().map(|cost| cost / units.price).collect(),
            units,
            routes,
            arcs: Program::default(),
            pool_rows: 0,
            outlets: Vec::new(),
            quality_rows: Vec::new(),
            route_lp: OnceLock::new(),
        };
        for stage in [Self::add_arcs, Self::add_linear_rows, Self::add_outlets] {
            deadline.check()?;
            stage(&mut problem);
        }
        Ok(problem)
    }

    /// Whether the first LP may take a good part of a time limit.
    pub fn is_large(&self) -> bool {
        self.route_costs.len() > 1_000
    }

    /// Whether LPs are cheap enough to spend rows and variables freely.
    pub fn is_small(&self) -> bool {
        self.route_costs.len() * self.network.qualities.len() <= 5_000
    }

    pub fn allows_rationals(&self) -> bool {
        self.route_costs.len() <= MOST_EXACT_ROUTES
    }

    /// Made when it is first needed, which for most networks is never.
    pub fn route_lp(&self, deadline: Deadline) -> Result<&RouteLp, TimedOut> {
        if let Some(lp) = self.route_lp.get() {
            return Ok(lp);
        }
        let lp = RouteLp::new(&self.routes, deadline)?;
        Ok(self.route_lp.get_or_init(|| lp))
    }

    pub fn delivery_arc(&self, delivery: usize) -> usize {
        self.network.feeds.len() + delivery
    }

    pub fn bypass_arc(&self, bypass: usize) -> usize {
        self.delivery_arc(self.network.deliveries.len()) + bypass
    }

    /// A capacity in scaled units, rounded up.
    pub fn capacity(&self, capacity: Option<Number>) -> f64 {
        capacity.map_or(f64::INFINITY, Number::float_above) / self.units.flow
    }

    fn add_arcs(&mut self) {
        let network = self.network;
        let input = |i: usize| network.inputs[i].node.capacity;
        let pool = |l: usize| network.pools[l].capacity;
        let output = |j: usize| network.outputs[j].node.capacity;
        let feeds = network
            .feeds
            .iter()
            .map(|arc| [arc.capacity, input(arc.from), pool(arc.to)]);
        let deliveries = network
            .deliveries
            .iter()
            .map(|arc| [arc.capacity, pool(arc.from), output(arc.to)]);
        let bypasses = network
            .bypasses
            .iter()
            .map(|arc| [arc.capacity, input(arc.from), output(arc.to)]);
        for capacities in feeds.chain(deliveries).chain(bypasses) {
            let high = self.capacity(capacities.into_iter().flatten().min());
            self.arcs.variable(0.0, Range::up_to(high));
        }
        // A route costs its feed plus its delivery. Measuring both from the pool's cheapest route
        // keeps a thin margin between large prices.
        for (feeds, deliveries) in self
            .routes
            .pool_feeds
            .iter()
            .zip(&self.routes.pool_deliveries)
        {
            let cost = |(feed, delivery): (usize, usize)| {
                self.route_costs[self.routes.on_feed[feeds[feed]][delivery]]
            };
            let pairs = (0..feeds.len())
                .flat_map(|feed| (0..deliveries.len()).map(move |delivery| (feed, delivery)));
            let Some(cheapest) = pairs.min_by(|&a, &b| cost(a).total_cmp(&cost(b))) else {
                continue;
            };
            for (place, &feed) in feeds.iter().enumerate() {
                self.arcs.costs[feed] = cost((place, cheapest.1)) - cost(cheapest);
            }
            for (place, &delivery) in deliveries.iter().enumerate() {
                self.arcs.costs[network.feeds.len() + delivery] = cost((cheapest.0, place));
            }
        }
        let pooled_routes = self.route_costs.len() - network.bypasses.len();
        let first_bypass = self.bypass_arc(0);
        self.arcs.costs[first_bypass..].copy_from_slice(&self.route_costs[pooled_routes..]);
    }

    fn add_linear_rows(&mut self) {
        let network = self.network;
        for (pool, own) in network.pools.iter().enumerate() {
            let drawn: Vec<usize> = self.routes.pool_deliveries[pool]
                .iter()
                .map(|&d| self.delivery_arc(d))
                .collect();
            let fed = self.routes.pool_feeds[pool].iter().map(|&feed| (feed, 1.0));
            self.arcs.row(
                fed.chain(drawn.iter().map(|&arc| (arc, -1.0))),
                Range::exactly(0.0),
            );
            self.add_total(&drawn, Number::ZERO, own.capacity);
        }
        self.pool_rows = self.arcs.rows.len();
        let first_output = network.inputs.len();
        let mut through = vec![Vec::new(); first_output + network.outputs.len()];
        for (feed, arc) in network.feeds.iter().enumerate() {
            through[arc.from].push(feed);
        }
        for (delivery, arc) in network.deliveries.iter().enumerate() {
            through[first_output + arc.to].push(self.delivery_arc(delivery));
        }
        for (bypass, arc) in network.bypasses.iter().enumerate() {
            through[arc.from].push(self.bypass_arc(bypass));
            through[first_output + arc.to].push(self.bypass_arc(bypass));
        }
        for (node, arcs) in network.terminals().zip(&through) {
            self.add_total(arcs, node.minimum, node.capacity);
        }
        for (feed, arc) in network
            .feeds
            .iter()
            .enumerate()
            .filter(|(_, arc)| arc.share < Number::ONE)
        {
            let rest = Number::float_sum([Number::ONE, -arc.share]);
            let entry = |&other: &usize| {
                (
                    other,
                    if other == feed {
                        rest
                    } else {
                        -arc.share.float()
                    },
                )
            };
            self.arcs.row(
                self.routes.pool_feeds[arc.to].iter().map(entry),
                Range::at_most(0.0),
            );
        }
    }

    /// Limits the sum of `arcs`, unless their own capacities do.
    fn add_total(&mut self, arcs: &[usize], minimum: Number, capacity: Option<Number>) {
        let reach: f64 = arcs.iter().map(|&arc| self.arcs.ranges[arc].high).sum();
        let high = self.capacity(capacity);
        let low = if minimum.is_zero() {
            f64::NEG_INFINITY
        } else {
            minimum.float() / self.units.flow
        };
        if high < reach || low > 0.0 {
            self.arcs
                .row(arcs.iter().map(|&arc| (arc, 1.0)), Range { low, high });
        }
    }

    fn add_outlets(&mut self) {
        let network = self.network;
        self.outlets
            .resize_with(network.outputs.len(), Outlet::default);
        for (delivery, arc) in network.deliveries.iter().enumerate() {
            let number = self.delivery_arc(delivery);
            self.outlets[arc.to].add(number, Some(arc.from), &self.routes.on_delivery[delivery]);
        }
        for (route, own) in self.routes.all.iter().enumerate() {
            if let Via::Bypass(bypass) = own.via {
                let number = self.bypass_arc(bypass);
                self.outlets[own.output].add(number, None, &[route]);
            }
        }
        let mut by_input = vec![0.0; network.inputs.len()];
        for (output, outlet) in self.outlets.iter().enumerate() {
            let inputs: Vec<usize> = outlet
                .routes
                .iter()
                .map(|&route| self.routes.all[route].input)
                .collect();
            let mut distinct = inputs.clone();
            distinct.sort_unstable();
            distinct.dedup();
            for &limit in &network.outputs[output].limits {
                for &input in &distinct {
                    let value = network.inputs[input].quality[limit.quality];
                    by_input[input] = limit.side.sign() * Number::float_sum([value, -limit.value]);
                }
                if distinct.iter().any(|&input| by_input[input] > 0.0) {
                    let scale = typical_size(distinct.iter().map(|&input| by_input[input]));
                    let excess = inputs
                        .iter()
                        .map(|&input| by_input[input] / scale)
                        .collect();
                    self.quality_rows.push(QualityRow {
                        output,
                        limit,
                        excess,
                        scale,
                    });
                }
            }
        }
    }
}

impl Outlet {
    fn add(&mut self, arc: usize, pool: Option<usize>, routes: &[usize]) {
        let start = self.routes.len();
        self.routes.extend(routes);
        self.streams.push(Stream {
            arc,
            pool,
            routes: start..self.routes.len(),
        });
    }
}
