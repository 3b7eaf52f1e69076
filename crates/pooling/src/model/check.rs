//! Checks a flow against constraints (1)–(7) in rationals. It reads the network as given and shares
//! no code with the solvers, so that a fault in one of them cannot hide here.

use dashu_base::Abs;

use super::blend::{self, Blend, Stream};
use super::{Arc, ByNode, Kind, Limit, Network, NodeId, Number, Rational, Side, sum_of};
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
    for (arc, amount) in network
        .arcs
        .iter()
        .zip(flow)
        .filter(|&(_, amount)| !amount.is_zero())
    {
        check.add(arc, amount)?;
        if !arc.cost.is_zero() {
            cost += arc.cost.exact() * amount;
        }
    }
    for node in network.nodes() {
        cost += check.cost_at(node)?;
    }
    check.blends = check.find_blends()?;
    (0..network.outputs.len()).try_for_each(|output| check.limits_of(output))?;
    Ok(cost)
}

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

    /// A pool balances only to the tolerance of all that passes through it. Flow that circles can be
    /// any amount, so it must not hide flow that comes from nowhere.
    fn find_blends(&self) -> Result<Vec<Blend>, String> {
        let unfed = |pool: usize| {
            format!(
                "the pool {} gives what no input brings",
                quoted(&self.network.pools[pool].name)
            )
        };
        let blends = blend::of_pools(self.network, self.arriving.of(Kind::Pool)).map_err(unfed)?;
        let sales = || self.arriving.of(Kind::Output).iter().flatten();
        let mut sellers = sales().filter_map(|(arc, _)| arc.from.pool());
        if let Some(pool) = sellers.find(|&pool| blends[pool].is_empty()) {
            return Err(unfed(pool));
        }
        if !self.network.transfers().is_empty() {
            let bought = sum_of(self.leaving.of(Kind::Input));
            let sold = sum_of(sales().map(|stream| stream.1));
            let allowed = &self.tolerance * Rational::from(blends.len()) * &bought;
            if (&sold - &bought).abs() > allowed {
                return Err(format!(
                    "the inputs give {bought}, and the outputs take {sold}"
                ));
            }
        }
        Ok(blends)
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
