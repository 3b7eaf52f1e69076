//! A network as flows on routes from an input to an output, through a pool or a bypass.
//!
//! Every constraint is linear in route flows but one: that all of a pool's outputs get the same
//! blend.

pub use super::network::Subject;
use super::{Arc, Flow, Network, Number, Rational, Side, grouped};
use crate::error::{Error, Result};

/// The most entries, roughly, that the routes' LP may have.
const MOST_ENTRIES: usize = 20_000_000;

#[derive(Clone, Copy, Debug)]
pub enum Via {
    Pool { feed: usize, delivery: usize },
    Bypass(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub input: usize,
    pub via: Via,
    pub output: usize,
}

impl Route {
    pub fn arcs<'a>(&self, network: &'a Network) -> impl Iterator<Item = &'a Arc> {
        let arcs = match self.via {
            Via::Pool { feed, delivery } => [
                Some(&network.feeds[feed]),
                Some(&network.deliveries[delivery]),
            ],
            Via::Bypass(bypass) => [Some(&network.bypasses[bypass]), None],
        };
        arcs.into_iter().flatten()
    }

    /// The parts of a unit's cost.
    fn costs(&self, network: &Network) -> [Number; 4] {
        let mut costs = [
            Number::ZERO,
            Number::ZERO,
            network.inputs[self.input].node.price,
            -network.outputs[self.output].node.price,
        ];
        costs
            .iter_mut()
            .zip(self.arcs(network))
            .for_each(|(cost, arc)| *cost = arc.cost);
        costs
    }

    /// Within two roundings of the exact cost.
    pub fn float_cost(&self, network: &Network) -> f64 {
        Number::float_sum(self.costs(network))
    }

    pub fn exact_cost(&self, network: &Network) -> Rational {
        self.costs(network)
            .into_iter()
            .fold(Rational::ZERO, |sum, part| sum + part.exact())
    }

    /// The least capacity along the route.
    pub fn capacity(&self, network: &Network) -> Option<Number> {
        let pool = match self.via {
            Via::Pool { feed, .. } => network.pools[network.feeds[feed].to].capacity,
            Via::Bypass(_) => None,
        };
        let nodes = [
            network.inputs[self.input].node.capacity,
            pool,
            network.outputs[self.output].node.capacity,
        ];
        self.arcs(network)
            .map(|arc| arc.capacity)
            .chain(nodes)
            .flatten()
            .min()
    }
}

/// `least ≤ Σ (a − b) × route ≤ most`, over terms (route, a, b). A `least` of zero is no
/// constraint.
pub struct Constraint {
    pub subject: Subject,
    pub terms: Vec<(usize, Number, Number)>,
    pub least: Number,
    pub most: Option<Number>,
}

fn never_positive(subject: Subject, terms: Vec<(usize, Number, Number)>) -> Constraint {
    Constraint {
        subject,
        terms,
        least: Number::ZERO,
        most: Some(Number::ZERO),
    }
}

pub struct Routes<'a> {
    pub network: &'a Network,
    pub all: Vec<Route>,
    /// Each pool's feeds and deliveries.
    pub pool_feeds: Vec<Vec<usize>>,
    pub pool_deliveries: Vec<Vec<usize>>,
    /// The routes on each feed and on each delivery.
    pub on_feed: Vec<Vec<usize>>,
    pub on_delivery: Vec<Vec<usize>>,
}

impl<'a> Routes<'a> {
    pub fn new(network: &'a Network) -> Result<Self> {
        let pool_feeds = grouped(&network.feeds, network.pools.len(), |arc| arc.to);
        let pool_deliveries = grouped(&network.deliveries, network.pools.len(), |arc| arc.from);
        let count = pool_feeds
            .iter()
            .zip(&pool_deliveries)
            .map(|(f, d)| f.len() * d.len())
            .sum::<usize>()
            + network.bypasses.len();
        if count * (network.qualities.len() + 5) > MOST_ENTRIES {
            return Err(Error::NotApplicable(format!(
                "the network's {count} routes make an LP past the limit of {MOST_ENTRIES} entries"
            )));
        }
        let mut on_feed = vec![Vec::new(); network.feeds.len()];
        let mut on_delivery = vec![Vec::new(); network.deliveries.len()];
        let mut all = Vec::with_capacity(count);
        for (feed, arc) in network.feeds.iter().enumerate() {
            for &delivery in &pool_deliveries[arc.to] {
                on_feed[feed].push(all.len());
                on_delivery[delivery].push(all.len());
                all.push(Route {
                    input: arc.from,
                    via: Via::Pool { feed, delivery },
                    output: network.deliveries[delivery].to,
                });
            }
        }
        all.extend(network.bypasses.iter().enumerate().map(|(b, arc)| Route {
            input: arc.from,
            via: Via::Bypass(b),
            output: arc.to,
        }));
        Ok(Self {
            network,
            all,
            pool_feeds,
            pool_deliveries,
            on_feed,
            on_delivery,
        })
    }

    /// The routes through `pool`.
    pub fn in_pool(&self, pool: usize) -> impl Iterator<Item = usize> {
        self.pool_feeds[pool]
            .iter()
            .flat_map(|&feed| self.on_feed[feed].iter().copied())
    }

    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let network = self.network;
        let total =
            |subject: Subject, routes: &[usize], least: Number, most: Option<Number>| Constraint {
                subject,
                terms: routes
                    .iter()
                    .map(|&route| (route, Number::ONE, Number::ZERO))
                    .collect(),
                least,
                most,
            };
        let from_inputs = grouped(&self.all, network.inputs.len(), |route| route.input);
        let inputs = from_inputs
            .into_iter()
            .enumerate()
            .map(|(i, routes)| (Subject::Input(i), routes));
        let outputs = self
            .to_outputs()
            .into_iter()
            .enumerate()
            .map(|(j, routes)| (Subject::Output(j), routes));
        let terminals = inputs.chain(outputs).zip(network.terminals());
        let terminals = terminals.map(move |((subject, routes), node)| {
            total(subject, &routes, node.minimum, node.capacity)
        });
        let pools = network.pools.iter().enumerate().map(move |(l, pool)| {
            total(
                Subject::Pool(l),
                &Vec::from_iter(self.in_pool(l)),
                Number::ZERO,
                pool.capacity,
            )
        });
        let bypasses = (self.all.len() - network.bypasses.len()..).map(|route| vec![route]);
        let on_arcs = self
            .on_feed
            .iter()
            .chain(&self.on_delivery)
            .cloned()
            .chain(bypasses);
        let arcs = network.arcs().zip(network.arc_subjects()).zip(on_arcs);
        let arcs = arcs.map(move |((arc, subject), routes)| {
            total(subject, &routes, Number::ZERO, arc.capacity)
        });
        let shares = network
            .feeds
            .iter()
            .filter(|arc| arc.share < Number::ONE)
            .map(move |arc| {
                let own = |route: usize| {
                    if self.all[route].input == arc.from {
                        Number::ONE
                    } else {
                        Number::ZERO
                    }
                };
                let terms = self
                    .in_pool(arc.to)
                    .map(|route| (route, own(route), arc.share));
                never_positive(Subject::Share(arc.from, arc.to), terms.collect())
            });
        let all = terminals
            .chain(pools)
            .chain(arcs)
            .chain(shares)
            .chain(self.quality_constraints());
        all.filter(|constraint| constraint.most.is_some() || !constraint.least.is_zero())
    }

    /// Limits are weighted by flow, so a pool that sends nothing neither meets nor breaks one.
    pub fn quality_constraints(&self) -> impl Iterator<Item = Constraint> {
        self.network
            .outputs
            .iter()
            .zip(self.to_outputs())
            .enumerate()
            .flat_map(move |(j, (output, routes))| {
                output.limits.iter().map(move |limit| {
                    let term = |&route: &usize| {
                        let value =
                            self.network.inputs[self.all[route].input].quality[limit.quality];
                        if limit.side == Side::Upper {
                            (route, value, limit.value)
                        } else {
                            (route, limit.value, value)
                        }
                    };
                    never_positive(
                        Subject::Limit(j, limit.quality, limit.side),
                        routes.iter().map(term).collect(),
                    )
                })
            })
    }

    pub fn to_outputs(&self) -> Vec<Vec<usize>> {
        grouped(&self.all, self.network.outputs.len(), |route| route.output)
    }

    pub fn flow(&self, amounts: impl IntoIterator<Item = Rational>) -> Flow {
        let mut flow = Flow::zero(self.network);
        for (route, amount) in self
            .all
            .iter()
            .zip(amounts)
            .filter(|(_, amount)| !amount.is_zero())
        {
            match route.via {
                Via::Pool { feed, delivery } => {
                    flow.feeds[feed] += &amount;
                    flow.deliveries[delivery] += amount;
                }
                Via::Bypass(bypass) => flow.bypasses[bypass] = amount,
            }
        }
        flow
    }
}
