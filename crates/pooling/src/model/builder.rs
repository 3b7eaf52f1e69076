//! Networks as plain lists of nodes and arcs.

use super::{Arc, Draft, Kind, Network, NodeTerms, Number, Side, arc_fault};
use crate::error::{Error, quoted};

/// An input, a pool or an output. Each number means its shortest decimal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Which of the three it is.
    pub kind: Kind,
    /// Unique in the network.
    pub name: String,
    /// Per unit: an input's cost, or an output's revenue.
    pub price: f64,
    /// The least flow.
    pub minimum: f64,
    /// The most flow, which may be infinite.
    pub capacity: f64,
    /// An input's value of every quality.
    pub qualities: Vec<(String, f64)>,
    /// An output's lower limits on some qualities.
    pub lower_limits: Vec<(String, f64)>,
    /// An output's upper limits.
    pub upper_limits: Vec<(String, f64)>,
}

impl Node {
    fn new(kind: Kind, name: &str, price: f64) -> Self {
        Self {
            kind,
            name: name.into(),
            price,
            minimum: 0.0,
            capacity: f64::INFINITY,
            qualities: Vec::new(),
            lower_limits: Vec::new(),
            upper_limits: Vec::new(),
        }
    }

    /// An unlimited input.
    pub fn input(name: &str, cost: f64) -> Self {
        Self::new(Kind::Input, name, cost)
    }

    /// An unlimited pool.
    pub fn pool(name: &str) -> Self {
        Self::new(Kind::Pool, name, 0.0)
    }

    /// An unlimited output.
    pub fn output(name: &str, revenue: f64) -> Self {
        Self::new(Kind::Output, name, revenue)
    }

    /// Sets the least flow.
    pub fn minimum(self, minimum: f64) -> Self {
        Self { minimum, ..self }
    }

    /// Sets the most flow.
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity, ..self }
    }

    /// Adds an input's value of a quality.
    pub fn quality(mut self, name: &str, value: f64) -> Self {
        self.qualities.push((name.into(), value));
        self
    }

    /// Adds an output's lower limit.
    pub fn at_least(mut self, quality: &str, value: f64) -> Self {
        self.lower_limits.push((quality.into(), value));
        self
    }

    /// Adds an output's upper limit.
    pub fn at_most(mut self, quality: &str, value: f64) -> Self {
        self.upper_limits.push((quality.into(), value));
        self
    }

    fn add_to(&self, draft: &mut Draft) -> Result<(), String> {
        let terms = NodeTerms {
            name: self.name.clone(),
            price: Number::shortest(self.price)?,
            minimum: Number::shortest(self.minimum)?,
            capacity: capacity(self.capacity)?,
        };
        let lower = decimals(&self.lower_limits)?
            .into_iter()
            .map(|(k, value)| (k, Side::Lower, Some(value)));
        let upper = decimals(&self.upper_limits)?
            .into_iter()
            .map(|(k, value)| (k, Side::Upper, Some(value)));
        let values = decimals(&self.qualities)?;
        draft
            .node(self.kind, terms, values, lower.chain(upper))
            .map(drop)
    }
}

fn decimals(values: &[(String, f64)]) -> Result<Vec<(&str, Number)>, String> {
    let exact = values
        .iter()
        .map(|(name, value)| Ok((name.as_str(), Number::shortest(*value)?)));
    exact.collect()
}

/// An arc from an input or a pool, to another pool or an output. Pools may form cycles, unless one
/// costs less than nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The name of the node that it leaves.
    pub from: String,
    /// The name of the node that it enters.
    pub to: String,
    /// Per unit, on top of the nodes' prices.
    pub cost: f64,
    /// The most flow, which may be infinite.
    pub capacity: f64,
    /// The largest fraction of its pool that an input may supply.
    pub max_share: f64,
}

impl Link {
    /// An unlimited arc that costs nothing.
    pub fn new(from: &str, to: &str) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            cost: 0.0,
            capacity: f64::INFINITY,
            max_share: 1.0,
        }
    }

    /// Sets the cost.
    pub fn cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// Sets the most flow.
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity, ..self }
    }

    /// Sets the largest share.
    pub fn max_share(self, max_share: f64) -> Self {
        Self { max_share, ..self }
    }

    fn add_to(&self, draft: &mut Draft) -> Result<(), String> {
        let fault = |cause: String| arc_fault((&self.from, &self.to), &cause);
        draft.arc(Arc {
            cost: Number::shortest(self.cost).map_err(fault)?,
            capacity: capacity(self.capacity).map_err(fault)?,
            share: Number::shortest(self.max_share).map_err(fault)?,
            ..draft.between(&self.from, &self.to)?
        })
    }
}

fn capacity(value: f64) -> Result<Option<Number>, String> {
    if value == f64::INFINITY {
        Ok(None)
    } else {
        Number::shortest(value).map(Some)
    }
}

/// Makes a [`Network`]. The first input decides which qualities there are.
///
/// ```
/// # use poolbench_pooling::{Link, Network, Node, Options, solve};
/// let haverly = Network::builder("Haverly 1")
///     .nodes([
///         Node::input("A", 6.0).quality("sulfur", 3.0),
///         Node::input("B", 16.0).quality("sulfur", 1.0),
///         Node::input("C", 10.0).quality("sulfur", 2.0),
///         Node::pool("P"),
///         Node::output("X", 9.0).capacity(100.0).at_most("sulfur", 2.5),
///         Node::output("Y", 15.0).capacity(200.0).at_most("sulfur", 1.5),
///     ])
///     .links([("A", "P"), ("B", "P"), ("P", "X"), ("P", "Y"), ("C", "X"), ("C", "Y")]
///         .map(|(from, to)| Link::new(from, to)))
///     .build()?;
/// let cost = solve(&haverly, Options::default())?.objective.unwrap();
/// assert!((cost + 400.0).abs() < 1e-3);
/// # Ok::<(), poolbench_pooling::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NetworkBuilder {
    name: String,
    nodes: Vec<Node>,
    links: Vec<Link>,
}

impl NetworkBuilder {
    /// Adds nodes.
    pub fn nodes(mut self, nodes: impl IntoIterator<Item = Node>) -> Self {
        self.nodes.extend(nodes);
        self
    }

    /// Adds arcs.
    pub fn links(mut self, links: impl IntoIterator<Item = Link>) -> Self {
        self.links.extend(links);
        self
    }

    /// The network, or the first node or arc that is at fault.
    pub fn build(self) -> Result<Network, Error> {
        let fault = |cause: String| Error::at(quoted(&self.name), cause);
        let first_input = self.nodes.iter().find(|node| node.kind == Kind::Input);
        let qualities = first_input
            .iter()
            .flat_map(|node| &node.qualities)
            .map(|(name, _)| name.clone());
        let mut draft = Draft::new(qualities).map_err(fault)?;
        for node in &self.nodes {
            node.add_to(&mut draft)
                .map_err(|cause| fault(format!("node {}: {cause}", quoted(&node.name))))?;
        }
        for link in &self.links {
            link.add_to(&mut draft).map_err(fault)?;
        }
        Ok(Network {
            name: self.name.clone(),
            ..draft.finish().map_err(fault)?
        })
    }
}

impl Network {
    /// Begins a network with no nodes.
    pub fn builder(name: &str) -> NetworkBuilder {
        NetworkBuilder {
            name: name.into(),
            nodes: Vec::new(),
            links: Vec::new(),
        }
    }

    /// The qualities' names.
    pub fn qualities(&self) -> &[String] {
        &self.qualities
    }

    /// The inputs, with their numbers rounded to floats, as they are in all these lists.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = Node> {
        self.inputs.iter().map(|input| {
            let values = input.quality.iter().map(|value| value.float());
            Node {
                qualities: self.qualities.iter().cloned().zip(values).collect(),
                ..public_node(Kind::Input, &input.node)
            }
        })
    }

    /// The pools.
    pub fn pools(&self) -> impl ExactSizeIterator<Item = Node> {
        self.pools.iter().map(|pool| public_node(Kind::Pool, pool))
    }

    /// The outputs. An output set lists positions in this order.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = Node> {
        self.outputs.iter().map(|output| {
            let limits = |side: Side| {
                let on_side = output.limits.iter().filter(|limit| limit.side == side);
                on_side
                    .map(|limit| (self.qualities[limit.quality].clone(), limit.value.float()))
                    .collect()
            };
            Node {
                lower_limits: limits(Side::Lower),
                upper_limits: limits(Side::Upper),
                ..public_node(Kind::Output, &output.node)
            }
        })
    }

    /// The arcs.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.arcs.iter().map(|arc| {
            let (from, to) = self.ends(arc);
            Link::new(from, to)
                .cost(arc.cost.float())
                .capacity(Number::or_infinite(arc.capacity))
                .max_share(arc.share.float())
        })
    }
}

fn public_node(kind: Kind, node: &NodeTerms) -> Node {
    Node::new(kind, &node.name, node.price.float())
        .minimum(node.minimum.float())
        .capacity(Number::or_infinite(node.capacity))
}
