//! The fraction behind a residue, by Euclid's algorithm stopped halfway (Wang, 1981).
//!
//! Most of its quotients show in the leading word alone. So they are found in machine integers, and applied
//! to the long numbers many at a time (Lehmer, 1938).

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The leading bits that are read. Their sums with the entries of [`Steps`] still fit an `i64`.
const LEADING_BITS: usize = 61;

/// a/b ≡ `residue` with |a| ≤ `limit`, and b as small as possible.
pub fn smallest_fraction(residue: UBig, modulus: &UBig, limit: &UBig) -> (IBig, UBig) {
    if residue <= *limit {
        return (residue.into(), UBig::ONE);
    }
    let limit = IBig::from(limit.clone());
    // Each remainder is its factor times the residue.
    let mut remainders = [IBig::from(modulus.clone()), IBig::from(residue)];
    let mut factors = [IBig::ZERO, IBig::ONE];
    while remainders[1] > limit {
        // With the limit's bits all dropped, no step can start from a remainder that is within it.
        let dropped = remainders[0].bit_len().saturating_sub(LEADING_BITS);
        let dropped = dropped.max(limit.bit_len());
        let leading = |own: &IBig| i64::try_from(own >> dropped).expect("it has 61 bits at most");
        let steps = Steps::of(remainders.each_ref().map(leading));
        if steps == Steps::NONE {
            let (quotient, remainder) = (&remainders[0]).div_rem(&remainders[1]);
            remainders[0] = remainder;
            factors[0] -= quotient * &factors[1];
            remainders.reverse();
            factors.reverse();
        } else {
            remainders = steps.applied_to(&remainders);
            factors = steps.applied_to(&factors);
        }
    }
    let ([_, remainder], [_, factor]) = (remainders, factors);
    (remainder * factor.signum(), factor.unsigned_abs())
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

    fn applied_to(self, [first, second]: &[IBig; 2]) -> [IBig; 2] {
        self.0.map(|[a, b]| first * a + second * b)
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::SquareRoot;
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
