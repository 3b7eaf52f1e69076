//! A network seen as the paper's special case: m inputs, one pool, n outputs.

use super::Slabs;
use crate::model::{ArcKind, Network, NodeId, Number, Rational, to_f64};

/// An input or an output together with its arc to or from the pool.
#[derive(Clone, Debug)]
pub struct Port {
    /// The arc's position in the network.
    pub arc: usize,
    /// The node's position among the network's inputs or outputs.
    pub node: usize,
    /// These add up to the cost of a unit of input, or the revenue from a unit of output.
    price: [Number; 2],
    pub minimum: Number,
    pub capacity: Option<Number>,
    pub share: Number,
}

impl Port {
    fn new(network: &Network, number: usize) -> Self {
        let arc = &network.arcs[number];
        let (node, surcharge) = match arc.from {
            NodeId::Input(_) => (arc.from, arc.cost),
            _ => (arc.to, -arc.cost),
        };
        let terms = network.node(node);
        Self {
            arc: number,
            node: node.index(),
            price: [terms.price, surcharge],
            minimum: terms.minimum,
            capacity: Number::tighter(terms.capacity, arc.capacity),
            share: arc.share,
        }
    }

    pub fn exact_price(&self) -> Rational {
        Number::exact_sum(self.price)
    }

    /// The float nearest to the exact price, even where its two parts cancel.
    pub fn price(&self) -> f64 {
        if self.price[1].is_zero() {
            self.price[0].float()
        } else {
            to_f64(&self.exact_price())
        }
    }

    fn cmp_price(&self, other: &Self) -> std::cmp::Ordering {
        if self.price[1] == other.price[1] {
            self.price[0].cmp(&other.price[0])
        } else {
            self.exact_price().cmp(&other.exact_price())
        }
    }
}

/// Nodes with no arc to or from the pool are left out.
#[derive(Clone, Debug)]
pub struct OnePool<'a> {
    pub network: &'a Network,
    pub inputs: Vec<Port>,
    /// Best price first: the order in which any total flow fills them. Output sets index this list.
    pub outputs: Vec<Port>,
    pub capacity: Option<Number>,
    pub slabs: Slabs,
    /// Some minimum flow has no arc that could carry it, so no flow is feasible.
    pub stranded: bool,
}

impl<'a> OnePool<'a> {
    /// Why the network has no one-pool view, if it has none.
    pub fn obstacle(network: &Network) -> Option<String> {
        match (network.pools.len(), network.open_bypasses().count()) {
            (1, 0) => network
                .arcs_of(ArcKind::Feed)
                .is_empty()
                .then(|| "no input feeds the pool".into()),
            (1, bypasses) => Some(format!(
                "it needs exactly one pool, and each bypass arc (here {bypasses}) counts as another"
            )),
            (pools, _) => Some(format!(
                "it needs exactly one pool, and this network has {pools}"
            )),
        }
    }

    pub fn new(network: &'a Network) -> Result<Self, String> {
        if let Some(obstacle) = Self::obstacle(network) {
            return Err(obstacle);
        }
        let ports = |kind| {
            network
                .positions_of(kind)
                .map(|arc| Port::new(network, arc))
        };
        let inputs: Vec<Port> = ports(ArcKind::Feed).collect();
        let mut outputs: Vec<Port> = ports(ArcKind::Delivery).collect();
        outputs.sort_by(|a, b| b.cmp_price(a));

        let demanding = network
            .terminals()
            .filter(|&node| !network.node(node).minimum.is_zero())
            .count();
        let servable = |port: &&Port| {
            !port.minimum.is_zero() && port.capacity.is_none_or(|c| port.minimum <= c)
        };
        let stranded = inputs.iter().chain(&outputs).filter(servable).count() < demanding;
        let limits: Vec<_> = outputs
            .iter()
            .map(|port| network.outputs[port.node].limits.as_slice())
            .collect();
        let slabs = Slabs::new(network.qualities.len(), &limits);
        Ok(Self {
            network,
            inputs,
            outputs,
            capacity: network.pools[0].capacity,
            slabs,
            stranded,
        })
    }

    /// (m, n, q).
    pub fn shape(&self) -> (usize, usize, usize) {
        (
            self.inputs.len(),
            self.outputs.len(),
            self.network.qualities.len(),
        )
    }

    /// Quality `k` of each input.
    pub fn quality(&self, k: usize) -> impl Iterator<Item = Number> + Clone {
        self.inputs
            .iter()
            .map(move |port| self.network.inputs[port.node].quality[k])
    }
}
