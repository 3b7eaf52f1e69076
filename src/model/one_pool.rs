//! A network seen as the paper's special case: m inputs, one pool, n outputs.

use super::{Arc, Network, Number, Rational, Slabs, Terminal};

/// An input or an output together with its arc to or from the pool.
#[derive(Clone, Debug)]
pub struct Port {
    /// The arc's position among the network's feeds or deliveries.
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
    fn new(index: usize, arc: &Arc, node: usize, terminal: &Terminal, surcharge: Number) -> Self {
        let capacity = Number::tighter(terminal.capacity, arc.capacity);
        let minimum = terminal.minimum;
        let share = arc.share;
        Self {
            arc: index,
            node,
            price: [terminal.price, surcharge],
            minimum,
            capacity,
            share,
        }
    }

    pub fn exact_price(&self) -> Rational {
        let [price, surcharge] = self.price;
        if surcharge.is_zero() {
            price.exact()
        } else {
            price.exact() + surcharge.exact()
        }
    }

    /// The float nearest to the exact price, even where its two parts cancel.
    pub fn price(&self) -> f64 {
        if self.price[1].is_zero() {
            self.price[0].float()
        } else {
            super::to_f64(&self.exact_price())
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
                .feeds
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
        let feed = |(a, arc): (usize, &Arc)| {
            Port::new(a, arc, arc.from, &network.inputs[arc.from].node, arc.cost)
        };
        let sale = |(a, arc): (usize, &Arc)| {
            Port::new(a, arc, arc.to, &network.outputs[arc.to].node, -arc.cost)
        };
        let inputs: Vec<Port> = network.feeds.iter().enumerate().map(feed).collect();
        let mut outputs: Vec<Port> = network.deliveries.iter().enumerate().map(sale).collect();
        outputs.sort_by(|a, b| b.cmp_price(a));

        let demanding = network
            .terminals()
            .filter(|node| !node.minimum.is_zero())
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
