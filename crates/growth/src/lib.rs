//! Decides from measurements how a program's cost grows with the size of its input.
//!
//! Give it sizes with times, counts or any other positive values. It fits polynomial and exponential
//! laws, and names one only if that clearly beats the others, given the noise. Otherwise the verdict
//! is [`Verdict::Inconclusive`], with what would settle it. Each estimate has a 95% interval.
//!
//! ```
//! use poolbench_growth::{Verdict, fit_growth};
//!
//! let comparisons = (3..12).map(|k| 2f64.powi(k)).map(|n| (n, n * (n - 1.0) / 2.0));
//! let growth = fit_growth(comparisons)?;
//! assert_eq!(growth.verdict, Verdict::Polynomial);
//! assert!((growth.degree.unwrap().value - 2.0).abs() < 0.05);
//! println!("{growth}; at a million, {}", growth.predict(1e6).unwrap());
//! # Ok::<(), poolbench_growth::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | judge (size, value) pairs | [`fit_growth`], [`fit_growth_with_timeouts`] |
//! | judge runs whose time limit is known | [`Sample`], [`analyse`] |
//! | judge counts too large for a float | [`Scale`], [`analyse_on`] |
//! | name the law, or check against one | [`Growth::named_laws`], [`Growth::at_most`] |
//! | look ahead | [`Growth::predict`], [`Growth::size_at`] |
//! | plot or tabulate the runs | [`usable`], [`summaries`], [`statistics`] |
//!
//! A verdict describes the sizes measured, and is no proof. poolbench's docs/growth.md states the rules.

// `sample` turns runs into one value per size, `fit` fits the laws of `law` to them, and `contest`
// and `beyond` choose among the laws. `spread` gives intervals, and `forecast` tests the winner.

#![forbid(unsafe_code)]

mod beyond;
mod caveat;
mod ceiling;
mod contest;
mod crowding;
mod curve;
mod estimate;
mod fit;
mod forecast;
mod judge;
mod law;
mod least_squares;
mod named_law;
mod noise;
mod result;
mod sample;
mod spread;
mod starts;
pub mod statistics;
pub mod summaries;
#[cfg(test)]
mod tests;
mod verdict;
mod wording;

pub use caveat::Caveat;
pub use ceiling::{Ceiling, Compliance, UnknownLaw};
pub use estimate::Estimate;
pub use forecast::Forecast;
pub use judge::{analyse, analyse_on};
pub use named_law::NamedLaw;
pub use result::Growth;
pub use sample::{Sample, Scale, by_size, usable};
pub use verdict::Verdict;
pub use wording::letter;

/// A measurement whose size or value is not positive and finite.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(
    "measurement {index}: the size {size}{} must be positive and finite",
    value.map_or(String::new(), |value| format!(" and the value {value}"))
)]
pub struct Error {
    index: usize,
    size: f64,
    value: Option<f64>,
}

/// Judges measurements, given as (size, value) in any order. Values of one size count as
/// independent instances. Sizes and values must be positive and finite.
pub fn fit_growth(measurements: impl IntoIterator<Item = (f64, f64)>) -> Result<Growth, Error> {
    let finished = |(size, value)| (size, Some(value));
    fit_growth_with_timeouts(measurements.into_iter().map(finished))
}

/// Like [`fit_growth`], with `None` for a run that did not finish. Sizes at which most runs
/// finished are used, without the bias of dropping the slow ones.
pub fn fit_growth_with_timeouts(
    measurements: impl IntoIterator<Item = (f64, Option<f64>)>,
) -> Result<Growth, Error> {
    Ok(analyse(&checked_samples(measurements)?))
}

/// [`by_size`], for measurements that may not be positive and finite.
pub fn checked_samples(
    measurements: impl IntoIterator<Item = (f64, Option<f64>)>,
) -> Result<Vec<Sample>, Error> {
    let measurements: Vec<(f64, Option<f64>)> = measurements.into_iter().collect();
    let is_usable = |number: f64| number > 0.0 && number.is_finite();
    for (index, &(size, value)) in measurements.iter().enumerate() {
        if !is_usable(size) || !value.is_none_or(is_usable) {
            return Err(Error { index, size, value });
        }
    }
    Ok(by_size(measurements))
}
