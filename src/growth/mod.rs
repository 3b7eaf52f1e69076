//! Polynomial or exponential, and of what degree? docs/growth.md states the rules.
//!
//! `sample` turns runs into one value per size, `fit` fits the laws of `law` to them, and `contest`
//! and `beyond` choose among the laws. `spread` gives intervals, and `forecast` tests the winner.

mod beyond;
mod caveat;
mod contest;
mod curve;
mod estimate;
mod fit;
mod forecast;
mod judge;
mod law;
mod least_squares;
mod noise;
mod result;
mod sample;
mod spread;
mod starts;
pub mod statistics;
#[cfg(feature = "reports")]
pub mod summaries;
#[cfg(test)]
mod tests;
mod verdict;
mod wording;

use crate::error::{Error, Result};
pub use caveat::Caveat;
pub use estimate::Estimate;
pub use forecast::Forecast;
pub use judge::analyse;
pub use result::Growth;
pub use sample::by_size;
#[cfg(feature = "reports")]
pub use sample::{Sample, usable};
pub use verdict::Verdict;
#[cfg(feature = "reports")]
pub use wording::letter;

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
