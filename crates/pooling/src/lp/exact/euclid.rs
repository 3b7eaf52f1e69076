//! The fraction behind a residue, by Euclid's algorithm stopped halfway (Wang, 1981).
//!
//! Most of its quotients show in the leading word alone. So they are found in machine integers, and applied
//! to the long numbers many at a time (Lehmer, 1938).

use dashu_base::{BitTest, DivRem};
use dashu_int::{IBig, UBig};

use super::word_pair::WordPair;

/// The leading bits that are read. Their sums with the entries of [`Steps`] still fit an `i64`.
const LEADING_BITS: usize = 61;

/// a/b ≡ `residue` with |a| ≤ `limit`, and b as small as possible.
pub fn smallest_fraction(residue: UBig, modulus: &UBig, limit: &UBig) -> (IBig, UBig) {
    if residue <= *limit {
        return (residue.into(), UBig::ONE);
    }
    let mut euclid = Euclid {
        remainders: [modulus.clone(), residue],
        factors: [UBig::ZERO, UBig::ONE],
        is_negative: false,
    };
    euclid.take_short_steps(limit);
    while euclid.remainders[1] > *limit {
        euclid.divide();
        euclid.take_short_steps(limit);
    }
    let ([_, remainder], [_, factor]) = (euclid.remainders, euclid.factors);
    match euclid.is_negative {
        true => (-IBig::from(remainder), factor),
        false => (remainder.into(), factor),
    }
}

/// Each remainder is its factor times the residue. The factors alternate in sign, so only their sizes are kept.
struct Euclid {
    remainders: [UBig; 2],
    factors: [UBig; 2],
    /// Whether the second factor is.
    is_negative: bool,
}

impl Euclid {
    /// One step, however long its quotient.
    fn divide(&mut self) {
        let (quotient, remainder) = (&self.remainders[0]).div_rem(&self.remainders[1]);
        self.remainders[0] = remainder;
        self.factors[0] += quotient * &self.factors[1];
        self.remainders.reverse();
        self.factors.reverse();
        self.is_negative = !self.is_negative;
    }

    /// Goes on for as long as the leading bits show the quotients.
    fn take_short_steps(&mut self, limit: &UBig) {
        if self.remainders[1] <= *limit {
            return;
        }
        let mut remainders = WordPair::new(&self.remainders);
        let mut factors = WordPair::new(&self.factors);
        loop {
            // With the limit's bits all dropped, no step can start from a remainder that is within it.
            let dropped = remainders.bit_len().saturating_sub(LEADING_BITS);
            let dropped = dropped.max(limit.bit_len());
            let steps = Steps::of(remainders.without_lowest(dropped));
            if steps == Steps::NONE {
                break;
            }
            remainders.multiply(steps.0);
            factors.multiply(steps.0.map(|row| row.map(i64::abs)));
            self.is_negative ^= steps.are_odd_in_number();
        }
        self.remainders = remainders.numbers();
        self.factors = factors.numbers();
    }
}

/// Several steps of Euclid's algorithm, as the matrix that takes two remainders to two later ones.
#[derive(Clone, Copy, PartialEq)]
struct Steps([[i64; 2]; 2]);

impl Steps {
    const NONE: Self = Self([[1, 0], [0, 1]]);

    /// Those that are the same for all numbers with these leading bits.
    fn of([mut larger, mut smaller]: [i64; 2]) -> Self {
        let Self([mut upper, mut lower]) = Self::NONE;
        // The dropped bits add less than 1 to each number. A column of the matrix is what 1 has become.
        while lower.iter().all(|entry| smaller + entry > 0) {
            let [quotient, other] = [0, 1].map(|k| (larger + upper[k]) / (smaller + lower[k]));
            if quotient != other {
                break;
            }
            (larger, smaller) = (smaller, larger - quotient * smaller);
            (upper, lower) = (lower, [0, 1].map(|k| upper[k] - quotient * lower[k]));
        }
        Self([upper, lower])
    }

    /// Each step turns the signs of the lower row.
    fn are_odd_in_number(self) -> bool {
        self.0[1][1] < 0
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::{SquareRoot, UnsignedAbs};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn one_step_at_a_time(residue: &UBig, modulus: &UBig, limit: &UBig) -> (IBig, UBig) {
        let (mut larger, mut smaller) = (modulus.clone(), residue.clone());
        let (mut earlier, mut factor) = (IBig::ZERO, IBig::ONE);
        while smaller > *limit {
            let next = earlier - &larger / &smaller * &factor;
            (earlier, factor) = (factor, next);
            (larger, smaller) = (smaller.clone(), larger % smaller);
        }
        (smaller * factor.signum(), factor.unsigned_abs())
    }

    /// Bytes of all zeros or all ones make large quotients, and leading bits that mislead.
    #[test]
    fn steps_taken_together_end_where_single_steps_do() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for round in 0..4_000 {
            let mut number = |bytes: usize| {
                let byte = |_| [random.random(), 0, u8::MAX][random.random_range(0..=round % 3)];
                UBig::from_le_bytes(&Vec::from_iter((0..bytes).map(byte)))
            };
            let modulus = number(1 + round % 80) + 2u8;
            let residue = number(1 + round % 97) % &modulus;
            let limit = (&modulus >> 1).sqrt();
            let expected = one_step_at_a_time(&residue, &modulus, &limit);
            assert_eq!(smallest_fraction(residue, &modulus, &limit), expected);
        }
    }
}
