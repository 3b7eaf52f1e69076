//! How flow passes from pool to pool, when each pool takes in or gives out in fixed fractions.
//!
//! The fractions make a Markov chain on the pools, and this is its fundamental matrix. It is found by
//! the elimination of Grassmann, Taksar and Heyman (1985), which never subtracts. So floats lose no
//! digits however nearly a cycle closes, and what is zero stays exactly zero.

use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul};

use crate::model::{Network, NodeId};

/// A float or a rational.
pub trait Amount:
    Clone
    + Default
    + PartialEq
    + From<u8>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
}

impl<T> Amount for T where
    T: Clone + Default + PartialEq + From<u8> + Add<Output = T> + Mul<Output = T> + Div<Output = T>
{
}

/// For each pool, some pools with a weight each. It is empty for a standard network, where each
/// pool has only itself.
pub struct Passage<T>(Vec<Vec<(usize, T)>>);

impl<T: Amount> Passage<T> {
    /// `shares` has each arc's part of the pool that it enters. A weight says how much flow through
    /// the other pool a unit through this one takes. `order` is [`Network::pool_order`].
    pub fn by_shares(network: &Network, order: &[usize], shares: &[T]) -> Self {
        if network.transfers().is_empty() {
            return Self(Vec::new());
        }
        let steps = network
            .arcs
            .iter()
            .zip(shares)
            .map(|(arc, share)| (arc.to, arc.from, share));
        Self(visits(order, steps))
    }

    /// `splits` has each arc's part of the pool that it leaves. A weight says how much flow through
    /// this pool a unit through the other one brings.
    pub fn by_splits(network: &Network, order: &[usize], splits: &[T]) -> Self {
        if network.transfers().is_empty() {
            return Self(Vec::new());
        }
        let steps = network
            .arcs
            .iter()
            .zip(splits)
            .map(|(arc, split)| (arc.from, arc.to, split));
        let backwards: Vec<usize> = order.iter().rev().copied().collect();
        let mut rows = vec![Vec::new(); order.len()];
        for (start, row) in visits(&backwards, steps).into_iter().enumerate() {
            row.into_iter()
                .for_each(|(pool, weight)| rows[pool].push((start, weight)));
        }
        Self(rows)
    }

    /// `pool` and those upstream of it, with their weights.
    pub fn of(&self, pool: usize) -> impl Iterator<Item = (usize, T)> {
        let alone = self.0.is_empty().then(|| (pool, T::from(1)));
        self.0.get(pool).into_iter().flatten().cloned().chain(alone)
    }
}

/// Where a walk from one pool goes.
#[derive(Clone, Default)]
struct Walk<T> {
    /// The visits that are known so far, by pool.
    visits: BTreeMap<usize, T>,
    /// The chance that it goes on from a pool, by that pool's rank.
    onward: BTreeMap<usize, T>,
    /// The chance that it has left the pools.
    ended: T,
}

impl<T: Amount> Walk<T> {
    fn add(&mut self, chance: T, other: &Self) {
        for (weights, added) in [
            (&mut self.visits, &other.visits),
            (&mut self.onward, &other.onward),
        ] {
            for (&key, value) in added {
                let entry = weights.entry(key).or_default();
                *entry = entry.clone() + chance.clone() * value.clone();
            }
        }
        self.ended = self.ended.clone() + chance * other.ended.clone();
    }

    /// A walk that returns to its start begins again, so all else scales up. One that can do nothing
    /// else carries no flow.
    fn without_returns(mut self, rank: usize) -> Self {
        self.onward.remove(&rank);
        let rest = self
            .onward
            .values()
            .cloned()
            .fold(self.ended.clone(), T::add);
        let mut scaled = Self::default();
        if rest == T::default() {
            scaled.ended = T::from(1);
        } else {
            scaled.add(T::from(1) / rest, &self);
        }
        scaled
    }
}

/// By pool: how often a walk from it visits each pool, given the chance of each step (from, to). It
/// is quickest if steps lead to pools that come earlier in `order`.
fn visits<'a, T: Amount + 'a>(
    order: &[usize],
    steps: impl Iterator<Item = (NodeId, NodeId, &'a T)>,
) -> Vec<Vec<(usize, T)>> {
    let mut ranks = vec![0; order.len()];
    let mut walks = vec![Walk::<T>::default(); order.len()];
    for (rank, &pool) in order.iter().enumerate() {
        ranks[pool] = rank;
        walks[rank].visits.insert(pool, T::from(1));
    }
    for (from, to, chance) in steps.filter(|step| *step.2 != T::default()) {
        let Some(walk) = from.pool().map(|pool| &mut walks[ranks[pool]]) else {
            continue;
        };
        match to.pool() {
            Some(next) => drop(walk.onward.insert(ranks[next], chance.clone())),
            None => walk.ended = walk.ended.clone() + chance.clone(),
        }
    }
    // Forwards, each walk comes to go on only from later pools. Backwards, from none.
    for rank in 0..order.len() {
        let mut walk = std::mem::take(&mut walks[rank]);
        while let Some(first) = walk
            .onward
            .first_entry()
            .filter(|entry| *entry.key() < rank)
        {
            let (earlier, chance) = first.remove_entry();
            walk.add(chance, &walks[earlier]);
        }
        walks[rank] = walk.without_returns(rank);
    }
    for rank in (0..order.len()).rev() {
        let mut walk = std::mem::take(&mut walks[rank]);
        while let Some((later, chance)) = walk.onward.pop_first() {
            walk.add(chance, &walks[later]);
        }
        walks[rank] = walk;
    }
    let row = |&rank: &usize| {
        std::mem::take(&mut walks[rank].visits)
            .into_iter()
            .collect()
    };
    ranks.iter().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Link, Node};

    /// A unit enters P, of which all but `leak` goes round by Q. So it passes P 1/`leak` times.
    #[test]
    fn a_cycle_that_nearly_closes_loses_no_digits() {
        let nodes = [
            Node::input("A", 0.0),
            Node::pool("P"),
            Node::pool("Q"),
            Node::output("X", 0.0),
        ];
        let links =
            [("A", "P"), ("P", "X"), ("P", "Q"), ("Q", "P")].map(|(from, to)| Link::new(from, to));
        let network = Network::builder("loop")
            .nodes(nodes)
            .links(links)
            .build()
            .unwrap();
        for leak in [0.5, 1e-13] {
            let splits = [1.0, leak, 1.0 - leak, 1.0];
            let passage = Passage::by_splits(&network, &network.pool_order().0, &splits);
            for (_, visits) in passage.of(0) {
                assert!((visits * leak - 1.0f64).abs() < 1e-15, "{visits}");
            }
            assert_eq!(passage.of(0).count(), 2);
        }
    }
}
