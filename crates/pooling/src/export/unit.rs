//! Solvers let a row miss by about 1e-6, and drop coefficients below about 1e-9, whatever the row
//! measures. So each row of a quality is written in a unit of its own.

use crate::model::{Number, Rational, to_f64};

/// A difference this many orders of magnitude below the greatest is likely rounding noise. Following
/// it further would only make the greatest too large.
const WIDEST_SPAN: f64 = 8.0;

/// A power of ten, so that the digits stay as they were typed.
pub struct Unit(Number);

impl Unit {
    /// The unit that puts the least and the greatest of the `differences` evenly about 1.
    pub fn of(differences: &[Rational]) -> Self {
        let orders = differences
            .iter()
            .filter(|difference| !difference.is_zero())
            .map(|difference| to_f64(difference).abs().log10());
        let Some(greatest) = orders.clone().reduce(f64::max) else {
            return Self(Number::ONE);
        };
        let least = orders.fold(greatest, f64::min).max(greatest - WIDEST_SPAN);
        Self(Number::scaled(1, ((least + greatest) / 2.0).floor() as i32))
    }

    pub fn size(&self) -> Number {
        self.0
    }

    pub fn exact_count(&self, value: &Rational) -> Rational {
        value / self.0.exact()
    }

    /// `value` in this unit, rounded once.
    pub fn count(&self, value: &Rational) -> f64 {
        to_f64(&self.exact_count(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_come_out_near_one() {
        for (differences, counts) in [
            (["5e-10", "-1.5e-9"], [5.0, -15.0]),
            (["3e12", "0"], [3.0, 0.0]),
            (["-0.002", "2000"], [-0.002, 2000.0]),
            (["1e-14", "2"], [1e-10, 2e4]),
            (["0", "0"], [0.0, 0.0]),
        ] {
            let differences = differences.map(|text| text.parse::<Number>().unwrap().exact());
            let unit = Unit::of(&differences);
            assert_eq!(differences.map(|value| unit.count(&value)), counts);
        }
    }
}
