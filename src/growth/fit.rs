//! The laws fitted to one series, and the contest between them.

use super::curve::{Curve, Law, Parameter, Point};
use super::statistics::{Bootstrap, RESAMPLES, deviation, mean, scatter, t_95, t_995};
use super::{Estimate, Verdict};

pub const TOO_FEW_SIZES: &str = "fewer than 4 sizes: add sizes, or raise the time limit";
const STEEPENING: &str = "still steepening: larger sizes would show whether the degree levels off";

const LEAST_SIZES: usize = 4;
/// Of the largest size to the smallest.
const LEAST_RANGE: f64 = 1.5;
/// A measure is constant if its degree is surely below this in size.
const FLAT_DEGREE: f64 = 0.3;
/// Beyond the noise, a law may miss by this much in log y (root mean square) and still be named.
const LARGEST_MISS: f64 = 0.2;
/// Exact counts have no noise but rounding.
const LEAST_VARIANCE: f64 = 1e-18;
/// A polynomial must beat every law whose factor bˣ explains this share of the growth in log y.
const RIVAL_SHARE: f64 = 1.0 / 3.0;
/// An exponential factor that explains less than this may be a cache filling up, or a late term.
const CONVINCING_SHARE: f64 = 0.25;
/// A local degree that rises by less than this over the whole range is not worth a warning.
const NOTABLE_RISE: f64 = 1.0;

/// The logarithms of one size's values.
pub struct Logs {
    pub size: f64,
    pub values: Vec<f64>,
}

/// The variance of a size's mean log value.
#[derive(Clone, Copy)]
struct Noise {
    variance: f64,
    freedom: usize,
}

/// A verdict other than inconclusive.
pub struct Named {
    pub verdict: Verdict,
    pub curve: Curve,
    pub warning: &'static str,
}

pub struct Fit<'a> {
    pub data: &'a [Logs],
    points: Vec<Point>,
    /// What the scatter between instances explains.
    sampling: Noise,
    /// The same, or the best law's residual variance where that is clearly larger.
    noise: Noise,
    /// Each law's forms.
    polynomial: Vec<Curve>,
    exponential: Vec<Curve>,
    between: Vec<Curve>,
}

impl<'a> Fit<'a> {
    pub fn new(data: &'a [Logs]) -> Self {
        let points: Vec<Point> = data
            .iter()
            .map(|logs| (logs.size, mean(&logs.values)))
            .collect();
        let freedom: usize = data.iter().map(|logs| logs.values.len() - 1).sum();
        let squares: f64 = data.iter().map(|logs| scatter(&logs.values)).sum();
        let weights: Vec<f64> = data
            .iter()
            .map(|logs| 1.0 / logs.values.len() as f64)
            .collect();
        let variance = squares / freedom.max(1) as f64 * mean(&weights);
        let sampling = Noise {
            variance: variance.max(LEAST_VARIANCE),
            freedom,
        };
        let mut fit = Self {
            data,
            polynomial: Law::Polynomial.fit(&points),
            exponential: Law::EXPONENTIAL.fit(&points),
            between: Law::Between.fit(&points),
            points,
            sampling,
            noise: sampling,
        };
        let residual = fit.residual_noise();
        fit.noise = if residual.variance > 3.0 * sampling.variance {
            residual
        } else {
            Noise {
                variance: sampling.variance.max(residual.variance),
                freedom: sampling.freedom + residual.freedom,
            }
        };
        fit
    }

    /// What the best form leaves unexplained. Forms with few degrees of freedom can fit by luck, so
    /// they are ranked by the evidence that a verdict would then need.
    fn residual_noise(&self) -> Noise {
        let forms = self
            .polynomial
            .iter()
            .chain(&self.exponential)
            .chain(&self.between);
        let residual = |curve: &Curve| {
            let freedom = self.points.len().saturating_sub(curve.parameters());
            (freedom > 0).then(|| Noise {
                variance: curve.misfit / freedom as f64,
                freedom,
            })
        };
        let needed =
            |noise: &Noise| noise.variance * t_995(noise.freedom + self.sampling.freedom).powi(2);
        let best = forms
            .filter_map(residual)
            .min_by(|a, b| needed(a).total_cmp(&needed(b)));
        best.unwrap_or(self.sampling)
    }

    pub fn is_poor(&self) -> bool {
        self.noise.variance > 3.0 * self.sampling.variance
    }

    /// The plain power law's degree, if it shows the measure to be constant.
    pub fn flat(&self) -> Option<Estimate> {
        let [degree] = self.estimates(&self.polynomial[..1], [Parameter::Degree]);
        let level = mean(&self.points.iter().map(|point| point.1).collect::<Vec<_>>());
        let allowed = LARGEST_MISS + 3.0 * self.noise.variance.sqrt();
        let level_throughout = self
            .points
            .iter()
            .all(|(_, y)| (y - level).abs() <= allowed);
        let small = degree.value.abs() < 0.1 || (degree.low..=degree.high).contains(&0.0);
        let surely_small = degree.low > -FLAT_DEGREE && degree.high < FLAT_DEGREE;
        (small && surely_small && level_throughout).then_some(degree)
    }

    pub fn degree(&self) -> Estimate {
        let [degree] = self.estimates(&self.polynomial, [Parameter::Degree]);
        degree
    }

    pub fn base_and_factor(&self) -> (Estimate, Estimate) {
        let [rate, mut factor] =
            self.estimates(&self.exponential, [Parameter::Rate, Parameter::Degree]);
        factor.low = factor.low.max(0.0);
        let base = Estimate {
            value: rate.value.exp(),
            low: rate.low.exp(),
            high: rate.high.exp(),
        };
        (base, factor)
    }

    /// The verdict, or why there is none and what would settle it. `timeout` is the first size at
    /// which a run passed the time limit, and that limit.
    pub fn judge(&self, flat: bool, timeout: Option<(f64, f64)>) -> Result<Named, &'static str> {
        if self.points.len() < LEAST_SIZES {
            return Err(TOO_FEW_SIZES);
        }
        if self.last().0 < LEAST_RANGE * self.points[0].0 {
            return Err("the range of sizes is too narrow: add larger sizes");
        }
        let named = if flat {
            Named {
                verdict: Verdict::Constant,
                curve: self.polynomial[0],
                warning: "",
            }
        } else {
            self.contest()?
        };
        let miss = named.curve.misfit / self.points.len() as f64;
        if miss > LARGEST_MISS.powi(2) + 3.0 * self.sampling.variance {
            return Err("neither law fits: add larger sizes, past the irregular ones");
        }
        if let Some((size, limit)) = timeout {
            let instances = self.data[0].values.len() as f64;
            let spread = (self.noise.variance * instances).sqrt();
            let slowest_expected = named.curve.log_at(size) + 3f64.ln() + 3.0 * spread;
            if slowest_expected < limit.ln() {
                return Err("timeouts contradict the fit: raise the time limit");
            }
        }
        Ok(named)
    }

    fn contest(&self) -> Result<Named, &'static str> {
        let growth = self.last().1 - self.points[0].1;
        if growth < 2f64.ln() + 3.0 * self.noise.variance.sqrt() {
            return Err("it neither stays level nor clearly grows: add larger sizes");
        }
        // The rate at which bˣ alone would explain all of the growth.
        let full_rate = growth / (self.last().0 - self.points[0].0);
        if self.beats(&self.exponential, &self.polynomial) {
            let curve = self.preferred(&self.exponential, &self.points);
            let convincing = curve[Parameter::Rate] >= CONVINCING_SHARE * full_rate;
            if !convincing || self.beats(&self.between, &self.exponential) {
                return Err(STEEPENING);
            }
            return Ok(Named {
                verdict: Verdict::Exponential,
                curve,
                warning: "",
            });
        }
        if self.beats(&self.between, &self.polynomial) {
            return Err(STEEPENING);
        }
        let rivals = Law::Exponential {
            least_rate: RIVAL_SHARE * full_rate,
        }
        .fit(&self.points);
        if !self.beats(&self.polynomial, &rivals) {
            return Err(match self.is_poor() {
                true => "both laws fit about as well: add larger sizes",
                false => "both laws fit within the noise: add larger sizes or more seeds",
            });
        }
        Ok(Named {
            verdict: Verdict::Polynomial,
            curve: self.preferred(&self.polynomial, &self.points),
            warning: if self.may_keep_steepening() {
                STEEPENING
            } else {
                ""
            },
        })
    }

    /// Whether the curve clearly bends upwards, and a law that bends for ever explains that as well
    /// as a polynomial does.
    fn may_keep_steepening(&self) -> bool {
        let endless = &self.between[..1];
        let rise = 2.0 * endless[0][Parameter::Bend] * (self.last().0 / self.points[0].0).ln();
        rise >= NOTABLE_RISE
            && self.beats(endless, &self.polynomial[..1])
            && !self.beats(&self.polynomial, endless)
    }

    /// Whether some form of `own` fits better than every form of `rival`, beyond the noise.
    fn beats(&self, own: &[Curve], rival: &[Curve]) -> bool {
        let least = |forms: &[Curve]| {
            forms
                .iter()
                .map(|curve| curve.misfit)
                .fold(f64::INFINITY, f64::min)
        };
        let lead = (least(rival) - least(own)) / self.noise.variance;
        lead >= t_995(self.noise.freedom).powi(2)
    }

    fn last(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    /// The simplest form that fits, among those whose slope `points` determine.
    fn preferred(&self, forms: &[Curve], points: &[Point]) -> Curve {
        let score = |curve: &Curve| curve.score(self.noise.variance);
        let determined = forms.iter().filter(|curve| curve.is_determined(points));
        *determined
            .min_by(|a, b| score(a).total_cmp(&score(b)))
            .unwrap_or(&forms[0])
    }

    /// Resamples the instances of each size. Misfit that their scatter does not explain is added as
    /// noise. Where the series bends, the form fitted may be only near the true one, which no
    /// resampling can reveal; so how far a value still moves with the smallest size widens its
    /// interval.
    fn estimates<const N: usize>(&self, forms: &[Curve], wanted: [Parameter; N]) -> [Estimate; N] {
        let refit = |points: &[Point]| {
            let spare = |curve: &&Curve| curve.parameters() < points.len();
            let refitted: Vec<Curve> = forms
                .iter()
                .filter(spare)
                .map(|curve| curve.refitted(points))
                .collect();
            self.preferred(&refitted, points)
        };
        let mut bootstrap = Bootstrap::new();
        let unexplained = (self.noise.variance - self.sampling.variance).sqrt();
        let mut resample = |_| {
            let point = |logs: &Logs| {
                (
                    logs.size,
                    bootstrap.mean(&logs.values) + unexplained * bootstrap.sign(),
                )
            };
            refit(&self.data.iter().map(point).collect::<Vec<_>>())
        };
        let resampled: Vec<Curve> = (0..RESAMPLES).map(&mut resample).collect();
        let curve = self.preferred(forms, &self.points);
        let bent = self.is_poor() || curve.parameters() > 2;
        let without_smallest = if bent && self.points.len() > 4 {
            refit(&self.points[1..])
        } else {
            curve
        };
        wanted.map(|parameter| {
            let values: Vec<f64> = resampled.iter().map(|curve| curve[parameter]).collect();
            let drift = (without_smallest[parameter] - curve[parameter]).abs();
            let reach = t_95(self.noise.freedom) * deviation(&values) + 2.0 * drift;
            Estimate::around(curve[parameter], reach)
        })
    }
}
