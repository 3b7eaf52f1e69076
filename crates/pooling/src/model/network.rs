//! A pooling network: the data of the P-formulation's constraints (1)–(7).

use std::ops::Range;

use super::graph::{Arc, ArcKind, ByNode, Kind, NodeId};
use super::{Number, Rational};

/// A pooling instance: inputs, pools and outputs, and the arcs between them.
///
/// Get one from [`Network::read`], [`Network::parse`] or [`generate`](crate::generate()).
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) known_objective: Option<Number>,
    pub(crate) qualities: Vec<String>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) pools: Vec<NodeTerms>,
    pub(crate) outputs: Vec<Output>,
    /// Sorted by kind. Everything else names an arc by its position here.
    pub(crate) arcs: Vec<Arc>,
}

/// An amount for each of a network's arcs.
pub type Flow = Vec<Rational>;

/// What every node has. An input's price is a cost and an output's a revenue. A pool has no price
/// and no minimum.
#[derive(Clone, Debug, PartialEq)]
pub struct NodeTerms {
    pub name: String,
    pub price: Number,
    pub minimum: Number,
    pub capacity: Option<Number>,
}

impl NodeTerms {
    /// With no minimum flow.
    pub fn new(name: impl Into<String>, price: Number, capacity: Option<Number>) -> Self {
        Self {
            name: name.into(),
            price,
            minimum: Number::ZERO,
            capacity,
        }
    }

    pub fn validate(&self) -> Result<(), String> {
        let minimum = self.minimum;
        match self.capacity {
            _ if minimum < Number::ZERO => Err(format!("the minimum flow {minimum} is negative")),
            Some(most) if most < Number::ZERO => Err(format!("the capacity {most} is negative")),
            Some(most) if most < minimum => Err(format!(
                "the minimum flow {minimum} is above the capacity {most}"
            )),
            _ => Ok(()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub node: NodeTerms,
    pub quality: Vec<Number>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    pub node: NodeTerms,
    /// Sorted, with at most one limit per quality and side.
    pub limits: Vec<Limit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit {
    pub quality: usize,
    pub side: Side,
    pub value: Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Upper {
            Self::Lower
        } else {
            Self::Upper
        }
    }

    /// A limit reads `sign × (quality − value) ≤ 0`.
    pub fn sign(self) -> f64 {
        if self == Self::Upper { 1.0 } else { -1.0 }
    }
}

impl Limit {
    pub fn new(quality: usize, side: Side, value: Number) -> Self {
        Self {
            quality,
            side,
            value,
        }
    }

    /// Two numbers whose sum says how far `value` is past the limit.
    pub fn excess(self, value: Number) -> [Number; 2] {
        match self.side {
            Side::Upper => [value, -self.value],
            Side::Lower => [self.value, -value],
        }
    }
}

/// What a constraint is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// The flow through a node.
    Node(NodeId),
    /// The flow on an arc.
    Arc(usize),
    /// A feed's share of its pool.
    Share(usize),
    /// What leaves a pool of an input, less what other pools bring of it, limited from this side.
    Balance(usize, usize, Side),
    /// An output's limit.
    Limit(usize, Limit),
}

impl Network {
    /// A start for building. It is no valid network yet.
    pub(crate) const EMPTY: Self = Self {
        name: String::new(),
        known_objective: None,
        qualities: Vec::new(),
        inputs: Vec::new(),
        pools: Vec::new(),
        outputs: Vec::new(),
        arcs: Vec::new(),
    };

    /// The name in the file, or the file's own name if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The optimal cost that the file states, if it states one.
    pub fn known_objective(&self) -> Option<f64> {
        self.known_objective.map(Number::float)
    }

    pub(crate) fn node(&self, node: NodeId) -> &NodeTerms {
        match node {
            NodeId::Input(i) => &self.inputs[i].node,
            NodeId::Pool(l) => &self.pools[l],
            NodeId::Output(j) => &self.outputs[j].node,
        }
    }

    pub(crate) fn node_mut(&mut self, node: NodeId) -> &mut NodeTerms {
        match node {
            NodeId::Input(i) => &mut self.inputs[i].node,
            NodeId::Pool(l) => &mut self.pools[l],
            NodeId::Output(j) => &mut self.outputs[j].node,
        }
    }

    /// The inputs, then the pools, then the outputs.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        let inputs = (0..self.inputs.len()).map(NodeId::Input);
        let pools = (0..self.pools.len()).map(NodeId::Pool);
        let outputs = (0..self.outputs.len()).map(NodeId::Output);
        inputs.chain(pools).chain(outputs)
    }

    /// The inputs, then the outputs.
    pub(crate) fn terminals(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.nodes().filter(|node| node.kind() != Kind::Pool)
    }

    pub(crate) fn by_node<T: Clone>(&self, value: T) -> ByNode<T> {
        let counts = [self.inputs.len(), self.pools.len(), self.outputs.len()];
        ByNode(counts.map(|count| vec![value.clone(); count]))
    }

    /// The arcs into each node.
    pub(crate) fn inflows(&self) -> ByNode<Vec<usize>> {
        self.arcs_by(|arc| arc.to)
    }

    /// The arcs out of each node.
    pub(crate) fn outflows(&self) -> ByNode<Vec<usize>> {
        self.arcs_by(|arc| arc.from)
    }

    fn arcs_by(&self, end: fn(&Arc) -> NodeId) -> ByNode<Vec<usize>> {
        let mut groups = self.by_node(Vec::new());
        for (number, arc) in self.arcs.iter().enumerate() {
            groups[end(arc)].push(number);
        }
        groups
    }

    /// The arcs whose sum is the flow through each node: an output's inflows, or else the outflows.
    pub(crate) fn throughputs(&self) -> ByNode<Vec<usize>> {
        let [inputs, pools, _] = self.outflows().0;
        let [_, _, outputs] = self.inflows().0;
        ByNode([inputs, pools, outputs])
    }

    pub(crate) fn positions_of(&self, kind: ArcKind) -> Range<usize> {
        let start = self.arcs.partition_point(|arc| arc.kind() < kind);
        start..self.arcs.partition_point(|arc| arc.kind() <= kind)
    }

    pub(crate) fn arcs_of(&self, kind: ArcKind) -> &[Arc] {
        &self.arcs[self.positions_of(kind)]
    }

    /// Needed after arcs were added in any order. Those of one kind keep theirs.
    pub(crate) fn sort_arcs(&mut self) {
        self.arcs.sort_by_key(Arc::kind);
    }

    /// The names of the arc's two ends.
    pub(crate) fn ends(&self, arc: &Arc) -> (&str, &str) {
        (&self.node(arc.from).name, &self.node(arc.to).name)
    }

    /// The least capacity of the arc and its ends.
    pub(crate) fn room_on(&self, arc: &Arc) -> Option<Number> {
        let ends = Number::tighter(self.node(arc.from).capacity, self.node(arc.to).capacity);
        Number::tighter(arc.capacity, ends)
    }

    /// Three numbers whose sum is the cost of a unit on the arc, with its ends' prices.
    pub(crate) fn costs_on(&self, arc: &Arc) -> [Number; 3] {
        [
            arc.cost,
            self.node(arc.from).price,
            -self.node(arc.to).price,
        ]
    }

    pub(crate) fn no_flow(&self) -> Flow {
        vec![Rational::ZERO; self.arcs.len()]
    }

    pub(crate) fn open_bypasses(&self) -> impl Iterator<Item = &Arc> {
        let bypasses = self.arcs_of(ArcKind::Bypass).iter();
        bypasses.filter(|arc| !arc.is_closed())
    }

    pub(crate) fn check_shape(&self) -> Result<(), String> {
        super::limits::check_shape(
            self.inputs.len(),
            self.pools.len(),
            self.outputs.len(),
            self.qualities.len(),
        )
    }

    pub(crate) fn has_minimum_flows(&self) -> bool {
        self.nodes().any(|node| !self.node(node).minimum.is_zero())
    }

    /// Connects every input to every pool, and every pool to every output.
    pub(crate) fn connect_all(&mut self) {
        let pools = (0..self.pools.len()).map(NodeId::Pool);
        for input in (0..self.inputs.len()).map(NodeId::Input) {
            self.arcs
                .extend(pools.clone().map(|pool| Arc::open(input, pool)));
        }
        for pool in pools {
            let outputs = (0..self.outputs.len()).map(NodeId::Output);
            self.arcs
                .extend(outputs.map(|output| Arc::open(pool, output)));
        }
    }
}
