//! A sheet has no row for an arc. So each arc's cost and capacity must move into one of its ends,
//! which keeps every optimum.

use crate::error::quoted;
use crate::model::{Arc, ArcKind, Kind, Network, NodeId, Number, arc_fault};

/// The same network with free, unlimited arcs, or why there is none.
pub fn folded(network: &Network) -> Result<Network, String> {
    let mut plain = network.clone();
    plain
        .arcs
        .retain(|arc| !arc.is_closed() || matches!(arc.kind(), ArcKind::Feed | ArcKind::Delivery));
    let through = plain.throughputs();
    for node in network.terminals() {
        fold_into(&mut plain, node, &through[node])?;
    }
    let has_terms = |arc: &&Arc| {
        let ends = Number::tighter(plain.node(arc.from).capacity, plain.node(arc.to).capacity);
        !arc.cost.is_zero() || plain.room_on(arc) != ends
    };
    match plain.arcs.iter().find(has_terms) {
        Some(arc) => Err(arc_fault(
            plain.ends(arc),
            "it has a cost or a bound that the other arcs at its ends lack",
        )),
        None => Ok(plain),
    }
}

/// Moves into an input or an output the cost that its `arcs` share, and the capacity of an only one.
fn fold_into(network: &mut Network, id: NodeId, arcs: &[usize]) -> Result<(), String> {
    let Some(first) = arcs.first().map(|&arc| network.arcs[arc].clone()) else {
        return Ok(());
    };
    let name = quoted(&network.node(id).name);
    let too_long = || format!("{name}: its price and arc cost have too many digits together");
    // An input's bypasses may still be evened out at their outputs.
    let must_agree = |arc: &Arc| id.kind() == Kind::Output || arc.kind() == first.kind();
    let mut grouped = arcs.iter().map(|&arc| &network.arcs[arc]);
    if grouped.all(|arc| !must_agree(arc) || arc.cost == first.cost) {
        for &arc in arcs {
            let cost = &mut network.arcs[arc].cost;
            *cost = cost.checked_add(-first.cost).ok_or_else(too_long)?;
        }
        let surcharge = if id.kind() == Kind::Input {
            first.cost
        } else {
            -first.cost
        };
        let price = &mut network.node_mut(id).price;
        *price = price.checked_add(surcharge).ok_or_else(too_long)?;
    }
    let limits_more = network.room_on(&first) != network.room_on(&Arc::open(first.from, first.to));
    let node = network.node_mut(id);
    if arcs.len() == 1 && (first.kind() != ArcKind::Bypass || limits_more) {
        node.capacity = Number::tighter(node.capacity, first.capacity);
    }
    node.validate().map_err(|cause| format!("{name}: {cause}"))
}
