//! The mirror image of the routes: flow by the feed that brought it and the output that it ends in,
//! as in the output-based formulations of Boland, Kalinowski and Rigterink (2016).
//!
//! What is fed into one pool never parts again, whichever pools it then passes. So a pool's feeds by
//! the outputs form a second table of rank one. Where pools pass flow to and fro, a split of one pool's
//! blend only moves the relaxation's fault to another. A split in this table holds on every path.
//!
//! Only inputs that feed a single pool take part, since their routes already say what such a feed
//! brings to each output. New variables for the other feeds cost more than they gained.
//!
//! Where an output pays the same to every pool, these tables are split first.

use super::fractions::total;
use super::problem::Problem;
use super::product::Product;
use crate::groups::group_by;
use crate::lp::sparse::{Program, Range};
use crate::model::{ArcKind, Number};

/// One pool's table. All its members are variables.
pub struct Origin {
    pub feeds: Vec<usize>,
    /// Their sum, and each one's part of that.
    fed: usize,
    pub shares: Vec<usize>,
    pub columns: Vec<Column>,
}

/// What ends in one output.
pub struct Column {
    pub output: usize,
    pub amount: usize,
    /// By feed: the routes that bring its input there.
    pub parts: Vec<Vec<usize>>,
}

/// The tables that have two feeds or more. `route_variables` are by route.
pub fn add(problem: &Problem, route_variables: &[usize], linear: &mut Program) -> Vec<Origin> {
    let arcs = &problem.network.arcs;
    let by_input = group_by(problem.network.positions_of(ArcKind::Feed), |&feed| {
        arcs[feed].from.index()
    });
    let lone = by_input
        .values()
        .filter(|feeds| feeds.len() == 1)
        .map(|feeds| feeds[0]);
    let by_pool = group_by(lone, |&feed| arcs[feed].to.index()).into_values();
    let tables = by_pool.filter(|feeds| feeds.len() > 1);
    tables
        .map(|feeds| Origin::new(problem, feeds, route_variables, linear))
        .collect()
}

/// Whether each output pays the same whichever pool delivers. The cost then hardly depends on the way
/// that flow takes, and these tables are best split first. Otherwise the pools' own matter as much.
pub fn carry_the_cost(problem: &Problem) -> bool {
    problem.outlets.iter().all(|outlet| {
        let deliveries = outlet.streams.iter().filter(|stream| stream.pool.is_some());
        let mut costs = deliveries.map(|stream| problem.network.arcs[stream.arc].cost);
        let first = costs.next();
        costs.all(|cost| Some(cost) == first)
    })
}

impl Origin {
    fn new(
        problem: &Problem,
        feeds: Vec<usize>,
        route_variables: &[usize],
        linear: &mut Program,
    ) -> Self {
        let (network, routes) = (problem.network, &problem.routes);
        let pool = network.node(network.arcs[feeds[0]].to);
        let fed = linear.variable(0.0, Range::up_to(problem.capacity(pool.capacity)));
        linear.define(fed, feeds.iter().map(|&feed| (feed, 1.0)));
        let shares = linear.fractions(feeds.iter().map(|_| Range::UNIT));
        let mut columns = Vec::new();
        for (output, outlet) in problem.outlets.iter().enumerate() {
            let part = |&feed: &usize| {
                let pooled = outlet
                    .routes
                    .iter()
                    .filter(|&&route| routes.all[route].source.is_some());
                let from_input =
                    pooled.filter(|&&route| routes.all[route].input == routes.sources[feed].input);
                Vec::from_iter(from_input.map(|&route| route_variables[route]))
            };
            let parts: Vec<Vec<usize>> = feeds.iter().map(part).collect();
            if !parts[0].is_empty() {
                let capacity =
                    Number::tighter(pool.capacity, network.outputs[output].node.capacity);
                let amount = linear.variable(0.0, Range::up_to(problem.capacity(capacity)));
                linear.define(amount, parts.iter().flatten().map(|&route| (route, 1.0)));
                columns.push(Column {
                    output,
                    amount,
                    parts,
                });
            }
        }
        Self {
            feeds,
            fed,
            shares,
            columns,
        }
    }

    /// Each column of the table, and their sum, has the feeds' proportions.
    pub fn products(&self) -> impl Iterator<Item = Product> {
        let cells = self.columns.iter().flat_map(|column| {
            column
                .parts
                .iter()
                .zip(&self.shares)
                .map(|(routes, &factor)| Product {
                    carriers: routes.iter().map(|&route| (route, 1.0)).collect(),
                    factor,
                    amount: column.amount,
                })
        });
        let feeds = self.feeds.iter().zip(&self.shares);
        cells.chain(feeds.map(|(&feed, &share)| Product::plain(feed, share, self.fed)))
    }

    /// Each feed's part of their sum in `arcs`. If that is zero, the parts are equal.
    pub fn shares_in(&self, arcs: &[f64]) -> Vec<f64> {
        let fed = total(arcs, &self.feeds);
        let share = |&feed: &usize| {
            if fed > 0.0 {
                arcs[feed] / fed
            } else {
                1.0 / self.feeds.len() as f64
            }
        };
        self.feeds.iter().map(share).collect()
    }

    /// Sets the table's variables in a `point` that has its arcs and routes.
    pub fn fill(&self, point: &mut [f64]) {
        point[self.fed] = total(point, &self.feeds);
        for (&variable, share) in self.shares.iter().zip(self.shares_in(point)) {
            point[variable] = share;
        }
        for column in &self.columns {
            point[column.amount] = total(point, &column.parts.concat());
        }
    }
}
