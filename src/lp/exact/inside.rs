//! A nearly optimal point of a large LP that is exactly feasible, at the price of one solve in floats.
//!
//! An exact vertex of some hundred rows has fractions of thousands of digits, and each pivot in
//! rationals takes long. A float optimum of the rows drawn in a little needs no pivot to be feasible.

use super::{Inequality, dot};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::rounding::typical_size;
use crate::lp::sparse::{Basis, LpStatus, Program, Range, Simplex};
use crate::model::{Rational, from_f64};

/// The shares by which rows are drawn in, each tried in turn.
const MARGINS: [f64; 2] = [1e-11, 1e-9];
/// Variables are scaled to about this, so that the simplex's tolerance is well inside the margins.
const SIZE: f64 = 1e3;

/// `sizes` has a positive guess at each variable. `None` if the rows leave no room inside.
pub fn inner_point(
    cost: &[Rational],
    rows: &[Inequality],
    sizes: &[f64],
    deadline: Deadline,
) -> Result<Option<Vec<Rational>>, TimedOut> {
    let units = Vec::from_iter(sizes.iter().map(|size| size / SIZE));
    let mut simplex = Simplex::default();
    for margin in MARGINS {
        let program = drawn_in(cost, rows, &units, margin);
        let end = simplex.solve(&program, &mut Basis::default(), f64::INFINITY, deadline);
        deadline.check()?;
        let values = simplex.point().iter().zip(&units);
        let point = Vec::from_iter(values.map(|(value, unit)| from_f64(value.max(0.0) * unit)));
        if end == LpStatus::Optimal && rows.iter().all(|row| dot(&row.terms, &point) <= row.rhs) {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

fn drawn_in(cost: &[Rational], rows: &[Inequality], units: &[f64], margin: f64) -> Program {
    let mut program = Program::default();
    let costs = cost
        .iter()
        .zip(units)
        .map(|(own, unit)| own.to_f64_fast() * unit);
    let cost_unit = typical_size(costs.clone());
    for own in costs {
        program.variable(own / cost_unit, Range::up_to(2.0 * SIZE));
    }
    for row in rows {
        let entries = row
            .terms
            .iter()
            .map(|(own, entry)| (*own, entry.to_f64_fast() * units[*own]));
        let largest = entries
            .clone()
            .map(|own| own.1.abs())
            .fold(f64::MIN_POSITIVE, f64::max);
        let raised = |value: f64| (value + margin * value.abs()) / largest;
        let rhs = -raised(-row.rhs.to_f64_fast());
        program.row(
            entries.map(|(own, entry)| (own, raised(entry))),
            Range::at_most(rhs),
        );
    }
    program
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::to_f64;

    fn row(entries: [i8; 2], rhs: i8) -> Inequality {
        let terms = entries.map(Rational::from).into_iter().enumerate();
        Inequality {
            terms: terms.collect(),
            rhs: rhs.into(),
        }
    }

    /// The optimum is (1/3, 2/3), whose nearest floats need not be feasible.
    #[test]
    fn the_point_is_just_inside_or_there_is_none() {
        let cost = [Rational::from(-1), Rational::from(-2)];
        let mut rows = vec![row([1, 1], 1), row([-2, 1], 0)];
        let solve =
            |rows: &[Inequality]| inner_point(&cost, rows, &[0.3, 0.7], Deadline::NEVER).unwrap();
        let point = solve(&rows).unwrap();
        assert!(&point[0] + &point[1] < Rational::ONE && point[1] < &point[0] + &point[0]);
        assert!((to_f64(&point[1]) - 2.0 / 3.0).abs() < 1e-10);
        rows.push(row([-1, -1], -1));
        assert_eq!(solve(&rows), None);
    }
}
