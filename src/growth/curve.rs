//! Laws of growth, and their least-squares fits to log y.

use super::statistics::mean;

/// A size, and the mean log value measured at it.
pub type Point = (f64, f64);

/// The numbers that define a [`Curve`]. They index its array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Level,
    Degree,
    /// The logarithm of the base.
    Rate,
    Bend,
    Shift,
    MinorLevel,
    MinorDegree,
}

use Parameter::*;

const PARAMETERS: usize = 7;

/// A further parameter must lower the misfit by this many noise variances.
const PARAMETER_COST: f64 = 4.0;

/// How far below the leading degree a polynomial's second term may be. With no limit, two terms can
/// follow an exponential over any range that is practical to measure.
const WIDEST_GAP: f64 = 3.0;

const MOST_STEPS: usize = 80;

/// A kind of growth. Each has a plain form, and forms that allow for the bend at small sizes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// a·xᵈ, with a fixed cost, a shift, or a second term of lower degree.
    Polynomial,
    /// c + a·xᵈ·bˣ with d ≥ 0 and log b ≥ `least_rate`.
    Exponential { least_rate: f64 },
    /// c + a·x^(d + k·log x) with k ≥ 0: beyond every polynomial, below every exponential.
    Between,
}

impl Law {
    pub const EXPONENTIAL: Self = Self::Exponential { least_rate: 0.0 };

    /// The parameters that each form frees, plain form first.
    fn forms(self) -> &'static [&'static [Parameter]] {
        match self {
            Self::Polynomial => &[
                &[Level, Degree],
                &[Level, Degree, Shift],
                &[Level, Degree, MinorLevel],
                &[Level, Degree, MinorLevel, MinorDegree],
            ],
            Self::Exponential { .. } => &[
                &[Level, Rate],
                &[Level, Rate, Degree],
                &[Level, Rate, MinorLevel],
                &[Level, Rate, Degree, MinorLevel],
            ],
            Self::Between => &[&[Level, Degree, Bend], &[Level, Degree, Bend, MinorLevel]],
        }
    }

    /// The best curve of each form that leaves `points` a degree of freedom.
    pub fn fit(self, points: &[Point]) -> Vec<Curve> {
        let forms = self.forms().iter().enumerate();
        forms
            .filter(|(index, free)| *index == 0 || free.len() < points.len())
            .filter_map(|(_, free)| {
                let starts = Curve::starts(self, free, points);
                let fitted = starts.into_iter().map(|start| start.refitted(points));
                fitted.min_by(|a, b| a.misfit.total_cmp(&b.misfit))
            })
            .collect()
    }
}

/// y = major + minor, where with u = log(x + shift):
///
/// log major = level + degree·u + bend·u² + rate·x, and log minor = minor level + minor degree·log
/// x.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    law: Law,
    free: &'static [Parameter],
    values: [f64; PARAMETERS],
    /// The sum of squared residuals in log y.
    pub misfit: f64,
}

impl std::ops::Index<Parameter> for Curve {
    type Output = f64;

    fn index(&self, parameter: Parameter) -> &f64 {
        &self.values[parameter as usize]
    }
}

impl Curve {
    /// The plain power law.
    pub fn line(points: &[Point]) -> Self {
        let free = Law::Polynomial.forms()[0];
        Self::through(Law::Polynomial, free, points).measured(points)
    }

    pub fn parameters(&self) -> usize {
        self.free.len()
    }

    /// Lower is better: the misfit in noise variances, plus a price per parameter.
    pub fn score(&self, variance: f64) -> f64 {
        self.misfit / variance + PARAMETER_COST * self.parameters() as f64
    }

    pub fn log_at(&self, x: f64) -> f64 {
        self.evaluate(x).0
    }

    /// Whether the major term shows at two sizes. If it shows at the largest alone, any steep slope
    /// fits, and none is an estimate.
    pub fn is_determined(&self, points: &[Point]) -> bool {
        if !self.free.contains(&MinorLevel) {
            return true;
        }
        let (_, major_share) = self.evaluate(points[points.len() - 2].0);
        let grows = self[Degree] > 0.0 || self[Rate] > 0.0;
        grows && major_share > 1.0 / 3.0
    }

    /// log y, and the major term's share of y.
    fn evaluate(&self, x: f64) -> (f64, f64) {
        let u = (x + self[Shift]).ln();
        let major = self[Level] + (self[Degree] + self[Bend] * u) * u + self[Rate] * x;
        if !self.free.contains(&MinorLevel) {
            return (major, 1.0);
        }
        let minor = self[MinorLevel] + self[MinorDegree] * x.ln();
        let log_sum = major.max(minor) + (-(major - minor).abs()).exp().ln_1p();
        (log_sum, (major - log_sum).exp())
    }

    fn set(&mut self, parameter: Parameter, value: f64) {
        self.values[parameter as usize] = value;
    }

    fn measured(mut self, points: &[Point]) -> Self {
        let squares = points.iter().map(|&(x, y)| (y - self.log_at(x)).powi(2));
        self.misfit = squares.sum();
        self
    }

    /// The regression line: in x for an exponential, in log x otherwise.
    fn through(law: Law, free: &'static [Parameter], points: &[Point]) -> Self {
        let in_x = free.contains(&Rate);
        let abscissa = |&(x, _): &Point| if in_x { x } else { x.ln() };
        let us: Vec<f64> = points.iter().map(abscissa).collect();
        let ys: Vec<f64> = points.iter().map(|point| point.1).collect();
        let mean_u = mean(&us);
        let mean_y = mean(&ys);
        let products = us.iter().zip(&ys).map(|(u, y)| (u - mean_u) * (y - mean_y));
        let spread: f64 = us.iter().map(|u| (u - mean_u).powi(2)).sum();
        let slope = products.sum::<f64>() / spread;
        let mut curve = Self {
            law,
            free,
            values: [0.0; PARAMETERS],
            misfit: f64::INFINITY,
        };
        curve.set(Level, mean_y - slope * mean_u);
        curve.set(if in_x { Rate } else { Degree }, slope);
        curve
    }

    /// Where to start the optimiser. A sum of two terms has several local optima, so it gets
    /// several.
    fn starts(law: Law, free: &'static [Parameter], points: &[Point]) -> Vec<Self> {
        if !free.contains(&MinorLevel) {
            return vec![Self::through(law, free, points)];
        }
        let middle = points.len() / 2;
        let (first_x, first_y) = points[0];
        let lower_slope = Self::line(&points[..middle.max(2)])[Degree];
        let mut starts = Vec::new();
        for (first_major, minor_share) in [
            (0, 0.05),
            (middle / 2, 0.5),
            (middle, 0.9),
            (points.len() - 2, 0.9),
        ] {
            let mut start = Self::through(law, free, &points[first_major..]);
            if free.contains(&Rate) && free.contains(&Degree) && points.len() - first_major > 2 {
                let without_minor = Self::through(law, &free[..3], &points[first_major..]);
                start.values = without_minor.refitted(&points[first_major..]).values;
            }
            if free.contains(&MinorDegree) {
                start.set(MinorDegree, minor_share * lower_slope);
                start.confine(first_x);
            }
            let minor_level = first_y + f64::ln(minor_share) - start[MinorDegree] * first_x.ln();
            start.set(MinorLevel, minor_level);
            starts.push(start);
        }
        starts
    }

    /// The values that the law allows `parameter`.
    fn limits(&self, parameter: Parameter, smallest_size: f64) -> (f64, f64) {
        match (parameter, self.law) {
            (Rate, Law::Exponential { least_rate }) => (least_rate, f64::INFINITY),
            (Degree, Law::Exponential { .. }) | (Bend, _) => (0.0, f64::INFINITY),
            // A larger shift would let a power law mimic an exponential.
            (Shift, _) => (-0.75 * smallest_size, smallest_size),
            (MinorDegree, _) => (
                (self[Degree] - WIDEST_GAP).max(0.0),
                (self[Degree] - 1.0).max(0.0),
            ),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    fn confine(&mut self, smallest_size: f64) {
        for &parameter in self.free {
            let (least, most) = self.limits(parameter, smallest_size);
            self.set(parameter, self[parameter].max(least).min(most));
        }
    }

    /// The same form fitted to `points`, by Levenberg and Marquardt's method from this curve.
    pub fn refitted(mut self, points: &[Point]) -> Self {
        self.confine(points[0].0);
        self = self.measured(points);
        let mut damping = 1e-6;
        for _ in 0..MOST_STEPS {
            let next = self.stepped(points, damping);
            if next.misfit < self.misfit {
                let settled = next.misfit > self.misfit * (1.0 - 1e-5);
                self = next;
                damping /= 10.0;
                if settled {
                    break;
                }
            } else if damping > 1e4 {
                break;
            } else {
                damping *= 20.0;
            }
        }
        self
    }

    /// One damped Gauss–Newton step. A parameter that pushes against its limit is held there.
    fn stepped(&self, points: &[Point], damping: f64) -> Self {
        let smallest = points[0].0;
        let mut held = [false; 4];
        loop {
            let step = self.normal_equations(points, held, damping).solve();
            let blocked = (0..self.parameters()).find(|&place| {
                let value = self[self.free[place]];
                let (least, most) = self.limits(self.free[place], smallest);
                !held[place]
                    && (value <= least && step[place] < 0.0 || value >= most && step[place] > 0.0)
            });
            if let Some(place) = blocked {
                held[place] = true;
                continue;
            }
            let mut next = *self;
            // A term that a long step makes negligible has no gradient left to bring it back.
            let place = self
                .free
                .iter()
                .position(|&parameter| parameter == MinorLevel);
            let shortening = place.map_or(1.0, |place| step[place].abs().max(1.0));
            for (&parameter, change) in self.free.iter().zip(step) {
                next.set(parameter, self[parameter] + change / shortening);
            }
            if self.minor_follows_major(held) {
                next.set(MinorDegree, self[MinorDegree] + next[Degree] - self[Degree]);
            }
            next.confine(smallest);
            return next.measured(points);
        }
    }

    /// Whether the minor degree is held at a limit that moves with the major one.
    fn minor_follows_major(&self, held: [bool; 4]) -> bool {
        self.free.get(3) == Some(&MinorDegree) && held[3] && self[MinorDegree] > 0.0
    }

    fn normal_equations(&self, points: &[Point], held: [bool; 4], damping: f64) -> Equations {
        let follows = f64::from(u8::from(self.minor_follows_major(held)));
        let mut rows = [[0.0; 5]; 4];
        for &(x, y) in points {
            let (fitted, major) = self.evaluate(x);
            let u = (x + self[Shift]).ln();
            let mut gradient = [0.0, 0.0, 0.0, 0.0, y - fitted];
            for (place, parameter) in self
                .free
                .iter()
                .enumerate()
                .filter(|(place, _)| !held[*place])
            {
                gradient[place] = match parameter {
                    Level => major,
                    Degree => (major + follows * (1.0 - major)) * u,
                    Rate => major * x,
                    Bend => major * u * u,
                    Shift => major * self[Degree] / (x + self[Shift]),
                    MinorLevel => 1.0 - major,
                    MinorDegree => (1.0 - major) * u,
                };
            }
            for (row, own) in rows.iter_mut().zip(gradient) {
                row.iter_mut()
                    .zip(gradient)
                    .for_each(|(entry, other)| *entry += own * other);
            }
        }
        for (place, row) in rows.iter_mut().enumerate() {
            // The constant keeps the rows of unused parameters regular.
            row[place] += damping * (row[place] + 1e-9);
        }
        Equations(rows)
    }
}

/// Four symmetric positive definite equations, each with its right-hand side last.
struct Equations([[f64; 5]; 4]);

impl Equations {
    fn solve(self) -> [f64; 4] {
        let mut rows = self.0;
        for column in 0..4 {
            let pivot = rows[column].map(|entry| entry / rows[column][column]);
            rows = rows.map(|row| std::array::from_fn(|c| row[c] - row[column] * pivot[c]));
            rows[column] = pivot;
        }
        rows.map(|row| row[4])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(law: Law, truth: fn(f64) -> f64) -> Curve {
        let sizes = [4.0, 6.0, 9.0, 14.0, 21.0, 32.0, 48.0, 72.0];
        let curves = law.fit(&sizes.map(|x| (x, truth(x).ln())));
        curves
            .into_iter()
            .min_by(|a, b| a.misfit.total_cmp(&b.misfit))
            .unwrap()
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
    }
}
