//! The random stream, and the parts of an instance that the families share.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

use super::Shape;
use crate::model::{Input, Limit, Network, NodeTerms, Number, Output, Side};

pub struct Draw(ChaCha8Rng);

impl Draw {
    /// The name holds the family, shape and seed, so every instance has a stream of its own.
    pub fn named(name: &str) -> Self {
        Self(ChaCha8Rng::from_seed(Sha256::digest(name).into()))
    }

    /// Both ends included. rand's own range sampling may change between its releases; ChaCha's
    /// words cannot.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + ((u128::from(self.0.next_u64()) * (high - low + 1) as u128) >> 64) as i64
    }

    pub fn table(&mut self, rows: usize, columns: usize, high: i64) -> Vec<Vec<i64>> {
        (0..rows)
            .map(|_| (0..columns).map(|_| self.between(0, high)).collect())
            .collect()
    }

    /// Completes a fully connected network. Outputs mostly pay more than inputs cost, and no input
    /// can fill them all. `inputs` has a row of qualities for each, and `limits` the lower and upper ones
    /// of each output. They are in units of 10^`exponent`.
    pub fn network(
        &mut self,
        shape: Shape,
        exponent: i32,
        inputs: &[Vec<i64>],
        limits: Vec<Vec<(i64, i64)>>,
    ) -> Network {
        let value = |units: i64| Number::scaled(units, exponent);
        let fair_share = 1 + 40 * shape.n as i64 / shape.m as i64;
        let mut node = |name: String, cents: (i64, i64), capacity: (i64, i64)| NodeTerms {
            name,
            price: Number::scaled(self.between(cents.0, cents.1), -2),
            minimum: Number::ZERO,
            capacity: Some(Number::scaled(self.between(capacity.0, capacity.1), 0)),
        };
        let mut network = Network {
            qualities: (1..=shape.q).map(|k| format!("q{k}")).collect(),
            ..Network::EMPTY
        };
        for (i, row) in inputs.iter().enumerate() {
            let node = node(
                format!("c{}", i + 1),
                (500, 1500),
                (fair_share / 2 + 1, 3 * fair_share),
            );
            network.inputs.push(Input {
                node,
                quality: row.iter().copied().map(value).collect(),
            });
        }
        for (j, row) in limits.iter().enumerate() {
            let sides = row
                .iter()
                .enumerate()
                .flat_map(|(k, &(low, high))| [(k, Side::Lower, low), (k, Side::Upper, high)]);
            let kept = sides.filter(|(_, side, _)| shape.two_sided || *side == Side::Upper);
            let limits = kept
                .map(|(quality, side, units)| Limit::new(quality, side, value(units)))
                .collect();
            network.outputs.push(Output {
                node: node(format!("p{}", j + 1), (1000, 3000), (10, 100)),
                limits,
            });
        }
        let capacity = Some(Number::scaled(
            (40 * shape.n).div_ceil(shape.pools) as i64,
            0,
        ));
        network.pools = (1..=shape.pools)
            .map(|l| NodeTerms::new(format!("o{l}"), Number::ZERO, capacity))
            .collect();
        network.connect_all();
        network
    }
}

/// The least and greatest input value of each quality.
pub fn ranges(inputs: &[Vec<i64>]) -> Vec<(i64, i64)> {
    let range = |k: usize| {
        inputs
            .iter()
            .fold((i64::MAX, i64::MIN), |(low, high), row| {
                (low.min(row[k]), high.max(row[k]))
            })
    };
    (0..inputs[0].len()).map(range).collect()
}
