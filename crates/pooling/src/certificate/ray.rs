//! Checks a proof of unboundedness.

use crate::error::quoted;
use crate::model::blend::{self, Stream};
use crate::model::check::cost_if_feasible;
use crate::model::{ByNode, Flow, Kind, Network, NodeId, Number, Rational, Side, sum_of};

/// Checks that `flow` + t × `direction` is feasible for all t ≥ 0, and ever cheaper. `flow` is
/// feasible.
///
/// The direction must be a flow of the network with every capacity at zero and no minimums. A pool
/// that has the same blend in both flows, or the same split, sends down each arc what the two flows
/// would send apart. Any other pool has a blend between its two, so it counts as the worse of those.
pub(super) fn check(network: &Network, flow: &Flow, direction: &Flow) -> Result<(), String> {
    let cost = cost_if_feasible(&cone(network), direction, Number::ZERO);
    let cost = cost.map_err(|cause| format!("the direction cannot go on for ever: {cause}"))?;
    if cost >= Rational::ZERO {
        return Err("the direction does not lower the cost".into());
    }
    let both = [Mixed::new(network, flow)?, Mixed::new(network, direction)?];
    let mut drifts = network.by_node(false);
    let outflows = network.outflows();
    for pool in (0..network.pools.len()).map(NodeId::Pool) {
        let held = |amounts: &Flow| sum_of(outflows[pool].iter().map(|&arc| &amounts[arc]));
        let held = [held(flow), held(direction)];
        let shifts = |&arc: &usize| &flow[arc] * &held[1] != &direction[arc] * &held[0];
        drifts[pool] =
            outflows[pool].iter().any(shifts) && both[0].qualities[pool] != both[1].qualities[pool];
    }
    for state in &both {
        for (arc, _) in state.arriving.of(Kind::Pool).iter().flatten() {
            if drifts[arc.from] {
                let name = quoted(&network.node(arc.from).name);
                return Err(format!(
                    "along the direction, the pool {name} changes what it sends to another"
                ));
            }
        }
        for (output, streams) in network.outputs.iter().zip(state.arriving.of(Kind::Output)) {
            for limit in &output.limits {
                let excess = |mixed: &Mixed, source: NodeId| {
                    let above = &mixed.qualities[source][limit.quality] - limit.value.exact();
                    if limit.side == Side::Upper {
                        above
                    } else {
                        -above
                    }
                };
                let brought = streams.iter().map(|&(arc, amount)| match drifts[arc.from] {
                    true => amount * excess(&both[0], arc.from).max(excess(&both[1], arc.from)),
                    false => amount * excess(state, arc.from),
                });
                if sum_of(brought) > Rational::ZERO {
                    let name = quoted(&output.node.name);
                    return Err(format!(
                        "along the direction, the blend breaks a limit of {name}"
                    ));
                }
            }
        }
    }
    Ok(())
}

/// The network with every capacity at zero, and no minimums.
fn cone(network: &Network) -> Network {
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
    cone
}

/// A feasible flow, with the qualities of each input and of each pool that it uses.
struct Mixed<'a> {
    arriving: ByNode<Vec<Stream<'a>>>,
    qualities: ByNode<Vec<Rational>>,
}

impl<'a> Mixed<'a> {
    fn new(network: &'a Network, flow: &'a Flow) -> Result<Self, String> {
        let mut arriving = network.by_node(Vec::new());
        for (arc, amount) in network
            .arcs
            .iter()
            .zip(flow)
            .filter(|&(_, amount)| !amount.is_zero())
        {
            arriving[arc.to].push((arc, amount));
        }
        let unfed = || "a ray must not circle where no input's flow reaches".to_string();
        let blends = blend::of_pools(network, arriving.of(Kind::Pool)).map_err(|_| unfed())?;
        let mut qualities = network.by_node(Vec::new());
        for (i, input) in network.inputs.iter().enumerate() {
            qualities[NodeId::Input(i)] = input.quality.iter().map(|value| value.exact()).collect();
        }
        for (pool, blend) in (0..).map(NodeId::Pool).zip(blends) {
            if blend.is_empty() && !arriving[pool].is_empty() {
                return Err(unfed());
            }
            qualities[pool] = blend.qualities;
        }
        Ok(Self {
            arriving,
            qualities,
        })
    }
}
