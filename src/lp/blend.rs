//! A one-pool instance in floating point, scaled for the kernel.

use crate::model::{Number, OnePool, Port, Slabs, bits};

/// Capacities from here up are dropped: that only relaxes the LP, and keeps small flows from being rounded away.
const PRACTICALLY_UNLIMITED: f64 = 1e15;

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// In units of [`BlendData::money`].
    pub price: f64,
    pub minimum: f64,
    pub capacity: f64,
    pub share: f64,
}

#[derive(Debug)]
pub struct BlendData<'a> {
    pub pool: &'a OnePool<'a>,
    pub m: usize,
    pub q: usize,
    pub inputs: Vec<Terms>,
    pub outputs: Vec<Terms>,
    /// The most that the inputs and the pool can carry.
    pub throughput: f64,
    /// Where the kernel starts when nothing limits the total flow.
    pub far: f64,
    /// A power of two near the best output price, so that revenue is comparable with flow.
    pub money: f64,
    /// Input i's qualities at `i * q..`, each mapped to about [-1/2, 1/2].
    pub qualities: Vec<f64>,
    /// By face and depth: the face holds where `sign × quality ≤ level`. Depth 0 is infinite.
    pub levels: Vec<Vec<f64>>,
    /// Per quality, the size of the numbers that were rounded on the way to `qualities` and `levels`.
    pub magnitudes: Vec<f64>,
    /// The faces on which some output has a limit.
    pub faces: Vec<usize>,
    /// Outputs with a minimum flow, which every feasible output set contains.
    pub required: Vec<u64>,
}

impl<'a> BlendData<'a> {
    pub fn new(pool: &'a OnePool<'a>) -> Self {
        let (m, n, q) = pool.shape();
        let largest = pool
            .outputs
            .iter()
            .fold(0.0f64, |most, port| most.max(port.price().abs()));
        let money = if largest > 0.0 {
            f64::from_bits(largest.to_bits() >> 52 << 52)
        } else {
            1.0
        };
        let capacity = |c| {
            Some(Number::or_infinite(c))
                .filter(|&c| c < PRACTICALLY_UNLIMITED)
                .unwrap_or(f64::INFINITY)
        };
        let terms = |port: &Port| Terms {
            price: port.price() / money,
            minimum: port.minimum.float(),
            capacity: capacity(port.capacity),
            share: port.share.float(),
        };
        let inputs: Vec<Terms> = pool.inputs.iter().map(terms).collect();
        let outputs: Vec<Terms> = pool.outputs.iter().map(terms).collect();
        let throughput =
            capacity(pool.capacity).min(inputs.iter().map(|input| input.capacity).sum());
        let sizes = inputs
            .iter()
            .chain(&outputs)
            .flat_map(|terms| [terms.minimum, terms.capacity]);
        let far = 1e3 * (1.0 + sizes.filter(|size| size.is_finite()).sum::<f64>());

        let (mut qualities, mut levels, mut magnitudes) =
            (vec![0.0; m * q], Vec::new(), Vec::new());
        for k in 0..q {
            let values = pool.quality(k).map(Number::float);
            let low = values.clone().fold(f64::INFINITY, f64::min);
            let high = values.clone().fold(f64::NEG_INFINITY, f64::max);
            let size = low.abs().max(high.abs());
            // A quality that all inputs share has no range to magnify, and magnifying it would only add rounding.
            let range = if high > low {
                (high - low).max(1e-6 * size)
            } else {
                size
            }
            .max(1e-110);
            let scaled = |value: f64| (value - (low + high) / 2.0) / range;
            values
                .enumerate()
                .for_each(|(i, value)| qualities[i * q + k] = scaled(value));
            magnitudes.push(2.0 + size / range);
            for face in [2 * k, 2 * k + 1] {
                // No blend reaches ±1, so clamping changes no decision.
                let level = |depth| {
                    Slabs::side(face).sign()
                        * scaled(pool.slabs.level(face, depth).float()).clamp(-1.0, 1.0)
                };
                let depths = 1..=pool.slabs.cuts[k].len() as u32;
                levels.push(
                    std::iter::once(f64::INFINITY)
                        .chain(depths.map(level))
                        .collect(),
                );
            }
        }
        let limited = |&face: &usize| {
            pool.slabs.cuts[face / 2]
                .iter()
                .any(|(_, side)| *side == Slabs::side(face))
        };
        let faces = (0..2 * q).filter(limited).collect();
        let mut required = bits::full(n);
        bits::retain(&mut required, |j| !pool.outputs[j].minimum.is_zero());
        Self {
            pool,
            m,
            q,
            inputs,
            outputs,
            throughput,
            far,
            money,
            qualities,
            levels,
            magnitudes,
            faces,
            required,
        }
    }

    /// Sets `region` to the box that all of `outputs` accept.
    pub fn common_box(&self, outputs: &[u64], region: &mut [u32]) {
        region.fill(0);
        bits::members(outputs).for_each(|j| self.pool.slabs.impose(j, region));
    }
}
