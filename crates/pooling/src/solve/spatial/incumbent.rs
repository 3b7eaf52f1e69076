//! The only kind of flow that may close a box or be called optimal.

use super::formulation::flows::Hint;
use super::formulation::problem::Problem;
use crate::model::check::cost_if_feasible;
use crate::model::{Flow, Number, to_f64};

/// A flow that has passed the check in rationals, with no tolerance. There is no other way to make one.
pub struct Incumbent {
    flow: Flow,
    direction: Option<Flow>,
    rounded: Hint,
}

impl Incumbent {
    /// `flow` is in the instance's units.
    pub fn checked(problem: &Problem, flow: Flow) -> Option<Self> {
        let cost = cost_if_feasible(problem.network, &flow, Number::ZERO).ok()?;
        // A cost that is too large for a float is still not that of a ray.
        let cost = (to_f64(&cost) / problem.units.cost_unit()).max(f64::MIN);
        let arcs = problem.scaled(&flow);
        Some(Self {
            flow,
            direction: None,
            rounded: Hint { cost, arcs },
        })
    }

    /// The same flow, which an LP in rationals has shown to grow ever cheaper in `direction`.
    pub fn growing(mut self, direction: Flow) -> Self {
        self.direction = Some(direction);
        self.rounded.cost = f64::NEG_INFINITY;
        self
    }

    /// In scaled units. That of a ray is −∞.
    pub fn cost(&self) -> f64 {
        self.rounded.cost
    }

    pub fn flow(&self) -> &Flow {
        &self.flow
    }

    pub fn direction(&self) -> Option<&Flow> {
        self.direction.as_ref()
    }

    pub fn rounded(&self) -> &Hint {
        &self.rounded
    }
}
