//! Checks a proof of unboundedness.

use crate::error::quoted;
use crate::model::{Flow, Network, Number, Rational, Side, check::cost_if_feasible};

/// Checks that `flow` + t × `direction` is feasible for all t ≥ 0, and ever cheaper. `flow` is
/// feasible.
///
/// The direction must be a flow of the network with every capacity at zero and no minimums. The sum
/// of two flows keeps the limits if each pool has one feed or one delivery. Otherwise, with one
/// pool, it does so if both blends meet the limits of every output that either flow serves.
pub(super) fn check(network: &Network, flow: &Flow, direction: &Flow) -> Result<(), String> {
    let mut cone = network.clone();
    let close = |capacity: &mut Option<Number>| *capacity = capacity.map(|_| Number::ZERO);
    let inputs = cone.inputs.iter_mut().map(|input| &mut input.node);
    for node in inputs.chain(cone.outputs.iter_mut().map(|output| &mut output.node)) {
        node.minimum = Number::ZERO;
        close(&mut node.capacity);
    }
    cone.pools
        .iter_mut()
        .for_each(|pool| close(&mut pool.capacity));
    let arcs = cone
        .feeds
        .iter_mut()
        .chain(&mut cone.deliveries)
        .chain(&mut cone.bypasses);
    arcs.for_each(|arc| close(&mut arc.capacity));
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
    let is_served = |delivery: &usize| {
        !flow.deliveries[*delivery].is_zero() || !direction.deliveries[*delivery].is_zero()
    };
    for output in (0..network.deliveries.len())
        .filter(is_served)
        .map(|d| &network.outputs[network.deliveries[d].to])
    {
        for (limit, feeds) in output
            .limits
            .iter()
            .flat_map(|limit| [(limit, &flow.feeds), (limit, &direction.feeds)])
        {
            let mut excess = Rational::ZERO;
            for (arc, amount) in network.feeds.iter().zip(feeds) {
                excess += amount
                    * (network.inputs[arc.from].quality[limit.quality].exact()
                        - limit.value.exact());
            }
            if !excess.is_zero() && (excess > Rational::ZERO) == (limit.side == Side::Upper) {
                return Err(format!(
                    "along the direction, the blend breaks a limit of {}",
                    quoted(&output.node.name)
                ));
            }
        }
    }
    Ok(())
}
