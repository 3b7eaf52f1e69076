//! How floats bound a box in which some flows have no moderate limit.
//!
//! A safe bound charges each reduced cost's rounding to the variable's whole range, and so needs every vast
//! variable's to be non-negative beyond doubt. Lowering their costs a little sees to that, unless a stream
//! just breaks even: the optimum then runs far out along it, and only rationals give a bound.

use crate::lp::sparse::Program;

/// Flows from here up, in scaled units, are too far from the rest to be used in a row or split.
pub const VAST: f64 = 1e5;

/// Amounts from this up are near the end of splitting, and of local search.
pub const NEARLY_VAST: f64 = VAST / 16.0;

/// Well above the rounding of a reduced cost, and well below the gap.
pub const COST_SHIFT: f64 = 1e-9;

/// The simplex sees no wider range than this. The safe bound takes the true ones.
const WIDEST_RANGE: f64 = 10.0 * VAST;

/// Which way the costs of vast variables move.
#[derive(Clone, Copy)]
pub enum Shift {
    /// This gives a bound, unless the optimum is far out.
    Down,
    /// This gives the same cost at a moderate point where a stream breaks even, but no bound.
    Up,
}

impl Shift {
    /// Also ends the vast ranges.
    pub fn apply(self, program: &mut Program) {
        let variables = program.costs.iter_mut().zip(&mut program.ranges);
        for (cost, range) in variables.filter(|(_, range)| range.high >= VAST) {
            range.high = range.high.min(range.low + WIDEST_RANGE);
            match self {
                Self::Up => *cost += COST_SHIFT,
                Self::Down => *cost -= COST_SHIFT,
            }
        }
    }
}
