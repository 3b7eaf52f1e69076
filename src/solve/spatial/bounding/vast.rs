//! How floats bound a box in which some flows have no moderate limit.
//!
//! A safe bound charges each reduced cost's rounding to the variable's whole range, and so needs every vast
//! variable's to be non-negative beyond doubt. Lowering their costs a little sees to that, unless a stream
//! just breaks even: the optimum then runs far out along it. Such a stream mostly costs exactly nothing on
//! each of its routes. Left at that cost, it gets multipliers of exactly zero, which have no rounding.

use crate::lp::sparse::{Program, Range, SafeBound};

/// Flows from here up, in scaled units, are too far from the rest to be used in a row or split.
pub const VAST: f64 = 1e5;

/// Amounts from this up are near the end of splitting, and of local search.
pub const NEARLY_VAST: f64 = VAST / 16.0;
/// Well above the rounding of a reduced cost, and well below the gap.
pub const COST_SHIFT: f64 = 1e-9;
/// A smaller multiplier is the rounding of a zero: even the shift gives rise to larger ones.
pub const LEAST_MULTIPLIER: f64 = 1e-3 * COST_SHIFT;
/// The simplex sees no wider range than this. The safe bound takes the true ones.
const WIDEST_RANGE: f64 = 10.0 * VAST;
/// Beside a vast value, those from here up belong to the same stream.
const LEAST_OF_STREAM: f64 = 0.01 * VAST;

/// Which way the costs of vast variables move.
#[derive(Clone, Copy, PartialEq)]
pub enum Shift {
    /// This gives a bound, unless the optimum is far out.
    Down,
    /// This gives the same cost at a moderate point where a stream breaks even, but no bound.
    Up,
}

impl Shift {
    /// Also ends the vast ranges.
    pub fn apply(self, program: &mut Program, spared: &Spared) {
        let variables = program.costs.iter_mut().zip(&mut program.ranges);
        for (variable, (cost, range)) in variables.enumerate() {
            if range.high < VAST {
                continue;
            }
            range.high = range.high.min(range.low + WIDEST_RANGE);
            match self {
                Self::Up => *cost += COST_SHIFT,
                Self::Down if spared.0.contains(&variable) => {}
                Self::Down => *cost -= COST_SHIFT,
            }
        }
    }
}

/// The variables of the streams that cost nothing. Their costs are not lowered.
#[derive(Clone, Debug, Default)]
pub struct Spared(Vec<usize>);

impl Spared {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds the stream along which `point` is far out, if it is new and costs nothing. Says whether it did.
    pub fn take_in(&mut self, point: &[f64], program: &Program) -> bool {
        let is_far =
            |&own: &usize| point[own] >= LEAST_OF_STREAM && program.ranges[own].high >= VAST;
        let stream = (0..point.len()).filter(is_far);
        let new = Vec::from_iter(stream.filter(|own| !self.0.contains(own)));
        let is_free = !new.is_empty() && new.iter().all(|&own| program.costs[own] == 0.0);
        if is_free {
            self.0.extend(new);
        }
        is_free
    }

    /// Whether rounding on one of them ruins the bound, as it may once a split has ruled its stream out.
    pub fn spoil(&self, safe: &SafeBound, ranges: &[Range]) -> bool {
        let is_charged = |&own: &usize| safe.slopes[own] < 0.0 && ranges[own].high >= VAST;
        self.0.iter().any(is_charged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three unlimited variables, of which only the last costs something.
    fn unlimited() -> Program {
        let mut program = Program::default();
        for cost in [0.0, 0.0, 1.0] {
            program.variable(cost, Range::up_to(f64::INFINITY));
        }
        program
    }

    #[test]
    fn only_a_new_stream_that_costs_nothing_is_spared() {
        let mut program = unlimited();
        let mut spared = Spared::default();
        assert!(!spared.take_in(&[VAST, 1.0, VAST], &program));
        assert!(spared.take_in(&[VAST, 1.0, 1.0], &program));
        assert!(!spared.take_in(&[VAST, 1.0, 1.0], &program));
        Shift::Down.apply(&mut program, &spared);
        assert_eq!(program.costs, [0.0, -COST_SHIFT, 1.0 - COST_SHIFT]);
    }

    /// With x₀ = x₁, multipliers of zero prove a bound of zero, and a trace of one proves nothing.
    #[test]
    fn a_trace_of_a_multiplier_spoils_the_bound() {
        let mut program = unlimited();
        program.define(0, [(1, 1.0)]);
        let spared = Spared(vec![0, 1]);
        let mut safe = SafeBound::default();
        for (multiplier, bound) in [(0.0, 0.0), (1e-17, f64::NEG_INFINITY)] {
            program.safe_bound(1.0, &[multiplier], &mut safe);
            assert_eq!(safe.bound, bound);
            assert_eq!(spared.spoil(&safe, &program.ranges), bound < 0.0);
        }
    }
}
