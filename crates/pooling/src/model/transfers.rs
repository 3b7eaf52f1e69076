//! What the arcs between pools imply: which inputs reach a pool, in what order the pools lie, and
//! whether a cycle pays.

use std::collections::VecDeque;

use super::{Arc, ArcKind, Network, NodeId, NodeTerms, Number, Rational};
use crate::bits;

impl Network {
    pub(crate) fn transfers(&self) -> &[Arc] {
        self.arcs_of(ArcKind::Transfer)
    }

    /// By pool: the pools that it feeds.
    fn successors(&self) -> Vec<Vec<usize>> {
        let mut successors = vec![Vec::new(); self.pools.len()];
        for arc in self.transfers() {
            successors[arc.from.index()].push(arc.to.index());
        }
        successors
    }

    /// By pool: the set of inputs from which some path leads to it.
    pub(crate) fn inputs_reaching(&self) -> Vec<Vec<u64>> {
        let mut sets = vec![bits::empty(self.inputs.len()); self.pools.len()];
        for arc in self.arcs_of(ArcKind::Feed) {
            bits::insert(&mut sets[arc.to.index()], arc.from.index());
        }
        let successors = self.successors();
        let mut waiting = VecDeque::from(self.pool_order().0);
        let mut is_waiting = vec![true; self.pools.len()];
        while let Some(pool) = waiting.pop_front() {
            is_waiting[pool] = false;
            let reaching = sets[pool].clone();
            for &next in &successors[pool] {
                if !bits::is_subset(&reaching, &sets[next]) {
                    sets[next]
                        .iter_mut()
                        .zip(&reaching)
                        .for_each(|(word, added)| *word |= added);
                    waiting.extend((!is_waiting[next]).then_some(next));
                    is_waiting[next] = true;
                }
            }
        }
        sets
    }

    /// The pools with each after those that feed it, as far as cycles allow (Kahn's algorithm). Also
    /// how many of them come before the first cycle, and so lie on none.
    pub(crate) fn pool_order(&self) -> (Vec<usize>, usize) {
        let count = self.pools.len();
        let successors = self.successors();
        let mut feeders = vec![0; count];
        successors
            .iter()
            .flatten()
            .for_each(|&next| feeders[next] += 1);
        let mut order = Vec::from_iter((0..count).filter(|&pool| feeders[pool] == 0));
        let mut before_cycles = count;
        for done in 0..count {
            if done == order.len() {
                before_cycles = before_cycles.min(done);
                let forced = (0..count)
                    .filter(|&pool| feeders[pool] > 0)
                    .min_by_key(|&pool| feeders[pool]);
                forced.inspect(|&pool| feeders[pool] = 0);
                order.extend(forced);
            }
            for &next in &successors[order[done]] {
                order.extend((feeders[next] == 1).then_some(next));
                feeders[next] -= usize::from(feeders[next] > 0);
            }
        }
        (order, before_cycles)
    }

    pub(crate) fn has_cycle(&self) -> bool {
        self.pool_order().1 < self.pools.len()
    }

    /// The first pool that both mixes and splits, with its numbers of inputs and of outflows.
    pub(crate) fn mixing_pool(&self) -> Option<(&NodeTerms, usize, usize)> {
        let outflows = self.outflows();
        let degrees = |(pool, inputs): (usize, Vec<u64>)| {
            (
                &self.pools[pool],
                bits::members(&inputs).count(),
                outflows[NodeId::Pool(pool)].len(),
            )
        };
        let mut all = self.inputs_reaching().into_iter().enumerate().map(degrees);
        all.find(|&(_, inputs, outflows)| inputs > 1 && outflows > 1)
    }

    /// The arcs of a cycle that costs less than nothing, in their order, by Bellman and Ford's method.
    pub(super) fn paying_cycle(&self) -> Option<Vec<&Arc>> {
        let open = || self.transfers().iter().filter(|arc| !arc.is_closed());
        open().find(|arc| arc.cost < Number::ZERO)?;
        let priced: Vec<(&Arc, Rational)> = open().map(|arc| (arc, arc.cost.exact())).collect();
        // The cheapest walk that ends at each pool, and its last arc.
        let mut least = vec![Rational::ZERO; self.pools.len()];
        let mut last_arcs = vec![None; self.pools.len()];
        loop {
            let mut improved = None;
            for (arc, cost) in &priced {
                let through = &least[arc.from.index()] + cost;
                if through < least[arc.to.index()] {
                    least[arc.to.index()] = through;
                    last_arcs[arc.to.index()] = Some(*arc);
                    improved = Some(arc.to.index());
                }
            }
            // Any cycle among the last arcs pays, and one is behind each pool that never settles.
            if let Some(cycle) = cycle_behind(improved?, &last_arcs) {
                return Some(cycle);
            }
        }
    }
}

/// The cycle that following `last_arcs` back from `pool` runs into, if any.
fn cycle_behind<'a>(mut pool: usize, last_arcs: &[Option<&'a Arc>]) -> Option<Vec<&'a Arc>> {
    for _ in last_arcs {
        pool = last_arcs[pool]?.from.index();
    }
    let mut cycle = vec![last_arcs[pool]?];
    while cycle[0].from.index() != pool {
        cycle.insert(0, last_arcs[cycle[0].from.index()]?);
    }
    Some(cycle)
}
