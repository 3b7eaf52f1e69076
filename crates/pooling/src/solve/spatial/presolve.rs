//! Presolve: capacities that the rest of the network makes idle are lowered to what can really
//! flow.
//!
//! People write 1e9, 1e20 or nothing for "no limit". All three then give the same model, in the
//! same units, and so the same tree.

use crate::model::{Kind, Network, NodeId, NodeTerms, Number};

/// An upper limit. `None` is no limit.
type Capacity = Option<Number>;

/// A node's capacity, lowered to what its `arcs` have room for.
pub struct Lowering {
    pub node: NodeId,
    /// All that enter it, or all that leave it, each with its room at the time.
    pub arcs: Vec<(usize, Number)>,
    pub capacity: Number,
}

/// No feasible flow is lost, and none is gained. If it is to be `provable`, the steps are returned.
pub fn lower_idle_capacities(network: &mut Network, provable: bool) -> Vec<Lowering> {
    let (order, before_cycles) = network.pool_order();
    let sides = [network.inflows(), network.outflows()];
    let pools = order.iter().copied().map(NodeId::Pool);
    if !network.transfers().is_empty() && !provable {
        // Flow passes a pool that lies on no cycle at most once.
        let [supply, demand] = [Kind::Input, Kind::Output].map(|kind| {
            let nodes = network.nodes().filter(|node| node.kind() == kind);
            total(nodes.map(|node| network.node(node).capacity))
        });
        for pool in pools.clone().take(before_cycles) {
            lower(network.node_mut(pool), Number::tighter(supply, demand));
        }
    }
    let mut steps = Vec::new();
    // Each pool's new capacity limits the next, first downstream and then back up.
    for node in pools.clone().chain(pools.rev()).chain(network.terminals()) {
        let limiting_sides = match node.kind() {
            Kind::Input => &sides[1..],
            Kind::Pool => &sides[..],
            Kind::Output => &sides[..1],
        };
        for side in limiting_sides {
            let room = |&arc: &usize| Some((arc, network.room_on(&network.arcs[arc])?));
            let Some(arcs) = side[node].iter().map(room).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let most = total(arcs.iter().map(|&(_, room)| Some(room)));
            let lowered = lower(network.node_mut(node), most).filter(|_| provable);
            steps.extend(lowered.map(|capacity| Lowering {
                node,
                arcs,
                capacity,
            }));
        }
    }
    steps
}

/// A sum with too many digits counts as no limit.
fn total(mut capacities: impl Iterator<Item = Capacity>) -> Capacity {
    capacities.try_fold(Number::ZERO, |sum, capacity| sum.checked_add(capacity?))
}

/// Returns the new capacity, if it is one. A minimum that cannot be met is left for the LP to refute.
fn lower(node: &mut NodeTerms, most: Capacity) -> Option<Number> {
    let most = most?.max(node.minimum);
    node.capacity
        .is_none_or(|capacity| most < capacity)
        .then(|| *node.capacity.insert(most))
}
