//! Checks weak duality on the routes' LP, which relaxes any network.
//!
//! The solvers build that LP row by row. This reads the network as given, and moves each multiplier
//! into the price of a node or an arc, so that a fault in their rows cannot hide here.

use super::fields::Pairs;
use super::verify::Bound;
use crate::error::quoted;
use crate::model::{Arc, Network, Number, Rational, Side, Terminal, grouped};

/// A node, an arc or a whole route: what a unit through it costs, multipliers included.
struct Priced {
    price: Rational,
    capacity: Option<Number>,
}

/// The multipliers that are still to be used, and the constant term of those that were.
struct Lagrangian {
    unused: Pairs,
    constant: Rational,
    with_cost: bool,
}

/// An output, with each limit's quality, level and multiplier. That of a lower limit is negated.
struct Destination {
    own: Priced,
    limits: Vec<(usize, Rational, Rational)>,
}

/// What `multipliers` prove. Without `with_cost`, they are meant to show a contradiction.
pub(super) fn bound(
    network: &Network,
    with_cost: bool,
    multipliers: Pairs,
) -> Result<Bound, String> {
    let mut lagrangian = Lagrangian {
        unused: multipliers,
        constant: Rational::ZERO,
        with_cost,
    };
    let inputs = lagrangian.inputs(network);
    let mut pools = lagrangian.pools(network);
    let outputs = lagrangian.outputs(network);
    let mut feeds = lagrangian.arcs("feed", &network.feeds);
    let deliveries = lagrangian.arcs("delivery", &network.deliveries);
    let bypasses = lagrangian.arcs("bypass", &network.bypasses);
    lagrangian.shares(network, &mut feeds, &mut pools);
    if let Some(key) = lagrangian.unused.keys().next() {
        return Err(format!("{} is no constraint of this instance", quoted(key)));
    }

    let leaving = grouped(&network.deliveries, pools.len(), |arc| arc.from);
    let route = |input: usize, middle: &[&Priced], output: usize| {
        let quality = &network.inputs[input].quality;
        outputs[output].route(&inputs[input], quality, middle)
    };
    let through_pools = network.feeds.iter().zip(&feeds).flat_map(|(arc, feed)| {
        let pool = &pools[arc.to];
        let onward = |&own: &usize| (&deliveries[own], network.deliveries[own].to);
        let onwards = leaving[arc.to].iter().map(onward);
        onwards.map(move |(delivery, output)| route(arc.from, &[feed, pool, delivery], output))
    });
    let direct = network.bypasses.iter().zip(&bypasses);
    let direct = direct.map(|(arc, bypass)| route(arc.from, &[bypass], arc.to));

    // A route that still pays is charged as if it were full.
    let mut total = lagrangian.constant;
    for route in through_pools.chain(direct) {
        if route.price < Rational::ZERO {
            let Some(capacity) = route.capacity else {
                return Ok(Bound::None);
            };
            total += route.price * capacity.exact();
        }
    }
    Ok(Bound::Finite(total).proved(with_cost))
}

impl Lagrangian {
    fn inputs(&mut self, network: &Network) -> Vec<Priced> {
        let nodes = (1..).zip(&network.inputs);
        nodes
            .map(|(i, input)| self.terminal(&format!("input:{i}"), &input.node, input.node.price))
            .collect()
    }

    fn pools(&mut self, network: &Network) -> Vec<Priced> {
        let nodes = (1..).zip(&network.pools);
        nodes
            .map(|(l, pool)| self.priced(&format!("pool:{l}"), Number::ZERO, pool.capacity))
            .collect()
    }

    fn outputs(&mut self, network: &Network) -> Vec<Destination> {
        let mut outputs = Vec::new();
        for (j, output) in (1..).zip(&network.outputs) {
            let own = self.terminal(&format!("output:{j}"), &output.node, -output.node.price);
            let mut limits = Vec::new();
            for limit in &output.limits {
                let k = limit.quality + 1;
                let multiplier = match limit.side {
                    Side::Upper => self.unused.remove(&format!("upper:{j}:{k}")),
                    Side::Lower => self.unused.remove(&format!("lower:{j}:{k}")).map(|y| -y),
                };
                limits.extend(multiplier.map(|y| (limit.quality, limit.value.exact(), y)));
            }
            outputs.push(Destination { own, limits });
        }
        outputs
    }

    fn arcs(&mut self, kind: &str, arcs: &[Arc]) -> Vec<Priced> {
        arcs.iter()
            .map(|arc| self.priced(&arc_key(kind, arc), arc.cost, arc.capacity))
            .collect()
    }

    /// The row is: the feed's flow − its share × the pool's flow ≤ 0.
    fn shares(&mut self, network: &Network, feeds: &mut [Priced], pools: &mut [Priced]) {
        for (arc, feed) in network.feeds.iter().zip(feeds) {
            if arc.share < Number::ONE
                && let Some(multiplier) = self.unused.remove(&arc_key("share", arc))
            {
                pools[arc.to].price -= &multiplier * arc.share.exact();
                feed.price += multiplier;
            }
        }
    }

    fn terminal(&mut self, key: &str, node: &Terminal, cost: Number) -> Priced {
        let mut own = self.priced(key, cost, node.capacity);
        if !node.minimum.is_zero()
            && let Some(multiplier) = self.unused.remove(&format!("least-{key}"))
        {
            self.constant += &multiplier * node.minimum.exact();
            own.price -= multiplier;
        }
        own
    }

    fn priced(&mut self, key: &str, cost: Number, capacity: Option<Number>) -> Priced {
        let mut price = if self.with_cost {
            cost.exact()
        } else {
            Rational::ZERO
        };
        if let Some(capacity) = capacity
            && let Some(multiplier) = self.unused.remove(key)
        {
            self.constant -= &multiplier * capacity.exact();
            price += multiplier;
        }
        Priced { price, capacity }
    }
}

impl Destination {
    /// The route here from `input`, of that `quality`, by way of `middle`.
    fn route(&self, input: &Priced, quality: &[Number], middle: &[&Priced]) -> Priced {
        let mut price = Rational::ZERO;
        let mut capacity = None;
        for part in [input, &self.own].iter().chain(middle) {
            price += &part.price;
            capacity = Number::tighter(capacity, part.capacity);
        }
        for (k, level, multiplier) in &self.limits {
            price += multiplier * (quality[*k].exact() - level);
        }
        Priced { price, capacity }
    }
}

fn arc_key(kind: &str, arc: &Arc) -> String {
    format!("{kind}:{}:{}", arc.from + 1, arc.to + 1)
}
