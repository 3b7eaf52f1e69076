//! Arithmetic modulo a machine word, and long numbers as digits to that base.

use dashu_base::{BitTest, DivRemAssign};
use dashu_int::IBig;

use crate::lp::sparse::Field;

const BITS: u32 = 61;

/// Arithmetic modulo 2⁶¹ − `offset`. The modulus need not be prime, as long as the pivots have
/// inverses.
#[derive(Clone, Copy, Debug, Default)]
pub struct Residues {
    pub offset: u64,
}

impl Residues {
    pub fn modulus(&self) -> u64 {
        (1 << BITS) - self.offset
    }

    pub fn of(&self, value: i128) -> u64 {
        value.rem_euclid(self.modulus().into()) as u64
    }

    /// The digits of `value` to the base of the modulus, lowest first. Each has the sign of `value`.
    pub fn digits(&self, value: &IBig) -> impl Iterator<Item = i64> {
        let base = self.modulus();
        let mut rest = value.clone();
        std::iter::from_fn(move || {
            if rest.is_zero() {
                return None;
            }
            Some(rest.div_rem_assign(base as i64))
        })
    }

    /// No fewer than the [`Self::digits`], since the base exceeds 2⁶⁰.
    pub fn most_digits(&self, value: &IBig) -> usize {
        value.bit_len() / (BITS as usize - 1) + 1
    }

    /// `[low, high]` with `value` = low + high × modulus, found without a division. If `value` is the product
    /// of two digits, both are far below 2⁹⁶, so that billions of them can be summed.
    pub fn parted(&self, value: i128) -> [i128; 2] {
        let high = (value >> BITS) as i64;
        let low = value & ((1 << BITS) - 1);
        [
            low + i128::from(high) * i128::from(self.offset),
            high.into(),
        ]
    }
}

impl Field for Residues {
    type Value = u64;

    fn one(&self) -> u64 {
        1
    }

    fn sum(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.modulus()))
    }

    fn product(&self, a: u64, b: u64) -> u64 {
        // 2⁶¹ ≡ offset, so the high bits fold into the low ones. Twice leaves less than two moduli.
        let fold =
            |value: u128| (value >> BITS) * u128::from(self.offset) + (value & ((1 << BITS) - 1));
        let folded = fold(fold(u128::from(a) * u128::from(b))) as u64;
        folded.min(folded.wrapping_sub(self.modulus()))
    }

    fn less_product(&self, from: u64, a: u64, b: u64) -> u64 {
        let difference = from.wrapping_sub(self.product(a, b));
        difference.min(difference.wrapping_add(self.modulus()))
    }

    fn inverse(&self, value: u64) -> Option<u64> {
        let mut remainders = [self.modulus() as i64, value as i64];
        let mut factors = [0i64, 1];
        while remainders[1] != 0 {
            let quotient = remainders[0] / remainders[1];
            remainders = [remainders[1], remainders[0] % remainders[1]];
            factors = [factors[1], factors[0] - quotient * factors[1]];
        }
        (remainders[0] == 1).then(|| factors[0].rem_euclid(self.modulus() as i64) as u64)
    }

    fn magnitude(&self, value: u64) -> f64 {
        f64::from(u8::from(value != 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIELD: Residues = Residues { offset: 1 << 22 };

    #[test]
    fn digits_have_the_sign_of_their_number() {
        let base = IBig::from(FIELD.modulus());
        let number: IBig = 7 * &base * &base + 5;
        assert_eq!(Vec::from_iter(FIELD.digits(&number)), [5, 0, 7]);
        assert_eq!(Vec::from_iter(FIELD.digits(&-number)), [-5, 0, -7]);
        assert_eq!(FIELD.digits(&IBig::ZERO).count(), 0);
    }

    #[test]
    fn the_largest_products_are_parted_into_small_halves() {
        let base = i128::from(FIELD.modulus());
        for product in [(base - 1).pow(2), -(base - 1).pow(2), -1] {
            let [low, high] = FIELD.parted(product);
            assert_eq!(low + high * base, product);
            assert!(low.abs() < 1 << 96 && high.abs() < 1 << 96);
        }
    }
}
