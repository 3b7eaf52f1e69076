//! The node-link JSON of Luedtke, D'Ambrosio, Linderoth and Schweiger: a NetworkX graph under
//! `graph`.

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::error::quoted;
use crate::formats::json_values::{Ceiling, Entries, Floor, List};
use crate::model::limits::{ARCS, QUALITIES};
use crate::model::{Arc, Draft, Limit, Network, Number, Side, Terminal};

/// The other keys of the file and of the graph describe how it was generated.
#[derive(Deserialize)]
struct File<G> {
    graph: G,
}

#[derive(Deserialize)]
struct Graph {
    nodes: List<Node, ARCS>,
    #[serde(alias = "edges")]
    links: List<Link, ARCS>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a node object")]
struct Node {
    id: String,
    #[serde(rename = "type")]
    kind: Kind,
    #[serde(rename = "C", default)]
    capacity: Ceiling,
    lambda: Option<Entries<Number, QUALITIES>>,
    overbeta: Option<Entries<Ceiling, QUALITIES>>,
    underbeta: Option<Entries<Floor, QUALITIES>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Input,
    Pool,
    Output,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a link object")]
struct Link {
    source: End,
    target: End,
    cost: Number,
    #[serde(default)]
    ub: Ceiling,
}

/// Old versions of NetworkX write a node's position, and new ones its id.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a node's position or id")]
enum End {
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
    let qualities = first_input.map_or(Vec::new(), |values| {
        values.0.iter().map(|(name, _)| name.clone()).collect()
    });
    let mut draft = Draft::new(qualities)?;
    for (index, node) in nodes.iter().enumerate() {
        add_node(&mut draft, node).map_err(|cause| format!("graph.nodes[{index}]: {cause}"))?;
    }
    for (index, link) in links.iter().enumerate() {
        let fault = |cause: String| format!("graph.links[{index}]: {cause}");
        let [from, to] = [&link.source, &link.target].map(|end| match end {
            End::Id(id) => Ok(id),
            End::Position(place) => nodes
                .get(*place)
                .map(|node| &node.id)
                .ok_or_else(|| fault(format!("there is no node {place}"))),
        });
        draft
            .arc(
                from?,
                to?,
                Arc {
                    cost: link.cost,
                    capacity: link.ub.0,
                    ..Arc::open(0, 0)
                },
            )
            .map_err(fault)?;
    }
    draft.finish()
}

fn add_node(draft: &mut Draft, node: &Node) -> Result<(), String> {
    let terminal = Terminal {
        name: node.id.clone(),
        price: Number::ZERO,
        minimum: Number::ZERO,
        capacity: node.capacity.0,
    };
    let values = node
        .lambda
        .iter()
        .flat_map(|own| &own.0)
        .map(|(name, value)| (name.as_str(), *value));
    let upper = node
        .overbeta
        .iter()
        .flat_map(|own| &own.0)
        .map(|(name, limit)| (name, Side::Upper, limit.0));
    let lower = node
        .underbeta
        .iter()
        .flat_map(|own| &own.0)
        .map(|(name, limit)| (name, Side::Lower, limit.0));
    let limits = upper
        .chain(lower)
        .filter_map(|(name, side, value)| Some((name, side, value?)));
    let limits = limits.map(|(name, side, value)| {
        Ok(Limit {
            quality: draft.quality(name)?,
            side,
            value,
        })
    });
    let limits = limits.collect::<Result<Vec<_>, String>>()?;
    match node.kind {
        Kind::Input if limits.is_empty() => {
            let values = draft.in_order(&node.id, values)?;
            draft.input(terminal, values)
        }
        Kind::Pool if limits.is_empty() && node.lambda.is_none() => draft.pool(terminal),
        Kind::Output if node.lambda.is_none() => draft.output(terminal, limits),
        _ => Err(format!(
            "{}: only inputs have `lambda`, and only outputs have limits",
            quoted(&node.id)
        )),
    }
}
