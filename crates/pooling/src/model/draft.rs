//! A network put together by name, with every rule checked on the way. Every reader and the public
//! builder go through here, and add the place to its messages.

use hashbrown::{HashMap, HashSet};

use super::{
    Arc, ArcKind, Input, Kind, Limit, Network, NodeId, NodeTerms, Number, Output, Side, limits,
};
use crate::error::quoted;

/// Why a node was refused.
pub struct Flaw {
    pub part: Part,
    pub cause: String,
}

/// What is at fault in a node, so that a table can point to the cell.
#[derive(Clone, Copy)]
pub enum Part {
    /// With the node that has the name already, if that is the fault.
    Name(Option<NodeId>),
    Amounts,
    Whole,
}

impl Part {
    fn flaw(self, cause: impl Into<String>) -> Flaw {
        let cause = cause.into();
        Flaw { part: self, cause }
    }
}

impl From<Flaw> for String {
    fn from(flaw: Flaw) -> Self {
        flaw.cause
    }
}

pub struct Draft {
    network: Network,
    qualities: HashMap<String, usize>,
    nodes: HashMap<String, NodeId>,
    arcs: HashSet<(NodeId, NodeId)>,
    /// By kind.
    arc_counts: [usize; 4],
}

impl Draft {
    pub fn new(qualities: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, String> {
        let mut draft = Self {
            network: Network::EMPTY,
            qualities: HashMap::new(),
            nodes: HashMap::new(),
            arcs: HashSet::new(),
            arc_counts: [0; 4],
        };
        for (position, name) in qualities.into_iter().enumerate() {
            let name: String = name.into();
            if draft.qualities.insert(name.clone(), position).is_some() {
                return Err(format!("the quality {} appears twice", quoted(&name)));
            }
            draft.network.qualities.push(name);
        }
        limits::check_shape(1, 0, 1, draft.qualities.len())?;
        Ok(draft)
    }

    /// The nodes so far. Its arcs are not sorted yet.
    pub fn network(&self) -> &Network {
        &self.network
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.nodes.get(name).copied()
    }

    /// Adds a node whose `values` and `limits` name their qualities. A limit of `None` is lifted.
    pub fn node<'a>(
        &mut self,
        kind: Kind,
        node: NodeTerms,
        values: impl IntoIterator<Item = (&'a str, Number)>,
        limits: impl IntoIterator<Item = (&'a str, Side, Option<Number>)>,
    ) -> Result<NodeId, String> {
        let fault =
            |cause: &str, quality| format!("{} {cause} {}", quoted(&node.name), quoted(quality));
        let position = |quality| {
            let unknown = || {
                fault(
                    "names a quality that is unknown: the first input has no quality",
                    quality,
                )
            };
            self.qualities.get(quality).copied().ok_or_else(unknown)
        };
        let mut stated_limits = Vec::new();
        for (quality, side, value) in limits {
            let quality = position(quality)?;
            stated_limits.extend(value.map(|value| Limit::new(quality, side, value)));
        }
        let mut ordered = Vec::new();
        for (quality, value) in values {
            ordered.resize(self.qualities.len(), None);
            if ordered[position(quality)?].replace(value).is_some() {
                return Err(fault("has two values for the quality", quality));
            }
        }
        Ok(match kind {
            Kind::Input if stated_limits.is_empty() => {
                ordered.resize(self.qualities.len(), None);
                if let Some(missing) = ordered.iter().position(Option::is_none) {
                    return Err(fault(
                        "has no value for the quality",
                        &self.network.qualities[missing],
                    ));
                }
                self.input(node, ordered.into_iter().flatten().collect())?
            }
            Kind::Pool if stated_limits.is_empty() && ordered.is_empty() => self.pool(node)?,
            Kind::Output if ordered.is_empty() => self.output(node, stated_limits)?,
            _ => return Err("only inputs have qualities, and only outputs have limits".into()),
        })
    }

    /// `quality` has a value for each quality.
    pub fn input(&mut self, node: NodeTerms, quality: Vec<Number>) -> Result<NodeId, Flaw> {
        self.network.inputs.push(Input { node, quality });
        self.declare(NodeId::Input(self.network.inputs.len() - 1))
    }

    pub fn pool(&mut self, node: NodeTerms) -> Result<NodeId, Flaw> {
        if !node.price.is_zero() || !node.minimum.is_zero() {
            let name = quoted(&node.name);
            return Err(Part::Whole.flaw(format!(
                "the pool {name} can have no price and no minimum flow"
            )));
        }
        self.network.pools.push(node);
        self.declare(NodeId::Pool(self.network.pools.len() - 1))
    }

    pub fn output(&mut self, node: NodeTerms, mut limits: Vec<Limit>) -> Result<NodeId, Flaw> {
        limits.sort_unstable();
        // There can be a million of these lists.
        limits.shrink_to_fit();
        let is_repeated = |[a, b]: &&[Limit; 2]| (a.quality, a.side) == (b.quality, b.side);
        if let Some([twice, _]) = limits.array_windows().find(is_repeated) {
            let name = quoted(&node.name);
            let quality = quoted(&self.network.qualities[twice.quality]);
            return Err(Part::Whole.flaw(format!("{name} has two such limits on {quality}")));
        }
        self.network.outputs.push(Output { node, limits });
        self.declare(NodeId::Output(self.network.outputs.len() - 1))
    }

    /// Checks the node that was just added.
    fn declare(&mut self, id: NodeId) -> Result<NodeId, Flaw> {
        let network = &self.network;
        let node = network.node(id);
        if node.name.is_empty() {
            return Err(Part::Name(None).flaw("the name is empty"));
        }
        if let Some(earlier) = self.nodes.insert(node.name.clone(), id) {
            let cause = format!("{} is the name of two nodes", quoted(&node.name));
            return Err(Part::Name(Some(earlier)).flaw(cause));
        }
        let named = |cause| Part::Amounts.flaw(format!("{}: {cause}", quoted(&node.name)));
        node.validate().map_err(named)?;
        let [inputs, outputs] =
            [network.inputs.len(), network.outputs.len()].map(|count| count.max(1));
        let shape = limits::check_shape(
            inputs,
            network.pools.len(),
            outputs,
            network.qualities.len(),
        );
        shape.map(|()| id).map_err(|cause| Part::Whole.flaw(cause))
    }

    /// An unlimited, free arc between two named nodes, to be given its terms and added.
    pub fn between(&self, from: &str, to: &str) -> Result<Arc, String> {
        let unknown = |name| arc_fault((from, to), &format!("{} is no node", quoted(name)));
        let find = |name| self.find(name).ok_or_else(|| unknown(name));
        Ok(Arc::open(find(from)?, find(to)?))
    }

    /// A share of zero is no arc.
    pub fn arc(&mut self, arc: Arc) -> Result<(), String> {
        let count = self.arc_counts[arc.kind() as usize];
        let cause = match (arc.from.kind(), arc.to.kind()) {
            (Kind::Output, _) | (_, Kind::Input) => "no arc enters an input or leaves an output",
            _ if arc.from == arc.to => "a pool cannot feed itself",
            _ if arc.share != Number::ONE && arc.kind() != ArcKind::Feed => {
                "only an arc from an input to a pool has a share"
            }
            _ if !(Number::ZERO..=Number::ONE).contains(&arc.share) => {
                &format!("its share {} is not between 0 and 1", arc.share)
            }
            _ if arc.capacity.is_some_and(|capacity| capacity < Number::ZERO) => {
                "its capacity is negative"
            }
            _ if !self.arcs.insert((arc.from, arc.to)) => "it is listed twice",
            _ if arc.share.is_zero() => return Ok(()),
            _ if count == limits::ARCS => &format!("it is past the limit of {count} arcs"),
            _ => {
                self.arc_counts[arc.kind() as usize] += 1;
                self.network.arcs.push(arc);
                return Ok(());
            }
        };
        Err(arc_fault(self.network.ends(&arc), cause))
    }

    pub fn finish(mut self) -> Result<Network, String> {
        self.network.check_shape()?;
        self.network.sort_arcs();
        if let Some(cycle) = self.network.paying_cycle() {
            const MOST_NAMED: usize = 8;
            let name = |arc: &&Arc| quoted(self.network.ends(arc).0);
            let mut pools: Vec<String> = cycle.iter().take(MOST_NAMED).map(name).collect();
            let unnamed = cycle.len() - pools.len();
            pools.extend((unnamed > 0).then(|| format!("{unnamed} more")));
            pools.push(name(&cycle[0]));
            let cost = Number::float_sum(cycle.iter().map(|arc| arc.cost));
            return Err(format!(
                "the cycle {} costs {cost} a unit, so flow could circle at a profit",
                pools.join(" -> ")
            ));
        }
        Ok(self.network)
    }
}

pub fn arc_fault((from, to): (&str, &str), cause: &str) -> String {
    format!("the arc {} -> {}: {cause}", quoted(from), quoted(to))
}
