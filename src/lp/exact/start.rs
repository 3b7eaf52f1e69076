//! The floating-point solve that tells the exact simplex where to start, after Applegate, Cook,
//! Dash and Espinoza (2007).

use super::{Inequality, check_if_long};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::lp::sparse::{Basis, BasisStatus, LpStatus, Program, Range, Simplex};
use crate::model::Rational;

pub struct Start {
    /// The variables that are basic, and as many rows that are tight.
    pub basic: Vec<usize>,
    pub tight: Vec<usize>,
    /// The constraint that floats could not mend. Trying it first proves infeasibility in one step.
    pub stuck: Option<usize>,
}

pub fn find(cost: &[Rational], rows: &[Inequality], deadline: Deadline) -> Result<Start, TimedOut> {
    let mut basis = Basis::default();
    let mut simplex = Simplex::default();
    let mut program = scaled(cost, rows, deadline)?;
    if simplex.solve(&program, &mut basis, f64::INFINITY, deadline) == LpStatus::Infeasible {
        // Short of an optimum, variables may rest on the loose bounds, which the exact LP lacks.
        program.ranges.fill(Range::up_to(f64::INFINITY));
        simplex.solve(&program, &mut basis, f64::INFINITY, deadline);
    }
    let (variables, slacks) = basis.0.split_at(cost.len());
    let basic =
        (0..cost.len()).filter(|&variable| variables[variable].status == BasisStatus::Basic);
    let tight = (0..rows.len()).filter(|&row| slacks[row].status != BasisStatus::Basic);
    let mut basic: Vec<usize> = basic.collect();
    let mut tight: Vec<usize> = tight.collect();
    // The simplex keeps the two equal unless its factors have gone wrong.
    basic.truncate(tight.len());
    tight.truncate(basic.len());
    let stuck = simplex.stuck_variable();
    Ok(Start {
        basic,
        tight,
        stuck,
    })
}

fn scaled(cost: &[Rational], rows: &[Inequality], deadline: Deadline) -> Result<Program, TimedOut> {
    let mut program = Program::default();
    let cost_unit = typical_size(cost.iter().map(Rational::to_f64_fast));
    for own in cost {
        program.variable(own.to_f64_fast() / cost_unit, Range::up_to(f64::INFINITY));
    }
    for row in rows {
        check_if_long(&row.terms, deadline)?;
        let terms: Vec<(usize, f64)> = row
            .terms
            .iter()
            .map(|(v, entry)| (*v, entry.to_f64_fast()))
            .collect();
        let largest = terms
            .iter()
            .map(|(_, entry)| entry.abs())
            .fold(0.0, f64::max);
        let scale = if largest.is_normal() {
            power_of_two_below(largest)
        } else {
            1.0
        };
        let rhs = row.rhs.to_f64_fast() / scale;
        program.row(
            terms.into_iter().map(|(v, entry)| (v, entry / scale)),
            Range::at_most(rhs),
        );
    }
    close_gaps(&mut program.row_ranges);
    let unit = typical_size(program.row_ranges.iter().map(|range| range.high));
    for (row, range) in program.row_ranges.iter_mut().enumerate() {
        range.high /= unit;
        // Bounded variables let the dual simplex start at once. These bounds are loose, so that no
        // optimum rests on one.
        let terms = program.rows.get(row);
        if range.high >= 0.0 && terms.iter().all(|(_, entry)| *entry > 0.0) {
            for &(variable, entry) in terms {
                let high = &mut program.ranges[variable as usize].high;
                *high = high.min(2.0 * range.high / entry + 1.0);
            }
        }
    }
    Ok(program)
}

/// Beside a capacity of 1e20, floats cannot see a minimum flow of 20, and the exact simplex would
/// have all the work. But the best basis is usually the same for any capacity that is large enough.
/// So wherever the right-hand sides leave a wide gap, those above it are scaled down together.
fn close_gaps(rows: &mut [Range]) {
    const WIDEST_GAP: f64 = 1e4;
    let mut by_size: Vec<&mut f64> = rows.iter_mut().map(|row| &mut row.high).collect();
    by_size.retain(|side| side.is_normal());
    by_size.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let mut factor = 1.0;
    let mut previous = f64::INFINITY;
    for side in by_size {
        factor *= (WIDEST_GAP * previous / side.abs()).min(1.0);
        previous = side.abs();
        *side *= factor;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x ≥ 20 binds beside three capacities of 1e20, which set the median.
    #[test]
    fn a_small_minimum_is_seen_beside_vast_capacities() {
        let row = |variable: usize, sign: i8, rhs: i128| Inequality {
            terms: vec![(variable, sign.into())],
            rhs: rhs.into(),
        };
        let vast = 10i128.pow(20);
        let rows = [
            row(0, -1, -20),
            row(0, 1, vast),
            row(1, 1, vast),
            row(1, 1, 2 * vast),
        ];
        let start = find(&[Rational::ONE, -Rational::ONE], &rows, Deadline::NEVER).unwrap();
        assert_eq!((start.basic, start.tight), (vec![0, 1], vec![0, 2]));
    }
}
