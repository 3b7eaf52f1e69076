//! A network as flows on routes from an input to an output, through a pool or a bypass.
//!
//! Every constraint is linear in route flows but one: that all of a pool's outputs get the same
//! blend.

use crate::error::{Error, Result};
use crate::model::{ArcKind, ByNode, Flow, Network, NodeId, Number, Rational, Subject};

/// The most entries, roughly, that the routes' LP may have.
const MOST_ENTRIES: usize = 20_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub input: usize,
    /// The arc into its pool. A bypass has none.
    pub feed: Option<usize>,
    /// The arc into its output.
    pub arc: usize,
}

impl Route {
    /// Numbers whose sum is the cost of a unit.
    pub fn costs(self, network: &Network) -> [Number; 4] {
        let last = &network.arcs[self.arc];
        let feed = self
            .feed
            .map_or(Number::ZERO, |feed| network.arcs[feed].cost);
        let price = network.inputs[self.input].node.price;
        [price, feed, last.cost, -network.node(last.to).price]
    }

    /// The least capacity along the route.
    pub fn capacity(self, network: &Network) -> Option<Number> {
        let room = |arc: usize| network.room_on(&network.arcs[arc]);
        Number::tighter(self.feed.and_then(room), room(self.arc))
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
    fn total(
        subject: Subject,
        routes: impl IntoIterator<Item = usize>,
        least: Number,
        most: Option<Number>,
    ) -> Self {
        let term = |route| (route, [Number::ONE, Number::ZERO]);
        let terms = routes.into_iter().map(term).collect();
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

/// The arcs at one pool. Its routes form a table of inflows by outflows.
pub struct PoolArcs {
    pub inflows: Vec<usize>,
    pub outflows: Vec<usize>,
}

pub struct Routes<'a> {
    pub network: &'a Network,
    /// Those through pools come first.
    pub all: Vec<Route>,
    pub pools: Vec<PoolArcs>,
    /// By arc: its routes, in the order of the arcs on the pool's other side.
    pub on_arc: Vec<Vec<usize>>,
}

impl<'a> Routes<'a> {
    pub fn new(network: &'a Network) -> Result<Self> {
        let ByNode([_, inflows, _]) = network.inflows();
        let ByNode([_, outflows, _]) = network.outflows();
        let pool = |(inflows, outflows)| PoolArcs { inflows, outflows };
        let pools: Vec<PoolArcs> = inflows.into_iter().zip(outflows).map(pool).collect();
        let pooled = pools
            .iter()
            .map(|own| own.inflows.len() * own.outflows.len());
        let count = pooled.sum::<usize>() + network.arcs_of(ArcKind::Bypass).len();
        if count * (network.qualities.len() + 5) > MOST_ENTRIES {
            return Err(Error::NotApplicable(format!(
                "the network's {count} routes make an LP past the limit of {MOST_ENTRIES} entries"
            )));
        }
        let mut all = Vec::with_capacity(count);
        for (number, first) in network.arcs.iter().enumerate() {
            let NodeId::Input(input) = first.from else {
                continue;
            };
            let route = |feed, arc| Route { input, feed, arc };
            match first.to.pool() {
                Some(pool) => all.extend(
                    pools[pool]
                        .outflows
                        .iter()
                        .map(|&arc| route(Some(number), arc)),
                ),
                None => all.push(route(None, number)),
            }
        }
        let mut on_arc = vec![Vec::new(); network.arcs.len()];
        for (number, route) in all.iter().enumerate() {
            for arc in route.feed.into_iter().chain([route.arc]) {
                on_arc[arc].push(number);
            }
        }
        Ok(Self {
            network,
            all,
            pools,
            on_arc,
        })
    }

    /// The routes on any of `arcs`.
    pub fn on(&self, arcs: &[usize]) -> impl Iterator<Item = usize> {
        arcs.iter().flat_map(|&arc| &self.on_arc[arc]).copied()
    }

    pub fn in_pool(&self, pool: usize) -> impl Iterator<Item = usize> {
        self.on(&self.pools[pool].inflows)
    }

    /// By output: the routes that end there.
    pub fn to_outputs(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.network.outputs.len()];
        for (number, route) in self.all.iter().enumerate() {
            groups[self.network.arcs[route.arc].to.index()].push(number);
        }
        groups
    }

    /// Quality `k` of what `route` carries.
    pub fn quality(&self, route: usize, k: usize) -> Number {
        self.network.inputs[self.all[route].input].quality[k]
    }

    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let network = self.network;
        let through = network.throughputs();
        let pools = (0..network.pools.len()).map(NodeId::Pool);
        let nodes = network.terminals().chain(pools).map(move |id| {
            let node = network.node(id);
            Constraint::total(
                Subject::Node(id),
                self.on(&through[id]),
                node.minimum,
                node.capacity,
            )
        });
        let arcs = network.arcs.iter().enumerate();
        let capacities = arcs.clone().map(|(number, arc)| {
            Constraint::total(
                Subject::Arc(number),
                self.on(&[number]),
                Number::ZERO,
                arc.capacity,
            )
        });
        let shares = arcs
            .filter(|(_, arc)| arc.share < Number::ONE)
            .map(|(feed, arc)| {
                let term = |route: usize| match self.all[route].feed == Some(feed) {
                    true => (route, [Number::ONE, -arc.share]),
                    false => (route, [Number::ZERO, -arc.share]),
                };
                let terms = self.in_pool(arc.to.index()).map(term).collect();
                Constraint::never_positive(Subject::Share(feed), terms)
            });
        let all = nodes
            .chain(capacities)
            .chain(shares)
            .chain(self.quality_constraints());
        all.filter(|constraint| constraint.most.is_some() || !constraint.least.is_zero())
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
        for (route, amount) in self.all.iter().zip(amounts).filter(|own| !own.1.is_zero()) {
            for arc in route.feed.into_iter().chain([route.arc]) {
                flow[arc] += amount;
            }
        }
        flow
    }
}
