//! The reduction from maximum independent set (Table 2, row 2): the optimum is −α(G).

use super::draw::Draw;
use crate::model::{Graph, Input, Limit, Network, NodeTerms, Number, Output, Side};

/// Each edge is present with probability 1/2.
pub(super) fn random_graph(vertices: usize, draw: &mut Draw) -> Graph {
    let pairs = (0..vertices).flat_map(|u| (u + 1..vertices).map(move |v| (u, v)));
    Graph {
        vertices,
        edges: pairs.filter(|_| draw.between(0, 1) == 1).collect(),
    }
}

/// Output v needs a share of input v and none of its neighbours, so the outputs served are
/// independent.
pub fn network(graph: &Graph) -> Network {
    let size = Number::scaled(graph.vertices as i64, 0);
    let node = |name: String, price, capacity| NodeTerms::new(name, price, Some(capacity));
    let mut network = Network {
        pools: vec![node("o1".into(), Number::ZERO, size)],
        ..Network::EMPTY
    };
    for v in 0..graph.vertices {
        network.qualities.push(format!("q{}", v + 1));
        let quality = (0..graph.vertices)
            .map(|k| if k == v { size } else { Number::ZERO })
            .collect();
        network.inputs.push(Input {
            node: node(format!("c{}", v + 1), Number::ZERO, size),
            quality,
        });
        let limits = vec![Limit::new(v, Side::Lower, Number::ONE)];
        network.outputs.push(Output {
            node: node(format!("p{}", v + 1), Number::ONE, Number::ONE),
            limits,
        });
    }
    for (output, quality) in graph.edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
        network.outputs[output]
            .limits
            .push(Limit::new(quality, Side::Upper, Number::ZERO));
    }
    network
        .outputs
        .iter_mut()
        .for_each(|output| output.limits.sort_unstable());
    network.connect_all();
    network
}
