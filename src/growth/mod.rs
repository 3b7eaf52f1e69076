//! Polynomial or exponential, and of what degree? docs/growth.md states the rules.
//!
//! `sample` turns runs into one value per size, `fit` fits the laws of `law` to them, and `contest`
//! and `beyond` choose among the laws. `spread` gives intervals, and `forecast` tests the winner.

mod beyond;
mod contest;
mod curve;
mod estimate;
mod fit;
mod forecast;
mod judge;
mod law;
mod least_squares;
mod noise;
mod sample;
mod spread;
mod starts;
pub mod statistics;
#[cfg(test)]
mod tests;
mod wording;

use std::fmt;

use serde::Serialize;

use crate::error::{Error, Result};
pub use estimate::Estimate;
pub use forecast::Forecast;
pub use judge::analyse;
pub use sample::{Sample, by_size, local_degrees, usable};
use spread::Spread;
pub use wording::letter;

/// The kind of growth that measurements show, over the sizes measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// A polynomial fits, and no law with a substantial exponential factor does.
    Polynomial,
    /// a·nᵈ·bⁿ fits, and no polynomial does.
    Exponential,
    /// The measure stays level.
    Constant,
    /// [`Growth::note`] says why, and what would settle it.
    Inconclusive,
    /// Above every polynomial and below every bⁿ, like 2^√n or n^(log n).
    Subexponential,
    /// Above every bⁿ, like n! or 2^(n²).
    Superexponential,
}

impl Verdict {
    /// Whether it names a law by which the values rise.
    pub(crate) fn is_growth(self) -> bool {
        !matches!(self, Self::Constant | Self::Inconclusive)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// How a measure grows with size. It displays as a phrase such as `polynomial, degree 2.00 [1.95,
/// 2.05]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Growth {
    /// The law that the measurements single out, if any.
    pub verdict: Verdict,
    /// Why the verdict is inconclusive and what would settle it, or a warning. Empty otherwise.
    pub note: &'static str,
    /// The degree of the best polynomial, whatever the verdict.
    pub degree: Option<Estimate>,
    /// The base b of the best law a·nᵈ·bⁿ, whatever the verdict.
    pub base: Option<Estimate>,
    /// The degree d of that law's polynomial factor.
    pub factor_degree: Option<Estimate>,
    /// The γ of the best law a·nᵈ·exp(k·n^γ), if the verdict is sub- or superexponential.
    pub power: Option<Estimate>,
    /// The sizes fitted.
    pub sizes: Vec<f64>,
    /// Whether the smaller sizes foretold the larger ones, by the verdict's law or else by the law
    /// that fits best. `None` with fewer than five sizes.
    pub forecast: Option<Forecast>,
    pub(crate) censored: usize,
    /// The law that the verdict names. With no verdict: the usual two, the better fit first.
    laws: Vec<Spread>,
}

impl Growth {
    /// The value at `size` of the law that the verdict names. `None` if it names none.
    pub fn predicted(&self, size: f64) -> Option<f64> {
        self.named_curve().map(|curve| curve.log_at(size).exp())
    }

    /// What a measurement at `size` would give, made like those fitted. If the verdict is
    /// inconclusive, the interval spans both the polynomial and the exponential law. `None` if too
    /// few sizes were measured, or if the values fall.
    ///
    /// ```
    /// let doubling = (8..=20).map(|n| (f64::from(n), 2f64.powi(n)));
    /// let at_30 = poolbench::fit_growth(doubling)?.predict(30.0).unwrap();
    /// assert_eq!(at_30.to_string(), "1.07e9 [1.07e9, 1.07e9]");
    /// # Ok::<(), poolbench::Error>(())
    /// ```
    pub fn predict(&self, size: f64) -> Option<Estimate> {
        let is_valid = size > 0.0 && size.is_finite();
        let logs = self
            .log_at(size)
            .filter(|logs| is_valid && !logs.value.is_nan());
        logs.map(Estimate::exponentiated)
    }

    /// The size at which the verdict's law reaches `value`, such as 3,600 seconds. `None` if it
    /// names no growth, or if the smallest size fitted is past `value` already.
    pub fn size_at(&self, value: f64) -> Option<Estimate> {
        let law = self.laws.first().filter(|_| self.verdict.is_growth())?;
        let sizes = (*self.sizes.first()?, *self.sizes.last()?);
        let size_by = |end: fn(Estimate) -> f64| {
            forecast::first_size_at(value.ln(), sizes, |size| end(law.log_at(size)))
        };
        let size = size_by(|own| own.value);
        let ends = [size_by(|own| own.high), size_by(|own| own.low)];
        (size > sizes.0 && size.is_finite()).then(|| Estimate::amount(size, ends))
    }

    /// The step in size over which an exponential verdict's factor bⁿ doubles.
    pub fn doubling(&self) -> Option<Estimate> {
        let base = self.base.filter(|_| self.verdict == Verdict::Exponential)?;
        Some(base.map(|base| 1.0 / base.log2()))
    }

    pub(crate) fn is_falling(&self) -> bool {
        self.note == contest::FALLING
    }

    fn named_curve(&self) -> Option<&curve::Curve> {
        let law = self.laws.first()?;
        (self.verdict != Verdict::Inconclusive).then_some(&law.best)
    }

    fn log_at(&self, size: f64) -> Option<Estimate> {
        let spanning = |mut first: Estimate, other: Estimate| {
            first.low = first.low.min(other.low);
            first.high = first.high.max(other.high);
            first
        };
        self.laws
            .iter()
            .map(|law| law.log_at(size))
            .reduce(spanning)
    }
}

/// Judges measurements, given as (size, value) in any order. Values of one size count as
/// independent instances. Sizes and values must be positive and finite.
///
/// ```
/// let cubic = [4.0, 8.0, 16.0, 32.0, 64.0, 128.0].map(|n: f64| (n, n.powi(3)));
/// let growth = poolbench::fit_growth(cubic)?;
/// assert_eq!(growth.to_string(), "polynomial, degree 3.00 [3.00, 3.00]");
/// # Ok::<(), poolbench::Error>(())
/// ```
pub fn fit_growth(measurements: impl IntoIterator<Item = (f64, f64)>) -> Result<Growth, Error> {
    let finished = |(size, value)| (size, Some(value));
    fit_growth_with_timeouts(measurements.into_iter().map(finished))
}

/// Like [`fit_growth`], with `None` for a run that did not finish. Sizes at which most runs
/// finished are used, without the bias of dropping the slow ones.
pub fn fit_growth_with_timeouts(
    measurements: impl IntoIterator<Item = (f64, Option<f64>)>,
) -> Result<Growth, Error> {
    let measurements: Vec<(f64, Option<f64>)> = measurements.into_iter().collect();
    let is_usable = |number: f64| number > 0.0 && number.is_finite();
    for (index, &(size, value)) in measurements.iter().enumerate() {
        if !is_usable(size) || !value.is_none_or(is_usable) {
            let and_value = value.map_or(String::new(), |value| format!(" and the value {value}"));
            let cause = format!("the size {size}{and_value} must be positive and finite");
            return Err(Error::at(format!("measurement {index}"), cause));
        }
    }
    Ok(analyse(&by_size(measurements)))
}
