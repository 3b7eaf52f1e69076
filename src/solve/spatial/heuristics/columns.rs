//! The LP that is left when each pool's split or its blend is fixed, in rationals.
//!
//! A unit on a feed then decides where it goes, or a unit on a delivery where it comes from. Such
//! *columns* add up to flows that the pools really mix. So the LP has a variable for each arc in use,
//! and is built from those alone. [`restrict`](super::restrict) starts from the routes' LP, with a variable
//! for each route, which a large network cannot afford.

use std::collections::BTreeMap;

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Terms};
use crate::model::{Arc, ArcKind, Flow, Network, NodeId, Number, Rational, from_f64, sum_of};
use crate::solve::spatial::formulation::fractions::total;
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::Passage;

/// What a pool keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixed {
    Splits,
    Blends,
}

#[derive(PartialEq)]
pub struct Pattern {
    /// By pool. Pools that pass flow to each other keep the same.
    pub fixed: Vec<Fixed>,
    /// By arc: its part of the pool whose split or blend it belongs to.
    pub fractions: Vec<Rational>,
}

/// A flow and its cost.
pub type Priced = (Flow, Rational);

/// A flow of one unit.
#[derive(Default)]
struct Column {
    arcs: Terms,
    /// By output: what it gets of each input.
    sales: BTreeMap<usize, Terms>,
}

impl Column {
    fn sell(&mut self, from: NodeId, to: NodeId, amount: &Rational) {
        if let (NodeId::Input(input), NodeId::Output(output)) = (from, to) {
            self.sales
                .entry(output)
                .or_default()
                .push((input, amount.clone()));
        }
    }
}

/// The cheapest flow with the `pattern` that uses only the arcs that `amounts` do. Those are in the
/// instance's units.
pub fn best_flow(
    problem: &Problem,
    pattern: &Pattern,
    amounts: &[f64],
    deadline: Deadline,
) -> Result<Option<Priced>, TimedOut> {
    let network = problem.network;
    let is_free = |arc: &Arc| match arc.kind() {
        ArcKind::Feed => pattern.fixed[arc.to.index()] == Fixed::Splits,
        ArcKind::Delivery => pattern.fixed[arc.from.index()] == Fixed::Blends,
        ArcKind::Bypass => true,
        ArcKind::Transfer => false,
    };
    let is_used = |&arc: &usize| amounts[arc] > 0.0 && is_free(&network.arcs[arc]);
    let used = Vec::from_iter((0..amounts.len()).filter(is_used));
    deadline.check()?;
    let columns = columns(problem, pattern, &used);
    let cost = |column: &Column| {
        let cost_on = |arc: usize| Number::exact_sum(network.costs_on(&network.arcs[arc]));
        sum_of(
            column
                .arcs
                .iter()
                .map(|(arc, amount)| cost_on(*arc) * amount),
        )
    };
    let mut rows = amount_rows(network, &columns);
    rows.extend(limit_rows(network, &columns, deadline)?);
    // A route that breaks even must not draw the flow out to some vast capacity.
    rows.push(Inequality {
        terms: (0..columns.len()).map(|own| (own, Rational::ONE)).collect(),
        rhs: from_f64(2.0 * total(amounts, &used)),
    });
    let costs = Vec::from_iter(columns.iter().map(cost));
    let Exact::Optimal(optimum) = exact::minimise(&costs, &rows, deadline)? else {
        return Ok(None);
    };
    let mut flow = network.no_flow();
    for (column, size) in columns.iter().zip(&optimum.point) {
        deadline.check()?;
        column
            .arcs
            .iter()
            .for_each(|(arc, amount)| flow[*arc] += amount * size);
    }
    Ok(Some((flow, optimum.cost)))
}

/// One for each of the `used` arcs.
fn columns(
    problem: &Problem,
    Pattern { fixed, fractions }: &Pattern,
    used: &[usize],
) -> Vec<Column> {
    let (network, routes) = (problem.network, &problem.routes);
    // By pool: what passes each pool when a unit is fed into this one, or drawn from it.
    let mut passing = vec![Vec::new(); routes.pools.len()];
    let by_splits = Passage::by_splits(network, &routes.order, fractions);
    let by_shares = Passage::by_shares(network, &routes.order, fractions);
    for (pool, fixed) in fixed.iter().enumerate() {
        match fixed {
            Fixed::Splits => by_splits.of(pool).for_each(|(upstream, amount)| {
                passing[upstream].push((&routes.pools[pool].outflows, amount))
            }),
            Fixed::Blends => by_shares.of(pool).for_each(|(upstream, amount)| {
                passing[pool].push((&routes.pools[upstream].inflows, amount))
            }),
        }
    }
    let column = |&number: &usize| {
        let own = &network.arcs[number];
        let mut column = Column::default();
        column.arcs.push((number, Rational::ONE));
        column.sell(own.from, own.to, &Rational::ONE);
        let passed = own
            .from
            .pool()
            .or(own.to.pool())
            .into_iter()
            .flat_map(|pool| &passing[pool]);
        for (arcs, through) in passed {
            for &arc in arcs.iter().filter(|&&arc| !fractions[arc].is_zero()) {
                let amount = through * &fractions[arc];
                match own.kind() {
                    ArcKind::Feed => column.sell(own.from, network.arcs[arc].to, &amount),
                    _ => column.sell(network.arcs[arc].from, own.to, &amount),
                }
                column.arcs.push((arc, amount));
            }
        }
        column
    };
    used.iter().map(column).collect()
}

/// The capacities, minimum flows and largest shares.
fn amount_rows(network: &Network, columns: &[Column]) -> Vec<Inequality> {
    let mut on_arc = vec![Terms::new(); network.arcs.len()];
    for (variable, column) in columns.iter().enumerate() {
        for (arc, amount) in &column.arcs {
            on_arc[*arc].push((variable, amount.clone()));
        }
    }
    let mut rows = Vec::new();
    let mut limit = |weighted: &mut dyn Iterator<Item = (usize, Rational)>, most: Number| {
        let mut sums: BTreeMap<usize, Rational> = BTreeMap::new();
        for (arc, weight) in weighted {
            for (variable, amount) in &on_arc[arc] {
                *sums.entry(*variable).or_default() += &weight * amount;
            }
        }
        if !sums.is_empty() || most < Number::ZERO {
            let (terms, rhs) = (exact::terms(sums), most.exact());
            rows.push(Inequality { terms, rhs });
        }
    };
    let through = network.throughputs();
    for id in network.nodes() {
        let node = network.node(id);
        let total = |weight: i8| through[id].iter().map(move |&arc| (arc, weight.into()));
        if let Some(capacity) = node.capacity {
            limit(&mut total(1), capacity);
        }
        if !node.minimum.is_zero() {
            limit(&mut total(-1), -node.minimum);
        }
    }
    for (number, arc) in network.arcs.iter().enumerate() {
        let own = || std::iter::once((number, Rational::ONE));
        if let Some(capacity) = arc.capacity {
            limit(&mut own(), capacity);
        }
        if arc.share < Number::ONE {
            let allowed = through[arc.to].iter().map(|&out| (out, -arc.share.exact()));
            limit(&mut own().chain(allowed), Number::ZERO);
        }
    }
    rows
}

/// The quality limits that some column breaks.
fn limit_rows(
    network: &Network,
    columns: &[Column],
    deadline: Deadline,
) -> Result<Vec<Inequality>, TimedOut> {
    let mut arriving = vec![Vec::new(); network.outputs.len()];
    for (variable, column) in columns.iter().enumerate() {
        for (&output, inputs) in &column.sales {
            arriving[output].push((variable, inputs));
        }
    }
    let mut rows = Vec::new();
    for (output, arriving) in network.outputs.iter().zip(arriving) {
        deadline.check()?;
        for &limit in &output.limits {
            let brought = |(input, amount): &(usize, Rational)| {
                let value = network.inputs[*input].quality[limit.quality];
                Number::exact_sum(limit.excess(value)) * amount
            };
            let entries = arriving
                .iter()
                .map(|&(variable, inputs)| (variable, sum_of(inputs.iter().map(brought))));
            let terms = exact::terms(entries);
            if terms.iter().any(|(_, entry)| *entry > Rational::ZERO) {
                let rhs = Rational::ZERO;
                rows.push(Inequality { terms, rhs });
            }
        }
    }
    Ok(rows)
}
