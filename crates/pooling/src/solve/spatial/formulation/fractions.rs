//! The proportions in which pools take in and give out. With either kind fixed, mixing is linear.

use super::problem::Stream;
use crate::view::{Passage, PoolArcs, Routes};

/// By arc.
pub struct Fractions {
    /// Its part of the pool that it enters.
    pub shares: Vec<f64>,
    /// Its part of the pool that it leaves.
    pub splits: Vec<f64>,
}

impl Fractions {
    pub fn none(arcs: usize) -> Self {
        Self {
            shares: vec![0.0; arcs],
            splits: vec![0.0; arcs],
        }
    }

    /// Takes those of each pool that holds anything in `arcs`.
    pub fn follow(&mut self, routes: &Routes, arcs: &[f64]) {
        for PoolArcs {
            inflows, outflows, ..
        } in &routes.pools
        {
            let held = total(arcs, inflows);
            if held > 0.0 {
                inflows
                    .iter()
                    .for_each(|&arc| self.shares[arc] = arcs[arc] / held);
                outflows
                    .iter()
                    .for_each(|&arc| self.splits[arc] = arcs[arc] / held);
            }
        }
    }

    pub fn upstream(&self, routes: &Routes) -> Passage<f64> {
        Passage::by_shares(routes.network, &routes.order, &self.shares)
    }

    pub fn downstream(&self, routes: &Routes) -> Passage<f64> {
        Passage::by_splits(routes.network, &routes.order, &self.splits)
    }

    /// Each pool that sends anything to `streams`, with the part of its flow that ends there.
    /// `passage` is [`Self::downstream`].
    pub fn suppliers(&self, streams: &[Stream], passage: &Passage<f64>) -> Vec<(usize, f64)> {
        let mut list: Vec<(usize, f64)> = Vec::new();
        for stream in streams
            .iter()
            .filter(|stream| self.splits[stream.arc] > 0.0)
        {
            let upstream = stream.pool.into_iter().flat_map(|pool| passage.of(pool));
            for (pool, weight) in upstream {
                let part = weight * self.splits[stream.arc];
                match list.iter_mut().find(|(listed, _)| *listed == pool) {
                    Some(known) => known.1 += part,
                    None => list.push((pool, part)),
                }
            }
        }
        list
    }
}

/// The sum of the `amounts` on `arcs`.
pub fn total(amounts: &[f64], arcs: &[usize]) -> f64 {
    arcs.iter().map(|&arc| amounts[arc]).sum()
}
