//! The model's variables and rows, by the names that a certificate has for them.
//!
//! A certificate knows only routes and parts, and takes every other variable as the sum that defines
//! it. So the rows that define variables need no name.

use crate::certificate::route_key;
use crate::model::{ArcKind, ByNode, Network, NodeId, Number, Side, Subject, from_f64};
use crate::solve::spatial::components::Component;
use crate::solve::spatial::formulation::model::Model;
use crate::view::Source;

/// How the end of a variable's range comes into a bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Charge {
    /// A route, or a sum of routes that has no name. The checker finds its range from the arcs', so
    /// the solver must not narrow it in any other way.
    #[default]
    Derived,
    /// A part. The checker charges its range by itself.
    Implicit,
    /// A sum with no negative weight. Only a lower end of zero needs no multiplier.
    Sum,
    /// A feed that is what leaves its pool less what arrives. Both ends need one.
    Difference,
}

#[derive(Clone, Default)]
pub struct Variable {
    /// By side.
    pub walls: [String; 2],
    pub charge: Charge,
    /// One of its scaled units, in the instance's.
    pub unit: f64,
}

/// Walls whose slacks, times these weights, add up to a row's slack in scaled units.
pub type Walls = Vec<(String, f64)>;

pub struct Names<'a> {
    whole: &'a Network,
    component: &'a Component,
    /// Each node's place in the whole network.
    pub ids: ByNode<NodeId>,
    /// By input and by pool: its sources that other pools refill.
    refilled: ByNode<Vec<&'a Source>>,
    pub variables: Vec<Variable>,
    /// By linear row, then by side.
    pub rows: Vec<[Walls; 2]>,
    /// By quality row.
    pub limits: Vec<String>,
    /// The record that defines each quality variable.
    pub blends: Vec<String>,
}

impl<'a> Names<'a> {
    /// `earlier_blends` were defined for other components.
    pub fn new(
        whole: &'a Network,
        component: &'a Component,
        model: &'a Model,
        earlier_blends: usize,
    ) -> Self {
        let (network, problem) = (&component.network, model.problem);
        let mut ids = network.by_node(NodeId::Input(0));
        for (arc, &number) in network.arcs.iter().zip(&component.arcs) {
            ids[arc.from] = whole.arcs[number].from;
            ids[arc.to] = whole.arcs[number].to;
        }
        let mut refilled = network.by_node(Vec::new());
        for source in problem
            .routes
            .sources
            .iter()
            .filter(|own| !own.arriving.is_empty())
        {
            refilled[NodeId::Input(source.input)].push(source);
            refilled[NodeId::Pool(source.pool)].push(source);
        }
        let mut names = Self {
            whole,
            component,
            ids,
            refilled,
            variables: vec![Variable::default(); model.linear.costs.len()],
            rows: vec![Default::default(); model.linear.rows.len()],
            limits: Vec::new(),
            blends: Vec::new(),
        };
        names.name_amounts(model);
        names.name_factors(model, earlier_blends);
        for &(row, subject) in &model.subjects {
            let weight = problem.units.flow.recip();
            names.rows[row] =
                [Side::Lower, Side::Upper].map(|side| names.row_walls(subject, side, weight));
        }
        let limits = problem
            .quality_rows
            .iter()
            .map(|row| Subject::Limit(row.output, row.limit));
        names.limits = limits.map(|own| names.wall(own, Side::Upper)).collect();
        names
    }

    pub fn wall(&self, subject: Subject, side: Side) -> String {
        let place = |node: NodeId| self.ids[node].index();
        let subject = match subject {
            Subject::Node(node) => Subject::Node(self.ids[node]),
            Subject::Arc(arc) => Subject::Arc(self.component.arcs[arc]),
            Subject::Share(feed) => Subject::Share(self.component.arcs[feed]),
            Subject::Balance(i, l, side) => {
                Subject::Balance(place(NodeId::Input(i)), place(NodeId::Pool(l)), side)
            }
            Subject::Limit(j, limit) => Subject::Limit(place(NodeId::Output(j)), limit),
        };
        route_key(self.whole, subject, side)
    }

    /// By node: its capacity before presolve.
    pub fn own_capacities(&self) -> ByNode<Option<Number>> {
        let network = &self.component.network;
        let mut capacities = network.by_node(None);
        for node in network.nodes() {
            capacities[node] = self.whole.node(self.ids[node]).capacity;
        }
        capacities
    }

    /// The wall on the sum of a pool's parts.
    pub fn parts_wall(&self, pool: usize, side: Side) -> String {
        let key = format!("parts:{}", self.ids[NodeId::Pool(pool)].index() + 1);
        walls_of(key)[side as usize].clone()
    }

    /// The walls on this `side` of the feeds at `node` that are differences, and that are `wanted`.
    pub fn feed_walls(
        &self,
        node: NodeId,
        side: Side,
        wanted: impl Fn(&Source) -> bool,
    ) -> impl Iterator<Item = String> {
        let sources = self.refilled[node].iter().filter(move |own| wanted(own));
        sources.map(move |own| self.wall(Subject::Balance(own.input, own.pool, side), Side::Upper))
    }

    fn name_amounts(&mut self, model: &Model) {
        let problem = model.problem;
        let mut name = |variable: usize, subject: Subject, charge: Charge| {
            let walls = walls_of(self.wall(subject, Side::Upper));
            let unit = problem.units.flow;
            self.variables[variable] = Variable {
                walls,
                charge,
                unit,
            };
        };
        for (number, arc) in problem.network.arcs.iter().enumerate() {
            let is_refilled = arc.kind() == ArcKind::Feed && model.contents[number] != number;
            let charge = if is_refilled {
                Charge::Difference
            } else {
                Charge::Sum
            };
            name(number, Subject::Arc(number), charge);
        }
        for (pool, &total) in model.totals.iter().enumerate() {
            name(total, Subject::Node(NodeId::Pool(pool)), Charge::Sum);
        }
    }

    fn name_factors(&mut self, model: &Model, earlier_blends: usize) {
        let routes = &model.problem.routes;
        let factor = |key: String, charge: Charge| Variable {
            walls: walls_of(key),
            charge,
            unit: 1.0,
        };
        for mixer in &model.mixers {
            let part = |&source: &usize| {
                let ends = [
                    NodeId::Input(routes.sources[source].input),
                    NodeId::Pool(mixer.pool),
                ];
                let [input, pool] = ends.map(|node| self.ids[node].index() + 1);
                format!("part:{input}:{pool}")
            };
            let parts = Vec::from_iter(routes.pools[mixer.pool].sources.iter().map(part));
            for quality in &mixer.qualities {
                let weighted = parts
                    .iter()
                    .zip(&quality.weights)
                    .filter(|own| *own.1 > 0.0);
                let fields =
                    weighted.map(|(part, &weight)| format!(" {part}={}", from_f64(weight)));
                self.blends
                    .push(format!("blend{}\n", String::from_iter(fields)));
                let key = format!("blend:{}", earlier_blends + self.blends.len());
                self.variables[quality.variable] = factor(key, Charge::Sum);
            }
            for (&share, key) in mixer.shares.iter().zip(parts) {
                self.variables[share] = factor(key, Charge::Implicit);
            }
            let walls = [Side::Lower, Side::Upper]
                .map(|side| vec![(self.parts_wall(mixer.pool, side), 1.0)]);
            self.rows[mixer.shares_row] = walls;
        }
    }

    /// The model's rows add up arcs. A certificate's input or pool also counts the feeds that have no
    /// arc, which are zero by walls of their own.
    fn row_walls(&self, subject: Subject, side: Side, weight: f64) -> Walls {
        let absent = |node: NodeId, side: Side, weight: f64| {
            let walls = self.feed_walls(node, side, |source| source.feed.is_none());
            walls.map(move |wall| (wall, weight))
        };
        match subject {
            Subject::Node(node) => {
                let own = (self.wall(subject, side), weight);
                absent(node, side.opposite(), weight).chain([own]).collect()
            }
            Subject::Share(feed) if side == Side::Upper => {
                let arc = &self.component.network.arcs[feed];
                let own = (self.wall(subject, side), weight);
                absent(arc.to, side, weight * arc.share.float())
                    .chain([own])
                    .collect()
            }
            // The row is what arrives less what leaves.
            Subject::Balance(input, pool, _) => {
                let feed = Subject::Balance(input, pool, side.opposite());
                vec![(self.wall(feed, Side::Upper), weight)]
            }
            _ => Walls::new(),
        }
    }
}

fn walls_of(key: String) -> [String; 2] {
    [format!("least-{key}"), key]
}
