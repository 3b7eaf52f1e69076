//! What each pool holds under a given flow, in rationals. Only the checks of flows and rays use this.
//!
//! With cycles, the blends solve a linear system. It is solved by eliminating one pool at a time:
//! what a pool gets back from itself does not change its blend, and whoever draws on the pool may as
//! well draw on its sources.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::{Arc, Network, NodeId, Number, Rational, common_denominator, made_whole, sum_of};

/// An arc, and the positive amount on it.
pub type Stream<'a> = (&'a Arc, &'a Rational);

/// A pool's sources, each with a positive amount.
#[derive(Clone, Default)]
struct Sources {
    inputs: BTreeMap<usize, Rational>,
    pools: BTreeMap<usize, Rational>,
}

impl Sources {
    fn new(streams: &[Stream]) -> Self {
        let mut sources = Self::default();
        for &(arc, amount) in streams {
            match arc.from {
                NodeId::Pool(pool) => sources.pools.insert(pool, amount.clone()),
                input => sources.inputs.insert(input.index(), amount.clone()),
            };
        }
        sources
    }

    /// Adds `amount` of a pool, as that pool's own sources. It must have some.
    fn add(&mut self, amount: Rational, other: &Self) {
        let factor = amount / sum_of(other.inputs.values().chain(other.pools.values()));
        for (amounts, added) in [
            (&mut self.inputs, &other.inputs),
            (&mut self.pools, &other.pools),
        ] {
            for (&source, part) in added {
                *amounts.entry(source).or_default() += &factor * part;
            }
        }
    }
}

/// It has no qualities if no input's flow reaches its pool.
pub struct Blend {
    /// Each input's part, as a whole number. An exact flow's fractions can have thousands of digits,
    /// and a gcd for each input and quality would then take longer than the solve.
    weights: Vec<(usize, IBig)>,
    total: Rational,
    pub qualities: Vec<Rational>,
}

/// The blend of each pool, given the streams `arriving` there. The error is a pool that passes on
/// what no input brought.
pub fn of_pools(network: &Network, arriving: &[Vec<Stream>]) -> Result<Vec<Blend>, usize> {
    let mut is_fed = vec![false; arriving.len()];
    let mut onward = vec![Vec::new(); arriving.len()];
    let mut reached = Vec::new();
    for (arc, _) in arriving.iter().flatten() {
        match arc.from {
            NodeId::Pool(pool) => onward[pool].push(arc.to.index()),
            _ => reached.push(arc.to.index()),
        }
    }
    while let Some(pool) = reached.pop() {
        if !std::mem::replace(&mut is_fed[pool], true) {
            reached.extend(&onward[pool]);
        }
    }
    let leaks = |&pool: &usize| !is_fed[pool] && onward[pool].iter().any(|&next| is_fed[next]);
    if let Some(pool) = (0..arriving.len()).find(leaks) {
        return Err(pool);
    }

    let mut order = network.pool_order().0;
    order.retain(|&pool| is_fed[pool]);
    let mut ranks = vec![0; arriving.len()];
    order
        .iter()
        .zip(0..)
        .for_each(|(&pool, rank)| ranks[pool] = rank);
    let mut all = vec![Sources::default(); arriving.len()];
    // Forwards, each pool comes to draw only on later ones. Backwards, it draws only on inputs.
    for &pool in &order {
        let mut sources = Sources::new(&arriving[pool]);
        while let Some(&first) = sources.pools.keys().min_by_key(|&&other| ranks[other])
            && ranks[first] <= ranks[pool]
        {
            if let Some(amount) = sources.pools.remove(&first).filter(|_| first != pool) {
                sources.add(amount, &all[first]);
            }
        }
        all[pool] = sources;
    }
    for &pool in order.iter().rev() {
        let mut sources = std::mem::take(&mut all[pool]);
        while let Some((later, amount)) = sources.pools.pop_first() {
            sources.add(amount, &all[later]);
        }
        all[pool] = sources;
    }
    Ok(all
        .iter()
        .map(|sources| Blend::new(network, &sources.inputs))
        .collect())
}

impl Blend {
    fn new(network: &Network, amounts: &BTreeMap<usize, Rational>) -> Self {
        let scale = common_denominator(amounts.values());
        let whole = |amount| made_whole(amount, &scale);
        let weights: Vec<(usize, IBig)> = amounts
            .iter()
            .map(|(&i, amount)| (i, whole(amount)))
            .collect();
        let total = Rational::from(weights.iter().map(|(_, weight)| weight).sum::<IBig>());
        let quality = |k: usize| {
            let terms = weights
                .iter()
                .map(|(i, weight)| (weight, network.inputs[*i].quality[k]));
            Number::weighted_sum(terms) / &total
        };
        let count = if amounts.is_empty() {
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

    pub fn is_empty(&self) -> bool {
        self.weights.is_empty()
    }

    pub fn mean(&self, of_input: impl Fn(usize) -> Rational) -> Rational {
        sum_of(self.weights.iter().map(|(i, weight)| of_input(*i) * weight)) / &self.total
    }
}
