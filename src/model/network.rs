//! A standard pooling network: the data of the P-formulation's constraints (1)–(7).

use super::Number;

/// A pooling instance: inputs, pools and outputs, and the arcs between them.
///
/// Get one from [`Network::read`], [`Network::parse`] or [`generate`](crate::generate()).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) known_objective: Option<Number>,
    pub(crate) qualities: Vec<String>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) pools: Vec<Pool>,
    pub(crate) outputs: Vec<Output>,
    /// Input to pool.
    pub(crate) feeds: Vec<Arc>,
    /// Pool to output.
    pub(crate) deliveries: Vec<Arc>,
    /// Input to output.
    pub(crate) bypasses: Vec<Arc>,
}

/// What inputs and outputs have in common. An input's price is a cost, an output's a revenue.
#[derive(Clone, Debug, PartialEq)]
pub struct Terminal {
    pub name: String,
    pub price: Number,
    pub minimum: Number,
    pub capacity: Option<Number>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub node: Terminal,
    pub quality: Vec<Number>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pool {
    pub name: String,
    pub capacity: Option<Number>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    pub node: Terminal,
    /// Sorted, with at most one limit per quality and side.
    pub limits: Vec<Limit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit {
    pub quality: usize,
    pub side: Side,
    pub value: Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

/// `from` and `to` index the node lists that the arc's own list connects.
#[derive(Clone, Debug, PartialEq)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub capacity: Option<Number>,
    pub cost: Number,
    /// The largest fraction of a pool that this feed may supply; 1 on other arcs.
    pub share: Number,
}

impl Arc {
    pub fn open(from: usize, to: usize) -> Self {
        Self {
            from,
            to,
            capacity: None,
            cost: Number::ZERO,
            share: Number::ONE,
        }
    }
}

/// What a constraint is about, by the positions of nodes and qualities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Input(usize),
    Pool(usize),
    Output(usize),
    Feed(usize, usize),
    Delivery(usize, usize),
    Bypass(usize, usize),
    /// An input's share of a pool.
    Share(usize, usize),
    /// An output's limit on a quality.
    Limit(usize, usize, Side),
}

/// For each node, the positions of the `items` (arcs or routes) whose `end` it is.
pub fn grouped<T>(items: &[T], nodes: usize, end: impl Fn(&T) -> usize) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); nodes];
    items
        .iter()
        .enumerate()
        .for_each(|(index, item)| groups[end(item)].push(index));
    groups
}

impl Terminal {
    pub fn validate(&self) -> Result<(), String> {
        for (what, value) in [
            ("minimum flow", Some(self.minimum)),
            ("capacity", self.capacity),
        ] {
            if let Some(value) = value.filter(|&value| value < Number::ZERO) {
                return Err(format!("the {what} {value} is negative"));
            }
        }
        match self.capacity {
            Some(capacity) if capacity < self.minimum => Err(format!(
                "the minimum flow {} is above the capacity {capacity}",
                self.minimum
            )),
            _ => Ok(()),
        }
    }
}

impl Network {
    /// The name in the file, or the file's own name if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The optimal cost that the file states, if it states one.
    pub fn known_objective(&self) -> Option<f64> {
        self.known_objective.map(Number::float)
    }

    /// The names of each arc's ends: feeds, then deliveries, then bypasses.
    pub(crate) fn arc_names(&self) -> impl Iterator<Item = (&str, &str)> {
        let input = |i: usize| self.inputs[i].node.name.as_str();
        let pool = |l: usize| self.pools[l].name.as_str();
        let output = |j: usize| self.outputs[j].node.name.as_str();
        let feeds = self
            .feeds
            .iter()
            .map(move |arc| (input(arc.from), pool(arc.to)));
        let deliveries = self
            .deliveries
            .iter()
            .map(move |arc| (pool(arc.from), output(arc.to)));
        feeds.chain(deliveries).chain(
            self.bypasses
                .iter()
                .map(move |arc| (input(arc.from), output(arc.to))),
        )
    }

    /// In the order of [`Self::arc_names`], as are the subjects.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = &Arc> {
        self.feeds
            .iter()
            .chain(&self.deliveries)
            .chain(&self.bypasses)
    }

    pub(crate) fn arc_subjects(&self) -> impl Iterator<Item = Subject> {
        let feeds = self.feeds.iter().map(|arc| Subject::Feed(arc.from, arc.to));
        let deliveries = self
            .deliveries
            .iter()
            .map(|arc| Subject::Delivery(arc.from, arc.to));
        feeds.chain(deliveries).chain(
            self.bypasses
                .iter()
                .map(|arc| Subject::Bypass(arc.from, arc.to)),
        )
    }

    /// The first pool that both mixes and splits, with its numbers of feeds and deliveries.
    pub(crate) fn mixing_pool(&self) -> Option<(&Pool, usize, usize)> {
        let feeds = grouped(&self.feeds, self.pools.len(), |arc| arc.to);
        let deliveries = grouped(&self.deliveries, self.pools.len(), |arc| arc.from);
        let mut degrees = self
            .pools
            .iter()
            .enumerate()
            .map(|(l, pool)| (pool, feeds[l].len(), deliveries[l].len()));
        degrees.find(|&(_, feeds, deliveries)| feeds > 1 && deliveries > 1)
    }

    /// Bypass arcs that can carry flow. Public files list absent ones with a bound of 0.
    pub(crate) fn open_bypasses(&self) -> impl Iterator<Item = &Arc> {
        self.bypasses
            .iter()
            .filter(|arc| arc.capacity != Some(Number::ZERO))
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = &Terminal> {
        self.inputs
            .iter()
            .map(|input| &input.node)
            .chain(self.outputs.iter().map(|output| &output.node))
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
        self.terminals().any(|node| !node.minimum.is_zero())
    }

    /// Connects every input to every pool, and every pool to every output.
    pub(crate) fn connect_all(&mut self) {
        let pairs = |tails, heads| {
            (0..tails)
                .flat_map(|t| (0..heads).map(move |h| Arc::open(t, h)))
                .collect()
        };
        self.feeds = pairs(self.inputs.len(), self.pools.len());
        self.deliveries = pairs(self.pools.len(), self.outputs.len());
    }
}
