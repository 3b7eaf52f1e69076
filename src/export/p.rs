//! The P-formulation: constraints (6) and (7), with p_POOL_QUALITY as variables.

use super::lp_file::{LpFile, bypass, delivery, difference, feed, pool_arcs};
use crate::model::{Arc, Network, grouped};

pub fn write(network: &Network) -> String {
    let mut file = LpFile::with_flows(network);
    let quality = |pool: usize, k: usize| format!("p_{}_{}", pool + 1, k + 1);
    let carried = |arc: &Arc, k: usize| format!("{} * {}", quality(arc.from, k), delivery(arc));
    for (pool, (feeds, deliveries)) in pool_arcs(network).iter().enumerate() {
        for k in 0..network.qualities.len() {
            let value = |arc: &&Arc| network.inputs[arc.from].quality[k].float();
            let values = || feeds.iter().map(value);
            file.bound(
                values().reduce(f64::min).unwrap_or(0.0),
                &quality(pool, k),
                values().reduce(f64::max).unwrap_or(0.0),
            );
            let taken = feeds.iter().map(|arc| (value(arc), feed(arc)));
            file.row(
                "blend",
                taken.chain(deliveries.iter().map(|arc| (-1.0, carried(arc, k)))),
                "=",
                0.0,
            );
        }
    }
    let deliveries = grouped(&network.deliveries, network.outputs.len(), |arc| arc.to);
    let bypasses = grouped(&network.bypasses, network.outputs.len(), |arc| arc.to);
    for (j, output) in network.outputs.iter().enumerate() {
        for limit in &output.limits {
            let k = limit.quality;
            let sign = limit.side.sign();
            let pooled = deliveries[j].iter().map(|&d| &network.deliveries[d]);
            let pooled = pooled.flat_map(|arc| {
                [
                    (sign, carried(arc, k)),
                    (-sign * limit.value.float(), delivery(arc)),
                ]
            });
            let direct = bypasses[j].iter().map(|&b| &network.bypasses[b]);
            let direct = direct.map(|arc| {
                (
                    sign * difference(network.inputs[arc.from].quality[k], limit.value),
                    bypass(arc),
                )
            });
            file.row("quality", pooled.chain(direct), "<=", 0.0);
        }
    }
    file.finish("P-formulation")
}
