//! A network as flows on *routes*: each input's part of each arc that leaves a pool, and the
//! bypasses. In a standard network a route is a path from an input to an output. In general this is
//! the multi-commodity flow of Alfaki and Haugland (2013), with a commodity for each input.
//!
//! Every constraint is linear in route flows but one: that all of a pool's outflows have the same
//! blend.

use super::passage::{Amount, Passage};
use crate::bits;
use crate::error::{Error, Result};
use crate::model::{
    ArcKind, ByNode, Flow, Network, NodeId, Number, Rational, Side, Subject, sum_of,
};

/// The most entries, roughly, that the routes' LP may have.
const MOST_ENTRIES: usize = 20_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub input: usize,
    pub arc: usize,
    /// The [`Source`] that it leaves, unless it is a bypass.
    pub source: Option<usize>,
    /// The one that it enters, if it ends in a pool.
    next: Option<usize>,
}

/// One input's presence in one pool. What leaves is what arrives from other pools, plus the feed.
pub struct Source {
    pub input: usize,
    pub pool: usize,
    pub feed: Option<usize>,
    /// Routes, in the order of the pool's outflows.
    pub leaving: Vec<usize>,
    pub arriving: Vec<usize>,
}

/// What meets at one pool. Its routes form a table of sources by outflows.
pub struct PoolArcs {
    pub inflows: Vec<usize>,
    pub outflows: Vec<usize>,
    pub sources: Vec<usize>,
}

impl PoolArcs {
    /// Any other pool is linear in its routes.
    pub fn mixes_and_splits(&self) -> bool {
        self.sources.len() > 1 && self.outflows.len() > 1
    }
}

/// `least ≤ Σ (a + b) × route ≤ most`, over terms (route, [a, b]). A `least` of zero is no
/// constraint.
pub struct Constraint {
    pub subject: Subject,
    pub terms: Vec<(usize, [Number; 2])>,
    pub least: Number,
    pub most: Option<Number>,
}

impl Constraint {
    /// Of routes that each count once, or once against.
    fn total(
        subject: Subject,
        routes: impl Iterator<Item = (usize, Number)>,
        least: Number,
        most: Option<Number>,
    ) -> Self {
        let terms = routes
            .map(|(route, sign)| (route, [sign, Number::ZERO]))
            .collect();
        Self {
            subject,
            terms,
            least,
            most,
        }
    }

    fn never_positive(subject: Subject, terms: Vec<(usize, [Number; 2])>) -> Self {
        Self {
            subject,
            terms,
            least: Number::ZERO,
            most: Some(Number::ZERO),
        }
    }
}

pub struct Routes<'a> {
    pub network: &'a Network,
    pub all: Vec<Route>,
    /// Those with a feed come first, at the positions of their feeds.
    pub sources: Vec<Source>,
    pub pools: Vec<PoolArcs>,
    /// See [`Network::pool_order`].
    pub order: Vec<usize>,
    /// By arc: its routes, in the order of its pool's sources. A feed has none of its own.
    pub on_arc: Vec<Vec<usize>>,
}

impl<'a> Routes<'a> {
    pub fn new(network: &'a Network) -> Result<Self> {
        let ByNode([_, inflows, _]) = network.inflows();
        let ByNode([_, outflows, _]) = network.outflows();
        let reaching = network.inputs_reaching();
        let tables = reaching.iter().zip(&outflows);
        let pooled = tables.map(|(inputs, arcs)| bits::members(inputs).count() * arcs.len());
        let count = pooled.sum::<usize>() + network.arcs_of(ArcKind::Bypass).len();
        if count * (network.qualities.len() + 5) > MOST_ENTRIES {
            return Err(Error::NotApplicable(format!(
                "the network's {count} routes make an LP past the limit of {MOST_ENTRIES} entries"
            )));
        }
        let pool = |(inflows, outflows)| PoolArcs {
            inflows,
            outflows,
            sources: Vec::new(),
        };
        let mut routes = Self {
            network,
            all: Vec::with_capacity(count),
            sources: Vec::new(),
            pools: inflows.into_iter().zip(outflows).map(pool).collect(),
            order: network.pool_order().0,
            on_arc: vec![Vec::new(); network.arcs.len()],
        };
        routes.add_sources(reaching);
        for bypass in network.positions_of(ArcKind::Bypass) {
            routes.add_route(network.arcs[bypass].from.index(), bypass, None);
        }
        routes.link_sources();
        Ok(routes)
    }

    /// `unfed` has the inputs that reach each pool.
    fn add_sources(&mut self, mut unfed: Vec<Vec<u64>>) {
        for (feed, arc) in self.network.arcs_of(ArcKind::Feed).iter().enumerate() {
            bits::toggle(&mut unfed[arc.to.index()], arc.from.index());
            self.add_source(arc.from.index(), arc.to.index(), Some(feed));
        }
        for (pool, inputs) in unfed.iter().enumerate() {
            bits::members(inputs).for_each(|input| self.add_source(input, pool, None));
        }
    }

    fn add_source(&mut self, input: usize, pool: usize, feed: Option<usize>) {
        let source = self.sources.len();
        let first_route = self.all.len();
        for outflow in 0..self.pools[pool].outflows.len() {
            self.add_route(input, self.pools[pool].outflows[outflow], Some(source));
        }
        self.pools[pool].sources.push(source);
        let leaving = (first_route..self.all.len()).collect();
        self.sources.push(Source {
            input,
            pool,
            feed,
            leaving,
            arriving: Vec::new(),
        });
    }

    fn add_route(&mut self, input: usize, arc: usize, source: Option<usize>) {
        self.on_arc[arc].push(self.all.len());
        self.all.push(Route {
            input,
            arc,
            source,
            next: None,
        });
    }

    /// Leads each route between two pools to its input's source in the second.
    fn link_sources(&mut self) {
        let mut source_of = vec![0; self.network.inputs.len()];
        for pool in &self.pools {
            pool.sources
                .iter()
                .for_each(|&source| source_of[self.sources[source].input] = source);
            for &route in pool.inflows.iter().flat_map(|&arc| &self.on_arc[arc]) {
                let next = source_of[self.all[route].input];
                self.all[route].next = Some(next);
                self.sources[next].arriving.push(route);
            }
        }
    }

    /// Numbers whose sum is the cost of a unit. A feed is what leaves a source less what arrives, so
    /// a route pays for the feed where it starts, and saves the one where it ends.
    pub fn costs(&self, route: Route) -> [Number; 4] {
        let network = self.network;
        let arc = &network.arcs[route.arc];
        let feed_cost = |source: Option<usize>| {
            let feed = source.and_then(|source| self.sources[source].feed);
            feed.map_or(Number::ZERO, |feed| network.arcs[feed].cost)
        };
        let [bought, sold] = match arc.to {
            NodeId::Output(j) => [
                network.inputs[route.input].node.price,
                network.outputs[j].node.price,
            ],
            _ => [Number::ZERO, feed_cost(route.next)],
        };
        [bought, feed_cost(route.source), arc.cost, -sold]
    }

    /// The least capacity along the route, as far as it has only one way to go.
    pub fn capacity(&self, route: Route) -> Option<Number> {
        let room = |arc: usize| self.network.room_on(&self.network.arcs[arc]);
        let source = route.source.map(|source| &self.sources[source]);
        let only_feed = source
            .filter(|source| source.arriving.is_empty())
            .and_then(|source| source.feed);
        Number::tighter(only_feed.and_then(room), room(route.arc))
    }

    /// The routes whose sum is the flow on `arc`, each with its sign.
    pub fn terms_on(&self, arc: usize) -> impl Iterator<Item = (usize, Number)> {
        match self.network.arcs[arc].kind() {
            ArcKind::Feed => signed(&self.sources[arc].leaving, &self.sources[arc].arriving),
            _ => signed(&self.on_arc[arc], &[]),
        }
    }

    /// The routes that leave `pool`.
    pub fn in_pool(&self, pool: usize) -> impl Iterator<Item = usize> {
        let sources = self.pools[pool].sources.iter();
        sources
            .flat_map(|&source| &self.sources[source].leaving)
            .copied()
    }

    /// By input and by output: the routes that take its flow to an output.
    fn sales(&self) -> ByNode<Vec<usize>> {
        let mut groups = self.network.by_node(Vec::new());
        for (number, route) in self
            .all
            .iter()
            .enumerate()
            .filter(|&(_, route)| route.next.is_none())
        {
            groups[NodeId::Input(route.input)].push(number);
            groups[self.network.arcs[route.arc].to].push(number);
        }
        groups
    }

    /// By output: the routes that end there.
    pub fn to_outputs(&self) -> Vec<Vec<usize>> {
        let ByNode([_, _, outputs]) = self.sales();
        outputs
    }

    /// Quality `k` of what `route` carries.
    pub fn quality(&self, route: usize, k: usize) -> Number {
        self.network.inputs[self.all[route].input].quality[k]
    }

    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let network = self.network;
        let mut through = self.sales();
        for (pool, pool_arcs) in self.pools.iter().enumerate() {
            through[NodeId::Pool(pool)]
                .extend(pool_arcs.outflows.iter().flat_map(|&arc| &self.on_arc[arc]));
        }
        let pools = (0..network.pools.len()).map(NodeId::Pool);
        let nodes = network.terminals().chain(pools).map(move |id| {
            let node = network.node(id);
            Constraint::total(
                Subject::Node(id),
                signed(&through[id], &[]),
                node.minimum,
                node.capacity,
            )
        });
        let capacities = network.arcs.iter().enumerate().map(|(number, arc)| {
            Constraint::total(
                Subject::Arc(number),
                self.terms_on(number),
                Number::ZERO,
                arc.capacity,
            )
        });
        let shares = network
            .positions_of(ArcKind::Feed)
            .filter_map(|feed| self.share_constraint(feed));
        let all = nodes
            .chain(capacities)
            .chain(shares)
            .chain(self.quality_constraints());
        let all = all.chain(self.sources.iter().flat_map(conservation));
        all.filter(|constraint| constraint.most.is_some() || !constraint.least.is_zero())
    }

    fn share_constraint(&self, feed: usize) -> Option<Constraint> {
        let share = Some(self.network.arcs[feed].share).filter(|&share| share < Number::ONE)?;
        let source = &self.sources[feed];
        let leaving =
            self.in_pool(source.pool)
                .map(|route| match self.all[route].source == Some(feed) {
                    true => (route, [Number::ONE, -share]),
                    false => (route, [Number::ZERO, -share]),
                });
        let arriving = source
            .arriving
            .iter()
            .map(|&route| (route, [-Number::ONE, Number::ZERO]));
        Some(Constraint::never_positive(
            Subject::Share(feed),
            leaving.chain(arriving).collect(),
        ))
    }

    /// Limits are weighted by flow, so a pool that sends nothing neither meets nor breaks one.
    pub fn quality_constraints(&self) -> impl Iterator<Item = Constraint> {
        let outputs = self.to_outputs().into_iter().enumerate();
        outputs.flat_map(move |(output, routes)| {
            self.network.outputs[output]
                .limits
                .iter()
                .map(move |&limit| {
                    let term =
                        |&route: &usize| (route, limit.excess(self.quality(route, limit.quality)));
                    Constraint::never_positive(
                        Subject::Limit(output, limit),
                        routes.iter().map(term).collect(),
                    )
                })
        })
    }

    /// What the route flows `amounts` put on each arc.
    pub fn flow(&self, amounts: &[Rational]) -> Flow {
        let mut flow = self.network.no_flow();
        let feed = |source: Option<usize>| self.sources[source?].feed;
        for (route, amount) in self
            .all
            .iter()
            .zip(amounts)
            .filter(|&(_, amount)| !amount.is_zero())
        {
            flow[route.arc] += amount;
            feed(route.source).inspect(|&arc| flow[arc] += amount);
            feed(route.next).inspect(|&arc| flow[arc] -= amount);
        }
        flow
    }

    /// The route flows when the pools really mix `flow`.
    pub fn mixed(&self, flow: &Flow) -> Vec<Rational> {
        let mut shares = self.network.no_flow();
        for PoolArcs { inflows, .. } in &self.pools {
            let used = inflows.iter().filter(|&&arc| !flow[arc].is_zero());
            let held = sum_of(used.clone().map(|&arc| &flow[arc]));
            used.for_each(|&arc| shares[arc] = &flow[arc] / &held);
        }
        let blends = self.blends(
            &shares,
            &Passage::by_shares(self.network, &self.order, &shares),
        );
        let amount = |route: &Route| match route.source {
            Some(source) => &blends[source] * &flow[route.arc],
            None => flow[route.arc].clone(),
        };
        self.all.iter().map(amount).collect()
    }

    /// By source: its part of its pool's blend, when each arc has the given part of the pool that it
    /// enters. `passage` is [`Passage::by_shares`] of the same.
    pub fn blends<T: Amount>(&self, shares: &[T], passage: &Passage<T>) -> Vec<T> {
        let mut parts = vec![T::default(); self.sources.len()];
        let mut source_of = vec![0; self.network.inputs.len()];
        for (pool, pool_arcs) in self.pools.iter().enumerate() {
            pool_arcs
                .sources
                .iter()
                .for_each(|&source| source_of[self.sources[source].input] = source);
            for (upstream, weight) in passage.of(pool) {
                let sources = self.pools[upstream]
                    .sources
                    .iter()
                    .map(|&source| &self.sources[source]);
                for (input, feed) in sources.map_while(|source| Some((source.input, source.feed?)))
                {
                    let part = &mut parts[source_of[input]];
                    *part = part.clone() + weight.clone() * shares[feed].clone();
                }
            }
        }
        parts
    }
}

fn signed<'a>(
    added: &'a [usize],
    taken: &'a [usize],
) -> impl Iterator<Item = (usize, Number)> + use<'a> {
    let taken = taken.iter().map(|&route| (route, -Number::ONE));
    added.iter().map(|&route| (route, Number::ONE)).chain(taken)
}

/// No more of an input arrives from other pools than leaves, and without a feed no less.
fn conservation(source: &Source) -> impl Iterator<Item = Constraint> {
    let at_most = |a, b, side| {
        let subject = Subject::Balance(source.input, source.pool, side);
        Constraint::total(subject, signed(a, b), Number::ZERO, Some(Number::ZERO))
    };
    let (arriving, leaving) = (&source.arriving, &source.leaving);
    let passed_on = (!arriving.is_empty()).then(|| at_most(arriving, leaving, Side::Lower));
    let not_made = source
        .feed
        .is_none()
        .then(|| at_most(leaving, arriving, Side::Upper));
    passed_on.into_iter().chain(not_made)
}
