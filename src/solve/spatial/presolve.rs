//! Presolve: capacities that the rest of the network makes idle are lowered to what can really
//! flow.
//!
//! People write 1e9, 1e20 or nothing for "no limit". All three then give the same model, in the
//! same units, and so the same tree.

use crate::model::{Network, NodeId, Number};

/// An upper limit. `None` is no limit.
type Capacity = Option<Number>;

/// No feasible flow is lost, and none is gained.
pub fn lower_idle_capacities(network: &mut Network) {
    lower(network, (0..network.pools.len()).map(NodeId::Pool));
    lower(network, network.terminals());
}

fn lower(network: &mut Network, nodes: impl Iterator<Item = NodeId>) {
    let [mut entering, mut leaving] = [0; 2].map(|_| network.by_node(Some(Number::ZERO)));
    for arc in &network.arcs {
        add(
            &mut entering[arc.to],
            arc.capacity,
            network.node(arc.from).capacity,
        );
        add(
            &mut leaving[arc.from],
            arc.capacity,
            network.node(arc.to).capacity,
        );
    }
    for id in nodes {
        let most = match id {
            NodeId::Input(_) => leaving[id],
            NodeId::Pool(_) => Number::tighter(entering[id], leaving[id]),
            NodeId::Output(_) => entering[id],
        };
        // A minimum that cannot be met is left for the LP to refute.
        let node = network.node_mut(id);
        node.capacity = Number::tighter(node.capacity, most.map(|most| most.max(node.minimum)));
    }
}

/// Adds what an arc can carry. A sum with too many digits counts as no limit.
fn add(total: &mut Capacity, arc: Capacity, other_end: Capacity) {
    let most = Number::tighter(arc, other_end);
    *total = total
        .zip(most)
        .and_then(|(sum, most)| sum.checked_add(most));
}
