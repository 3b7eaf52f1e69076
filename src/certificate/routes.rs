//! Checks weak duality on the routes' LP, which relaxes any network.
//!
//! The solvers build that LP row by row. This reads the network as given, and moves each multiplier
//! into the price of a node or an arc, so that a fault in their rows cannot hide here.

use super::bound::Bound;
use super::fields::Pairs;
use crate::error::quoted;
use crate::model::{Arc, ArcKind, ByNode, Network, NodeId, Number, Rational, Side};

/// A node or an arc: what a unit through it costs, multipliers included.
#[derive(Clone, Default)]
struct Priced {
    price: Rational,
    capacity: Option<Number>,
}

/// The multipliers that are still to be used, and the constant term of those that were.
struct Lagrangian<'a> {
    network: &'a Network,
    unused: Pairs,
    constant: Rational,
    with_cost: bool,
}

/// An output's limit: its quality, level and multiplier. That of a lower limit is negated.
type PricedLimit = (usize, Rational, Rational);

/// What `multipliers` prove. Without `with_cost`, they are meant to show a contradiction.
pub(super) fn bound(
    network: &Network,
    with_cost: bool,
    multipliers: Pairs,
) -> Result<Bound, String> {
    let mut lagrangian = Lagrangian {
        network,
        unused: multipliers,
        constant: Rational::ZERO,
        with_cost,
    };
    let mut nodes = network.by_node(Priced::default());
    network
        .nodes()
        .for_each(|node| nodes[node] = lagrangian.node(node));
    let arcs = network
        .arcs
        .iter()
        .map(|arc| lagrangian.arc(arc, &mut nodes));
    let arcs: Vec<Priced> = arcs.collect();
    let limits = Vec::from_iter((0..network.outputs.len()).map(|j| lagrangian.limits(j)));
    if let Some(key) = lagrangian.unused.keys().next() {
        return Err(format!("{} is no constraint of this instance", quoted(key)));
    }

    let outflows = network.outflows();
    let mut total = lagrangian.constant;
    for (first, arc) in network.arcs.iter().enumerate() {
        let NodeId::Input(input) = arc.from else {
            continue;
        };
        let paths: Vec<Vec<usize>> = match arc.to {
            NodeId::Pool(_) => outflows[arc.to]
                .iter()
                .map(|&last| vec![first, last])
                .collect(),
            _ => vec![vec![first]],
        };
        for path in paths {
            let mut route = nodes[arc.from].clone();
            for part in path
                .iter()
                .flat_map(|&own| [&arcs[own], &nodes[network.arcs[own].to]])
            {
                route.price += &part.price;
                route.capacity = Number::tighter(route.capacity, part.capacity);
            }
            let output = network.arcs[path[path.len() - 1]].to.index();
            for (k, level, multiplier) in &limits[output] {
                route.price += multiplier * (network.inputs[input].quality[*k].exact() - level);
            }
            // A route that still pays is charged as if it were full.
            if route.price < Rational::ZERO {
                let Some(capacity) = route.capacity else {
                    return Ok(Bound::None);
                };
                total += route.price * capacity.exact();
            }
        }
    }
    Ok(Bound::Finite(total).proved(with_cost))
}

impl Lagrangian<'_> {
    fn node(&mut self, id: NodeId) -> Priced {
        let node = self.network.node(id);
        let (word, cost) = match id {
            NodeId::Input(_) => ("input", node.price),
            NodeId::Pool(_) => ("pool", Number::ZERO),
            NodeId::Output(_) => ("output", -node.price),
        };
        let key = format!("{word}:{}", id.index() + 1);
        let mut own = self.priced(&key, cost, node.capacity);
        if !node.minimum.is_zero()
            && let Some(multiplier) = self.unused.remove(&format!("least-{key}"))
        {
            self.constant += &multiplier * node.minimum.exact();
            own.price -= multiplier;
        }
        own
    }

    fn arc(&mut self, arc: &Arc, nodes: &mut ByNode<Priced>) -> Priced {
        let key = |word: &str| format!("{word}:{}:{}", arc.from.index() + 1, arc.to.index() + 1);
        let word = match arc.kind() {
            ArcKind::Feed => "feed",
            ArcKind::Delivery => "delivery",
            ArcKind::Bypass => "bypass",
            ArcKind::Transfer => "transfer",
        };
        let mut own = self.priced(&key(word), arc.cost, arc.capacity);
        // The row is: the feed's flow − its share × the pool's flow ≤ 0.
        if arc.share < Number::ONE
            && let Some(multiplier) = self.unused.remove(&key("share"))
        {
            nodes[arc.to].price -= &multiplier * arc.share.exact();
            own.price += multiplier;
        }
        own
    }

    fn limits(&mut self, output: usize) -> Vec<PricedLimit> {
        let mut limits = Vec::new();
        for limit in &self.network.outputs[output].limits {
            let (j, k) = (output + 1, limit.quality + 1);
            let multiplier = match limit.side {
                Side::Upper => self.unused.remove(&format!("upper:{j}:{k}")),
                Side::Lower => self.unused.remove(&format!("lower:{j}:{k}")).map(|y| -y),
            };
            limits.extend(multiplier.map(|y| (limit.quality, limit.value.exact(), y)));
        }
        limits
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
