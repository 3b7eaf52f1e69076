//! Checks a flow against constraints (1)–(7) in rationals. It reads the network as given and shares
//! no code with the solvers, so that a fault in one of them cannot hide here.

use dashu_base::Abs;
use dashu_int::IBig;

use super::{
    Arc, ByNode, Kind, Limit, Network, NodeId, Number, Rational, Side, common_denominator, sum_of,
};
use crate::error::quoted;

/// The cost of `flow`, or the first constraint it breaks.
///
/// `tolerance` is relative: to the amounts compared, and for a quality limit to the mean distance
/// from it of the inputs that arrive, weighted by their flow. So no unused node affects it.
pub fn cost_if_feasible(
    network: &Network,
    flow: &[Rational],
    tolerance: Number,
) -> Result<Rational, String> {
    let mut check = Check {
        network,
        tolerance: tolerance.exact(),
        arriving: network.by_node(Vec::new()),
        leaving: network.by_node(Rational::ZERO),
        blends: Vec::new(),
    };
    let mut cost = Rational::ZERO;
    for (arc, amount) in network.arcs.iter().zip(flow).filter(|own| !own.1.is_zero()) {
        check.add(arc, amount)?;
        if !arc.cost.is_zero() {
            cost += arc.cost.exact() * amount;
        }
    }
    for node in network.nodes() {
        cost += check.cost_at(node)?;
    }
    let pools = check.arriving.of(Kind::Pool).iter();
    check.blends = pools.map(|streams| Blend::new(network, streams)).collect();
    (0..network.outputs.len()).try_for_each(|output| check.limits_of(output))?;
    Ok(cost)
}

/// An arc, and the positive amount on it.
type Stream<'a> = (&'a Arc, &'a Rational);

fn total(streams: &[Stream]) -> Rational {
    sum_of(streams.iter().map(|stream| stream.1))
}

struct Check<'a> {
    network: &'a Network,
    tolerance: Rational,
    arriving: ByNode<Vec<Stream<'a>>>,
    leaving: ByNode<Rational>,
    /// By pool.
    blends: Vec<Blend>,
}

impl<'a> Check<'a> {
    fn at_most(&self, a: &Rational, b: &Rational) -> bool {
        a <= b || a - b <= &self.tolerance * a
    }

    fn fits(&self, amount: &Rational, capacity: Option<Number>) -> bool {
        capacity.is_none_or(|capacity| self.at_most(amount, &capacity.exact()))
    }

    fn add(&mut self, arc: &'a Arc, amount: &'a Rational) -> Result<(), String> {
        if *amount < Rational::ZERO || !self.fits(amount, arc.capacity) {
            let (from, to) = self.network.ends(arc);
            return Err(format!(
                "the arc {} -> {} carries {amount}",
                quoted(from),
                quoted(to)
            ));
        }
        self.leaving[arc.from] += amount;
        self.arriving[arc.to].push((arc, amount));
        Ok(())
    }

    /// What an input costs, or minus what an output earns, if the node's amounts are in order.
    fn cost_at(&self, id: NodeId) -> Result<Rational, String> {
        let node = self.network.node(id);
        let (taken, given) = (total(&self.arriving[id]), &self.leaving[id]);
        if taken.is_zero() && given.is_zero() && node.minimum.is_zero() {
            return Ok(Rational::ZERO);
        }
        let name = || quoted(&node.name);
        let is_balanced = || self.at_most(&taken, given) && self.at_most(given, &taken);
        if id.kind() == Kind::Pool && !is_balanced() {
            return Err(format!(
                "the pool {} takes {taken} and gives {given}",
                name()
            ));
        }
        for (arc, amount) in &self.arriving[id] {
            if arc.share < Number::ONE && !self.at_most(amount, &(arc.share.exact() * &taken)) {
                let input = quoted(&self.network.node(arc.from).name);
                return Err(format!("{input} is over its share of a pool"));
            }
        }
        let (amount, price) = match id {
            NodeId::Output(_) => (&taken, -node.price),
            _ => (given, node.price),
        };
        if !self.at_most(&node.minimum.exact(), amount) {
            return Err(format!("{} carries {amount}, below its minimum", name()));
        }
        if !self.fits(amount, node.capacity) {
            return Err(format!("{} carries {amount}, past its capacity", name()));
        }
        Ok(price.exact() * amount)
    }

    fn limits_of(&self, output: usize) -> Result<(), String> {
        let streams = &self.arriving[NodeId::Output(output)];
        let output = &self.network.outputs[output];
        let is_broken = |limit: &&Limit| !streams.is_empty() && !self.meets(streams, limit);
        match output.limits.iter().find(is_broken) {
            Some(limit) => Err(format!(
                "{} breaks its limit on {}",
                quoted(&output.node.name),
                quoted(&self.network.qualities[limit.quality])
            )),
            None => Ok(()),
        }
    }

    fn meets(&self, streams: &[Stream], limit: &Limit) -> bool {
        let level = limit.value.exact();
        let of_input = |input: usize| self.network.inputs[input].quality[limit.quality].exact();
        let quality = |source: NodeId| match source {
            NodeId::Pool(pool) => self.blends[pool].qualities[limit.quality].clone(),
            input => of_input(input.index()),
        };
        let distance = |source: NodeId| match source {
            NodeId::Pool(pool) => self.blends[pool].mean(|input| (of_input(input) - &level).abs()),
            input => (quality(input) - &level).abs(),
        };
        let actual = mean(streams, quality);
        let (low, high) = match limit.side {
            Side::Upper => (&actual, &level),
            Side::Lower => (&level, &actual),
        };
        let is_tolerated = || low - high <= &self.tolerance * mean(streams, distance);
        low <= high || !self.tolerance.is_zero() && is_tolerated()
    }
}

/// Of a value of each stream's source, weighted by the amounts.
fn mean(streams: &[Stream], value: impl Fn(NodeId) -> Rational) -> Rational {
    if let [(only, _)] = streams {
        return value(only.from);
    }
    sum_of(
        streams
            .iter()
            .map(|(arc, amount)| *amount * value(arc.from)),
    ) / total(streams)
}

/// What a pool holds. It has no qualities if it is empty.
struct Blend {
    /// Each input's part, as a whole number. An exact flow's fractions can have thousands of digits,
    /// and a gcd for each input and quality would then take longer than the solve.
    weights: Vec<(usize, IBig)>,
    total: Rational,
    qualities: Vec<Rational>,
}

impl Blend {
    fn new(network: &Network, feeds: &[Stream]) -> Self {
        let scale = common_denominator(feeds.iter().map(|feed| feed.1));
        let whole = |amount: &Rational| amount.numerator() * (&scale / amount.denominator());
        let weight = |(arc, amount): &Stream| (arc.from.index(), whole(amount));
        let weights: Vec<(usize, IBig)> = feeds.iter().map(weight).collect();
        let total = Rational::from(weights.iter().map(|own| &own.1).sum::<IBig>());
        let quality = |k: usize| {
            let terms = weights
                .iter()
                .map(|(i, weight)| (weight, network.inputs[*i].quality[k]));
            Number::weighted_sum(terms) / &total
        };
        let count = if feeds.is_empty() {
            0
        } else {
            network.qualities.len()
        };
        let qualities = (0..count).map(quality).collect();
        Self {
            weights,
            total,
            qualities,
        }
    }

    fn mean(&self, of_input: impl Fn(usize) -> Rational) -> Rational {
        sum_of(self.weights.iter().map(|(i, weight)| of_input(*i) * weight)) / &self.total
    }
}
