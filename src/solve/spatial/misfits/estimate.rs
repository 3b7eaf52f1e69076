//! A look in floats at how far some blends misfit. Most fit, and then need no LP in rationals.

use crate::deadline::Deadline;
use crate::lp::sparse::{Basis, LpStatus, Program, Range, Simplex};

/// About the least that the largest excess can be, with one unit of the `blends` and any amounts of the `others`.
/// Each of those has an excess for every limit. `None` if floats cannot tell.
pub fn least_miss(blends: &[Vec<f64>], others: &[Vec<f64>], deadline: Deadline) -> Option<f64> {
    let streams = blends.iter().chain(others);
    let mut program = Program::default();
    for _ in streams.clone() {
        program.variable(0.0, Range::up_to(f64::INFINITY));
    }
    let miss = program.variable(1.0, Range::up_to(f64::INFINITY));
    for limit in 0..blends[0].len() {
        let excesses = streams.clone().map(|own| own[limit]).enumerate();
        program.row(excesses.chain([(miss, -1.0)]), Range::at_most(0.0));
    }
    let blended = (0..blends.len()).map(|own| (own, 1.0));
    program.row(blended, Range::exactly(1.0));
    let mut simplex = Simplex::default();
    let end = simplex.solve(&program, &mut Basis::default(), f64::INFINITY, deadline);
    (end == LpStatus::Optimal).then(|| simplex.cost())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_misses_by(expected: f64, blends: &[Vec<f64>], others: &[Vec<f64>]) {
        let miss = least_miss(blends, others, Deadline::NEVER).unwrap();
        assert!((miss - expected).abs() < 1e-12, "{miss}");
    }

    /// With y of the diluent the excesses are 3 − y and 2y − 3, which meet at y = 2.
    #[test]
    fn a_diluent_helps_until_it_breaks_another_limit() {
        assert_misses_by(1.0, &[vec![3.0, -3.0]], &[vec![-1.0, 2.0]]);
        assert_misses_by(0.0, &[vec![3.0, -6.0]], &[vec![-1.0, 2.0]]);
    }

    #[test]
    fn two_blends_miss_least_in_equal_parts() {
        assert_misses_by(0.5, &[vec![3.0, -2.0], vec![-2.0, 3.0]], &[]);
    }
}
