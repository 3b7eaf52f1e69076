//! The fields of a record, as the grammar in docs/certificates.md defines them.

use std::collections::BTreeMap;

use dashu_int::UBig;

use crate::error::quoted;
use crate::model::Rational;

/// Floats reach 1e±324, and this leaves room for other writers.
const LARGEST_EXPONENT: usize = 1_000;

/// The `key=number` fields of one line. No key has a position with a leading zero.
pub(super) type Pairs = BTreeMap<String, Rational>;

/// No number of a pair is negative: each is an amount or a multiplier. The values of a key that
/// appears twice add up.
pub(super) fn pairs(words: &[&str]) -> Result<Pairs, String> {
    let mut sums = Pairs::new();
    for word in words {
        let (key, value) = word
            .split_once('=')
            .ok_or_else(|| format!("expected key=number, found {}", quoted(word)))?;
        let value = number(value)?;
        if value < Rational::ZERO {
            return Err(format!("{} is negative", quoted(word)));
        }
        *sums.entry(without_leading_zeros(key)).or_default() += value;
    }
    Ok(sums)
}

pub(super) fn without_leading_zeros(key: &str) -> String {
    let mut parts = key.split(':');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        plain.push(':');
        plain += if is_digits(part) && part.contains(|digit| digit != '0') {
            part.trim_start_matches('0')
        } else {
            part
        };
    }
    plain
}

/// The index of a position from 1 to `count`.
pub(super) fn position(text: &str, count: usize) -> Result<usize, String> {
    match text.parse::<usize>() {
        Ok(place) if is_digits(text) && (1..=count).contains(&place) => Ok(place - 1),
        _ => Err(format!(
            "{} is not a position from 1 to {count}",
            quoted(text)
        )),
    }
}

/// A fraction or a decimal, of any length.
pub(super) fn number(text: &str) -> Result<Rational, String> {
    let size = text.strip_prefix(['+', '-']).unwrap_or(text);
    let size = match size.split_once('/') {
        Some((numerator, denominator)) => fraction(numerator, denominator),
        None => decimal(size),
    };
    let size = size.ok_or_else(|| format!("{} is not a number", quoted(text)))?;
    Ok(if text.starts_with('-') { -size } else { size })
}

fn fraction(numerator: &str, denominator: &str) -> Option<Rational> {
    let denominator = whole(denominator).filter(|number| !number.is_zero())?;
    Some(Rational::from_parts(whole(numerator)?.into(), denominator))
}

fn decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole(&format!("{units}{decimals}"))?;
    let exponent: isize = exponent.parse().ok()?;
    if exponent.unsigned_abs() > LARGEST_EXPONENT {
        return None;
    }
    let exponent = exponent - decimals.len() as isize;
    let power = UBig::from(10u8).pow(exponent.unsigned_abs());
    Some(if exponent < 0 {
        Rational::from_parts(digits.into(), power)
    } else {
        Rational::from(digits * power)
    })
}

fn whole(text: &str) -> Option<UBig> {
    text.parse().ok().filter(|_| is_digits(text))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
