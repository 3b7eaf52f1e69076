//! A vertex's active set: the constraints that are tight at it, as a fixed number of words so that
//! the usual case is one register.

use std::ops::{BitAnd, BitOr};

/// Room for the simplex's facets and two sides of every quality at the dimension limits.
pub const MOST_WORDS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mask<const W: usize>([u64; W]);

impl<const W: usize> Mask<W> {
    pub const EMPTY: Self = Self([0; W]);

    pub fn of(bits: impl IntoIterator<Item = usize>) -> Self {
        let mut mask = Self::EMPTY;
        bits.into_iter()
            .for_each(|bit| mask.0[bit / 64] |= 1 << (bit % 64));
        mask
    }

    /// The lowest bit that is not set, alone.
    pub fn first_absent(&self) -> Option<Self> {
        let word = self.0.iter().position(|&word| word != u64::MAX)?;
        Some(Self::of(
            [64 * word + self.0[word].trailing_ones() as usize],
        ))
    }

    pub fn count(&self) -> usize {
        self.0
            .iter()
            .filter(|&&word| word != 0)
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .all(|(word, other)| other & !word == 0)
    }

    /// Whether `other` lacks at most one of these bits. Cheaper than counting.
    pub fn nearly_within(&self, other: &Self) -> bool {
        let mut several = 0;
        let mut words = 0;
        for (word, other) in self.0.iter().zip(&other.0) {
            let missing = word & !other;
            several |= missing & missing.wrapping_sub(1);
            words += u32::from(missing != 0);
        }
        several == 0 && words <= 1
    }
}

impl<const W: usize> BitAnd for Mask<W> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const W: usize> BitOr for Mask<W> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}
