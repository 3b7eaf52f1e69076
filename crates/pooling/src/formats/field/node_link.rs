//! The node-link JSON of Luedtke, D'Ambrosio, Linderoth and Schweiger: a NetworkX graph under
//! `graph`.

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::formats::json_values::{Ceiling, Entries, Floor, List, limits_of};
use crate::model::limits::{ARCS, QUALITIES};
use crate::model::{Arc, Draft, Kind, Network, NodeTerms, Number};

/// The other keys of the file and of the graph describe how it was generated.
#[derive(Deserialize)]
struct File<G> {
    graph: G,
}

#[derive(Deserialize)]
struct Graph {
    nodes: List<NodeEntry, ARCS>,
    #[serde(alias = "edges")]
    links: List<LinkEntry, ARCS>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a node object")]
struct NodeEntry {
    id: String,
    #[serde(rename = "type")]
    kind: Layer,
    #[serde(rename = "C", default)]
    capacity: Ceiling,
    lambda: Option<Entries<Number, QUALITIES>>,
    overbeta: Option<Entries<Ceiling, QUALITIES>>,
    underbeta: Option<Entries<Floor, QUALITIES>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Layer {
    Input,
    Pool,
    Output,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a link object")]
struct LinkEntry {
    source: NodeKey,
    target: NodeKey,
    cost: Number,
    #[serde(default)]
    ub: Ceiling,
}

/// Old versions of NetworkX write a node's position, and new ones its id.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a node's position or id")]
enum NodeKey {
    Position(usize),
    Id(String),
}

/// `None` if the JSON has no `graph`.
pub fn parse(text: &str) -> Option<Result<Network, String>> {
    serde_json::from_str::<File<IgnoredAny>>(text).ok()?;
    let file = serde_json::from_str::<File<Graph>>(text)
        .map_err(|error| format!("node-link JSON: {error}"));
    Some(file.and_then(|file| network(file.graph)))
}

fn network(
    Graph {
        nodes: List(nodes),
        links: List(links),
    }: Graph,
) -> Result<Network, String> {
    let first_input = nodes.iter().find_map(|node| node.lambda.as_ref());
    let mut draft = Draft::new(
        first_input
            .iter()
            .flat_map(|qualities| qualities.values())
            .map(|(name, _)| name),
    )?;
    for (index, node) in nodes.iter().enumerate() {
        let kind = [Kind::Input, Kind::Pool, Kind::Output][node.kind as usize];
        let terms = NodeTerms::new(&node.id, Number::ZERO, node.capacity.0);
        let values = node.lambda.iter().flat_map(Entries::values);
        let limits =
            limits_of(&node.underbeta, &node.overbeta).filter(|(_, _, level)| level.is_some());
        let added = draft.node(kind, terms, values, limits);
        added.map_err(|cause| format!("graph.nodes[{index}]: {cause}"))?;
    }
    for (index, link) in links.iter().enumerate() {
        let fault = |cause: String| format!("graph.links[{index}]: {cause}");
        let [from, to] = [&link.source, &link.target].map(|end| match end {
            NodeKey::Id(id) => Ok(id),
            NodeKey::Position(place) => nodes
                .get(*place)
                .map(|node| &node.id)
                .ok_or_else(|| fault(format!("there is no node {place}"))),
        });
        let arc = Arc {
            cost: link.cost,
            capacity: link.ub.0,
            ..draft.between(from?, to?).map_err(fault)?
        };
        draft.arc(arc).map_err(fault)?;
    }
    draft.finish()
}
