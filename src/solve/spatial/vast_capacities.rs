//! The capacities that stand for "no limit", such as 1e9 or 1e20, and the network with others in their place.

use crate::model::{Network, Number};

/// Capacities are vast if they are this many times all the other amounts.
const VAST_RATIO: f64 = 1e3;

/// The two sides of the last wide gap among a network's capacities and minimum flows.
#[derive(Clone, Copy)]
pub struct VastCapacities {
    pub least: Number,
    pub largest_other: Number,
}

impl VastCapacities {
    pub fn of(network: &Network) -> Option<Self> {
        let of_nodes = network.nodes().map(|id| network.node(id));
        let of_nodes = of_nodes.flat_map(|node| [node.capacity, Some(node.minimum)]);
        let of_arcs = network.arcs.iter().map(|arc| arc.capacity);
        let amounts = of_arcs.chain(of_nodes).flatten();
        let mut amounts = Vec::from_iter(amounts.filter(|own| !own.is_zero()));
        amounts.sort_unstable();
        let is_gap = |[small, large]: &&[Number; 2]| large.float() >= VAST_RATIO * small.float();
        let [largest_other, least] = *amounts.array_windows().rfind(is_gap)?;
        Some(Self {
            least,
            largest_other,
        })
    }

    /// `network` with `stand_in` for each of them. `None` is no limit.
    pub fn replaced(self, network: &Network, stand_in: Option<Number>) -> Network {
        let replace = |capacity: &mut Option<Number>| {
            if capacity.is_some_and(|own| own >= self.least) {
                *capacity = stand_in;
            }
        };
        let mut changed = network.clone();
        for arc in &mut changed.arcs {
            replace(&mut arc.capacity);
        }
        for id in network.nodes() {
            replace(&mut changed.node_mut(id).capacity);
        }
        changed
    }
}
