//! Fits a curve to log y by Levenberg and Marquardt's method, within its law's limits. The crates
//! for that method take no limits, and here a parameter at its limit is the usual case.

use super::curve::{Curve, Point};
use super::law::{Law, MOST_FREE, Parameter, Parameter::*};

const MOST_STEPS: usize = 80;

/// A number for each parameter of a form, in the form's order.
type PerParameter<T> = [T; MOST_FREE];

impl Curve {
    /// The same form fitted to `points`, starting from this curve.
    pub fn refitted(mut self, points: &[Point]) -> Self {
        self.confine(points[0].0);
        self = self.measured(points);
        let mut damping = 1e-6;
        let mut equations = self.normal_equations(points);
        for _ in 0..MOST_STEPS {
            let next = self.stepped(&equations, points[0].0, damping);
            let next = next.measured(points);
            if next.misfit < self.misfit {
                let settled = next.misfit > self.misfit * (1.0 - 1e-5);
                self = next;
                if settled {
                    break;
                }
                damping /= 10.0;
                equations = self.normal_equations(points);
            } else if damping > 1e4 {
                break;
            } else {
                damping *= 20.0;
            }
        }
        self
    }

    pub fn measured(mut self, points: &[Point]) -> Self {
        let squares = points.iter().map(|&(x, y)| (y - self.log_at(x)).powi(2));
        let misfit: f64 = squares.sum();
        // A curve that overflows must lose every comparison.
        self.misfit = if misfit.is_nan() {
            f64::INFINITY
        } else {
            misfit
        };
        self
    }

    pub fn confine(&mut self, smallest_size: f64) {
        for &parameter in self.form {
            let (least, most) = self.limits(parameter, smallest_size);
            self[parameter] = self[parameter].max(least).min(most);
        }
    }

    fn limits(&self, parameter: Parameter, smallest_size: f64) -> (f64, f64) {
        self.law.limits(parameter, self[Degree], smallest_size)
    }

    fn place_of(&self, parameter: Parameter) -> Option<usize> {
        self.form.iter().position(|&fitted| fitted == parameter)
    }

    /// One damped Gauss–Newton step. A parameter that pushes against its limit is held there.
    fn stepped(&self, equations: &Equations, smallest_size: f64, damping: f64) -> Self {
        let mut held = [false; MOST_FREE];
        loop {
            let tie = self.tie(held);
            let step = equations.solved(held, tie, damping);
            let is_blocked = |&place: &usize| {
                let value = self[self.form[place]];
                let (least, most) = self.limits(self.form[place], smallest_size);
                let pushes_down = value <= least && step[place] < 0.0;
                let pushes_up = value >= most && step[place] > 0.0;
                !held[place] && (pushes_down || pushes_up)
            };
            if let Some(place) = (0..self.parameters()).find(is_blocked) {
                held[place] = true;
                continue;
            }
            // A term that a long step makes negligible has no gradient left to bring it back.
            let minor_step = self.place_of(MinorLevel).map_or(0.0, |place| step[place]);
            let shortening = minor_step.abs().max(1.0);
            let mut next = *self;
            for (&parameter, change) in self.form.iter().zip(step) {
                next[parameter] += change / shortening;
            }
            next.confine(smallest_size);
            return next;
        }
    }

    /// A polynomial's minor degree has limits that move with the major one. Held at such a limit,
    /// it follows.
    fn tie(&self, held: PerParameter<bool>) -> Option<Tie> {
        let tie = Tie {
            leader: self.place_of(Degree)?,
            follower: self.place_of(MinorDegree)?,
        };
        let follows = self.law == Law::Polynomial && held[tie.follower] && self[MinorDegree] > 0.0;
        follows.then_some(tie)
    }

    fn normal_equations(&self, points: &[Point]) -> Equations {
        let count = self.parameters();
        let mut equations = Equations {
            count,
            matrix: [[0.0; MOST_FREE]; MOST_FREE],
            right: [0.0; MOST_FREE],
        };
        for &(x, y) in points {
            let value = self.at(x);
            let mut slopes = [0.0; MOST_FREE];
            for (slope, &parameter) in slopes.iter_mut().zip(self.form) {
                *slope = self.slope(parameter, &value);
            }
            for row in 0..count {
                equations.right[row] += slopes[row] * (y - value.log);
                for column in 0..count {
                    equations.matrix[row][column] += slopes[row] * slopes[column];
                }
            }
        }
        equations
    }
}

/// Two places of a form whose parameters move by the same amount.
#[derive(Clone, Copy)]
struct Tie {
    leader: usize,
    follower: usize,
}

/// JᵀJ·step = Jᵀ·residuals, where J holds the slopes.
#[derive(Clone, Copy)]
struct Equations {
    count: usize,
    matrix: PerParameter<PerParameter<f64>>,
    right: PerParameter<f64>,
}

impl Equations {
    fn solved(
        mut self,
        held: PerParameter<bool>,
        tie: Option<Tie>,
        damping: f64,
    ) -> PerParameter<f64> {
        if let Some(tie) = tie {
            self.merge(tie);
        }
        for (place, is_held) in held.into_iter().enumerate().take(self.count) {
            if is_held {
                self.matrix[place] = [0.0; MOST_FREE];
                self.matrix[place][place] = 1.0;
                self.right[place] = 0.0;
            }
            // The constant keeps the row of a parameter with no effect regular.
            self.matrix[place][place] += damping * (self.matrix[place][place] + 1e-9);
        }
        let mut step = self.eliminated();
        if let Some(tie) = tie {
            step[tie.follower] = step[tie.leader];
        }
        step
    }

    /// Adds the follower's column of J to the leader's.
    fn merge(&mut self, Tie { leader, follower }: Tie) {
        self.right[leader] += self.right[follower];
        for column in 0..self.count {
            self.matrix[leader][column] += self.matrix[follower][column];
        }
        for row in &mut self.matrix {
            row[leader] += row[follower];
        }
    }

    /// Gauss–Jordan. The free rows are positive definite, so no pivot needs choosing.
    fn eliminated(mut self) -> PerParameter<f64> {
        for pivot in 0..self.count {
            for row in (0..self.count).filter(|&row| row != pivot) {
                let factor = self.matrix[row][pivot] / self.matrix[pivot][pivot];
                self.right[row] -= factor * self.right[pivot];
                for column in pivot..self.count {
                    self.matrix[row][column] -= factor * self.matrix[pivot][column];
                }
            }
        }
        for place in 0..self.count {
            self.right[place] /= self.matrix[place][place];
        }
        self.right
    }
}
