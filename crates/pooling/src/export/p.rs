//! The P-formulation: constraints (6) and (7), with p_POOL_QUALITY as variables.

use super::lp_file::{LpFile, flow};
use super::unit::Unit;
use crate::bits;
use crate::model::{Arc, Network, NodeId, Number, Rational};

/// How a quality's variables count it: from its least value, so that no digit is lost to an offset.
struct Scale {
    origin: Number,
    unit: Unit,
    /// By input.
    values: Vec<f64>,
}

impl Scale {
    fn new(network: &Network, k: usize) -> Self {
        let values = || network.inputs.iter().map(|input| input.quality[k]);
        let origin = values().min().unwrap_or_default();
        let differences = values().map(|value| Number::exact_sum([value, -origin]));
        let differences: Vec<Rational> = differences.collect();
        let unit = Unit::of(&differences);
        Self {
            origin,
            values: differences.iter().map(|value| unit.count(value)).collect(),
            unit,
        }
    }
}

pub fn write(network: &Network) -> String {
    let mut file = LpFile::with_flows(network);
    let scales = (0..network.qualities.len()).map(|k| Scale::new(network, k));
    let scales: Vec<Scale> = scales.collect();
    for (k, Scale { origin, unit, .. }) in (1..).zip(&scales) {
        file.explain(&format!(
            "A pool's quality {k} is {origin} + {} * p_POOL_{k}",
            unit.size()
        ));
    }
    let (inflows, outflows) = (network.inflows(), network.outflows());
    let arcs = |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|&arc| &network.arcs[arc]));
    let quality = |pool: NodeId, k: usize| format!("p_{}_{}", pool.index() + 1, k + 1);
    let carried = |arc: &Arc, k: usize| format!("{} * {}", quality(arc.from, k), flow(arc));
    for (pool, inputs) in (0..).map(NodeId::Pool).zip(network.inputs_reaching()) {
        let (entering, leaving) = (arcs(&inflows[pool]), arcs(&outflows[pool]));
        for (k, scale) in scales.iter().enumerate() {
            let values = || bits::members(&inputs).map(|input| scale.values[input]);
            let [least, most] =
                [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0));
            file.bound(least, &quality(pool, k), most);
            let taken = entering.iter().map(|arc| match arc.from {
                NodeId::Input(input) => (scale.values[input], flow(arc)),
                _ => (1.0, carried(arc, k)),
            });
            let given = leaving.iter().map(|arc| (-1.0, carried(arc, k)));
            file.row("blend", taken.chain(given), "=", 0.0);
        }
    }
    for (j, output) in network.outputs.iter().enumerate() {
        for limit in &output.limits {
            let (k, sign) = (limit.quality, limit.side.sign());
            let Scale { origin, unit, .. } = &scales[k];
            let excess = |value: Number| unit.count(&Number::exact_sum(limit.excess(value)));
            let terms = |arc: &Arc| match arc.from {
                NodeId::Input(i) => vec![(excess(network.inputs[i].quality[k]), flow(arc))],
                _ => vec![(sign, carried(arc, k)), (excess(*origin), flow(arc))],
            };
            let streams = arcs(&inflows[NodeId::Output(j)]);
            file.row("quality", streams.into_iter().flat_map(terms), "<=", 0.0);
        }
    }
    file.finish("P-formulation")
}
