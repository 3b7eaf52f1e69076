//! A bound that needs no model, for a run whose time ends before its first LP.

use std::cmp::Ordering;

use crate::lp::rounding;
use crate::model::{ArcKind, ByNode, Kind, Network, NodeId, Number};

/// Each output is filled by its most profitable route, or else each of its arcs is full.
pub fn bound(network: &Network) -> f64 {
    let Some([best_profit, all_full]) = profits(network) else {
        return f64::NEG_INFINITY;
    };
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

/// By output: the most that a unit there earns, within two roundings, and what its arcs earn when full.
pub fn profits(network: &Network) -> Option<[Vec<f64>; 2]> {
    // By node: the parts of the cost of the cheapest unit there.
    let mut cheapest = network.by_node(None::<[Number; 2]>);
    for (i, input) in network.inputs.iter().enumerate() {
        cheapest[NodeId::Input(i)] = Some([input.node.price, Number::ZERO]);
    }
    for arc in network.arcs_of(ArcKind::Feed) {
        let price = network.node(arc.from).price;
        if cheapest[arc.to].is_none_or(|other| compare(&[price, arc.cost], &other).is_lt()) {
            cheapest[arc.to] = Some([price, arc.cost]);
        }
    }
    let rebate = with_transfers(network, &mut cheapest)?;
    let mut best_profit = vec![0f64; network.outputs.len()];
    let mut all_full = vec![0f64; network.outputs.len()];
    for arc in &network.arcs {
        let (Some([price, cost]), NodeId::Output(j)) = (cheapest[arc.from], arc.to) else {
            continue;
        };
        let profit =
            Number::float_sum([network.node(arc.to).price, -price, -cost, -arc.cost, rebate]);
        let most = Number::or_infinite(network.room_on(arc));
        if profit > 0.0 && most > 0.0 {
            best_profit[j] = profit.max(best_profit[j]);
            all_full[j] += profit * most;
        }
    }
    Some([best_profit, all_full])
}

/// The sign of a `float_sum` is exact.
fn compare([a, b]: &[Number; 2], [c, d]: &[Number; 2]) -> Ordering {
    Number::float_sum([*a, *b, -*c, -*d]).total_cmp(&0.0)
}

/// Lets each pool that another feeds have the cheapest unit of any. Returns the most that a unit can
/// earn between pools: no cycle pays, so it leaves each pool at most once to its gain.
fn with_transfers(network: &Network, cheapest: &mut ByNode<Option<[Number; 2]>>) -> Option<Number> {
    let of_all = cheapest
        .of(Kind::Pool)
        .iter()
        .flatten()
        .copied()
        .min_by(compare);
    let mut rebates = vec![Number::ZERO; network.pools.len()];
    for arc in network.transfers() {
        cheapest[arc.to] = of_all;
        rebates[arc.from.index()] = rebates[arc.from.index()].max(-arc.cost);
    }
    rebates
        .into_iter()
        .try_fold(Number::ZERO, Number::checked_add)
}
