//! A vector of fractions from its lowest digits to some base.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::euclid::smallest_fraction;
use crate::deadline::{Deadline, TimedOut};

/// Fractions are looked for with this many bits to spare. Too few digits then mostly show at the first entry.
const SPARE_BITS: usize = 4;

/// A vector of fractions over one positive denominator.
#[derive(Clone, Debug)]
pub struct Fractions {
    pub numerators: Vec<IBig>,
    pub denominator: IBig,
}

/// A vector modulo a power of the base.
struct Expansion<'a> {
    /// By place, lowest first: that digit of each entry.
    places: &'a [Vec<u64>],
    base: u64,
    modulus: UBig,
}

impl<'a> Expansion<'a> {
    fn new(places: &'a [Vec<u64>], base: u64) -> Self {
        let modulus = UBig::from(base).pow(places.len());
        Self {
            places,
            base,
            modulus,
        }
    }

    fn entry_times(&self, entry: usize, factor: &UBig) -> UBig {
        let digits = self.places.iter().map(|place| place[entry]);
        let residue = digits.rfold(UBig::ZERO, |higher, digit| higher * self.base + digit);
        residue * factor % &self.modulus
    }

    /// The whole number within ±`limit` that has the residue of [`Self::entry_times`], if there is one.
    fn whole(&self, entry: usize, factor: &UBig, limit: &UBig) -> Option<IBig> {
        let above = self.entry_times(entry, factor);
        if above <= *limit {
            return Some(above.into());
        }
        let below = &self.modulus - above;
        (below <= *limit).then(|| -IBig::from(below))
    }
}

/// The fractions whose lowest digits are those in `places`, if there are enough to show them. With too few, the
/// result can also be wrong, so the caller checks it.
pub fn reconstructed(
    places: &[Vec<u64>],
    base: u64,
    deadline: Deadline,
) -> Result<Option<Fractions>, TimedOut> {
    let all = Expansion::new(places, base);
    let lower_half = Expansion::new(&places[..=places.len() / 2], base);
    let limit = UBig::ONE << (all.modulus.bit_len() / 2 - SPARE_BITS);
    let mut denominator = UBig::ONE;
    let mut numerators: Vec<IBig> = Vec::with_capacity(places[0].len());
    for entry in 0..places[0].len() {
        deadline.check()?;
        // The entries mostly share their denominator, and a numerator alone needs only half the digits.
        if let Some(numerator) = lower_half.whole(entry, &denominator, &limit) {
            numerators.push(numerator);
            continue;
        }
        let residue = all.entry_times(entry, &denominator);
        let (numerator, extra) = smallest_fraction(residue, &all.modulus, &limit);
        denominator *= &extra;
        if denominator > limit {
            return Ok(None);
        }
        numerators.iter_mut().for_each(|earlier| *earlier *= &extra);
        numerators.push(numerator);
    }
    Ok(Some(Fractions {
        numerators,
        denominator: denominator.into(),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// To the base 10⁹, 1/3 ends in 666,666,667, −2/3 is all sixes, −5 ends in 999,999,995, and 1/7 repeats
    /// 142857 backwards. Each can be checked by multiplying out.
    #[test]
    fn fractions_show_once_there_are_enough_digits() {
        const BASE: u64 = 1_000_000_000;
        let places = [
            vec![666_666_667, 666_666_666, 999_999_995, 142_857_143],
            vec![666_666_666, 666_666_666, 999_999_999, 857_142_857],
        ];
        let found = reconstructed(&places, BASE, Deadline::NEVER).unwrap();
        let found = found.unwrap();
        assert_eq!(found.numerators, [7, -14, -105, 3].map(IBig::from));
        assert_eq!(found.denominator, 21.into());

        // 1/9,999 is −(1 + 10⁴ + 10⁸ + …), and one digit leaves room only for denominators up to 2¹¹.
        let too_few = [vec![BASE - 100_010_001]];
        let found = reconstructed(&too_few, BASE, Deadline::NEVER).unwrap();
        assert!(found.is_none());
    }
}
