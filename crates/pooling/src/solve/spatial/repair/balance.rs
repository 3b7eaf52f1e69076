//! Rounds a flow to rationals, so that each pool balances and each full node is exactly full.
//!
//! With an edge for each node's total, and the outside as one more vertex, a flow is a circulation. Its amounts
//! off a spanning tree can be chosen freely, and decide those on it. So the tree is made of the amounts that can
//! best take up some rounding: the largest ones that are at no capacity or minimum.

use std::collections::BinaryHeap;

use super::patterns::simple_fraction;
use crate::model::{Flow, NodeId, Number, Rational, from_f64};
use crate::solve::spatial::formulation::fractions::total;
use crate::solve::spatial::formulation::problem::Problem;

/// Covers the rounding of a sum of amounts, as a share of it.
pub const ROUNDING: f64 = 2e-14;

/// Where the inputs' flow comes from, and the outputs' goes.
const OUTSIDE: usize = 0;

struct Edge {
    /// Its tail and its head.
    ends: [usize; 2],
    amount: Rational,
    /// The greatest joins the tree first. The bits of positive floats are ordered as the floats are.
    rank: (bool, u64),
    /// `None` for a node's total.
    arc: Option<usize>,
}

/// The cleaned `arcs` in the instance's units. An amount moves by the share `reach` to be at a capacity, a minimum
/// or a simple fraction.
pub fn balanced(problem: &Problem, arcs: &[f64], reach: f64) -> Flow {
    let (mut edges, vertices) = edges(problem, arcs, reach);
    let mut meeting = vec![Vec::new(); vertices];
    for (number, edge) in edges.iter().enumerate() {
        edge.ends.iter().for_each(|&end| meeting[end].push(number));
    }
    for (vertex, link) in spanning_tree(&edges, &meeting).into_iter().rev() {
        let mut amount = Rational::ZERO;
        let is_arriving = |edge: usize| edges[edge].ends[1] == vertex;
        for &other in meeting[vertex].iter().filter(|&&other| other != link) {
            match is_arriving(other) == is_arriving(link) {
                true => amount -= &edges[other].amount,
                false => amount += &edges[other].amount,
            }
        }
        edges[link].amount = amount;
    }
    let mut flow = problem.network.no_flow();
    for edge in edges {
        if let Some(arc) = edge.arc {
            flow[arc] = edge.amount;
        }
    }
    flow
}

/// Those that carry anything, and the number of vertices.
fn edges(problem: &Problem, arcs: &[f64], reach: f64) -> (Vec<Edge>, usize) {
    let network = problem.network;
    let mut edges = Vec::new();
    let mut add = |ends, scaled: f64, limits: [Option<Number>; 2], arc| {
        let amount = scaled * problem.units.flow;
        if amount > 0.0 && amount.is_finite() {
            let is_reached = |limit: &Number| (limit.float() - amount).abs() <= reach * amount;
            let limit = limits.into_iter().flatten().find(is_reached);
            let simple = limit
                .map(Number::exact)
                .or_else(|| simple_fraction(amount, reach));
            edges.push(Edge {
                ends,
                amount: simple.unwrap_or_else(|| from_f64(amount)),
                rank: (limit.is_none(), amount.to_bits()),
                arc,
            });
        }
    };
    let through = network.throughputs();
    let mut ends = network.by_node([OUTSIDE; 2]);
    let mut vertices = 1;
    for id in network.nodes() {
        ends[id] = match id {
            NodeId::Input(_) => [OUTSIDE, vertices],
            NodeId::Pool(_) => [vertices, vertices + 1],
            NodeId::Output(_) => [vertices, OUTSIDE],
        };
        vertices += 2;
        let node = network.node(id);
        let limits = [node.capacity, Some(node.minimum)];
        add(ends[id], total(arcs, &through[id]), limits, None);
    }
    for (number, arc) in network.arcs.iter().enumerate() {
        let between = [ends[arc.from][1], ends[arc.to][0]];
        add(between, arcs[number], [arc.capacity, None], Some(number));
    }
    (edges, vertices)
}

/// Prim's algorithm. Each vertex comes with its edge towards the outside, and after that edge's other end.
fn spanning_tree(edges: &[Edge], meeting: &[Vec<usize>]) -> Vec<(usize, usize)> {
    let offers_of = |vertex: usize| meeting[vertex].iter().map(|&edge| (edges[edge].rank, edge));
    let mut offers = BinaryHeap::from_iter(offers_of(OUTSIDE));
    let mut is_reached = vec![false; meeting.len()];
    is_reached[OUTSIDE] = true;
    let mut tree = Vec::new();
    while let Some((_, edge)) = offers.pop() {
        if let Some(vertex) = edges[edge].ends.into_iter().find(|&end| !is_reached[end]) {
            is_reached[vertex] = true;
            tree.push((vertex, edge));
            offers.extend(offers_of(vertex));
        }
    }
    tree
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::deadline::Deadline;
    use crate::model::Network;
    use crate::solve::Effort;
    use crate::view::Routes;

    /// No float is 63.7 or 20.1, and no simple fraction is the share of `a`.
    #[test]
    fn full_outputs_stay_full_and_the_pool_balances() {
        let text = "kind,name,price,capacity\ninput,a,1,99\ninput,b,1,99\noutput,x,2,63.7\noutput,y,2,20.1";
        let network = Network::parse("test.csv", text).unwrap();
        let problem = Problem::new(
            Routes::new(&network).unwrap(),
            &Effort::USUAL,
            Deadline::NEVER,
        )
        .unwrap();
        let root = 500f64.sqrt();
        let arcs = [root, 83.8 - root, 63.7f64.next_up(), 20.1f64.next_down()];
        let flow = balanced(
            &problem,
            &arcs.map(|arc| arc / problem.units.flow),
            ROUNDING,
        );
        let tenths = |count: u16| Rational::from(count) / Rational::from(10);
        assert_eq!(flow[2..], [tenths(637), tenths(201)]);
        assert_eq!(flow[..2], [from_f64(root), tenths(838) - from_f64(root)]);
    }
}
