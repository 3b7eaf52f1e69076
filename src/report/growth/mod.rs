//! Polynomial or exponential, and of what degree? docs/growth.md states the rules.

mod curve;
#[cfg(test)]
mod tests;

use serde::Serialize;

use super::statistics::{Bootstrap, RESAMPLES, deviation, mean, scatter, t_95, t_998};
pub use curve::{Curve, Law};

const LEAST_SIZES: usize = 4;
/// Of the largest size to the smallest.
const LEAST_RANGE: f64 = 1.5;
/// A measure is constant if its degree is surely below this in size.
const FLAT_DEGREE: f64 = 0.3;
/// Beyond the noise, a law may miss by this much in log y (root mean square) and still be named.
const LARGEST_MISS: f64 = 0.2;
/// Exact counts have no noise but rounding.
const LEAST_VARIANCE: f64 = 1e-18;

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

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Polynomial,
    Exponential,
    Constant,
    Inconclusive,
}

/// A degree or a base, with its 95% interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub curve: Curve,
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
pub struct Growth {
    pub verdict: Verdict,
    /// Why the verdict is inconclusive.
    pub doubt: &'static str,
    pub degree: Option<Estimate>,
    pub base: Option<Estimate>,
    /// The sizes fitted.
    pub sizes: Vec<f64>,
    pub censored: usize,
}

/// `samples` are in increasing order of size.
pub fn analyse(samples: &[Sample]) -> Growth {
    // Where some instances timed out, the rest are the easy ones. So fitting stops before the first such size.
    let usable = samples
        .iter()
        .take_while(|sample| sample.censored == 0)
        .filter(|s| s.size > 0.0 && !s.values.is_empty());
    let all: Vec<(f64, Vec<f64>)> = usable
        .map(|sample| (sample.size, sample.values.iter().map(|v| v.ln()).collect()))
        .collect();
    let censored = samples.iter().map(|sample| sample.censored).sum();
    let sizes = |data: &[(f64, Vec<f64>)]| data.iter().map(|(size, _)| *size).collect();
    if all.len() < 3 {
        return Growth {
            verdict: Verdict::Inconclusive,
            doubt: "fewer than 4 sizes",
            degree: None,
            base: None,
            sizes: sizes(&all),
            censored,
        };
    }

    // Growth is about large sizes: the smallest go, up to half of all, while neither law fits within the noise.
    let mut fit = Fit::new(&all);
    let flat = fit.flat();
    while flat.is_none() && fit.is_poor() && fit.data.len() > all.len().div_ceil(2).max(5) {
        fit = Fit::new(&fit.data[1..]);
    }
    let timeout = samples
        .iter()
        .find_map(|sample| Some((sample.size, sample.at_least?)));
    let (degree, base) = (
        flat.unwrap_or_else(|| fit.estimate(fit.power)),
        fit.estimate(fit.exponential),
    );
    let (verdict, doubt) = match fit.verdict(flat, timeout) {
        Ok(Verdict::Polynomial) if degree.low <= 0.0 => {
            (Verdict::Inconclusive, "the degree could be 0")
        }
        Ok(Verdict::Exponential) if base.low <= 1.0 => {
            (Verdict::Inconclusive, "the base could be 1")
        }
        Ok(verdict) => (verdict, ""),
        Err(doubt) => (Verdict::Inconclusive, doubt),
    };
    Growth {
        verdict,
        doubt,
        degree: Some(degree),
        base: Some(base),
        sizes: sizes(fit.data),
        censored,
    }
}

/// Both laws, fitted to the mean log value of each size.
struct Fit<'a> {
    data: &'a [(f64, Vec<f64>)],
    points: Vec<(f64, f64)>,
    /// The variance of a size's mean that the scatter between instances explains, and its degrees of freedom.
    sampling: (f64, usize),
    /// The same, or the better law's residual variance where that is clearly larger.
    noise: (f64, usize),
    power: Curve,
    exponential: Curve,
}

impl<'a> Fit<'a> {
    fn new(data: &'a [(f64, Vec<f64>)]) -> Self {
        let points: Vec<(f64, f64)> = data
            .iter()
            .map(|(size, logs)| (*size, mean(logs)))
            .collect();
        let freedom: usize = data.iter().map(|(_, logs)| logs.len() - 1).sum();
        let within =
            data.iter().map(|(_, logs)| scatter(logs)).sum::<f64>() / freedom.max(1) as f64;
        let per_mean = mean(
            &data
                .iter()
                .map(|(_, logs)| 1.0 / logs.len() as f64)
                .collect::<Vec<_>>(),
        );
        let sampling = ((within * per_mean).max(LEAST_VARIANCE), freedom);

        let laws = |variance: f64| {
            [Law::Power, Law::Exponential].map(|law| Curve::best(law, &points, variance))
        };
        let residual = |curve: Curve| {
            (
                curve.misfit / (points.len() - curve.parameters) as f64,
                points.len() - curve.parameters,
            )
        };
        let [a, b] = laws(sampling.0).map(residual);
        let residual = if a.0 < b.0 { a } else { b };
        let noise = if residual.0 > 3.0 * sampling.0 {
            residual
        } else {
            (sampling.0.max(residual.0), freedom + residual.1)
        };
        let [power, exponential] = laws(noise.0);
        Self {
            data,
            points,
            sampling,
            noise,
            power,
            exponential,
        }
    }

    fn is_poor(&self) -> bool {
        self.noise.0 > 3.0 * self.sampling.0
    }

    /// The plain power law, if it shows the measure to be constant.
    fn flat(&self) -> Option<Estimate> {
        let line = Curve::line(Law::Power, &self.points, 0.0);
        let degree = self.interval(line, |points| Curve::line(Law::Power, points, 0.0).slope);
        let level = mean(&self.points.iter().map(|(_, y)| *y).collect::<Vec<_>>());
        let level_throughout = self
            .points
            .iter()
            .all(|(_, y)| (y - level).abs() <= 0.2 + 3.0 * self.noise.0.sqrt());
        let small = degree.value.abs() < 0.1 || degree.low <= 0.0 && 0.0 <= degree.high;
        (small && level_throughout && degree.low > -FLAT_DEGREE && degree.high < FLAT_DEGREE)
            .then_some(degree)
    }

    /// `timeout` is the first size at which a run passed the time limit, and that limit.
    fn verdict(
        &self,
        flat: Option<Estimate>,
        timeout: Option<(f64, f64)>,
    ) -> Result<Verdict, &'static str> {
        let (first, last) = (self.points[0], self.points[self.points.len() - 1]);
        if self.points.len() < LEAST_SIZES {
            return Err("fewer than 4 sizes");
        } else if last.0 < LEAST_RANGE * first.0 {
            return Err("the range of sizes is too narrow");
        }
        let beats = |own: Curve, rival: Law| {
            let lead =
                Curve::least_score(rival, &self.points, self.noise.0) - own.score(self.noise.0);
            lead >= t_998(self.noise.1).powi(2)
        };
        let (verdict, curve) = match flat {
            Some(flat) => (Verdict::Constant, flat.curve),
            None if last.1 - first.1 < 2f64.ln() + 3.0 * self.noise.0.sqrt() => {
                return Err("it neither stays level nor clearly grows");
            }
            None if beats(self.power, Law::Exponential) => (Verdict::Polynomial, self.power),
            None if beats(self.exponential, Law::Power) => (Verdict::Exponential, self.exponential),
            None => return Err("both laws fit within the noise"),
        };
        if curve.misfit / self.points.len() as f64 > LARGEST_MISS.powi(2) + 3.0 * self.sampling.0 {
            return Err("neither law fits");
        }
        let spread = (self.noise.0 * self.data[0].1.len() as f64).sqrt();
        match timeout {
            Some((size, limit)) if curve.log_at(size) + 3f64.ln() + 3.0 * spread < limit.ln() => {
                Err("timeouts contradict the fit")
            }
            _ => Ok(verdict),
        }
    }

    fn estimate(&self, curve: Curve) -> Estimate {
        let estimate = self.interval(curve, |points| {
            Curve::best(curve.law, points, self.noise.0).slope
        });
        match curve.law {
            Law::Power => estimate,
            Law::Exponential => Estimate {
                curve,
                value: estimate.value.exp(),
                low: estimate.low.exp(),
                high: estimate.high.exp(),
            },
        }
    }

    /// Resamples the instances of each size. Misfit that their scatter does not explain is added as noise. Where the
    /// series bends, the form fitted may be only near the true one, which no resampling can reveal; so how far the
    /// slope still moves with the smallest size is added to the width.
    fn interval(&self, curve: Curve, slope: impl Fn(&[(f64, f64)]) -> f64) -> Estimate {
        let (mut bootstrap, unexplained) =
            (Bootstrap::new(), (self.noise.0 - self.sampling.0).sqrt());
        let mut resample = |_| {
            let point = |(size, logs): &(f64, Vec<f64>)| {
                (*size, bootstrap.mean(logs) + unexplained * bootstrap.sign())
            };
            slope(&self.data.iter().map(point).collect::<Vec<_>>())
        };
        let slopes: Vec<f64> = (0..RESAMPLES).map(&mut resample).collect();
        let bent = self.is_poor() || curve.parameters > 2;
        let drift = if bent && self.points.len() > 4 {
            (slope(&self.points[1..]) - curve.slope).abs()
        } else {
            0.0
        };
        let reach = t_95(self.noise.1) * deviation(&slopes) + 2.0 * drift;
        Estimate {
            curve,
            value: curve.slope,
            low: curve.slope - reach,
            high: curve.slope + reach,
        }
    }
}
