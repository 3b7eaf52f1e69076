//! Presolve: capacities that the rest of the network makes idle are lowered to what can really
//! flow.
//!
//! People write 1e9, 1e20 or nothing for "no limit". All three then give the same model, in the
//! same units, and so the same tree.

use crate::model::{Kind, Network, NodeId, NodeTerms, Number};

/// An upper limit. `None` is no limit.
type Capacity = Option<Number>;

/// No feasible flow is lost, and none is gained.
pub fn lower_idle_capacities(network: &mut Network) {
    let (order, before_cycles) = network.pool_order();
    let sides = [network.inflows(), network.outflows()];
    let pools = order.iter().copied().map(NodeId::Pool);
    if !network.transfers().is_empty() {
        // Flow passes a pool that lies on no cycle at most once.
        let [supply, demand] = [Kind::Input, Kind::Output].map(|kind| {
            let nodes = network.nodes().filter(|node| node.kind() == kind);
            total(nodes.map(|node| network.node(node).capacity))
        });
        for pool in pools.clone().take(before_cycles) {
            lower(network.node_mut(pool), Number::tighter(supply, demand));
        }
    }
    // Each pool's new capacity limits the next, first downstream and then back up.
    for node in pools.clone().chain(pools.rev()).chain(network.terminals()) {
        let room =
            |arcs: &[usize]| total(arcs.iter().map(|&arc| network.room_on(&network.arcs[arc])));
        let [entering, leaving] = sides.each_ref().map(|arcs| room(&arcs[node]));
        let most = match node.kind() {
            Kind::Input => leaving,
            Kind::Pool => Number::tighter(entering, leaving),
            Kind::Output => entering,
        };
        lower(network.node_mut(node), most);
    }
}

/// A sum with too many digits counts as no limit.
fn total(mut capacities: impl Iterator<Item = Capacity>) -> Capacity {
    capacities.try_fold(Number::ZERO, |sum, own| sum.checked_add(own?))
}

/// A minimum that cannot be met is left for the LP to refute.
fn lower(node: &mut NodeTerms, most: Capacity) {
    node.capacity = Number::tighter(node.capacity, most.map(|most| most.max(node.minimum)));
}
