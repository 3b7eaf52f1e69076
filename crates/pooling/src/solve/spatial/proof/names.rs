//! The model's variables and rows, by the names that a certificate has for them.
//!
//! A certificate knows only routes and parts, and takes every other variable as the sum that defines
//! it. So the rows that define variables need no name.

use super::blends;
use crate::certificate::route_key;
use crate::model::{ArcKind, ByNode, Network, NodeId, Number, Rational, Side, Subject, from_f64};
use crate::solve::spatial::components::Component;
use crate::solve::spatial::formulation::model::{Mixer, Model};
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
    /// Those of a factor's twin, which the solver has no range for. A quality's twin has the inputs' exact
    /// values, less their least. A share's is a copy, which can be narrowed without the solver's knowing.
    pub twin_walls: [String; 2],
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
    /// The records that define the qualities and the twins.
    pub blends: Vec<String>,
    /// Those of other components, which are numbered first.
    earlier_blends: usize,
}

impl<'a> Names<'a> {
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
            .filter(|source| !source.arriving.is_empty())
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
            earlier_blends,
        };
        names.name_amounts(model);
        model
            .mixers
            .iter()
            .for_each(|mixer| names.name_factors(model, mixer));
        for &(row, subject) in &model.subjects {
            let weight = problem.units.flow.recip();
            names.rows[row] =
                [Side::Lower, Side::Upper].map(|side| names.row_walls(subject, side, weight));
        }
        let limits = problem
            .quality_rows
            .iter()
            .map(|row| Subject::Limit(row.output, row.limit));
        names.limits = limits
            .map(|subject| names.wall(subject, Side::Upper))
            .collect();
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
    pub fn stated_capacities(&self) -> ByNode<Option<Number>> {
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
        let sources = self.refilled[node]
            .iter()
            .filter(move |source| wanted(source));
        sources.map(move |source| {
            self.wall(
                Subject::Balance(source.input, source.pool, side),
                Side::Upper,
            )
        })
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
                ..Variable::default()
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

    fn name_factors(&mut self, model: &Model, mixer: &Mixer) {
        let routes = &model.problem.routes;
        let sources = routes.pools[mixer.pool].sources.iter();
        let inputs = Vec::from_iter(sources.map(|&source| routes.sources[source].input));
        let part = |&input: &usize| {
            let ends = [NodeId::Input(input), NodeId::Pool(mixer.pool)];
            let [input, pool] = ends.map(|node| self.ids[node].index() + 1);
            format!("part:{input}:{pool}")
        };
        let parts = Vec::from_iter(inputs.iter().map(part));
        let factor = |key: String, twin: String, charge: Charge| Variable {
            walls: walls_of(key),
            twin_walls: walls_of(twin),
            charge,
            unit: 1.0,
        };
        for quality in &mixer.qualities {
            let key = self.define(&parts, quality.weights.iter().copied().map(from_f64));
            let value = |&input: &usize| routes.network.inputs[input].quality[quality.index];
            let exact = inputs
                .iter()
                .map(|input| Number::exact_sum([value(input), -quality.least]));
            let twin = self.define(&parts, exact);
            self.variables[quality.variable] = factor(key, twin, Charge::Sum);
        }
        for (&share, key) in mixer.shares.iter().zip(parts) {
            let twin = self.define(std::slice::from_ref(&key), [Rational::ONE]);
            self.variables[share] = factor(key, twin, Charge::Implicit);
        }
        let walls =
            [Side::Lower, Side::Upper].map(|side| vec![(self.parts_wall(mixer.pool, side), 1.0)]);
        self.rows[mixer.shares_row] = walls;
    }

    /// Returns the new blend's name.
    fn define(&mut self, parts: &[String], weights: impl IntoIterator<Item = Rational>) -> String {
        let fields = blends::fields(parts.iter().map(String::as_str).zip(weights));
        self.blends.push(format!("blend{fields}\n"));
        format!("blend:{}", self.earlier_blends + self.blends.len())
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
                let stated = (self.wall(subject, side), weight);
                absent(node, side.opposite(), weight)
                    .chain([stated])
                    .collect()
            }
            Subject::Share(feed) if side == Side::Upper => {
                let arc = &self.component.network.arcs[feed];
                let stated = (self.wall(subject, side), weight);
                absent(arc.to, side, weight * arc.share.float())
                    .chain([stated])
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
