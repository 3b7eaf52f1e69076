//! The hard families with one quality. docs/border.md proves their optima.
//!
//! A clean input has quality 0 and a dirty one 1. A strict output has the limit 0, so a pool that
//! serves it holds nothing dirty; a lax one has the limit 1.

use dashu_base::BitTest;
use dashu_int::UBig;

use super::draw::Draw;
use super::graph::independence_number;
use crate::model::{Arc, Graph, Input, Limit, Network, NodeId, NodeTerms, Number, Output, Side};

const CLEAN: usize = 0;
const DIRTY: usize = 1;
const STRICT: usize = 0;
const LAX: usize = 1;

/// Table 2, rows 4, 8, 11 and 13: a pool per vertex, a strict output per edge and a lax one per
/// vertex.
pub fn two_inputs(graph: &Graph) -> Network {
    let mut parts = Parts::with_vertex_pools(graph);
    let ample = graph.edges.len() + graph.vertices;
    parts.input("clean".into(), CLEAN, 1, ample, 0..graph.vertices);
    parts.input("dirty".into(), DIRTY, 0, ample, 0..graph.vertices);
    for &(u, v) in &graph.edges {
        parts.output(edge_name(u, v), STRICT, 2, 1, [u, v]);
    }
    for v in 0..graph.vertices {
        parts.output(format!("lax{}", v + 1), LAX, 1, 1, [v]);
    }
    parts.with_profit(graph_profit(graph))
}

/// Table 2, rows 4, 9, 11 and 12: a pool per vertex, a clean input per edge and a dirty one per
/// vertex.
pub fn two_outputs(graph: &Graph) -> Network {
    let mut parts = Parts::with_vertex_pools(graph);
    let ample = graph.edges.len() + graph.vertices;
    for &(u, v) in &graph.edges {
        parts.input(edge_name(u, v), CLEAN, 1, 1, [u, v]);
    }
    for v in 0..graph.vertices {
        parts.input(format!("dirty{}", v + 1), DIRTY, 0, 1, [v]);
    }
    parts.output("strict".into(), STRICT, 2, ample, 0..graph.vertices);
    parts.output("lax".into(), LAX, 1, ample, 0..graph.vertices);
    parts.with_profit(graph_profit(graph))
}

/// Table 2, row 10: a pool per item. The sizes are even and half their sum is odd, so no subset
/// reaches the half that the relaxation promises.
pub fn partition(items: usize, draw: &mut Draw) -> Network {
    let mut sizes: Vec<usize> = (0..items)
        .map(|_| 2 * draw.between(50, 500) as usize)
        .collect();
    if sizes.iter().sum::<usize>().is_multiple_of(4) {
        sizes[0] += 2;
    }
    let half = sizes.iter().sum::<usize>() / 2;
    let mut parts = Parts::with_pools("item", &sizes);
    parts.input("clean".into(), CLEAN, 0, half, 0..items);
    parts.input("dirty".into(), DIRTY, 0, half, 0..items);
    parts.output("strict".into(), STRICT, 1, half, 0..items);
    parts.output("lax".into(), LAX, 1, half, 0..items);
    parts.with_profit(Some(half + largest_subset_sum(&sizes, half)))
}

fn graph_profit(graph: &Graph) -> Option<usize> {
    independence_number(graph).map(|alpha| graph.edges.len() + alpha)
}

fn largest_subset_sum(sizes: &[usize], most: usize) -> usize {
    // Bit s says that some subset sums to s.
    let sums = sizes
        .iter()
        .fold(UBig::ONE, |sums, &size| (&sums << size) | sums);
    (0..=most).rfind(|&sum| sums.bit(sum)).unwrap_or(0)
}

fn edge_name(u: usize, v: usize) -> String {
    format!("e{}_{}", u + 1, v + 1)
}

fn whole(value: usize) -> Number {
    Number::scaled(value as u64, 0)
}

fn node(name: String, price: usize, capacity: usize) -> NodeTerms {
    NodeTerms::new(name, whole(price), Some(whole(capacity)))
}

struct Parts(Network);

impl Parts {
    fn with_pools(prefix: &str, capacities: &[usize]) -> Self {
        let pool =
            |(&capacity, number): (&usize, usize)| node(format!("{prefix}{number}"), 0, capacity);
        Self(Network {
            qualities: vec!["q1".into()],
            pools: capacities.iter().zip(1..).map(pool).collect(),
            ..Network::EMPTY
        })
    }

    /// Each pool has room for a unit per edge, and one more.
    fn with_vertex_pools(graph: &Graph) -> Self {
        let mut capacities = vec![1; graph.vertices];
        for &(u, v) in &graph.edges {
            capacities[u] += 1;
            capacities[v] += 1;
        }
        Self::with_pools("v", &capacities)
    }

    fn input(
        &mut self,
        name: String,
        quality: usize,
        price: usize,
        capacity: usize,
        pools: impl IntoIterator<Item = usize>,
    ) {
        let input = NodeId::Input(self.0.inputs.len());
        self.0.inputs.push(Input {
            node: node(name, price, capacity),
            quality: vec![whole(quality)],
        });
        self.0.arcs.extend(
            pools
                .into_iter()
                .map(|pool| Arc::open(input, NodeId::Pool(pool))),
        );
    }

    fn output(
        &mut self,
        name: String,
        limit: usize,
        price: usize,
        capacity: usize,
        pools: impl IntoIterator<Item = usize>,
    ) {
        let output = NodeId::Output(self.0.outputs.len());
        let limits = vec![Limit::new(0, Side::Upper, whole(limit))];
        self.0.outputs.push(Output {
            node: node(name, price, capacity),
            limits,
        });
        let arc = |pool| Arc {
            capacity: Some(whole(capacity)),
            ..Arc::open(NodeId::Pool(pool), output)
        };
        self.0.arcs.extend(pools.into_iter().map(arc));
    }

    fn with_profit(mut self, profit: Option<usize>) -> Network {
        self.0.sort_arcs();
        Network {
            known_objective: profit.map(|profit| -whole(profit)),
            ..self.0
        }
    }
}
