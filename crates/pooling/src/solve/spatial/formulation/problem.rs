//! A network's linear constraints and quality limits in floating point, scaled to suit the
//! simplex's absolute tolerances.

use std::ops::Range as Span;
use std::sync::OnceLock;

use super::units::Units;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::RouteLp;
use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::lp::sparse::{Program, Range};
use crate::model::{ArcKind, Kind, Limit, Network, NodeId, Number, Subject};
use crate::solve::Effort;
use crate::view::Routes;

/// Scaled costs are lowered to this, which only relaxes an LP, and keeps its multipliers moderate.
pub const DEAREST: f64 = 1e7;

/// An arc into an output.
pub struct Stream {
    pub arc: usize,
    pub pool: Option<usize>,
    /// Its part of [`Outlet::routes`], in the order of the pool's sources.
    pub routes: Span<usize>,
}

/// An output.
#[derive(Default)]
pub struct Outlet {
    pub streams: Vec<Stream>,
    pub routes: Vec<usize>,
}

impl Outlet {
    /// What it gets of the flow `arcs`.
    pub fn received(&self, arcs: &[f64]) -> f64 {
        self.streams.iter().map(|stream| arcs[stream.arc]).sum()
    }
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
    pub effort: &'a Effort,
    pub units: Units,
    pub route_costs: Vec<f64>,
    /// The linear constraints, over one variable per arc. The pools' rows come first.
    pub arcs: Program,
    pub pool_rows: usize,
    /// By row of `arcs`. A pool's balance has none.
    pub subjects: Vec<Option<Subject>>,
    pub outlets: Vec<Outlet>,
    /// Grouped by output.
    pub quality_rows: Vec<QualityRow>,
    route_lp: OnceLock<RouteLp>,
}

impl<'a> Problem<'a> {
    pub fn new(
        routes: Routes<'a>,
        effort: &'a Effort,
        deadline: Deadline,
    ) -> Result<Self, TimedOut> {
        let network = routes.network;
        let costs: Vec<f64> = routes
            .all
            .iter()
            .map(|&route| Number::float_sum(routes.costs(route)))
            .collect();
        let units = Units::new(&routes, &costs, effort, deadline);
        let mut problem = Self {
            network,
            route_costs: costs.iter().map(|cost| cost / units.price).collect(),
            units,
            routes,
            effort,
            arcs: Program::default(),
            pool_rows: 0,
            subjects: Vec::new(),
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

    pub fn is_large(&self) -> bool {
        self.route_costs.len() > self.effort.large_routes
    }

    pub fn is_small(&self) -> bool {
        let qualities = self.network.qualities.len();
        self.effort.is_small(self.route_costs.len(), qualities)
    }

    /// In the order of its routes.
    pub fn inputs_on(&self, arc: usize) -> impl Iterator<Item = usize> {
        let routes = self.routes.on_arc[arc].iter();
        routes.map(|&route| self.routes.all[route].input)
    }

    /// Those of the routes to `output` that `count`, each once.
    pub fn inputs_to(&self, output: usize, counts: impl Fn(usize) -> bool) -> Vec<usize> {
        let routes = self.outlets[output]
            .routes
            .iter()
            .filter(|&&route| counts(route));
        let mut inputs = Vec::from_iter(routes.map(|&route| self.routes.all[route].input));
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// Made when it is first needed, which for most networks is never.
    pub fn route_lp(&self, deadline: Deadline) -> Result<&RouteLp, TimedOut> {
        if let Some(lp) = self.route_lp.get() {
            return Ok(lp);
        }
        let lp = RouteLp::new(&self.routes, deadline)?;
        Ok(self.route_lp.get_or_init(|| lp))
    }

    /// A capacity in scaled units, rounded up.
    pub fn capacity(&self, capacity: Option<Number>) -> f64 {
        capacity.map_or(f64::INFINITY, Number::float_above) / self.units.flow
    }

    fn add_arcs(&mut self) {
        let network = self.network;
        // Each arc's cost is measured from what a unit in its pools is worth, which is their cheapest
        // feed. That changes no flow's cost, and keeps a thin margin between large prices.
        let mut worth = network.by_node(None::<[Number; 2]>);
        for arc in network.arcs_of(ArcKind::Feed) {
            let price = network.node(arc.from).price;
            let is_cheaper =
                |[a, b]: [Number; 2]| Number::float_sum([price, arc.cost, -a, -b]) < 0.0;
            if worth[arc.to].is_none_or(is_cheaper) {
                worth[arc.to] = Some([price, arc.cost]);
            }
        }
        let of_any = worth.of(Kind::Pool).iter().find_map(|&known| known);
        let worth = |node: NodeId| node.pool().and(worth[node].or(of_any)).unwrap_or_default();
        for arc in &network.arcs {
            let parts = network.costs_on(arc).into_iter().chain(worth(arc.from));
            let cost = Number::float_sum(parts.chain(worth(arc.to).map(|part| -part)));
            let high = self.capacity(network.room_on(arc));
            self.arcs
                .variable(cost / self.units.price, Range::up_to(high));
        }
    }

    fn add_linear_rows(&mut self) {
        let network = self.network;
        let through = network.throughputs();
        for (pool, arcs) in network.inflows().of(Kind::Pool).iter().enumerate() {
            let drawn = &through[NodeId::Pool(pool)];
            let fed = arcs.iter().map(|&arc| (arc, 1.0));
            let balance = fed.chain(drawn.iter().map(|&arc| (arc, -1.0)));
            self.arcs.row(balance, Range::exactly(0.0));
            self.subjects.push(None);
            self.add_total(drawn, NodeId::Pool(pool));
        }
        self.pool_rows = self.arcs.rows.len();
        for node in network.terminals() {
            self.add_total(&through[node], node);
        }
        let arcs = network.arcs.iter().enumerate();
        for (feed, arc) in arcs.filter(|(_, arc)| arc.share < Number::ONE) {
            let rest = Number::float_sum([Number::ONE, -arc.share]);
            let entry = |&inflow: &usize| {
                (
                    inflow,
                    if inflow == feed {
                        rest
                    } else {
                        -arc.share.float()
                    },
                )
            };
            let inflows = &self.routes.pools[arc.to.index()].inflows;
            self.arcs
                .row(inflows.iter().map(entry), Range::at_most(0.0));
            self.subjects.push(Some(Subject::Share(feed)));
        }
    }

    /// Limits the sum of `arcs`, unless their own capacities do.
    fn add_total(&mut self, arcs: &[usize], id: NodeId) {
        let node = self.network.node(id);
        let reach: f64 = arcs.iter().map(|&arc| self.arcs.ranges[arc].high).sum();
        let high = self.capacity(node.capacity);
        let low = if node.minimum.is_zero() {
            f64::NEG_INFINITY
        } else {
            node.minimum.float() / self.units.flow
        };
        if high < reach || low > 0.0 {
            self.arcs
                .row(arcs.iter().map(|&arc| (arc, 1.0)), Range { low, high });
            self.subjects.push(Some(Subject::Node(id)));
        }
    }

    /// The scale of a row with these `excesses`. If most are tiny, their typical size would make the others
    /// so large that the simplex's rounding breaks the row.
    fn unit_of(&self, excesses: impl Iterator<Item = f64> + Clone) -> f64 {
        const LARGEST_ENTRY: f64 = 8192.0;
        let typical = typical_size(excesses.clone());
        let largest = excesses.map(f64::abs).fold(0.0, f64::max);
        typical.max(power_of_two_below(largest / LARGEST_ENTRY))
    }

    fn add_outlets(&mut self) {
        let network = self.network;
        self.outlets
            .resize_with(network.outputs.len(), Outlet::default);
        for (number, arc) in network.arcs.iter().enumerate() {
            if let NodeId::Output(output) = arc.to {
                let outlet = &mut self.outlets[output];
                let start = outlet.routes.len();
                outlet.routes.extend(&self.routes.on_arc[number]);
                outlet.streams.push(Stream {
                    arc: number,
                    pool: arc.from.pool(),
                    routes: start..outlet.routes.len(),
                });
            }
        }
        let mut by_input = vec![0.0; network.inputs.len()];
        for (output, outlet) in self.outlets.iter().enumerate() {
            let inputs: Vec<usize> = outlet
                .routes
                .iter()
                .map(|&route| self.routes.all[route].input)
                .collect();
            let distinct = self.inputs_to(output, |_| true);
            for &limit in &network.outputs[output].limits {
                for &input in &distinct {
                    let value = network.inputs[input].quality[limit.quality];
                    by_input[input] = Number::float_sum(limit.excess(value));
                }
                if distinct.iter().any(|&input| by_input[input] > 0.0) {
                    let excesses = distinct.iter().map(|&input| by_input[input]);
                    let scale = self.unit_of(excesses);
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

/// Of the `broken` rows, given as (output, violation, row) and grouped by output, the `most` worst of each.
pub fn worst_by_output<T: Copy>(
    broken: &mut [(usize, f64, T)],
    most: usize,
) -> impl Iterator<Item = T> {
    broken
        .chunk_by_mut(|a, b| a.0 == b.0)
        .flat_map(move |group| {
            group.sort_by(|a, b| b.1.total_cmp(&a.1));
            group.iter().take(most).map(|&(.., row)| row)
        })
}
