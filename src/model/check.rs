//! Checks a flow against constraints (1)–(7) in rationals. It reads the network as given and shares no code with
//! the solvers, so that a fault in one of them cannot hide here.

use dashu_base::Abs;

use super::{Flow, Network, Number, Rational, Side, Terminal};

/// The cost of `flow`, or the first constraint it breaks.
///
/// `tolerance` is relative: to the amounts compared, and to the largest input value of a quality.
pub fn cost_if_feasible(
    network: &Network,
    flow: &Flow,
    tolerance: Number,
) -> Result<Rational, String> {
    let tolerance = tolerance.exact();
    let at_most = |a: &Rational, b: &Rational| a <= b || a - b <= &tolerance * a;
    let fits = |amount: &Rational, capacity: Option<Number>| {
        capacity.is_none_or(|c| at_most(amount, &c.exact()))
    };

    let mut cost = Rational::ZERO;
    let arcs = network
        .feeds
        .iter()
        .chain(&network.deliveries)
        .chain(&network.bypasses);
    for ((arc, amount), (from, to)) in arcs.zip(flow.amounts()).zip(network.arc_names()) {
        if !amount.is_zero() {
            if *amount < Rational::ZERO || !fits(amount, arc.capacity) {
                return Err(format!("the arc {from} -> {to} carries {amount}"));
            }
            if !arc.cost.is_zero() {
                cost += arc.cost.exact() * amount;
            }
        }
    }

    let input_qualities: Vec<Vec<Rational>> = network
        .inputs
        .iter()
        .map(|input| input.quality.iter().map(|value| value.exact()).collect())
        .collect();
    let mut supplied = vec![Rational::ZERO; network.inputs.len()];
    let mut pools = vec![Mixture::default(); network.pools.len()];
    for (arc, amount) in network.feeds.iter().zip(&flow.feeds) {
        supplied[arc.from] += amount;
        pools[arc.to].add(amount, &input_qualities[arc.from]);
    }
    for (arc, amount) in network.feeds.iter().zip(&flow.feeds) {
        if arc.share < Number::ONE && !at_most(amount, &(arc.share.exact() * &pools[arc.to].amount))
        {
            return Err(format!(
                "{} is over its share of a pool",
                network.inputs[arc.from].node.name
            ));
        }
    }

    let mut drawn = vec![Rational::ZERO; network.pools.len()];
    network
        .deliveries
        .iter()
        .zip(&flow.deliveries)
        .for_each(|(arc, amount)| drawn[arc.from] += amount);
    for ((pool, held), drawn) in network.pools.iter().zip(&pools).zip(&drawn) {
        if !(at_most(&held.amount, drawn)
            && at_most(drawn, &held.amount)
            && fits(drawn, pool.capacity))
        {
            return Err(format!(
                "the pool {} takes {} and gives {drawn}",
                pool.name, held.amount
            ));
        }
    }

    let pool_qualities: Vec<Vec<Rational>> = pools.iter().map(Mixture::qualities).collect();
    let mut outputs = vec![Mixture::default(); network.outputs.len()];
    for (arc, amount) in network.deliveries.iter().zip(&flow.deliveries) {
        outputs[arc.to].add(amount, &pool_qualities[arc.from]);
    }
    for (arc, amount) in network.bypasses.iter().zip(&flow.bypasses) {
        supplied[arc.from] += amount;
        outputs[arc.to].add(amount, &input_qualities[arc.from]);
    }

    let worth = |node: &Terminal, amount: &Rational| {
        let feasible = at_most(&node.minimum.exact(), amount) && fits(amount, node.capacity);
        feasible
            .then(|| node.price.exact() * amount)
            .ok_or_else(|| format!("{} carries {amount}", node.name))
    };
    for (input, amount) in network.inputs.iter().zip(&supplied) {
        cost += worth(&input.node, amount)?;
    }
    for (output, mixture) in network.outputs.iter().zip(&outputs) {
        cost -= worth(&output.node, &mixture.amount)?;
        for limit in output.limits.iter().filter(|_| !mixture.amount.is_zero()) {
            let (actual, allowed) = (mixture.quality(limit.quality), limit.value.exact());
            let (low, high) = if limit.side == Side::Upper {
                (actual, allowed)
            } else {
                (allowed, actual)
            };
            let size = || {
                input_qualities
                    .iter()
                    .map(|row| row[limit.quality].clone().abs())
                    .max()
                    .unwrap_or_default()
            };
            if low > high && low - high > &tolerance * size() {
                return Err(format!(
                    "{} breaks its limit on {}",
                    output.node.name, network.qualities[limit.quality]
                ));
            }
        }
    }
    Ok(cost)
}

/// The streams that meet in a node.
#[derive(Clone, Default)]
struct Mixture<'a> {
    amount: Rational,
    streams: Vec<(&'a Rational, &'a [Rational])>,
}

impl<'a> Mixture<'a> {
    fn add(&mut self, amount: &'a Rational, qualities: &'a [Rational]) {
        if !amount.is_zero() {
            self.amount += amount;
            self.streams.push((amount, qualities));
        }
    }

    fn quality(&self, k: usize) -> Rational {
        match self.streams.as_slice() {
            [(_, only)] => only[k].clone(),
            streams => {
                streams
                    .iter()
                    .fold(Rational::ZERO, |sum, (amount, of)| sum + *amount * &of[k])
                    / &self.amount
            }
        }
    }

    fn qualities(&self) -> Vec<Rational> {
        (0..self.streams.first().map_or(0, |(_, of)| of.len()))
            .map(|k| self.quality(k))
            .collect()
    }
}
