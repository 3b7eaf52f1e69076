//! The LP that is left when each pool keeps its [`Fixed`] part, in rationals.
//!
//! A unit on a feed then decides where it goes, or a unit on a delivery where it comes from. Such
//! *columns* add up to flows that the pools really mix. So the LP has a variable for each bypass, and for each free
//! arc of a pool in use. Its optimum is a vertex, which meets its capacities exactly.

use std::collections::BTreeMap;

use super::patterns::{Fixed, Pattern};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Terms};
use crate::model::{Arc, ArcKind, Flow, Network, NodeId, Number, Rational, sum_of};
use crate::solve::spatial::formulation::problem::Problem;
use crate::solve::spatial::incumbent::Incumbent;
use crate::view::{Passage, PoolArcs};

/// An output, and the pool that must meet its limits unaided, if this is not the blend of all its other streams.
type Blend = (usize, Option<usize>);

/// A flow of one unit.
#[derive(Default)]
struct Column {
    arcs: Terms,
    /// What it brings of each input to each blend that must meet an output's limits.
    sales: BTreeMap<Blend, Terms>,
}

impl Column {
    fn sell(&mut self, from: NodeId, to: NodeId, amount: &Rational) {
        if let (NodeId::Input(input), NodeId::Output(output)) = (from, to) {
            self.sales
                .entry((output, None))
                .or_default()
                .push((input, amount.clone()));
        }
    }
}

/// The cheapest flow with the `pattern`, or a ray.
pub fn best_flow(
    problem: &Problem,
    pattern: &Pattern,
    deadline: Deadline,
) -> Result<Option<Incumbent>, TimedOut> {
    deadline.check()?;
    let network = problem.network;
    let is_free = |arc: &Arc| match arc.kind() {
        ArcKind::Feed => pattern.fixed[arc.to.index()] == Some(Fixed::Splits),
        ArcKind::Delivery => pattern.fixed[arc.from.index()] == Some(Fixed::Blends),
        ArcKind::Bypass => true,
        ArcKind::Transfer => false,
    };
    let free = Vec::from_iter((0..network.arcs.len()).filter(|&arc| is_free(&network.arcs[arc])));
    let mut columns = columns(problem, pattern, &free);
    for pool in (0..network.pools.len()).filter(|&pool| pattern.fixed[pool] == Some(Fixed::Outputs))
    {
        columns.extend(routes_through(problem, pool, &pattern.fractions));
    }
    let mut rows = amount_rows(network, &columns);
    rows.extend(limit_rows(network, &columns, deadline)?);
    // A route that breaks even must not draw the flow out to some vast capacity.
    let surcharge = exact::surcharge(problem.units.price);
    let cost_on = |(arc, amount): &(usize, Rational)| {
        Number::exact_sum(network.costs_on(&network.arcs[*arc])) * amount
    };
    let cost = |column: &Column| sum_of(column.arcs.iter().map(cost_on)) + &surcharge;
    let costs = Vec::from_iter(columns.iter().map(cost));
    let flow = |sizes: &[Rational]| -> Flow {
        let mut flow = network.no_flow();
        for (column, size) in columns.iter().zip(sizes) {
            for (arc, amount) in &column.arcs {
                flow[*arc] += amount * size;
            }
        }
        flow
    };
    Ok(match exact::minimise(&costs, &rows, deadline)? {
        Exact::Infeasible { .. } => None,
        Exact::Optimal(optimum) => Incumbent::checked(problem, flow(&optimum.point)),
        Exact::Unbounded { point, direction } => {
            // Pools that only pass flow to each other make a column that is no flow.
            let further = Vec::from_iter(point.iter().zip(&direction).map(|(a, b)| a + b));
            Incumbent::checked(problem, flow(&further)).map(|found| found.growing(flow(&direction)))
        }
    })
}

/// One for each of the `free` arcs.
fn columns(
    problem: &Problem,
    Pattern { fixed, fractions }: &Pattern,
    free: &[usize],
) -> Vec<Column> {
    let (network, routes) = (problem.network, &problem.routes);
    // By pool: what passes each pool when a unit is fed into this one, or drawn from it.
    let mut passing = vec![Vec::new(); routes.pools.len()];
    let by_splits = Passage::by_splits(network, &routes.order, fractions);
    let by_shares = Passage::by_shares(network, &routes.order, fractions);
    for (pool, fixed) in fixed.iter().enumerate() {
        match fixed {
            None | Some(Fixed::Outputs) => {}
            Some(Fixed::Splits) => by_splits.of(pool).for_each(|(upstream, amount)| {
                passing[upstream].push((&routes.pools[pool].outflows, amount))
            }),
            Some(Fixed::Blends) => by_shares.of(pool).for_each(|(upstream, amount)| {
                passing[pool].push((&routes.pools[upstream].inflows, amount))
            }),
        }
    }
    let column = |&number: &usize| {
        let arc_terms = &network.arcs[number];
        let mut column = Column::default();
        column.arcs.push((number, Rational::ONE));
        column.sell(arc_terms.from, arc_terms.to, &Rational::ONE);
        let passed = arc_terms
            .from
            .pool()
            .or(arc_terms.to.pool())
            .into_iter()
            .flat_map(|pool| &passing[pool]);
        for (arcs, through) in passed {
            for &arc in arcs.iter().filter(|&&arc| !fractions[arc].is_zero()) {
                let amount = through * &fractions[arc];
                match arc_terms.kind() {
                    ArcKind::Feed => column.sell(arc_terms.from, network.arcs[arc].to, &amount),
                    _ => column.sell(network.arcs[arc].from, arc_terms.to, &amount),
                }
                column.arcs.push((arc, amount));
            }
        }
        column
    };
    free.iter().map(column).collect()
}

/// One for each feed of `pool` and each delivery that it keeps. Wherever a unit goes, it changes the whole blend.
fn routes_through(problem: &Problem, pool: usize, fractions: &[Rational]) -> Vec<Column> {
    let (
        arcs,
        PoolArcs {
            inflows, outflows, ..
        },
    ) = (&problem.network.arcs, &problem.routes.pools[pool]);
    let kept = Vec::from_iter(outflows.iter().filter(|&&arc| !fractions[arc].is_zero()));
    let mut columns = Vec::new();
    for &feed in inflows
        .iter()
        .filter(|&&arc| arcs[arc].kind() == ArcKind::Feed)
    {
        let unit = vec![(arcs[feed].from.index(), Rational::ONE)];
        let sales = kept
            .iter()
            .map(|&&arc| ((arcs[arc].to.index(), Some(pool)), unit.clone()));
        columns.extend(kept.iter().map(|&&delivery| Column {
            arcs: vec![(feed, Rational::ONE), (delivery, Rational::ONE)],
            sales: sales.clone().collect(),
        }));
    }
    columns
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
        let unit = || std::iter::once((number, Rational::ONE));
        if let Some(capacity) = arc.capacity {
            limit(&mut unit(), capacity);
        }
        if arc.share < Number::ONE {
            let allowed = through[arc.to].iter().map(|&out| (out, -arc.share.exact()));
            limit(&mut unit().chain(allowed), Number::ZERO);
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
    let mut arriving: BTreeMap<Blend, Vec<_>> = BTreeMap::new();
    for (variable, column) in columns.iter().enumerate() {
        for (&blend, inputs) in &column.sales {
            arriving.entry(blend).or_default().push((variable, inputs));
        }
    }
    let mut rows = Vec::new();
    for ((output, _), arriving) in arriving {
        deadline.check()?;
        for &limit in &network.outputs[output].limits {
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
