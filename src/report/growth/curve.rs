//! Least-squares fits of log y. A power law is a line in log x, an exponential a line in x.

use crate::report::statistics::mean;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Power,
    Exponential,
}

/// y = `overhead` + exp(`level` + `slope` · u), where u is x, or log(x + `shift`) for a power law.
///
/// Small sizes bend a curve in two ways: a fixed overhead, and lower-order terms, which the shift absorbs to first
/// order. A fit uses at most one of them, and only if the data call for it.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub law: Law,
    pub level: f64,
    pub slope: f64,
    pub shift: f64,
    pub overhead: f64,
    /// The sum of squared residuals in log y.
    pub misfit: f64,
    pub parameters: usize,
}

/// A third parameter must lower the misfit by this many noise variances.
const PARAMETER_COST: f64 = 4.0;

impl Curve {
    /// The best curve of `law` through points (x, log y), whose noise has `variance`.
    pub fn best(law: Law, points: &[(f64, f64)], variance: f64) -> Self {
        // If growth shows above the overhead at the largest size alone, any steep slope fits, and none is an estimate.
        let determined = |curve: &Self| {
            curve.overhead == 0.0
                || curve.slope > 0.0
                    && curve.log_at(points[points.len() - 2].0) > (1.5 * curve.overhead).ln()
        };
        let curves = Self::forms(law, points, variance)
            .into_iter()
            .filter(determined);
        curves
            .reduce(|best, curve| {
                if curve.score(variance) < best.score(variance) {
                    curve
                } else {
                    best
                }
            })
            .expect("the plain form has no overhead")
    }

    /// How well `law` can explain the points at all, whether or not they determine its slope.
    pub fn least_score(law: Law, points: &[(f64, f64)], variance: f64) -> f64 {
        Self::forms(law, points, variance)
            .iter()
            .map(|curve| curve.score(variance))
            .fold(f64::INFINITY, f64::min)
    }

    fn forms(law: Law, points: &[(f64, f64)], variance: f64) -> Vec<Self> {
        let mut curves = vec![Self::line(law, points, 0.0)];
        if points.len() > 3 && curves[0].misfit > PARAMETER_COST * variance {
            curves.extend((law == Law::Power).then(|| Self::shifted(points)));
            curves.extend([0.3, 0.9].map(|share| Self::with_overhead(law, points, share)));
        }
        curves
    }

    pub fn score(&self, variance: f64) -> f64 {
        self.misfit / variance + PARAMETER_COST * self.parameters as f64
    }

    pub fn log_at(&self, x: f64) -> f64 {
        let growing = self.level + self.slope * self.abscissa(x);
        if self.overhead > 0.0 {
            (self.overhead + growing.exp()).ln()
        } else {
            growing
        }
    }

    fn abscissa(&self, x: f64) -> f64 {
        if self.law == Law::Power {
            (x + self.shift).ln()
        } else {
            x
        }
    }

    fn measured(self, points: &[(f64, f64)]) -> Self {
        Self {
            misfit: points
                .iter()
                .map(|&(x, y)| (y - self.log_at(x)).powi(2))
                .sum(),
            ..self
        }
    }

    pub fn line(law: Law, points: &[(f64, f64)], shift: f64) -> Self {
        let curve = Self {
            law,
            level: 0.0,
            slope: 0.0,
            shift,
            overhead: 0.0,
            misfit: 0.0,
            parameters: 2,
        };
        let (us, ys): (Vec<f64>, Vec<f64>) =
            points.iter().map(|&(x, y)| (curve.abscissa(x), y)).unzip();
        let (u0, y0) = (mean(&us), mean(&ys));
        let slope = us
            .iter()
            .zip(&ys)
            .map(|(u, y)| (u - u0) * (y - y0))
            .sum::<f64>()
            / us.iter().map(|u| (u - u0).powi(2)).sum::<f64>();
        Self {
            level: y0 - slope * u0,
            slope,
            ..curve
        }
        .measured(points)
    }

    /// The shift stays within the smallest size: a larger one would let a power law mimic an exponential.
    fn shifted(points: &[(f64, f64)]) -> Self {
        let (mut low, mut high) = (-0.75 * points[0].0, points[0].0);
        let fit = |shift: f64| Self::line(Law::Power, points, shift);
        for _ in 0..24 {
            let (middle, step) = ((low + high) / 2.0, (high - low) / 100.0);
            if fit(middle - step).misfit < fit(middle + step).misfit {
                high = middle + step
            } else {
                low = middle - step
            }
        }
        Self {
            parameters: 3,
            ..fit(low)
        }
    }

    /// Levenberg–Marquardt, from an overhead of `share` of the smallest value.
    fn with_overhead(law: Law, points: &[(f64, f64)], share: f64) -> Self {
        let overhead = share
            * points
                .iter()
                .fold(f64::INFINITY, |least, &(_, y)| least.min(y))
                .exp();
        let rest: Vec<(f64, f64)> = points
            .iter()
            .map(|&(x, y)| (x, (y.exp() - overhead).ln()))
            .collect();
        let mut curve = Self {
            overhead,
            parameters: 3,
            ..Self::line(law, &rest, 0.0)
        }
        .measured(points);
        let mut damping = 1e-3;
        for _ in 0..40 {
            let mut normal = [[0.0; 4]; 3];
            for &(x, y) in points {
                let fitted = curve.log_at(x);
                let fixed = curve.overhead / fitted.exp();
                let gradient = [
                    1.0 - fixed,
                    (1.0 - fixed) * curve.abscissa(x),
                    fixed,
                    y - fitted,
                ];
                (0..3).for_each(|r| (0..4).for_each(|c| normal[r][c] += gradient[r] * gradient[c]));
            }
            (0..3).for_each(|r| normal[r][r] *= 1.0 + damping);
            let [level, slope, log_overhead] = solve(normal);
            let next = Self {
                level: curve.level + level,
                slope: curve.slope + slope,
                overhead: curve.overhead * log_overhead.exp(),
                ..curve
            };
            let next = next.measured(points);
            if next.misfit < curve.misfit {
                let settled = next.misfit > curve.misfit * (1.0 - 1e-6);
                (curve, damping) = (next, damping / 10.0);
                if settled {
                    break;
                }
            } else {
                damping *= 10.0;
            }
        }
        curve
    }
}

/// Three symmetric positive definite equations, each with its right-hand side last.
fn solve(mut rows: [[f64; 4]; 3]) -> [f64; 3] {
    for column in 0..3 {
        let pivot = rows[column].map(|entry| entry / rows[column][column]);
        rows = rows.map(|row| std::array::from_fn(|c| row[c] - row[column] * pivot[c]));
        rows[column] = pivot;
    }
    rows.map(|row| row[3])
}
