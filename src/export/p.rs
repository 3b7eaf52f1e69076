//! The P-formulation: constraints (6) and (7), with p_POOL_QUALITY as variables.

use super::lp_file::{LpFile, flow, rounded};
use crate::bits;
use crate::model::{Arc, Network, NodeId};

pub fn write(network: &Network) -> String {
    let mut file = LpFile::with_flows(network);
    let (inflows, outflows) = (network.inflows(), network.outflows());
    let arcs = |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|&arc| &network.arcs[arc]));
    let quality = |pool: NodeId, k: usize| format!("p_{}_{}", pool.index() + 1, k + 1);
    let carried = |arc: &Arc, k: usize| format!("{} * {}", quality(arc.from, k), flow(arc));
    let value = |input: usize, k: usize| network.inputs[input].quality[k].float();
    for (pool, inputs) in (0..).map(NodeId::Pool).zip(network.inputs_reaching()) {
        let (entering, leaving) = (arcs(&inflows[pool]), arcs(&outflows[pool]));
        for k in 0..network.qualities.len() {
            let values = || bits::members(&inputs).map(|input| value(input, k));
            let [least, most] =
                [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0));
            file.bound(least, &quality(pool, k), most);
            let taken = entering.iter().map(|arc| match arc.from {
                NodeId::Input(input) => (value(input, k), flow(arc)),
                _ => (1.0, carried(arc, k)),
            });
            let given = leaving.iter().map(|arc| (-1.0, carried(arc, k)));
            file.row("blend", taken.chain(given), "=", 0.0);
        }
    }
    for (j, output) in network.outputs.iter().enumerate() {
        for limit in &output.limits {
            let (k, sign) = (limit.quality, limit.side.sign());
            let terms = |arc: &Arc| match arc.from {
                NodeId::Input(i) => vec![(
                    rounded(limit.excess(network.inputs[i].quality[k])),
                    flow(arc),
                )],
                _ => vec![
                    (sign, carried(arc, k)),
                    (-sign * limit.value.float(), flow(arc)),
                ],
            };
            let streams = arcs(&inflows[NodeId::Output(j)]);
            file.row("quality", streams.into_iter().flat_map(terms), "<=", 0.0);
        }
    }
    file.finish("P-formulation")
}
