//! One pool as a MILP: b_OUTPUT is 1 if the output may be served, and its limits then bind the pool's blend.

use super::lp_file::{LpFile, delivery, difference, feed, finite};
use crate::error::quoted;
use crate::model::{Network, OnePool, Port};

pub fn write(network: &Network) -> Result<String, String> {
    let (pool, mut file) = (OnePool::new(network)?, LpFile::with_flows(network));
    let total = |ports: &[Port]| ports.iter().map(|port| finite(port.capacity)).sum::<f64>();
    let throughput = finite(pool.capacity).min(total(&pool.inputs));
    let all_outputs = total(&pool.outputs);
    if throughput.min(all_outputs).is_infinite() {
        let open = pool
            .outputs
            .iter()
            .find(|port| finite(port.capacity).is_infinite())
            .map_or("", |port| &network.outputs[port.node].node.name);
        return Err(format!(
            "nothing limits the flow to {}, so there is no big-M",
            quoted(open)
        ));
    }
    for port in &pool.outputs {
        let (served, most) = (
            format!("b_{}", port.node + 1),
            finite(port.capacity).min(throughput),
        );
        file.binary(&served);
        file.row(
            "serve",
            [
                (1.0, delivery(&network.deliveries[port.arc])),
                (-most, served.clone()),
            ],
            "<=",
            0.0,
        );
        // The big-M is needed only while this output is closed, when the others take all the flow.
        let others = if all_outputs.is_finite() {
            all_outputs - finite(port.capacity)
        } else {
            all_outputs
        };
        for limit in &network.outputs[port.node].limits {
            let excess: Vec<f64> = pool
                .quality(limit.quality)
                .map(|value| limit.side.sign() * difference(value, limit.value))
                .collect();
            if excess.iter().any(|&excess| excess > 0.0) {
                let big_m = largest_excess(&excess, &pool.inputs, throughput.min(others));
                let blend = excess
                    .iter()
                    .zip(&pool.inputs)
                    .map(|(&excess, port)| (excess, feed(&network.feeds[port.arc])));
                file.row(
                    "quality",
                    blend.chain([(big_m, served.clone())]),
                    "<=",
                    big_m,
                );
            }
        }
    }
    Ok(file.finish("MILP"))
}

/// The most that Σ excess × flow can reach: the worst inputs first, up to their capacities and `room` in all.
fn largest_excess(excess: &[f64], inputs: &[Port], mut room: f64) -> f64 {
    let mut worst: Vec<(f64, f64)> = excess
        .iter()
        .zip(inputs)
        .map(|(&excess, port)| (excess.max(0.0), finite(port.capacity)))
        .collect();
    worst.sort_by(|a, b| b.0.total_cmp(&a.0));
    let take = |(excess, capacity): (f64, f64)| {
        let amount = capacity.min(room);
        room -= amount;
        excess * amount
    };
    worst.into_iter().map(take).sum()
}
