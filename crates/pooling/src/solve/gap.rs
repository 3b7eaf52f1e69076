//! How near to the optimum, and to feasibility, each method promises to come.

use crate::model::Number;

/// The gap that the exact methods promise, unless `search` is given a wider one.
pub const EXACT_GAP: f64 = 1e-9;

/// `spatial`'s default gap, relative to the cost.
pub const SPATIAL_GAP: f64 = 1e-6;

/// A smaller gap would drown in the tolerance of the flows.
pub const LEAST_SPATIAL_GAP: f64 = 1e-7;

/// The most that cost and bound may differ by when the cost is about zero.
pub const ABSOLUTE_GAP: f64 = 1e-9;

/// See [`cost_if_feasible`](crate::model::check::cost_if_feasible).
pub fn spatial_tolerance() -> Number {
    Number::scaled(1, -8)
}

/// How near a bound must come to a cost.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub relative: f64,
    pub absolute: f64,
}

impl Gap {
    pub fn allowed(self, cost: f64) -> f64 {
        (self.relative * cost.abs()).max(self.absolute)
    }

    pub fn cutoff(self, cost: f64) -> f64 {
        if cost.is_finite() {
            cost - self.allowed(cost)
        } else {
            cost
        }
    }
}
