//! The floating-point solves that tell the exact simplex where to start, after Applegate, Cook,
//! Dash and Espinoza (2007).
//!
//! Where their basis is off by a trace, the floats first get a magnified look at it (Gleixner,
//! Steffy and Wolter, 2016).

use super::scaling::even_out;
use super::{Inequality, check_if_long, gaps};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::lp::sparse::{Basis, BasisEntry, BasisStatus, LpStatus, Program, Range, Simplex};
use crate::model::Rational;

#[derive(Clone)]
pub struct Start {
    /// The variables that are basic, and as many rows that are tight.
    pub basic: Vec<usize>,
    pub tight: Vec<usize>,
    /// The constraint that floats could not mend. Trying it first proves infeasibility in one step.
    pub stuck: Option<usize>,
}

pub fn find(cost: &[Rational], rows: &[Inequality], deadline: Deadline) -> Result<Start, TimedOut> {
    let mut basis = Basis::default();
    let mut simplex = Simplex::with_tiny_pivots();
    let mut program = in_floats(cost, rows, deadline)?.0;
    rescale(&mut program);
    if simplex.solve(&program, &mut basis, f64::INFINITY, deadline) == LpStatus::Infeasible {
        // Short of an optimum, variables may rest on the loose bounds, which the exact LP lacks.
        program.ranges.fill(Range::up_to(f64::INFINITY));
        simplex.solve(&program, &mut basis, f64::INFINITY, deadline);
    }
    Ok(Start::at(&basis, cost.len(), simplex.stuck_variable()))
}

/// Iterative refinement (Gleixner, Steffy and Wolter, 2016), for a vertex that breaks constraints by less
/// than floats could see. The origin moves to that vertex, and the unit becomes its worst violation.
/// `slacks` are its exact ones, rounded: of each variable's bound, then of each row.
pub fn refined(
    cost: &[Rational],
    rows: &[Inequality],
    vertex: &Start,
    slacks: &[f64],
    deadline: Deadline,
) -> Result<Start, TimedOut> {
    /// Keeps the simplex's sums finite.
    const FARTHEST: f64 = 1e30;
    let (mut program, row_scales) = in_floats(cost, rows, deadline)?;
    let scales = even_out(&mut program);
    let (values, row_slacks) = slacks.split_at(cost.len());
    let values = values.iter().zip(&scales.columns);
    let values = values.map(|(value, factor)| value / factor);
    let row_slacks = row_slacks.iter().zip(row_scales).zip(&scales.rows);
    let row_slacks = row_slacks.map(|((slack, divisor), factor)| slack / divisor * factor);
    let all_slacks = values.clone().chain(row_slacks.clone());
    let worst_violation = -all_slacks.fold(0.0, f64::min);
    if !worst_violation.is_normal() {
        return Ok(vertex.clone());
    }
    let magnified = |slack: f64| (slack / worst_violation).min(FARTHEST);
    for (range, value) in program.ranges.iter_mut().zip(values) {
        range.low = -magnified(value);
    }
    for (range, slack) in program.row_ranges.iter_mut().zip(row_slacks) {
        range.high = magnified(slack);
    }
    let mut basis = vertex.basis(cost.len(), rows.len());
    let mut simplex = Simplex::with_tiny_pivots();
    simplex.solve(&program, &mut basis, f64::INFINITY, deadline);
    Ok(Start::at(&basis, cost.len(), simplex.stuck_variable()))
}

impl Start {
    fn at(basis: &Basis, variables: usize, stuck: Option<usize>) -> Self {
        let (columns, slacks) = basis.0.split_at(variables);
        let basic =
            (0..variables).filter(|&variable| columns[variable].status == BasisStatus::Basic);
        let tight = (0..slacks.len()).filter(|&row| slacks[row].status != BasisStatus::Basic);
        let mut basic: Vec<usize> = basic.collect();
        let mut tight: Vec<usize> = tight.collect();
        // The simplex keeps the two equal unless its factors have gone wrong.
        basic.truncate(tight.len());
        tight.truncate(basic.len());
        Self {
            basic,
            tight,
            stuck,
        }
    }

    fn basis(&self, variables: usize, rows: usize) -> Basis {
        let mut entries = vec![BasisEntry::AT_LOW; variables];
        entries.resize(variables + rows, BasisEntry::BASIC);
        for &variable in &self.basic {
            entries[variable] = BasisEntry::BASIC;
        }
        for &row in &self.tight {
            entries[variables + row] = BasisEntry::AT_LOW;
        }
        Basis(entries)
    }
}

/// The LP with its costs and entries near 1, and what each row was divided by.
fn in_floats(
    cost: &[Rational],
    rows: &[Inequality],
    deadline: Deadline,
) -> Result<(Program, Vec<f64>), TimedOut> {
    let mut program = Program::default();
    let cost_unit = typical_size(cost.iter().map(Rational::to_f64_fast));
    for entry in cost {
        program.variable(entry.to_f64_fast() / cost_unit, Range::up_to(f64::INFINITY));
    }
    let mut scales = Vec::with_capacity(rows.len());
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
        scales.push(scale);
    }
    Ok((program, scales))
}

/// Brings the right-hand sides near 1 too, and bounds the variables.
fn rescale(program: &mut Program) {
    gaps::close(program);
    let unit = typical_size(program.row_ranges.iter().map(|range| range.high));
    for range in &mut program.row_ranges {
        range.high /= unit;
    }
    // Bounded variables let the dual simplex start at once. These bounds are loose, so that no optimum rests
    // on one.
    let loose = |most: f64| Range::up_to(2.0 * most + 1.0);
    program.ranges = gaps::most_of_each(program).into_iter().map(loose).collect();
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of x ≤ 1 and x ≤ 1 − 1e-30, floats cannot tell which binds, until they are given the slacks.
    #[test]
    fn refinement_finds_the_row_that_is_tighter_by_a_trace() {
        let row = |rhs: Rational| Inequality {
            terms: vec![(0, Rational::ONE)],
            rhs,
        };
        let trace = Rational::ONE / Rational::from(10i128.pow(30));
        let rows = [row(Rational::ONE), row(Rational::ONE - trace)];
        let on_first = Start {
            basic: vec![0],
            tight: vec![0],
            stuck: None,
        };
        let slacks = [1.0, 0.0, -1e-30];
        let start = refined(
            &[-Rational::ONE],
            &rows,
            &on_first,
            &slacks,
            Deadline::NEVER,
        )
        .unwrap();
        assert_eq!((start.basic, start.tight), (vec![0], vec![1]));
    }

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

    fn row(terms: &[(usize, Rational)], rhs: i128) -> Inequality {
        Inequality {
            terms: terms.to_vec(),
            rhs: rhs.into(),
        }
    }

    /// With y at its capacity of 1e20, x ≤ 1e-18·y leaves room for x ≥ 20, and x stops at its capacity of 50.
    #[test]
    fn a_tiny_part_of_a_vast_amount_is_seen() {
        let part = Rational::ONE / Rational::from(10i128.pow(18));
        let rows = [
            row(&[(0, -Rational::ONE)], -20),
            row(&[(0, Rational::ONE), (1, -part)], 0),
            row(&[(0, Rational::ONE)], 50),
            row(&[(1, Rational::ONE)], 10i128.pow(20)),
        ];
        let start = find(&[-Rational::ONE, -Rational::ONE], &rows, Deadline::NEVER).unwrap();
        assert_eq!((start.basic, start.tight), (vec![0, 1], vec![2, 3]));
    }

    /// x and z share 100, and z earns 2. But each unit of x lets 1e9 of y earn 1, so x must get it all.
    #[test]
    fn a_vast_amount_stays_vast_beside_the_small_one_that_it_needs() {
        let part = Rational::ONE / Rational::from(10i128.pow(9));
        let rows = [
            row(&[(0, Rational::ONE), (2, Rational::ONE)], 100),
            row(&[(0, -Rational::ONE), (1, part)], 0),
            row(&[(1, Rational::ONE)], 10i128.pow(20)),
        ];
        let cost = [0, -1, -2].map(Rational::from);
        let start = find(&cost, &rows, Deadline::NEVER).unwrap();
        assert_eq!((start.basic, start.tight), (vec![0, 1], vec![0, 1]));
    }
}
