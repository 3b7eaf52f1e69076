//! Decomposition: the connected components of a network, which can be solved apart.

use super::presolve::Lowering;
use crate::model::{Arc, ByNode, Network, NodeId};

pub struct Component {
    pub network: Network,
    /// Each arc's position in the whole network.
    pub arcs: Vec<usize>,
    /// How presolve came by its capacities, if a certificate must say so.
    pub lowerings: Vec<Lowering>,
}

/// Arcs that can carry nothing are left out. The error is a node that is left with a minimum flow and
/// no arc.
pub fn of(network: &Network) -> Result<Vec<Component>, NodeId> {
    let open = network
        .arcs
        .iter()
        .enumerate()
        .filter(|(_, arc)| !arc.is_closed());
    let mut neighbours = network.by_node(Vec::new());
    for (_, arc) in open.clone() {
        neighbours[arc.from].push(arc.to);
        neighbours[arc.to].push(arc.from);
    }
    let mut components: Vec<Component> = Vec::new();
    let mut component_of = network.by_node(None);
    let mut new_id = network.by_node(NodeId::Input(0));
    for node in network.nodes() {
        if neighbours[node].is_empty() {
            network
                .node(node)
                .minimum
                .is_zero()
                .then_some(())
                .ok_or(node)?;
            continue;
        }
        if component_of[node].is_none() {
            flood(node, components.len(), &neighbours, &mut component_of);
            let qualities = network.qualities.clone();
            components.push(Component {
                network: Network {
                    qualities,
                    ..Network::EMPTY
                },
                arcs: Vec::new(),
                lowerings: Vec::new(),
            });
        }
        let part = &mut components[component_of[node].ok_or(node)?].network;
        new_id[node] = match node {
            NodeId::Input(i) => NodeId::Input(push(&mut part.inputs, &network.inputs[i])),
            NodeId::Pool(l) => NodeId::Pool(push(&mut part.pools, &network.pools[l])),
            NodeId::Output(j) => NodeId::Output(push(&mut part.outputs, &network.outputs[j])),
        };
    }
    for (number, arc) in open {
        let component = &mut components[component_of[arc.from].ok_or(arc.from)?];
        let (from, to) = (new_id[arc.from], new_id[arc.to]);
        component.network.arcs.push(Arc { from, to, ..*arc });
        component.arcs.push(number);
    }
    Ok(components)
}

/// Gives the `label` to every node that is connected with `start`.
fn flood(
    start: NodeId,
    label: usize,
    neighbours: &ByNode<Vec<NodeId>>,
    labels: &mut ByNode<Option<usize>>,
) {
    let mut waiting = vec![start];
    while let Some(node) = waiting.pop() {
        if labels[node].replace(label).is_none() {
            waiting.extend(&neighbours[node]);
        }
    }
}

fn push<T: Clone>(list: &mut Vec<T>, item: &T) -> usize {
    list.push(item.clone());
    list.len() - 1
}
