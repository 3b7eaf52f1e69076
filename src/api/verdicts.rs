//! Growth verdicts with this library's [`Error`], so that a program has one error type.

use growth::Growth;
use pooling::Error;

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
    growth::fit_growth(measurements).map_err(invalid)
}

/// Like [`fit_growth`], with `None` for a run that did not finish. Sizes at which most runs
/// finished are used, without the bias of dropping the slow ones.
pub fn fit_growth_with_timeouts(
    measurements: impl IntoIterator<Item = (f64, Option<f64>)>,
) -> Result<Growth, Error> {
    growth::fit_growth_with_timeouts(measurements).map_err(invalid)
}

fn invalid(error: growth::Error) -> Error {
    Error::Invalid(error.to_string())
}
