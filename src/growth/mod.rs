//! Polynomial or exponential, and of what degree? docs/growth.md states the rules.

mod curve;
mod fit;
pub mod statistics;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::error::{Error, Result};
use curve::Curve;
use fit::{Fit, Logs};
use statistics::{figure, mean, scatter, t_95};

/// The instances of one size.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub size: f64,
    /// One positive value per instance that finished.
    pub values: Vec<f64>,
    /// The instances that timed out or were skipped.
    pub censored: usize,
    /// If the measure is time and a run timed out: the limit that it passed.
    pub at_least: Option<f64>,
}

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
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// A degree or a base, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The best fit.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

impl Estimate {
    fn around(value: f64, reach: f64) -> Self {
        Self {
            value,
            low: value - reach,
            high: value + reach,
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let shown = |value: f64| match value.abs() < 1e3 {
            // Adding zero turns −0 into 0.
            true => format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0),
            false => figure(value),
        };
        write!(
            f,
            "{} [{}, {}]",
            shown(self.value),
            shown(self.low),
            shown(self.high)
        )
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
    /// The sizes fitted.
    pub sizes: Vec<f64>,
    pub(crate) censored: usize,
    /// The curve that the verdict names.
    curve: Option<Curve>,
}

impl Growth {
    /// The value at `size` of the law that the verdict names. `None` if it names none.
    pub fn predicted(&self, size: f64) -> Option<f64> {
        self.curve.map(|curve| curve.log_at(size).exp())
    }

    /// The best exponential law, as in `n^3.0·1.20ⁿ`.
    pub(crate) fn exponential_law(&self) -> Option<String> {
        let factor = match self.factor_degree?.value {
            degree if degree < 0.05 => String::new(),
            degree => format!("n^{degree:.1}·"),
        };
        Some(format!("{factor}{:.2}ⁿ", self.base?.value))
    }

    /// The verdict in a few words, with no interval.
    pub(crate) fn brief(&self) -> String {
        let estimate = match self.verdict {
            Verdict::Polynomial => self
                .degree
                .map(|degree| format!("degree {:.2}", degree.value)),
            Verdict::Exponential => self.exponential_law(),
            _ => None,
        };
        let reason = self
            .note
            .split(':')
            .next()
            .filter(|reason| !reason.is_empty());
        let parts = [
            Some(self.verdict.to_string()),
            estimate,
            reason.map(String::from),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// What follows the verdict's word: its estimates, and the note.
    pub(crate) fn details(&self) -> String {
        let mut parts = Vec::new();
        match (self.verdict, self.degree, self.base.zip(self.factor_degree)) {
            (Verdict::Polynomial, Some(degree), _) => parts.push(format!("degree {degree}")),
            (Verdict::Exponential, _, Some((base, factor))) if factor.value == 0.0 => {
                parts.push(format!("base {base}, no polynomial factor"));
            }
            (Verdict::Exponential, _, Some((base, factor))) => {
                parts.push(format!("base {base}, times a factor of degree {factor}"));
            }
            _ => {}
        }
        parts.extend((!self.note.is_empty()).then(|| self.note.into()));
        parts.join("; ")
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.details() {
            details if details.is_empty() => write!(f, "{}", self.verdict),
            details => write!(f, "{}, {details}", self.verdict),
        }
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
    let measurements: Vec<(f64, f64)> = measurements.into_iter().collect();
    let usable = |number: f64| number > 0.0 && number.is_finite();
    for (index, &(size, value)) in measurements.iter().enumerate() {
        if !usable(size) || !usable(value) {
            let cause =
                format!("the size {size} and the value {value} must be positive and finite");
            return Err(Error::at(format!("measurement {index}"), cause));
        }
    }
    Ok(analyse(&by_size(measurements)))
}

/// Groups (size, value) pairs whose sizes are positive.
pub fn by_size(measurements: impl IntoIterator<Item = (f64, f64)>) -> Vec<Sample> {
    // The bits of positive floats are ordered as the floats are.
    let mut samples: BTreeMap<u64, Sample> = BTreeMap::new();
    for (size, value) in measurements {
        let sample = samples.entry(size.to_bits()).or_default();
        sample.size = size;
        sample.values.push(value);
    }
    samples.into_values().collect()
}

/// `samples` are in increasing order of size.
pub fn analyse(samples: &[Sample]) -> Growth {
    let all = usable_logs(samples);
    let mut growth = Growth {
        verdict: Verdict::Inconclusive,
        note: fit::TOO_FEW_SIZES,
        degree: None,
        base: None,
        factor_degree: None,
        sizes: all.iter().map(|logs| logs.size).collect(),
        censored: samples.iter().map(|sample| sample.censored).sum(),
        curve: None,
    };
    if all.len() < 3 {
        return growth;
    }
    let mut fit = Fit::new(&all);
    let flat = fit.flat();
    // Growth is about large sizes: the smallest go, up to half of all, while no law fits.
    let fewest_sizes = all.len().div_ceil(2).max(6);
    while flat.is_none() && fit.is_poor() && fit.data.len() > fewest_sizes {
        let dropped = 1 + fit.data.len() / 50;
        fit = Fit::new(&fit.data[dropped..]);
    }
    let degree = flat.unwrap_or_else(|| fit.degree());
    let (base, factor_degree) = fit.base_and_factor();
    growth.sizes = fit.data.iter().map(|logs| logs.size).collect();
    growth.degree = Some(degree);
    growth.base = Some(base);
    growth.factor_degree = Some(factor_degree);

    let timeout = samples
        .iter()
        .find_map(|sample| Some((sample.size, sample.at_least?)));
    match fit.judge(flat.is_some(), timeout) {
        Ok(named) if named.verdict == Verdict::Polynomial && degree.low <= 0.0 => {
            growth.note = "the degree could be 0: add seeds";
        }
        Ok(named) if named.verdict == Verdict::Exponential && base.low <= 1.0 => {
            growth.note = "the base could be 1: add larger sizes or more seeds";
        }
        Ok(named) => {
            growth.verdict = named.verdict;
            growth.note = named.warning;
            growth.curve = Some(named.curve);
        }
        Err(doubt) => growth.note = doubt,
    }
    growth
}

/// The log-log slope between each two neighbouring sizes, placed at their geometric mean.
pub fn local_degrees(samples: &[Sample]) -> Vec<(f64, Estimate)> {
    let between = |[smaller, larger]: &[Logs; 2]| {
        let distance = (larger.size / smaller.size).ln();
        let slope = (mean(&larger.values) - mean(&smaller.values)) / distance;
        let freedom = smaller.values.len() + larger.values.len() - 2;
        let variance = (scatter(&smaller.values) + scatter(&larger.values)) / freedom.max(1) as f64;
        let per_mean = 1.0 / smaller.values.len() as f64 + 1.0 / larger.values.len() as f64;
        let reach = t_95(freedom) * (variance * per_mean).sqrt() / distance;
        (
            (smaller.size * larger.size).sqrt(),
            Estimate::around(slope, reach),
        )
    };
    usable_logs(samples).array_windows().map(between).collect()
}

/// Where some instances timed out, the rest are the easy ones. So fitting stops before the first
/// such size.
fn usable_logs(samples: &[Sample]) -> Vec<Logs> {
    samples
        .iter()
        .take_while(|sample| sample.censored == 0)
        .filter(|sample| sample.size > 0.0 && !sample.values.is_empty())
        .map(|sample| Logs {
            size: sample.size,
            values: sample.values.iter().map(|value| value.ln()).collect(),
        })
        .collect()
}
