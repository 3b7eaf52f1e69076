//! A one-pool instance in floating point, scaled for the kernel.

use super::port::{FloatPort, Sums};
use crate::bits;
use crate::lp::rounding::{self, power_of_two_below};
use crate::model::Number;
use crate::view::{OnePool, Port, Slabs};

/// Capacities from here up are dropped: that only relaxes the LP, and keeps small flows from being
/// rounded away.
const PRACTICALLY_UNLIMITED: f64 = 1e15;

#[derive(Debug)]
pub struct BlendData<'a> {
    pub pool: &'a OnePool<'a>,
    pub m: usize,
    pub q: usize,
    pub inputs: Vec<FloatPort>,
    pub outputs: Vec<FloatPort>,
    /// The outputs' minimum flows, and their sum rounded down.
    pub minimums: Sums,
    pub least_flow: f64,
    /// The most that the inputs and the pool can carry, rounded up.
    pub throughput: f64,
    /// Where the kernel starts when nothing limits the total flow.
    pub stand_in_flow: f64,
    /// A power of two near the best output price, so that revenue is comparable with flow.
    pub price_unit: f64,
    /// How many outputs pay more than the cheapest input costs.
    pub paying_outputs: usize,
    /// By quality, then by input, each mapped to about [-1/2, 1/2].
    qualities: Vec<f64>,
    /// Per quality, what it was divided by.
    pub spans: Vec<f64>,
    /// By face and depth: the face holds where `sign × quality ≤ level`. Depth 0 is infinite.
    pub levels: Vec<Vec<f64>>,
    /// Per quality, the size of the numbers that were rounded on the way to `qualities` and
    /// `levels`.
    pub magnitudes: Vec<f64>,
    /// The faces on which some output has a limit.
    pub faces: Vec<usize>,
    /// Outputs with a minimum flow, which every feasible output set contains.
    pub required: Vec<u64>,
}

fn practical(capacity: Option<Number>) -> f64 {
    let capacity = Number::or_infinite(capacity);
    if capacity < PRACTICALLY_UNLIMITED {
        capacity
    } else {
        f64::INFINITY
    }
}

impl<'a> BlendData<'a> {
    pub fn new(pool: &'a OnePool<'a>) -> Self {
        let (m, n, q) = pool.shape();
        let best_price = pool
            .outputs
            .iter()
            .map(|port| port.price().abs())
            .fold(0.0, f64::max);
        let price_unit = if best_price > 0.0 {
            power_of_two_below(best_price)
        } else {
            1.0
        };
        let terms = |port: &Port| FloatPort {
            price: port.price() / price_unit,
            minimum: port.minimum.float(),
            capacity: practical(port.capacity),
            share: port.share.float(),
        };
        let inputs: Vec<FloatPort> = pool.inputs.iter().map(terms).collect();
        let outputs: Vec<FloatPort> = pool.outputs.iter().map(terms).collect();
        let supply: f64 = inputs.iter().map(|input| input.capacity).sum();
        let amounts = inputs
            .iter()
            .chain(&outputs)
            .flat_map(|terms| [terms.minimum, terms.capacity]);
        let all_amounts: f64 = amounts.filter(|amount| amount.is_finite()).sum();
        let cheapest = inputs
            .iter()
            .map(|input| input.price)
            .fold(f64::INFINITY, f64::min);
        let mut required = bits::full(n);
        bits::retain(&mut required, |j| !pool.outputs[j].minimum.is_zero());
        let minimums = Sums::of_minimums(&outputs);

        let mut data = Self {
            pool,
            m,
            q,
            minimums,
            least_flow: rounding::down(minimums.flow, bits::members(&required).count()),
            throughput: rounding::up(practical(pool.capacity).min(supply), m),
            stand_in_flow: 1e3 * (1.0 + all_amounts),
            price_unit,
            paying_outputs: outputs.partition_point(|output| output.price > cheapest),
            inputs,
            outputs,
            qualities: Vec::with_capacity(m * q),
            spans: Vec::new(),
            levels: Vec::new(),
            magnitudes: Vec::new(),
            faces: pool.slabs.limited_faces(),
            required,
        };
        (0..q).for_each(|k| data.add_quality(k));
        data
    }

    fn add_quality(&mut self, k: usize) {
        let slabs = &self.pool.slabs;
        let values = self.pool.quality(k).map(Number::float);
        let low = values.clone().fold(f64::INFINITY, f64::min);
        let high = values.clone().fold(f64::NEG_INFINITY, f64::max);
        let size = low.abs().max(high.abs());
        // A quality that all inputs share has no range to magnify, and magnifying it would only add
        // rounding.
        let span = if high > low {
            (high - low).max(1e-6 * size)
        } else {
            size
        };
        let span = span.max(1e-110);
        let scaled = |value: f64| (value - (low + high) / 2.0) / span;
        self.qualities.extend(values.map(scaled));
        self.spans.push(span);
        self.magnitudes.push(2.0 + size / span);
        for face in [2 * k, 2 * k + 1] {
            // No blend reaches ±1, so clamping changes no decision.
            let level = |depth| {
                Slabs::side(face).sign() * scaled(slabs.level(face, depth).float()).clamp(-1.0, 1.0)
            };
            let depths = 1..=slabs.cuts[k].len() as u32;
            self.levels.push(
                std::iter::once(f64::INFINITY)
                    .chain(depths.map(level))
                    .collect(),
            );
        }
    }

    /// Quality `k` of each input, scaled.
    #[inline]
    pub fn quality(&self, k: usize) -> &[f64] {
        &self.qualities[k * self.m..][..self.m]
    }

    /// Sets `region` to the box that all of `outputs` accept.
    pub fn common_box(&self, outputs: &[u64], region: &mut [u32]) {
        region.fill(0);
        bits::members(outputs).for_each(|j| self.pool.slabs.impose(j, region));
    }
}
