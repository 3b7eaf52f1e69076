//! Checks a flow against constraints (1)–(7) in rationals. It reads the network as given and shares
//! no code with the solvers, so that a fault in one of them cannot hide here.

use dashu_base::Abs;
use dashu_int::IBig;

use super::{Flow, Limit, Network, Number, Rational, Side, Terminal, common_denominator};
use crate::error::quoted;

/// The cost of `flow`, or the first constraint it breaks.
///
/// `tolerance` is relative: to the amounts compared, and for a quality limit to the mean distance
/// from it of the inputs that arrive, weighted by their flow. So no unused node affects it.
pub fn cost_if_feasible(
    network: &Network,
    flow: &Flow,
    tolerance: Number,
) -> Result<Rational, String> {
    let check = Check {
        network,
        flow,
        tolerance: tolerance.exact(),
    };
    let arc_cost = check.arcs()?;
    let inputs: Vec<Mixture> = network
        .inputs
        .iter()
        .map(|input| Mixture::pure(&input.quality))
        .collect();
    let pools = check.pools(&inputs)?;
    Ok(arc_cost + check.inputs()? - check.outputs(&inputs, &pools)?)
}

struct Check<'a> {
    network: &'a Network,
    flow: &'a Flow,
    tolerance: Rational,
}

impl<'a> Check<'a> {
    fn at_most(&self, a: &Rational, b: &Rational) -> bool {
        a <= b || a - b <= &self.tolerance * a
    }

    fn fits(&self, amount: &Rational, capacity: Option<Number>) -> bool {
        capacity.is_none_or(|capacity| self.at_most(amount, &capacity.exact()))
    }

    /// The arcs' own costs.
    fn arcs(&self) -> Result<Rational, String> {
        let mut cost = Rational::ZERO;
        let arcs = self
            .network
            .arcs()
            .zip(self.network.arc_names())
            .zip(self.flow.amounts());
        for ((arc, (from, to)), amount) in arcs.filter(|(_, amount)| !amount.is_zero()) {
            if *amount < Rational::ZERO || !self.fits(amount, arc.capacity) {
                return Err(format!(
                    "the arc {} -> {} carries {amount}",
                    quoted(from),
                    quoted(to)
                ));
            }
            if !arc.cost.is_zero() {
                cost += arc.cost.exact() * amount;
            }
        }
        Ok(cost)
    }

    /// The node's price times `amount`.
    fn worth(&self, node: &Terminal, amount: &Rational) -> Result<Rational, String> {
        if self.at_most(&node.minimum.exact(), amount) && self.fits(amount, node.capacity) {
            Ok(node.price.exact() * amount)
        } else {
            Err(format!(
                "{} carries {amount}, outside its minimum and capacity",
                quoted(&node.name)
            ))
        }
    }

    /// What the inputs cost.
    fn inputs(&self) -> Result<Rational, String> {
        let network = self.network;
        let mut supplied = vec![Rational::ZERO; network.inputs.len()];
        let feeds = network.feeds.iter().zip(&self.flow.feeds);
        for (arc, amount) in feeds.chain(network.bypasses.iter().zip(&self.flow.bypasses)) {
            supplied[arc.from] += amount;
        }
        let mut costs = network
            .inputs
            .iter()
            .zip(&supplied)
            .map(|(input, amount)| self.worth(&input.node, amount));
        costs.try_fold(Rational::ZERO, |sum, cost| Ok(sum + cost?))
    }

    fn pools(&self, inputs: &'a [Mixture]) -> Result<Vec<Mixture<'a>>, String> {
        let network = self.network;
        let mut pools = vec![Mixture::default(); network.pools.len()];
        for (arc, amount) in network.feeds.iter().zip(&self.flow.feeds) {
            pools[arc.to].add(amount, &inputs[arc.from]);
        }
        for (arc, amount) in network.feeds.iter().zip(&self.flow.feeds) {
            if arc.share < Number::ONE
                && !self.at_most(amount, &(arc.share.exact() * &pools[arc.to].amount))
            {
                return Err(format!(
                    "{} is over its share of a pool",
                    quoted(&network.inputs[arc.from].node.name)
                ));
            }
        }
        let mut drawn = vec![Rational::ZERO; network.pools.len()];
        for (arc, amount) in network.deliveries.iter().zip(&self.flow.deliveries) {
            drawn[arc.from] += amount;
        }
        for ((pool, held), drawn) in network.pools.iter().zip(&mut pools).zip(&drawn) {
            let name = quoted(&pool.name);
            if !self.at_most(&held.amount, drawn) || !self.at_most(drawn, &held.amount) {
                return Err(format!(
                    "the pool {name} takes {} and gives {drawn}",
                    held.amount
                ));
            }
            if !self.fits(drawn, pool.capacity) {
                return Err(format!(
                    "the pool {name} carries {drawn}, past its capacity"
                ));
            }
            if !held.amount.is_zero() {
                held.blend = held.blend_of_inputs(network.qualities.len());
            }
        }
        Ok(pools)
    }

    /// What the outputs earn.
    fn outputs(&self, inputs: &[Mixture], pools: &[Mixture]) -> Result<Rational, String> {
        let network = self.network;
        let mut outputs = vec![Mixture::default(); network.outputs.len()];
        for (arc, amount) in network.deliveries.iter().zip(&self.flow.deliveries) {
            outputs[arc.to].add(amount, &pools[arc.from]);
        }
        for (arc, amount) in network.bypasses.iter().zip(&self.flow.bypasses) {
            outputs[arc.to].add(amount, &inputs[arc.from]);
        }
        let mut revenue = Rational::ZERO;
        for (output, mixture) in network.outputs.iter().zip(&outputs) {
            if mixture.amount.is_zero() && output.node.minimum.is_zero() {
                continue;
            }
            revenue += self.worth(&output.node, &mixture.amount)?;
            if let Some(limit) = output
                .limits
                .iter()
                .find(|limit| !self.meets(mixture, limit))
            {
                let quality = quoted(&network.qualities[limit.quality]);
                return Err(format!(
                    "{} breaks its limit on {quality}",
                    quoted(&output.node.name)
                ));
            }
        }
        Ok(revenue)
    }

    fn meets(&self, mixture: &Mixture, limit: &Limit) -> bool {
        let allowed = limit.value.exact();
        let actual = mixture.mean(&|part| part.quality(limit.quality));
        let (low, high) = if limit.side == Side::Upper {
            (&actual, &allowed)
        } else {
            (&allowed, &actual)
        };
        low <= high
            || !self.tolerance.is_zero()
                && low - high <= &self.tolerance * mixture.distance(limit.quality, &allowed)
    }
}

/// The streams that meet in a node. An input has none.
#[derive(Clone, Default)]
struct Mixture<'a> {
    amount: Rational,
    streams: Vec<(&'a Rational, &'a Mixture<'a>)>,
    /// An input's qualities.
    given: &'a [Number],
    /// Those of a pool that holds anything.
    blend: Vec<Rational>,
}

impl<'a> Mixture<'a> {
    fn pure(given: &'a [Number]) -> Self {
        Self {
            given,
            ..Self::default()
        }
    }

    fn quality(&self, k: usize) -> Rational {
        self.given
            .get(k)
            .map_or_else(|| self.blend[k].clone(), |value| value.exact())
    }

    /// The amounts are made whole first. An exact flow's fractions can have thousands of digits, and
    /// a gcd for each input and quality would then take longer than the solve.
    fn blend_of_inputs(&self, qualities: usize) -> Vec<Rational> {
        let scale = common_denominator(self.streams.iter().map(|(amount, _)| *amount));
        let whole = |amount: &Rational| amount.numerator() * (&scale / amount.denominator());
        let weights: Vec<IBig> = self
            .streams
            .iter()
            .map(|(amount, _)| whole(amount))
            .collect();
        let total = Rational::from(weights.iter().sum::<IBig>());
        let mean = |k: usize| {
            let values = self.streams.iter().map(|(_, input)| input.given[k]);
            Number::weighted_sum(weights.iter().zip(values)) / &total
        };
        (0..qualities).map(mean).collect()
    }

    fn add(&mut self, amount: &'a Rational, source: &'a Mixture) {
        if !amount.is_zero() {
            self.amount += amount;
            self.streams.push((amount, source));
        }
    }

    /// Over the streams, weighted by their amounts.
    fn mean(&self, value: &dyn Fn(&Mixture) -> Rational) -> Rational {
        if let [(_, only)] = self.streams[..] {
            return value(only);
        }
        let weighted = self
            .streams
            .iter()
            .map(|(amount, source)| *amount * value(source));
        weighted.fold(Rational::ZERO, |sum, part| sum + part) / &self.amount
    }

    /// The mean distance of its inputs' quality `k` from `level`.
    fn distance(&self, k: usize, level: &Rational) -> Rational {
        if self.streams.is_empty() {
            (self.quality(k) - level).abs()
        } else {
            self.mean(&|part| part.distance(k, level))
        }
    }
}
