//! A bound that needs no model, for a run whose time ends before its first LP.

use crate::lp::rounding;
use crate::model::{ArcKind, Network, NodeId, Number};

/// Each output is filled by its most profitable route, or else each of its arcs is full.
pub fn bound(network: &Network) -> f64 {
    // By node: the parts of the cost of the cheapest unit there. The sign of a `float_sum` is exact.
    let mut cheapest = network.by_node(None::<[Number; 2]>);
    for (i, input) in network.inputs.iter().enumerate() {
        cheapest[NodeId::Input(i)] = Some([input.node.price, Number::ZERO]);
    }
    for arc in network.arcs_of(ArcKind::Feed) {
        let price = network.node(arc.from).price;
        let is_cheaper = |[a, b]: [Number; 2]| Number::float_sum([price, arc.cost, -a, -b]) < 0.0;
        if cheapest[arc.to].is_none_or(is_cheaper) {
            cheapest[arc.to] = Some([price, arc.cost]);
        }
    }
    let mut best_profit = vec![0f64; network.outputs.len()];
    let mut all_full = vec![0f64; network.outputs.len()];
    for arc in &network.arcs {
        let (Some([price, cost]), NodeId::Output(j)) = (cheapest[arc.from], arc.to) else {
            continue;
        };
        let profit = Number::float_sum([network.node(arc.to).price, -price, -cost, -arc.cost]);
        let most = Number::or_infinite(network.room_on(arc));
        if profit > 0.0 && most > 0.0 {
            best_profit[j] = profit.max(best_profit[j]);
            all_full[j] += profit * most;
        }
    }
    let outputs = network.outputs.iter().zip(best_profit.iter().zip(all_full));
    // 0 × ∞ is NaN, and `min` then takes the other, which is 0.
    let profits = outputs.map(|(output, (best, all_full))| {
        all_full.min(best * Number::or_infinite(output.node.capacity))
    });
    // No term is negative. Each has two roundings in its profit, one in its capacity and one in
    // their product, and then passes through at most one addition per arc and per output.
    let additions = network.arcs.len() + network.outputs.len();
    0.0 - rounding::up(profits.sum(), additions + 4)
}
