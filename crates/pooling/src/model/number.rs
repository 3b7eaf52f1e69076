//! Numbers mean the decimal that was written: 0.1 is 1/10.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use super::limits::{EXPONENT, NUMBER_CHARS, SIGNIFICANT_DIGITS};
use crate::error::quoted;

pub type Rational = dashu_ratio::RBig;

/// The nearest float.
pub fn to_f64(value: &Rational) -> f64 {
    value.to_f64().value()
}

/// The greatest float that is at most `value`.
pub fn float_below(value: &Rational) -> f64 {
    let nearest = to_f64(value).min(f64::MAX);
    let is_above = Rational::try_from(nearest).is_ok_and(|exact| exact > *value);
    if is_above {
        nearest.next_down()
    } else {
        nearest
    }
}

pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Rational>) -> UBig {
    let mut common = UBig::ONE;
    for denominator in values.into_iter().map(Rational::denominator) {
        if !(&common % denominator).is_zero() {
            common *= denominator / (&common).gcd(denominator);
        }
    }
    common
}

/// `value` times `scale`, which is a multiple of its denominator.
pub fn made_whole(value: &Rational, scale: &UBig) -> IBig {
    value.numerator() * (scale / value.denominator())
}

/// Exactly. What is not finite counts as zero.
pub fn from_f64(value: f64) -> Rational {
    Rational::try_from(value).unwrap_or_default()
}

pub fn sum_of(values: impl IntoIterator<Item = impl Borrow<Rational>>) -> Rational {
    values
        .into_iter()
        .fold(Rational::ZERO, |sum, value| sum + value.borrow())
}

/// `digits` × 10^`exponent` with no trailing zero in `digits`, beside its nearest float.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Number {
    digits: i128,
    exponent: i32,
    float: f64,
}

impl Number {
    /// A float means its shortest decimal, so 0.1 is 1/10, as it is in a file.
    pub fn shortest(value: f64) -> Result<Self, String> {
        format!("{value:e}").parse()
    }

    pub const ZERO: Self = Self {
        digits: 0,
        exponent: 0,
        float: 0.0,
    };
    pub const ONE: Self = Self {
        digits: 1,
        exponent: 0,
        float: 1.0,
    };

    pub fn scaled(digits: impl Into<i128>, mut exponent: i32) -> Self {
        let mut digits = digits.into();
        if digits == 0 {
            return Self::ZERO;
        }
        while digits % 10 == 0 {
            digits /= 10;
            exponent += 1;
        }
        let float = format!("{digits}e{exponent}")
            .parse()
            .expect("an integer and an exponent make a float");
        Self {
            digits,
            exponent,
            float,
        }
    }

    pub fn float(self) -> f64 {
        self.float
    }

    /// A float that is at least this number, and equal to it if it is whole and of moderate size.
    pub fn float_above(self) -> f64 {
        let is_exact = self.exponent >= 0 && self.float.abs() < 9e15;
        if is_exact {
            self.float
        } else {
            self.float.next_up()
        }
    }

    /// The exact sum within two roundings, however its terms cancel. So its sign is exact.
    pub fn float_sum(terms: impl IntoIterator<Item = Self, IntoIter: Clone>) -> f64 {
        let terms = terms.into_iter().filter(|term| !term.is_zero());
        let exponent = terms.clone().map(|term| term.exponent).min().unwrap_or(0);
        let aligned = |term: Self| {
            term.digits
                .checked_mul(10i128.checked_pow((term.exponent - exponent) as u32)?)
        };
        let digits = terms
            .clone()
            .try_fold(0i128, |sum, term| sum.checked_add(aligned(term)?));
        // Powers of ten up to 10²² are floats.
        let power = (exponent.abs() <= 22).then(|| 10u128.pow(exponent.unsigned_abs()) as f64);
        match digits.zip(power) {
            Some((digits, power)) if exponent < 0 => digits as f64 / power,
            Some((digits, power)) => digits as f64 * power,
            None => to_f64(&Self::exact_sum(terms)),
        }
    }

    pub fn exact_sum(terms: impl IntoIterator<Item = Self>) -> Rational {
        let terms = terms.into_iter().filter(|term| !term.is_zero());
        terms
            .map(Self::exact)
            .reduce(|sum, term| sum + term)
            .unwrap_or_default()
    }

    pub fn exact(self) -> Rational {
        let places = self.exponent.unsigned_abs();
        let power = 10u64
            .checked_pow(places)
            .map_or_else(|| UBig::from(10u8).pow(places as usize), UBig::from);
        if self.exponent >= 0 {
            Rational::from(IBig::from(self.digits) * power)
        } else {
            Rational::from_parts(self.digits.into(), power)
        }
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// This many per cent, if that can be written within the limits.
    pub fn hundredth(self) -> Option<Self> {
        format!("{}e{}", self.digits, self.exponent - 2)
            .parse()
            .ok()
    }

    /// The exact sum, if it can be written within the limits.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self });
        }
        let exponent = self.exponent.min(other.exponent);
        let aligned = |n: Self| {
            n.digits
                .checked_mul(10i128.checked_pow((n.exponent - exponent) as u32)?)
        };
        format!(
            "{}e{exponent}",
            aligned(self)?.checked_add(aligned(other)?)?
        )
        .parse()
        .ok()
    }

    /// Σ weight × number. Unlike a sum of fractions, it takes no gcd until the end.
    pub fn weighted_sum<'a>(terms: impl IntoIterator<Item = (&'a IBig, Self)>) -> Rational {
        let mut by_exponent: BTreeMap<i32, IBig> = BTreeMap::new();
        for (weight, number) in terms {
            *by_exponent.entry(number.exponent).or_default() += weight * IBig::from(number.digits);
        }
        let scaled = |(exponent, sum)| Rational::from(sum) * Self::scaled(1, exponent).exact();
        let parts = by_exponent.into_iter().map(scaled);
        parts.fold(Rational::ZERO, |sum, part| sum + part)
    }

    /// The tighter of two capacities, where `None` is unlimited.
    pub fn tighter(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        a.into_iter().chain(b).min()
    }

    pub fn or_infinite(capacity: Option<Self>) -> f64 {
        capacity.map_or(f64::INFINITY, Self::float)
    }
}

impl std::ops::Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            digits: -self.digits,
            exponent: self.exponent,
            float: 0.0 - self.float,
        }
    }
}

impl Eq for Number {}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        // Rounding is monotone, so only equal floats need the decimals.
        match self.float.total_cmp(&other.float) {
            Ordering::Equal if self != other => self.exact().cmp(&other.exact()),
            order => order,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Number {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let refuse = |cause: &str| Err(format!("{} {cause}", quoted(text)));
        if text.len() > NUMBER_CHARS {
            return refuse(&format!(
                "is past the limit of {NUMBER_CHARS} characters for a number"
            ));
        }
        let plain = text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
        let (true, Ok(float)) = (plain, text.parse::<f64>()) else {
            return refuse("is not a number");
        };
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = mantissa
            .split_once('.')
            .map_or(0, |(_, fraction)| fraction.len());
        let significant = mantissa.trim_matches(['+', '-', '0', '.']);
        let count = significant.bytes().filter(u8::is_ascii_digit).count();
        if count == 0 {
            return Ok(Self::ZERO);
        }
        if count > SIGNIFICANT_DIGITS {
            return refuse(&format!(
                "is past the limit of {SIGNIFICANT_DIGITS} significant digits"
            ));
        }
        let zeros = mantissa
            .bytes()
            .rev()
            .filter(|&byte| byte != b'.')
            .take_while(|&byte| byte == b'0')
            .count();
        let exponent =
            i64::from(power.parse().unwrap_or(i32::MAX)) + zeros as i64 - decimals as i64;
        if (exponent + count as i64 - 1).abs() > EXPONENT {
            return refuse(&format!("has an exponent past the limit of ±{EXPONENT}"));
        }
        let size = significant
            .bytes()
            .filter(u8::is_ascii_digit)
            .fold(0, |sum, b| sum * 10 + i128::from(b - b'0'));
        Ok(Self {
            digits: if float < 0.0 { -size } else { size },
            exponent: exponent as i32,
            float,
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.digits < 0 { "-" } else { "" };
        let digits = self.digits.unsigned_abs().to_string();
        let places = self.exponent.unsigned_abs() as usize;
        match self.exponent {
            0..=15 => write!(f, "{sign}{digits}{}", "0".repeat(places)),
            -40..0 => {
                let padded = format!("{digits:0>width$}", width = places + 1);
                let (whole, fraction) = padded.split_at(padded.len() - places);
                write!(f, "{sign}{whole}.{fraction}")
            }
            exponent => write!(f, "{sign}{digits}e{exponent}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn means_the_decimal_written() {
        for (text, exact) in [
            ("0.1", "1/10"),
            ("-12.50", "-25/2"),
            ("1200.", "1200"),
            ("+.5E+2", "50"),
            ("-0.0", "0"),
        ] {
            assert_eq!(number(text).exact().to_string(), exact);
            assert_eq!(number(&number(text).to_string()), number(text));
        }
    }

    #[test]
    fn orders_decimals_that_share_a_float() {
        let short = number("0.3");
        let long = number("0.300000000000000000001");
        assert_eq!(short.float(), long.float());
        assert!(short < long && -long < -short);
    }

    #[test]
    fn refuses_what_is_no_number_or_past_the_limits() {
        for text in [
            "",
            "NaN",
            "inf",
            "1e101",
            "1e-101",
            "1e99999999999999",
            "0x10",
            "1 2",
            &"1".repeat(39),
        ] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }
}
