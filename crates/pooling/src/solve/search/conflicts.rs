//! A bound from outputs that can never be served together, because no blend lies in both their
//! boxes.
//!
//! The offered outputs are covered by groups whose members all conflict. At any price, a group
//! earns no more above that price than its best member does. This is a clique cover for independent
//! set.
//!
//! # Rounding
//!
//! The line that bounds revenue at a price p adds at most n surpluses (pⱼ − p)·(capacity − minimum)
//! to the minimum flows' n terms. So it is raised by γ(2n + 8)·Σ(|pⱼ| + |p|)·capacityⱼ. The sum
//! includes outputs whose price rounds to p, since they may truly lie just above it.
//!
//! γ is `lp::rounding::of_steps`.

use crate::bits;
use crate::lp::kernel::{BlendData, Piece};
use crate::lp::rounding;

/// The table takes n²/8 bytes, and a cover n²/64 steps.
const MOST_OUTPUTS: usize = 2_000;

pub struct Conflicts {
    /// The outputs, those with the fewest conflicts first: they are the hardest to place in a
    /// group.
    order: Vec<usize>,
    /// For each place in that order, the places that conflict with it.
    table: Vec<Vec<u64>>,
}

impl Conflicts {
    /// `None` if there are none, or too many outputs to list them.
    pub fn new(data: &BlendData) -> Option<Self> {
        let slabs = &data.pool.slabs;
        let n = slabs.outputs;
        let two_sided: Vec<usize> = data
            .faces
            .array_windows()
            .filter(|[a, b]| a / 2 == b / 2)
            .map(|[a, _]| a / 2)
            .collect();
        if n > MOST_OUTPUTS || two_sided.is_empty() {
            return None;
        }
        let mut conflicts = vec![bits::empty(n); n];
        for k in two_sided {
            // Going up through the slabs, `ended` holds the outputs whose run is over.
            let mut events: Vec<(usize, bool, usize)> = (0..n)
                .flat_map(|j| {
                    [
                        (slabs.accepted_run(j, k).0, false, j),
                        (slabs.accepted_run(j, k).1, true, j),
                    ]
                })
                .collect();
            events.sort_unstable();
            let mut ended = bits::empty(n);
            for (_, is_end, j) in events {
                if is_end {
                    bits::insert(&mut ended, j);
                } else {
                    conflicts[j]
                        .iter_mut()
                        .zip(&ended)
                        .for_each(|(word, ended)| *word |= ended);
                }
            }
        }
        let conflict = |a: usize, b: usize| {
            a != b && (bits::contains(&conflicts[a], b) || bits::contains(&conflicts[b], a))
        };
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_cached_key(|&a| (0..n).filter(|&b| conflict(a, b)).count());
        let row = |&a: &usize| {
            let mut places = bits::full(n);
            bits::retain(&mut places, |place| conflict(a, order[place]));
            places
        };
        let table: Vec<Vec<u64>> = order.iter().map(row).collect();
        table
            .iter()
            .any(|row| !bits::is_empty(row))
            .then_some(Self { order, table })
    }

    /// A line of slope `price` that lies above the revenue of every flow to `offered` outputs. `visit`
    /// is told each output of the cover, and whether it begins a group.
    pub fn line(
        &self,
        data: &BlendData,
        offered: &[u64],
        price: f64,
        mut visit: impl FnMut(usize, bool),
    ) -> Piece {
        let surplus = |place: usize| {
            let terms = &data.outputs[self.order[place]];
            (terms.price - price) * (terms.capacity - terms.minimum)
        };
        let mut left = bits::full(self.order.len());
        bits::retain(&mut left, |place| {
            bits::contains(offered, self.order[place])
                && data.outputs[self.order[place]].price > price
        });
        let mut intercept = data.minimums.earned - price * data.minimums.flow;
        let mut candidates = left.clone();
        while !bits::is_empty(&left) {
            let mut best = 0.0f64;
            let mut is_first = true;
            candidates.copy_from_slice(&left);
            while let Some(place) = bits::first(&candidates) {
                visit(self.order[place], std::mem::take(&mut is_first));
                best = best.max(surplus(place));
                bits::remove(&mut left, place);
                candidates
                    .iter_mut()
                    .zip(&self.table[place])
                    .for_each(|(word, conflicts)| *word &= conflicts);
            }
            intercept += best;
        }
        // See the top of this file. An output whose price rounds to `price` may still earn a
        // trace.
        let reach = |j: usize| {
            (data.outputs[j].price.abs() + price.abs())
                * if data.outputs[j].price >= price {
                    data.outputs[j].capacity
                } else {
                    data.outputs[j].minimum
                }
        };
        let size: f64 = bits::members(offered).map(reach).sum();
        intercept += rounding::of_steps(2 * self.order.len() + 8) * size;
        Piece {
            price,
            intercept,
            ..Piece::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Family, Shape, generate};
    use crate::model::Rational;
    use crate::view::OnePool;

    #[test]
    fn the_line_is_above_every_compatible_set_with_no_slack() {
        for seed in 0..40 {
            let network =
                generate(Family::Uniform, Shape::new(2, 8, 1).two_sided(true), seed).unwrap();
            let pool = OnePool::new(&network).unwrap();
            let data = BlendData::new(&pool);
            let line = Conflicts::new(&data)
                .unwrap()
                .line(&data, &[255], 0.3, |_, _| {});
            let exact = |value: f64| Rational::try_from(value * data.price_unit).unwrap();
            let surplus = |j: usize| {
                (pool.outputs[j].exact_price() - exact(line.price))
                    * pool.outputs[j].capacity.unwrap().exact()
            };
            for slab in 0..=pool.slabs.cuts[0].len() {
                let served = (0..8).filter(|&j| {
                    (pool.slabs.accepted_run(j, 0).0..=pool.slabs.accepted_run(j, 0).1)
                        .contains(&slab)
                });
                assert!(
                    served.fold(Rational::ZERO, |sum, j| sum + surplus(j)) <= exact(line.intercept)
                );
            }
            assert!(exact(line.intercept) < (0..8).fold(Rational::ZERO, |sum, j| sum + surplus(j)));
        }
    }
}
