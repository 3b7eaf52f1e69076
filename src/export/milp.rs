//! One pool as a MILP: b_OUTPUT is 1 if the output may be served, and its limits then bind the
//! pool's blend. Every big-M is found in rationals and rounded up, so that it cuts off no flow.

use super::lp_file::{INFINITE, LpFile, finite, flow};
use crate::error::quoted;
use crate::model::{Network, Number, Rational, float_below, to_f64};
use crate::view::{OnePool, Port};

/// `None` is unlimited.
type Amount = Option<Rational>;

pub fn write(network: &Network) -> Result<String, String> {
    let pool = OnePool::new(network)?;
    let mut file = LpFile::with_flows(network);
    let name = |port: &Port| quoted(&network.outputs[port.node].node.name);
    let total = |ports: &[Port]| {
        ports.iter().try_fold(Rational::ZERO, |sum, port| {
            Some(sum + written(port.capacity)?)
        })
    };
    let throughput = least(written(pool.capacity), total(&pool.inputs));
    let demand = total(&pool.outputs);
    for port in &pool.outputs {
        let unlimited = || {
            format!(
                "nothing limits the flow to {}, so there is no big-M",
                name(port)
            )
        };
        let big_m = |exact: Rational| {
            let too_large = format!(
                "{} needs a big-M of {INFINITE:e} or more, which solvers take as infinite",
                name(port)
            );
            Some(-float_below(&-exact))
                .filter(|&rounded| rounded < INFINITE)
                .ok_or(too_large)
        };
        let most = least(written(port.capacity), throughput.clone()).ok_or_else(unlimited)?;
        // A closed output needs no binary, and a reader refuses one that stands in no row.
        if most.is_zero() {
            continue;
        }
        let served = format!("b_{}", port.node + 1);
        file.binary(&served);
        file.row(
            "serve",
            [
                (1.0, flow(&network.arcs[port.arc])),
                (-big_m(most)?, served.clone()),
            ],
            "<=",
            0.0,
        );
        // A limit's big-M is needed only while this output is closed, when the others take all the
        // flow.
        let others = demand
            .as_ref()
            .zip(written(port.capacity))
            .map(|(all, own)| all - own);
        let Some(room) = least(throughput.clone(), others) else {
            // Another output is unlimited, and is refused in its turn.
            continue;
        };
        for limit in &network.outputs[port.node].limits {
            let values = pool.quality(limit.quality);
            let excess: Vec<Rational> = values
                .map(|own| Number::exact_sum(limit.excess(own)))
                .collect();
            if excess.iter().any(|own| *own > Rational::ZERO) {
                let big_m = big_m(largest_excess(&excess, &pool.inputs, room.clone()))?;
                let blend = excess
                    .iter()
                    .zip(&pool.inputs)
                    .map(|(own, port)| (to_f64(own), flow(&network.arcs[port.arc])));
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

/// A capacity as the file has it.
fn written(capacity: Option<Number>) -> Amount {
    capacity
        .filter(|_| finite(capacity).is_finite())
        .map(Number::exact)
}

fn least(a: Amount, b: Amount) -> Amount {
    a.into_iter().chain(b).min()
}

/// The most that Σ excess × flow can reach: the worst inputs first, up to their capacities and
/// `room` in all.
fn largest_excess(excess: &[Rational], inputs: &[Port], mut room: Rational) -> Rational {
    let mut worst: Vec<(&Rational, &Port)> = excess
        .iter()
        .zip(inputs)
        .filter(|(own, _)| **own > Rational::ZERO)
        .collect();
    worst.sort_by(|a, b| b.0.cmp(a.0));
    let mut largest = Rational::ZERO;
    for (own, port) in worst {
        let amount = written(port.capacity)
            .filter(|capacity| *capacity < room)
            .unwrap_or_else(|| room.clone());
        largest += own * &amount;
        room -= amount;
    }
    largest
}
