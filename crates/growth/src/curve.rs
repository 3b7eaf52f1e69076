//! One formula that holds every law of growth.

use super::law::{Form, LEAST_SHIFT, Law, PARAMETERS, Parameter, Parameter::*};

/// A size, and the mean log value measured at it.
pub type Point = (f64, f64);

/// A further parameter must lower the misfit by this many noise variances.
const PARAMETER_COST: f64 = 4.0;

/// y = (major + minor)·step, where with u = log(x + shift):
///
/// - log major = level + (degree − divisor + bend·u + factorial·x)·u + rate·X·(x/X)^power,
///   plus log(1 + next term/x)
/// - log minor = minor level + minor degree·log x + minor rate·x
/// - step = (1 + z·exp(height))/(1 + z), with log z = sharpness·(log x − place)
///
/// X is the largest size of the first fit. It keeps the rate's scale the same for every power.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub law: Law,
    pub form: Form,
    values: [f64; PARAMETERS],
    largest_size: f64,
    /// One bit per parameter of `form`. Searching `form` instead would double a fit's time.
    free: u16,
    /// The sum of squared residuals in log y.
    pub misfit: f64,
}

impl std::ops::Index<Parameter> for Curve {
    type Output = f64;

    fn index(&self, parameter: Parameter) -> &f64 {
        &self.values[parameter as usize]
    }
}

impl std::ops::IndexMut<Parameter> for Curve {
    fn index_mut(&mut self, parameter: Parameter) -> &mut f64 {
        &mut self.values[parameter as usize]
    }
}

/// A curve at one size, with the parts that its derivatives need.
pub struct Value {
    pub log: f64,
    x: f64,
    u: f64,
    /// X·(x/X)^power.
    stretched: f64,
    /// Of major + minor.
    major_share: f64,
}

impl Curve {
    /// The constant 1, or 2 if the form has a minor term.
    pub fn new(law: Law, form: Form, largest_size: f64) -> Self {
        let mut curve = Self {
            law,
            form,
            values: [0.0; PARAMETERS],
            largest_size,
            free: form.iter().map(|&parameter| 1 << parameter as u16).sum(),
            misfit: f64::INFINITY,
        };
        curve[Power] = 1.0;
        curve
    }

    /// The same values, of which `form` may now move.
    pub fn with_form(self, form: Form) -> Self {
        Self {
            values: self.values,
            ..Self::new(self.law, form, self.largest_size)
        }
    }

    pub fn has(&self, parameter: Parameter) -> bool {
        self.free & (1 << parameter as u16) != 0
    }

    pub fn parameters(&self) -> usize {
        self.form.len()
    }

    /// Lower is better: the misfit in noise variances, plus a price per parameter.
    pub fn score(&self, variance: f64) -> f64 {
        self.misfit / variance + PARAMETER_COST * self.parameters() as f64
    }

    pub fn log_at(&self, x: f64) -> f64 {
        self.at(x).log
    }

    /// The slope of log major against log x, without its next term. That is level for a polynomial.
    pub fn local_degree(&self, x: f64) -> f64 {
        let Value { u, stretched, .. } = self.at(x);
        let polynomial = self[Degree] - self[Divisor] + 2.0 * self[Bend] * u;
        polynomial + self[Factorial] * x * (u + 1.0) + self[Rate] * self[Power] * stretched
    }

    /// The share of the value at `x` that is not the minor term's.
    pub fn major_share(&self, x: f64) -> f64 {
        self.at(x).major_share
    }

    /// Whether the major term shows at two sizes. If it shows at the largest alone, any steep slope
    /// fits, and none is an estimate.
    pub fn is_determined(&self, points: &[Point]) -> bool {
        if !self.has(MinorLevel) {
            return true;
        }
        let grows = [Degree, Rate, Bend, Factorial]
            .iter()
            .any(|&parameter| self[parameter] > 0.0);
        grows && self.major_share(points[points.len() - 2].0) > 1.0 / 3.0
    }

    pub fn at(&self, x: f64) -> Value {
        // Below the sizes fitted, a negative shift could pass the size itself.
        let u = (x + self[Shift]).max(x * (1.0 + LEAST_SHIFT)).ln();
        let stretched = if self[Power] == 1.0 {
            x
        } else {
            self.largest_size * (x / self.largest_size).powf(self[Power])
        };
        let degree = self[Degree] - self[Divisor] + self[Bend] * u + self[Factorial] * x;
        let mut log = self[Level] + degree * u + self[Rate] * stretched;
        if self.has(NextTerm) {
            log += (self[NextTerm] / x).ln_1p();
        }
        let mut major_share = 1.0;
        // No form has a shift beside a minor term or a step, so from here on u is log x.
        if self.has(MinorLevel) {
            let minor = self[MinorLevel] + self[MinorDegree] * u + self[MinorRate] * x;
            major_share = logistic(log - minor);
            log = log_of_sum(log, minor);
        }
        Value {
            log: log + self.log_step(u),
            x,
            u,
            stretched,
            major_share,
        }
    }

    /// The derivative of log y by `parameter`.
    pub fn slope(&self, parameter: Parameter, value: &Value) -> f64 {
        let &Value {
            x, u, stretched, ..
        } = value;
        let major = value.major_share;
        let step_top = || logistic(self.step_argument(u) + self[StepHeight]);
        let step_slope = || step_top() - logistic(self.step_argument(u));
        match parameter {
            Level => major,
            Degree => major * u,
            Divisor => -major * u,
            Rate => major * stretched,
            Power => major * self[Rate] * stretched * (x / self.largest_size).ln(),
            Bend => major * u * u,
            Factorial => major * x * u,
            Shift => major * (self[Degree] - self[Divisor]) / (x + self[Shift]),
            NextTerm => major / (x + self[NextTerm]),
            MinorLevel => 1.0 - major,
            MinorDegree => (1.0 - major) * u,
            MinorRate => (1.0 - major) * x,
            StepHeight => step_top(),
            StepPlace => -step_slope() * self[StepSharpness],
            StepSharpness => step_slope() * (u - self[StepPlace]),
        }
    }

    /// The logarithm of the step's factor, which is 0 in a form without one.
    pub fn log_step(&self, log_x: f64) -> f64 {
        if !self.has(StepHeight) {
            return 0.0;
        }
        let z = self.step_argument(log_x);
        log_of_sum(0.0, z + self[StepHeight]) - log_of_sum(0.0, z)
    }

    fn step_argument(&self, log_x: f64) -> f64 {
        self[StepSharpness] * (log_x - self[StepPlace])
    }
}

/// log(eᵃ + eᵇ), which never overflows.
fn log_of_sum(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}

fn logistic(z: f64) -> f64 {
    1.0 / (1.0 + (-z).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAWS: [Law; 4] = [
        Law::Polynomial,
        Law::Subexponential,
        Law::EXPONENTIAL,
        Law::Superexponential,
    ];

    fn some_curves() -> impl Iterator<Item = Curve> {
        let curves = |law: Law| {
            let forms = law.forms().iter().chain(law.disturbed_forms());
            forms.map(move |form| {
                let mut curve = Curve::new(law, form, 9.0);
                for (place, &parameter) in form.iter().enumerate() {
                    curve[parameter] = 0.3 + 0.2 * place as f64;
                }
                curve
            })
        };
        LAWS.into_iter().flat_map(curves)
    }

    #[test]
    fn slopes_agree_with_differences() {
        for curve in some_curves() {
            for &parameter in curve.form {
                let mut moved = curve;
                moved[parameter] += 1e-7;
                let difference = (moved.log_at(3.0) - curve.log_at(3.0)) / 1e-7;
                let slope = curve.slope(parameter, &curve.at(3.0));
                assert!((slope - difference).abs() < 1e-5, "{parameter:?} {curve:?}");
            }
        }
    }

    #[test]
    fn the_local_degree_is_the_log_log_slope() {
        let plain = |curve: &Curve| {
            ![MinorLevel, StepHeight, Shift]
                .map(|parameter| curve.has(parameter))
                .contains(&true)
        };
        for curve in some_curves().filter(plain) {
            let difference = (curve.log_at(5.0 * (1.0 + 1e-7)) - curve.log_at(5.0)) / 1e-7;
            assert!(
                (curve.local_degree(5.0) - difference).abs() < 1e-5,
                "{curve:?}"
            );
        }
    }
}
