//! The floating-point solve that tells the exact simplex where to start.

use super::{Inequality, check_if_long};
use crate::lp::program::{Program, Range};
use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::lp::simplex::{Basis, End, Place, Simplex};
use crate::model::{Deadline, Rational, TimedOut};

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
    if simplex.solve(&program, &mut basis, f64::INFINITY, deadline) == End::Infeasible {
        // Short of an optimum, variables may rest on the loose bounds, which the exact LP lacks.
        program.ranges.fill(Range::up_to(f64::INFINITY));
        simplex.solve(&program, &mut basis, f64::INFINITY, deadline);
    }
    let (variables, slacks) = basis.0.split_at(cost.len());
    let basic = (0..cost.len()).filter(|&variable| variables[variable].place == Place::Basic);
    let tight = (0..rows.len()).filter(|&row| slacks[row].place != Place::Basic);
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
