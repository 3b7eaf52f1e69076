//! What an answer's flow puts in each node, and which limits it presses against.

use std::collections::HashMap;

use crate::lp::add_multiple;
use crate::model::{Arc, ArcKind, ByNode, Network, NodeId, Side};
use crate::solve::Solution;
use crate::view::Passage;

/// A limit binds if it is this near, relatively. It is the gap of `spatial`.
const NEAR: f64 = 1e-6;

pub struct Contents<'a> {
    network: &'a Network,
    /// By arc.
    pub flows: Vec<f64>,
    pub amounts: ByNode<f64>,
    /// Empty for a pool or an output that gets nothing.
    pub qualities: ByNode<Vec<f64>>,
    /// By quality: its range over the inputs that are used.
    spreads: Vec<f64>,
}

/// An amount or a quality, beside its limits.
#[derive(Clone)]
pub struct Gauge<'a> {
    /// `None` for the amount.
    pub quality: Option<&'a str>,
    pub value: f64,
    /// The lower and the upper one, each with whether it binds.
    pub limits: [Option<(f64, bool)>; 2],
}

impl Gauge<'_> {
    pub fn is_limited(&self) -> bool {
        self.limits.iter().any(Option::is_some)
    }

    pub fn binds(&self) -> bool {
        self.limits.iter().flatten().any(|&(_, binds)| binds)
    }
}

impl<'a> Contents<'a> {
    pub fn new(network: &'a Network, solution: &Solution) -> Self {
        let by_ends = solution
            .flows
            .iter()
            .map(|arc| ((&*arc.from, &*arc.to), arc.flow));
        let by_ends: HashMap<(&str, &str), f64> = by_ends.collect();
        let flow = |arc| by_ends.get(&network.ends(arc)).copied().unwrap_or(0.0);
        let mut contents = Self {
            network,
            flows: network.arcs.iter().map(flow).collect(),
            amounts: network.by_node(0.0),
            qualities: network.by_node(Vec::new()),
            spreads: Vec::new(),
        };
        for (arc, flow) in network.arcs.iter().zip(&contents.flows) {
            contents.amounts[arc.to] += flow;
            if let NodeId::Input(_) = arc.from {
                contents.amounts[arc.from] += flow;
            }
        }
        for (i, input) in network.inputs.iter().enumerate() {
            contents.qualities[NodeId::Input(i)] =
                input.quality.iter().map(|value| value.float()).collect();
        }
        contents.spreads = (0..network.qualities.len())
            .map(|k| contents.spread(k))
            .collect();
        contents.mix();
        contents
    }

    fn spread(&self, k: usize) -> f64 {
        let inputs = (0..self.network.inputs.len()).map(NodeId::Input);
        let values = inputs
            .filter(|&input| self.amounts[input] > 0.0)
            .map(|input| self.qualities[input][k]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    }

    fn mix(&mut self) {
        let network = self.network;
        let share = |(arc, flow): (&Arc, &f64)| flow / self.amounts[arc.to].max(f64::MIN_POSITIVE);
        let shares: Vec<f64> = network.arcs.iter().zip(&self.flows).map(share).collect();
        // First what each pool's own feeds bring, and then the pools upstream of it.
        let mut fed = network.by_node(Vec::new());
        let used = || {
            network
                .arcs
                .iter()
                .zip(&shares)
                .filter(|&(_, share)| *share > 0.0)
        };
        for (arc, &share) in used().filter(|(arc, _)| arc.kind() == ArcKind::Feed) {
            add(&mut fed[arc.to], share, &self.qualities[arc.from]);
        }
        let passage = Passage::by_shares(network, &network.pool_order().0, &shares);
        for pool in 0..network.pools.len() {
            for (upstream, weight) in passage.of(pool) {
                add(
                    &mut self.qualities[NodeId::Pool(pool)],
                    weight,
                    &fed[NodeId::Pool(upstream)],
                );
            }
        }
        for (arc, &share) in used().filter(|(arc, _)| arc.to.pool().is_none()) {
            let carried = self.qualities[arc.from].clone();
            add(&mut self.qualities[arc.to], share, &carried);
        }
    }

    /// The node's amount, and then its qualities if it has any.
    pub fn gauges(&self, id: NodeId) -> Vec<Gauge<'a>> {
        let node = self.network.node(id);
        let value = self.amounts[id];
        let minimum = Some(node.minimum).filter(|least| !least.is_zero());
        let limits = [minimum, node.capacity].map(|limit| {
            limit.map(|level| (level.float(), (value - level.float()).abs() <= NEAR * value))
        });
        let mut gauges = vec![Gauge {
            quality: None,
            value,
            limits,
        }];
        for (name, &value) in self.network.qualities.iter().zip(&self.qualities[id]) {
            gauges.push(Gauge {
                quality: Some(name),
                value,
                limits: [None; 2],
            });
        }
        if let NodeId::Output(output) = id
            && gauges.len() > 1
        {
            for limit in &self.network.outputs[output].limits {
                let gauge = &mut gauges[1 + limit.quality];
                let level = limit.value.float();
                // The second part is for a blend of equal inputs, whose mean is still rounded.
                let near = NEAR * self.spreads[limit.quality] + 1e-12 * level.abs();
                let binds = (gauge.value - level).abs() <= near;
                gauge.limits[usize::from(limit.side == Side::Upper)] = Some((level, binds));
            }
        }
        gauges
    }
}

fn add(blend: &mut Vec<f64>, share: f64, other: &[f64]) {
    blend.resize(blend.len().max(other.len()), 0.0);
    add_multiple(blend, share, other);
}
