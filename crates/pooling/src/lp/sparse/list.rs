//! A list of places, chosen by a test that no branch predictor could foresee.

/// Zeros come in runs, which are passed over so many at a time.
pub const RUN: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct List {
    /// Beyond `len` it holds leftovers.
    room: Vec<u32>,
    len: usize,
}

impl List {
    /// Becomes those of `places`, at `most` so many, that pass. Each is written, and only those are kept.
    #[inline]
    pub fn select(
        &mut self,
        most: usize,
        places: impl Iterator<Item = u32>,
        passes: impl Fn(usize) -> bool,
    ) {
        let (room, mut len) = (self.room_for(most), 0);
        for place in places {
            room[len] = place;
            len += usize::from(passes(place as usize));
        }
        self.len = len;
    }

    /// Becomes the places at which the first of `vectors` is larger than `least`.
    #[inline]
    pub fn select_large<const N: usize>(&mut self, vectors: &[[f64; N]], least: f64) {
        let (room, mut len) = (self.room_for(vectors.len()), 0);
        let mut look_at = |run: &[[f64; N]], start: usize| {
            for (place, values) in run.iter().enumerate() {
                room[len] = (start + place) as u32;
                len += usize::from(values[0].abs() > least);
            }
        };
        let (runs, rest) = vectors.as_chunks::<RUN>();
        for (index, run) in runs.iter().enumerate() {
            // The union of their bits, without the sign, is at least the largest of them.
            let union = run
                .iter()
                .fold(0, |union, values| union | values[0].to_bits());
            if union << 1 > least.to_bits() << 1 {
                look_at(run, RUN * index);
            }
        }
        look_at(rest, RUN * runs.len());
        self.len = len;
    }

    fn room_for(&mut self, most: usize) -> &mut [u32] {
        if self.room.len() < most {
            self.room.resize(most, 0);
        }
        &mut self.room
    }
}

impl std::ops::Deref for List {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.room[..self.len]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn selecting_by_runs_agrees_with_a_plain_filter() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut list = List::default();
        for size in (0..100).rev() {
            let rare = [1e-14f64, 1.1e-14, -2e-14, 9e-15, -0.0, 1.0, -1e300];
            let value = |_| [*rare.get(random.random_range(0..60)).unwrap_or(&0.0), 1.0];
            let vectors = Vec::from_iter((0..size).map(value));
            let passes = |place: usize| vectors[place][0].abs() > 1e-14;
            let expected = Vec::from_iter((0..size).filter(|&place| passes(place as usize)));
            list.select_large(&vectors, 1e-14);
            assert_eq!(*list, expected);
            list.select(size as usize, 0..size, passes);
            assert_eq!(*list, expected);
        }
    }
}
