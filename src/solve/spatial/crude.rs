//! A bound that needs no model, for a run whose time ends before its first LP.

use crate::lp::rounding;
use crate::model::{Arc, Network, Number};

/// Each output is filled by its most profitable route, or else each of its arcs is full.
pub fn bound(network: &Network) -> f64 {
    // By pool: the parts of the cost of its cheapest feed. The sign of a `float_sum` is exact.
    let mut cheapest: Vec<Option<[Number; 2]>> = vec![None; network.pools.len()];
    let parts = |arc: &Arc| [network.inputs[arc.from].node.price, arc.cost];
    for arc in &network.feeds {
        let [price, cost] = parts(arc);
        let is_cheaper = |[a, b]: [Number; 2]| Number::float_sum([price, cost, -a, -b]) < 0.0;
        if cheapest[arc.to].is_none_or(is_cheaper) {
            cheapest[arc.to] = Some([price, cost]);
        }
    }
    let pooled = network
        .deliveries
        .iter()
        .filter_map(|arc| Some((arc, cheapest[arc.from]?, network.pools[arc.from].capacity)));
    let direct = network.bypasses.iter().map(|arc| {
        let input = &network.inputs[arc.from].node;
        (arc, [input.price, Number::ZERO], input.capacity)
    });
    let mut best_profit = vec![0f64; network.outputs.len()];
    let mut all_full = vec![0f64; network.outputs.len()];
    for (arc, [price, cost], supply) in pooled.chain(direct) {
        let revenue = network.outputs[arc.to].node.price;
        let profit = Number::float_sum([revenue, -price, -cost, -arc.cost]);
        let most = Number::or_infinite(Number::tighter(arc.capacity, supply));
        if profit > 0.0 && most > 0.0 {
            best_profit[arc.to] = profit.max(best_profit[arc.to]);
            all_full[arc.to] += profit * most;
        }
    }
    let outputs = network.outputs.iter().zip(best_profit.iter().zip(all_full));
    // 0 × ∞ is NaN, and `min` then takes the other, which is 0.
    let profits = outputs.map(|(output, (best, all_full))| {
        all_full.min(best * Number::or_infinite(output.node.capacity))
    });
    // No term is negative. Each has two roundings in its profit, one in its capacity and one in
    // their product, and then passes through at most one addition per arc and per output.
    let additions = network.deliveries.len() + network.bypasses.len() + network.outputs.len();
    0.0 - rounding::up(profits.sum(), additions + 4)
}
