//! The outputs whose limits are no deeper than a threshold on every face, kept up as the thresholds
//! move. A move costs only the limits that it passes, however many outputs there are.

use std::ops::Range;

use super::Slabs;
use crate::bits;

/// Every limit, ordered by face and then by depth. A limit's *place* is its position in that order.
#[derive(Debug)]
pub struct LimitOrder {
    /// By place: the limit's output and depth.
    limits: Vec<(u32, u32)>,
    /// By face and depth: the place after the last limit that is at most so deep.
    ends: Vec<Vec<u32>>,
    /// Each output's places, back to back, and where each output's begin.
    places: Vec<u32>,
    first_place: Vec<u32>,
}

impl LimitOrder {
    pub fn new(slabs: &Slabs) -> Self {
        let limits_of = |output| {
            slabs
                .accepted_box(output)
                .iter()
                .enumerate()
                .filter(|(_, depth)| **depth > 0)
        };
        // A counting sort: each entry first counts its limits, then says where they begin, and is
        // moved to their end as they are placed.
        let mut ends: Vec<Vec<u32>> = (0..slabs.faces())
            .map(|face| vec![0; slabs.cuts[face / 2].len() + 1])
            .collect();
        for (face, &depth) in (0..slabs.outputs).flat_map(limits_of) {
            ends[face][depth as usize] += 1;
        }
        let mut total = 0;
        for end in ends.iter_mut().flatten() {
            total += std::mem::replace(end, total);
        }
        let mut limits = vec![(0, 0); total as usize];
        let mut places = Vec::with_capacity(limits.len());
        let mut first_place = vec![0];
        for output in 0..slabs.outputs {
            for (face, &depth) in limits_of(output) {
                let place = &mut ends[face][depth as usize];
                limits[*place as usize] = (output as u32, depth);
                places.push(*place);
                *place += 1;
            }
            first_place.push(places.len() as u32);
        }
        Self {
            limits,
            ends,
            places,
            first_place,
        }
    }

    pub fn len(&self) -> usize {
        self.limits.len()
    }

    /// The places of `face`'s limits that are deeper than `depths.start` and at most `depths.end`
    /// deep.
    fn between(&self, face: usize, depths: Range<u32>) -> Range<usize> {
        self.ends[face][depths.start as usize] as usize
            ..self.ends[face][depths.end as usize] as usize
    }
}

#[derive(Debug)]
pub struct Sieve<'a> {
    order: &'a LimitOrder,
    thresholds: Vec<u32>,
    /// By output: the reasons for which it is out.
    misses: Vec<i16>,
    members: Vec<u64>,
    /// Which words of `members` have changed since this was last cleared, by its reader or by
    /// [`Self::index`].
    pub changed_words: Vec<u64>,
    /// The members when [`Self::index`] was last called, and their limits by place.
    indexed: Vec<u64>,
    held: Vec<u64>,
}

impl<'a> Sieve<'a> {
    /// Every output passes.
    pub fn new(order: &'a LimitOrder) -> Self {
        let outputs = order.first_place.len() - 1;
        Self {
            order,
            thresholds: order
                .ends
                .iter()
                .map(|ends| ends.len() as u32 - 1)
                .collect(),
            misses: vec![0; outputs],
            members: bits::full(outputs),
            indexed: bits::full(outputs),
            held: bits::full(order.len()),
            changed_words: bits::full(bits::words(outputs)),
        }
    }

    pub fn members(&self) -> &[u64] {
        &self.members
    }

    #[inline]
    pub fn set_threshold(&mut self, face: usize, threshold: u32) {
        let old = std::mem::replace(&mut self.thresholds[face], threshold);
        if old == threshold {
            return;
        }
        let passed = self
            .order
            .between(face, old.min(threshold)..old.max(threshold));
        let change = if threshold < old { 1 } else { -1 };
        for &(output, _) in &self.order.limits[passed] {
            self.add_misses(output as usize, change);
        }
    }

    /// Gives `output` one more reason to be out, or with a `change` of −1 one fewer.
    #[inline]
    pub fn add_misses(&mut self, output: usize, change: i16) {
        let before = self.misses[output];
        self.misses[output] += change;
        // Whether the output comes or goes cannot be predicted, so this does without a branch.
        let toggles = u64::from(before == 0 || before + change == 0);
        let word = output / 64;
        self.members[word] ^= toggles << (output % 64);
        self.changed_words[word / 64] |= toggles << (word % 64);
    }

    /// Brings [`Self::deepest`] up to date, and says whether the members have changed. An output
    /// that has left and come back meanwhile costs nothing.
    #[inline]
    pub fn index(&mut self) -> bool {
        let mut has_changed = false;
        for word in bits::members(&self.changed_words) {
            let indexed = &mut self.indexed[word];
            let members = self.members[word];
            has_changed |= *indexed != members;
            for output in bits::members(&[*indexed ^ members]).map(|bit| 64 * word + bit) {
                let places = self.order.first_place[output] as usize
                    ..self.order.first_place[output + 1] as usize;
                self.order.places[places]
                    .iter()
                    .for_each(|&place| bits::toggle(&mut self.held, place as usize));
            }
            *indexed = members;
        }
        self.changed_words.fill(0);
        has_changed
    }

    /// The members whose limit on `face` is deeper than `depth`, deepest first, each with its own
    /// depth and with the number of members that it stands for. Only about `looks` limits are
    /// looked at.
    #[inline]
    pub fn deeper_than(
        &self,
        face: usize,
        depth: u32,
        looks: usize,
    ) -> impl Iterator<Item = (usize, u32, usize)> {
        let limits = &self.order.limits[self
            .order
            .between(face, depth..self.thresholds[face].max(depth))];
        let stride = 1 + limits.len() / looks;
        let sample = limits.iter().rev().skip(stride / 2).step_by(stride);
        let members = sample.filter(|(output, _)| bits::contains(&self.members, *output as usize));
        members.map(move |&(output, depth)| (output as usize, depth, stride))
    }

    /// The depth of the deepest limit that a member had on `face` at the last [`Self::index`].
    #[inline]
    pub fn deepest(&self, face: usize) -> u32 {
        let places = self.order.between(face, 0..self.thresholds[face]);
        bits::last_within(&self.held, places).map_or(0, |place| self.order.limits[place].1)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::model::{Limit, Number, Side};

    #[test]
    fn matches_a_test_of_every_output() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut limit = |(quality, side)| Limit {
            quality,
            side,
            value: Number::scaled(random.random_range(0..90), 0),
        };
        let faces = [(0, Side::Lower), (0, Side::Upper), (1, Side::Upper)];
        let outputs: Vec<Vec<Limit>> = (0..200)
            .map(|j| faces[j % 3..].iter().copied().map(&mut limit).collect())
            .collect();
        let slabs = Slabs::new(2, &outputs.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let order = LimitOrder::new(&slabs);
        let mut sieve = Sieve::new(&order);
        for _ in 0..300 {
            let face = random.random_range(0..4);
            let [threshold, depth] =
                [0; 2].map(|_| random.random_range(0..=slabs.cuts[face / 2].len() as u32));
            sieve.set_threshold(face, threshold);
            sieve.index();
            let passes = |j: &usize| {
                slabs
                    .accepted_box(*j)
                    .iter()
                    .zip(&sieve.thresholds)
                    .all(|(depth, most)| depth <= most)
            };
            assert!(bits::members(sieve.members()).eq((0..200).filter(passes)));
            let mut deeper: Vec<_> = (0..200)
                .filter(passes)
                .map(|j| (j, slabs.accepted_box(j)[face]))
                .filter(|&(_, needed)| needed > depth)
                .collect();
            deeper.sort_by_key(|&(j, depth)| std::cmp::Reverse((depth, j)));
            assert!(
                sieve
                    .deeper_than(face, depth, usize::MAX)
                    .map(|(j, depth, _)| (j, depth))
                    .eq(deeper)
            );
            let depths = (0..200).filter(passes).map(|j| slabs.accepted_box(j)[face]);
            assert_eq!(sieve.deepest(face), depths.max().unwrap_or(0));
        }
    }
}
