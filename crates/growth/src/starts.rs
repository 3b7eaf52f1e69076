//! The best curve of each form. A sum, a step or a free power has several local optima, so the
//! search starts from several guesses.

use super::curve::{Curve, Point};
use super::law::{Form, Law, Parameter::*};
use super::statistics::{mean, slope};

/// A step is tried in this many gaps between sizes, at most.
const STEP_PLACES: usize = 8;

impl Law {
    /// The best curve of each form that leaves `points` a degree of freedom, and of the plain form.
    pub fn fit(self, points: &[Point]) -> Vec<Curve> {
        let forms = self.forms().iter().enumerate();
        forms
            .filter(|(index, form)| *index == 0 || form.len() < points.len())
            .filter_map(|(_, form)| self.fit_form(form, points))
            .collect()
    }

    /// The same for the [disturbed forms](Self::disturbed_forms). A polynomial's sum is a law of
    /// its own, since its limits differ.
    pub fn fit_disturbed(self, points: &[Point]) -> Vec<Curve> {
        let forms = self.disturbed_forms().iter();
        let mut curves: Vec<Curve> = forms
            .filter(|form| form.len() < points.len())
            .filter_map(|form| self.fit_form(form, points))
            .collect();
        if self == Self::Polynomial {
            curves.extend(Self::TwoPowers.fit(points));
        }
        curves
    }

    fn fit_form(self, form: Form, points: &[Point]) -> Option<Curve> {
        let fitted = self
            .starts(form, points)
            .into_iter()
            .map(|start| start.refitted(points));
        fitted.min_by(|a, b| a.misfit.total_cmp(&b.misfit))
    }

    /// A form lists its major term's parameters, then its minor term's, then its step's.
    fn starts(self, form: Form, points: &[Point]) -> Vec<Curve> {
        let before = |first| {
            form.iter()
                .position(|&parameter| parameter == first)
                .map(|end| &form[..end])
        };
        if let Some(smooth) = before(StepHeight) {
            let curve = self.fit_form(smooth, points);
            curve.map_or(Vec::new(), |curve| {
                with_steps(curve.with_form(form), points)
            })
        } else if form.contains(&NextTerm) {
            let without = self.fit_form(&[Level, Degree, MinorLevel], points);
            Vec::from_iter(without.map(|curve| curve.with_form(form)))
        } else if let Some(major) = before(MinorLevel) {
            self.with_minor_terms(major, form, points)
        } else {
            self.major_term(form, points).into_iter().collect()
        }
    }

    /// A close guess at a form with no minor term and no step.
    fn major_term(self, form: Form, points: &[Point]) -> Option<Curve> {
        let line = regression_line(self, form, points);
        if !line.has(Power) {
            return Some(line);
        }
        // With the power fixed, the rest is a linear problem.
        let linear: Form = match line.has(Degree) {
            true => &[Level, Rate, Degree],
            false => &[Level, Rate],
        };
        let powers: &[f64] = match self {
            Self::Subexponential => &[0.15, 0.25, 1.0 / 3.0, 0.5, 2.0 / 3.0, 0.8],
            _ => &[1.15, 1.3, 1.5, 2.0, 3.0, 6.0],
        };
        let at_power = |&power: &f64| {
            let mut curve = line.with_form(linear);
            curve[Power] = power;
            curve.refitted(points)
        };
        let fitted = powers.iter().map(at_power);
        let best = fitted.min_by(|a, b| a.misfit.total_cmp(&b.misfit));
        best.map(|curve| curve.with_form(form))
    }

    /// Each guess fits the major term to the sizes from some place on, and gives the minor term a
    /// share of the first value.
    fn with_minor_terms(self, major: Form, form: Form, points: &[Point]) -> Vec<Curve> {
        let middle = points.len() / 2;
        let (first_x, first_y) = points[0];
        let lower_half = &points[..middle.max(2)];
        let lower_degree = regression_line(self, &[Level, Degree], lower_half)[Degree];
        let lower_rate = regression_line(self, &[Level, Rate], lower_half)[Rate];
        let guess = |(first_major, minor_share): (usize, f64)| {
            let upper = &points[first_major..];
            let mut start = self.major_term(major, upper)?;
            if major.len() > 2 && upper.len() > 2 {
                start = start.refitted(upper);
            }
            start = start.with_form(form);
            if start.has(MinorDegree) {
                start[MinorDegree] = minor_share * lower_degree;
            } else if start.has(MinorRate) {
                start[MinorRate] = minor_share * lower_rate;
            }
            start.confine(first_x);
            let minor_growth = start[MinorDegree] * first_x.ln() + start[MinorRate] * first_x;
            start[MinorLevel] = first_y + minor_share.ln() - minor_growth;
            Some(start)
        };
        let places = [
            (0, 0.05),
            (middle / 2, 0.5),
            (middle, 0.9),
            (points.len() - 2, 0.9),
        ];
        places.into_iter().filter_map(guess).collect()
    }
}

/// `smooth` with a step in the gaps between sizes where the residuals jump most, and with a gentle
/// one at a few places.
fn with_steps(smooth: Curve, points: &[Point]) -> Vec<Curve> {
    let stepped = |gap: usize, sharpness: f64| {
        let mut start = smooth;
        start[StepHeight] = 1.0;
        start[StepPlace] = (points[gap].0.ln() + points[gap + 1].0.ln()) / 2.0;
        start[StepSharpness] = sharpness;
        start
    };
    let residual = |place: usize| points[place].1 - smooth.log_at(points[place].0);
    let jump = |gap: usize| residual(gap + 1) - residual(gap);
    let gaps = points.len() - 1;
    let mut by_jump: Vec<usize> = (0..gaps).collect();
    by_jump.sort_by(|&a, &b| jump(b).total_cmp(&jump(a)));
    let sharp = by_jump.into_iter().take(STEP_PLACES / 4);
    let gentle = (0..gaps)
        .rev()
        .step_by(gaps.div_ceil(STEP_PLACES - STEP_PLACES / 4));
    let sharp = sharp.map(|gap| stepped(gap, 100.0));
    sharp.chain(gentle.map(|gap| stepped(gap, 5.0))).collect()
}

/// In x for a form with a rate, and in log x otherwise.
fn regression_line(law: Law, form: Form, points: &[Point]) -> Curve {
    let mut curve = Curve::new(law, form, points[points.len() - 1].0);
    let in_x = curve.has(Rate);
    let abscissa = |&(x, _): &Point| if in_x { x } else { x.ln() };
    let us: Vec<f64> = points.iter().map(abscissa).collect();
    let ys: Vec<f64> = points.iter().map(|point| point.1).collect();
    let slope = slope(&us, &ys);
    curve[Level] = mean(&ys) - slope * mean(&us);
    curve[if in_x { Rate } else { Degree }] = slope;
    curve
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(law: Law, truth: fn(f64) -> f64) -> Curve {
        let sizes = [4.0, 6.0, 9.0, 14.0, 21.0, 26.0, 32.0, 48.0, 60.0, 72.0];
        let points = sizes.map(|x| (x, truth(x).ln()));
        let curves = [law.fit(&points), law.fit_disturbed(&points)].concat();
        let least_score = |a: &Curve, b: &Curve| a.score(1e-9).total_cmp(&b.score(1e-9));
        curves.into_iter().min_by(least_score).unwrap()
    }

    #[test]
    fn recovers_exact_laws() {
        let two_terms = best(Law::Polynomial, |x| 5000.0 * x + x.powi(4));
        assert!((two_terms[Degree] - 4.0).abs() < 1e-3, "{two_terms:?}");
        let product = best(Law::EXPONENTIAL, |x| 900.0 + x.powi(3) * 1.2f64.powf(x));
        assert!((product[Degree] - 3.0).abs() < 1e-3, "{product:?}");
        assert!((product[Rate].exp() - 1.2).abs() < 1e-4, "{product:?}");
        let between = best(Law::Between, |x| x.powf(x.ln()));
        assert!((between[Bend] - 1.0).abs() < 1e-3, "{between:?}");
        let root = best(Law::Subexponential, |x| (2.0 * x.powf(0.45)).exp() / x);
        assert!((root[Power] - 0.45).abs() < 1e-3, "{root:?}");
        let tower = best(Law::Superexponential, |x| x.powf(0.5 * x));
        assert!((tower[Factorial] - 0.5).abs() < 1e-4, "{tower:?}");
    }

    #[test]
    fn recovers_sums_and_steps() {
        let sum = best(Law::EXPONENTIAL, |x| 1.3f64.powf(x) + x.powi(3));
        assert!((sum[Rate].exp() - 1.3).abs() < 1e-3, "{sum:?}");
        let cached = best(Law::Polynomial, |x| {
            x * x * if x > 30.0 { 4.0 } else { 1.0 }
        });
        assert!((cached[Degree] - 2.0).abs() < 1e-3, "{cached:?}");
        assert!((cached[StepHeight].exp() - 4.0).abs() < 1e-2, "{cached:?}");
    }
}
