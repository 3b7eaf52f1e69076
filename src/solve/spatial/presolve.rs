//! Capacities that the rest of the network makes idle are lowered to what can really flow.
//!
//! People write 1e9, 1e20 or nothing for "no limit". All three then give the same model, in the
//! same units, and so the same tree.

use crate::model::{Network, Number, Terminal};

/// An upper limit. `None` is no limit.
type Capacity = Option<Number>;

/// No feasible flow is lost, and none is gained.
pub fn lower_idle_capacities(network: &mut Network) {
    let nothing = |nodes: usize| vec![Some(Number::ZERO); nodes];
    let input = |i: usize| network.inputs[i].node.capacity;
    let output = |j: usize| network.outputs[j].node.capacity;

    let [mut fed, mut drawn] = [0; 2].map(|_| nothing(network.pools.len()));
    for arc in &network.feeds {
        add(&mut fed[arc.to], arc.capacity, input(arc.from));
    }
    for arc in &network.deliveries {
        add(&mut drawn[arc.from], arc.capacity, output(arc.to));
    }
    for (pool, (fed, drawn)) in network.pools.iter_mut().zip(fed.into_iter().zip(drawn)) {
        pool.capacity = Number::tighter(pool.capacity, Number::tighter(fed, drawn));
    }

    let pool = |l: usize| network.pools[l].capacity;
    let mut supplied = nothing(network.inputs.len());
    let mut received = nothing(network.outputs.len());
    for arc in &network.feeds {
        add(&mut supplied[arc.from], arc.capacity, pool(arc.to));
    }
    for arc in &network.deliveries {
        add(&mut received[arc.to], arc.capacity, pool(arc.from));
    }
    for arc in &network.bypasses {
        add(&mut supplied[arc.from], arc.capacity, output(arc.to));
        add(&mut received[arc.to], arc.capacity, input(arc.from));
    }
    for (input, most) in network.inputs.iter_mut().zip(supplied) {
        lower(&mut input.node, most);
    }
    for (output, most) in network.outputs.iter_mut().zip(received) {
        lower(&mut output.node, most);
    }
}

/// Adds what an arc can carry. A sum with too many digits counts as no limit.
fn add(total: &mut Capacity, arc: Capacity, other_end: Capacity) {
    let most = Number::tighter(arc, other_end);
    *total = total
        .zip(most)
        .and_then(|(sum, most)| sum.checked_add(most));
}

/// A minimum that cannot be met is left for the LP to refute.
fn lower(node: &mut Terminal, most: Capacity) {
    let most = most.map(|most| most.max(node.minimum));
    node.capacity = Number::tighter(node.capacity, most);
}
