//! Checks a proof of unboundedness.

use crate::error::quoted;
use crate::model::{
    ArcKind, Flow, Limit, Network, Number, Rational, Side, check::cost_if_feasible, sum_of,
};

/// Checks that `flow` + t × `direction` is feasible for all t ≥ 0, and ever cheaper. `flow` is
/// feasible.
///
/// The direction must be a flow of the network with every capacity at zero and no minimums. The sum
/// of two flows keeps the limits if each pool has one feed or one delivery. Otherwise, with one
/// pool, it does so if both blends meet the limits of every output that either flow serves.
pub(super) fn check(network: &Network, flow: &Flow, direction: &Flow) -> Result<(), String> {
    let mut cone = network.clone();
    let close = |capacity: &mut Option<Number>| *capacity = capacity.map(|_| Number::ZERO);
    for id in network.nodes() {
        let node = cone.node_mut(id);
        node.minimum = Number::ZERO;
        close(&mut node.capacity);
    }
    cone.arcs
        .iter_mut()
        .for_each(|arc| close(&mut arc.capacity));
    let cost = cost_if_feasible(&cone, direction, Number::ZERO);
    if cost.map_err(|cause| format!("the direction cannot go on for ever: {cause}"))?
        >= Rational::ZERO
    {
        return Err("the direction does not lower the cost".into());
    }
    if network.mixing_pool().is_none() {
        return Ok(());
    }
    if network.pools.len() > 1 || network.open_bypasses().next().is_some() {
        return Err("a direction proves nothing where several pools mix".into());
    }
    let is_served = |&arc: &usize| !flow[arc].is_zero() || !direction[arc].is_zero();
    for delivery in network.positions_of(ArcKind::Delivery).filter(is_served) {
        let output = &network.outputs[network.arcs[delivery].to.index()];
        let breaks = |limit: &Limit, amounts: &Flow| {
            let brought = network.positions_of(ArcKind::Feed).map(|feed| {
                let input = &network.inputs[network.arcs[feed].from.index()];
                &amounts[feed] * (input.quality[limit.quality].exact() - limit.value.exact())
            });
            match limit.side {
                Side::Upper => sum_of(brought) > Rational::ZERO,
                Side::Lower => sum_of(brought) < Rational::ZERO,
            }
        };
        if output
            .limits
            .iter()
            .any(|limit| breaks(limit, flow) || breaks(limit, direction))
        {
            let name = quoted(&output.node.name);
            return Err(format!(
                "along the direction, the blend breaks a limit of {name}"
            ));
        }
    }
    Ok(())
}
