//! The parts of a network that share no node, and so can be solved apart.

use crate::model::{Arc, Network, Number, Terminal};

pub struct Component {
    pub network: Network,
    /// Each arc's number in the whole network, counting feeds, then deliveries, then bypasses.
    pub arcs: Vec<usize>,
}

/// Arcs that can carry nothing are left out. `None` if that leaves a minimum flow with no arc.
pub fn of(network: &Network) -> Option<Vec<Component>> {
    let first_pool = network.inputs.len();
    let first_output = first_pool + network.pools.len();
    let nodes = first_output + network.outputs.len();
    let lists = [
        (&network.feeds, 0, first_pool),
        (&network.deliveries, first_pool, first_output),
        (&network.bypasses, 0, first_output),
    ];
    let arcs = lists
        .iter()
        .enumerate()
        .flat_map(|(list, &(arcs, tails, heads))| {
            arcs.iter()
                .map(move |arc| (list, arc, tails + arc.from, heads + arc.to))
        });
    let open = arcs
        .enumerate()
        .filter(|(_, (_, arc, ..))| arc.capacity != Some(Number::ZERO));

    let mut sets = Sets((0..nodes).collect());
    let mut is_used = vec![false; nodes];
    for (_, (_, _, tail, head)) in open.clone() {
        sets.join(tail, head);
        is_used[tail] = true;
        is_used[head] = true;
    }

    let terminals_used = is_used[..first_pool].iter().chain(&is_used[first_output..]);
    let is_stranded = |(node, is_used): (&Terminal, &bool)| !is_used && !node.minimum.is_zero();
    if network.terminals().zip(terminals_used).any(is_stranded) {
        return None;
    }

    let mut components: Vec<Component> = Vec::new();
    let mut component_of = vec![0; nodes];
    let mut new_index = vec![0; nodes];
    for node in (0..nodes).filter(|&node| is_used[node]) {
        let leader = sets.leader(node);
        if leader == node {
            component_of[node] = components.len();
            let network = Network {
                qualities: network.qualities.clone(),
                ..Network::default()
            };
            components.push(Component {
                network,
                arcs: Vec::new(),
            });
        }
        component_of[node] = component_of[leader];
        let part = &mut components[component_of[node]].network;
        new_index[node] = if node < first_pool {
            push(&mut part.inputs, &network.inputs[node])
        } else if node < first_output {
            push(&mut part.pools, &network.pools[node - first_pool])
        } else {
            push(&mut part.outputs, &network.outputs[node - first_output])
        };
    }
    for (number, (list, arc, tail, head)) in open {
        let Component {
            network: part,
            arcs,
        } = &mut components[component_of[tail]];
        let lists = [&mut part.feeds, &mut part.deliveries, &mut part.bypasses];
        lists[list].push(Arc {
            from: new_index[tail],
            to: new_index[head],
            ..*arc
        });
        arcs.push(number);
    }
    Some(components)
}

fn push<T: Clone>(list: &mut Vec<T>, item: &T) -> usize {
    list.push(item.clone());
    list.len() - 1
}

/// Disjoint sets, each led by its lowest member.
struct Sets(Vec<usize>);

impl Sets {
    fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let leaders = [self.leader(a), self.leader(b)];
        self.0[leaders[0].max(leaders[1])] = leaders[0].min(leaders[1]);
    }
}
