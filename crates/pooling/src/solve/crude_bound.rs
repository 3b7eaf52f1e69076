//! A bound that needs no LP, for a run whose time ends before its first: each output is full of the
//! most profitable unit that can reach it.

use std::cmp::Ordering;

use crate::lp::rounding;
use crate::model::{ArcKind, ByNode, Kind, Network, NodeId, Number, Subject};

/// An output earns no more than when it is full, nor than when each of its arcs is.
pub fn of(network: &Network) -> f64 {
    let Some([best_profit, all_full]) = profits(network) else {
        return f64::NEG_INFINITY;
    };
    let outputs = network.outputs.iter().zip(best_profit.iter().zip(all_full));
    // 0 × ∞ is NaN, and `min` then takes the other, which is 0.
    let profits = outputs.map(|(output, (best, all_full))| {
        all_full.min(best * Number::or_infinite(output.node.capacity))
    });
    // No term is negative. Each has two roundings in its profit, one in its capacity and one in
    // their product. It passes through at most two additions per arc, and one per output.
    let additions = 2 * network.arcs.len() + network.outputs.len();
    0.0 - rounding::up(profits.sum(), additions + 4)
}

/// The bound from full outputs alone, with a certificate's multipliers on their capacities. `None` if
/// one that pays has no capacity, or if pools feed pools, which would need further multipliers.
pub fn with_multipliers(network: &Network) -> Option<(f64, Vec<(Subject, f64)>)> {
    let [best_profit, _] = profits(network).filter(|_| network.transfers().is_empty())?;
    let mut multipliers = Vec::new();
    let mut earned = 0.0;
    for (j, &profit) in best_profit
        .iter()
        .enumerate()
        .filter(|&(_, &profit)| profit > 0.0)
    {
        // Two roundings in the profit, and one in writing it.
        let multiplier = rounding::up(profit, 3);
        earned += multiplier * network.outputs[j].node.capacity?.float();
        multipliers.push((Subject::Node(NodeId::Output(j)), multiplier));
    }
    let bound = 0.0 - rounding::up(earned, network.outputs.len() + 3);
    Some((bound, multipliers))
}

/// By output: the most that a unit there earns, within two roundings, and what its arcs earn when full.
fn profits(network: &Network) -> Option<[Vec<f64>; 2]> {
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
    let mut supply = vec![0f64; network.pools.len()];
    for arc in &network.arcs {
        if let Some(pool) = arc.to.pool() {
            supply[pool] += Number::or_infinite(network.room_on(arc));
        }
    }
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
            all_full[j] += profit * arc.from.pool().map_or(most, |pool| most.min(supply[pool]));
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A unit of A earns 4 in X, and 2 in Y.
    fn network(of_a: &str, of_x: &str) -> Network {
        let sheet =
            format!("kind,name,price,capacity\ninput,A,1,{of_a}\noutput,X,5,{of_x}\noutput,Y,3,10");
        Network::parse("test", &sheet).unwrap()
    }

    #[test]
    fn an_output_is_limited_by_its_capacity_or_by_the_supply() {
        let is_just_below = |bound: f64, cost: f64| bound <= cost && bound > cost * (1.0 + 1e-12);
        assert!(is_just_below(of(&network("", "30")), -140.0));
        assert!(is_just_below(
            with_multipliers(&network("", "30")).unwrap().0,
            -140.0
        ));
        assert!(is_just_below(of(&network("20", "")), -100.0));
        assert_eq!(with_multipliers(&network("20", "")), None);
        assert_eq!(of(&network("", "")), f64::NEG_INFINITY);
    }
}
