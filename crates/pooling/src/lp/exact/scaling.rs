//! Scaling by geometric means, for LPs with entries that the simplex would not pivot on.
//!
//! A limit of 1.999999999 beside an input of 2 gives an entry of 1e-9, in a row and a column that also hold
//! entries near 1. Scaling cannot remove that ratio, but it can spread it over four entries.

use crate::lp::rounding::{power_of_two_below, typical_size};
use crate::lp::sparse::{Packed, Program};

/// In rows whose largest entry is near 1, no scaling is needed unless some entry is below this.
const SMALL_ENTRY: f64 = 1e-6;

const PASSES: usize = 3;

/// What each row's and each column's entries were multiplied by. They are powers of two.
pub struct Scales {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

/// Scales the entries and the costs. The ranges are left to the caller.
pub fn even_out(program: &mut Program) -> Scales {
    let mut scales = Scales {
        rows: vec![1.0; program.rows.len()],
        columns: vec![1.0; program.costs.len()],
    };
    let is_small = |(_, entry): &(u32, f64)| entry.abs() < SMALL_ENTRY;
    if !program.rows.entries.iter().any(is_small) {
        return scales;
    }
    let mut columns = Packed::default();
    columns.transpose(&program.rows, program.costs.len());
    for _ in 0..PASSES {
        scales.rows = evening_factors(&program.rows, &scales.columns);
        scales.columns = evening_factors(&columns, &scales.rows);
    }
    for (row, factor) in scales.rows.iter().enumerate() {
        for (variable, entry) in program.rows.get_mut(row) {
            *entry *= factor * scales.columns[*variable as usize];
        }
    }
    for (cost, factor) in program.costs.iter_mut().zip(&scales.columns) {
        *cost *= factor;
    }
    let unit = typical_size(program.costs.iter().copied());
    program.costs.iter_mut().for_each(|cost| *cost /= unit);
    scales
}

/// For each of the `vectors`, with its entries times those `across`: the factor that puts its least and its
/// largest entry equally far from 1.
fn evening_factors(vectors: &Packed<f64>, across: &[f64]) -> Vec<f64> {
    let factor = |vector: usize| {
        let size = |&(index, entry): &(u32, f64)| entry.abs() * across[index as usize];
        let sizes = vectors.get(vector).iter().map(size);
        let sizes = sizes.filter(|size| size.is_normal());
        let least = sizes.clone().fold(f64::INFINITY, f64::min);
        let largest = sizes.fold(0.0, f64::max);
        let factor = (least.sqrt() * largest.sqrt()).recip();
        match factor.is_normal() {
            true => power_of_two_below(factor),
            false => 1.0,
        }
    };
    (0..vectors.len()).map(factor).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::sparse::Range;

    /// The entries' cross ratio stays 2⁻³², so each is at best 2⁸ from 1. The third column is empty.
    #[test]
    fn a_tiny_entry_is_spread_over_its_row_and_column() {
        let mut program = Program::default();
        for cost in [1.0, 3.0, 5.0] {
            program.variable(cost, Range::UNIT);
        }
        program.row([(0, 2f64.powi(-32)), (1, -1.0)], Range::at_most(0.0));
        program.row([(0, 1.0), (1, 1.0)], Range::at_most(1.0));
        let scales = even_out(&mut program);
        let entries = Vec::from_iter(program.rows.entries.iter().map(|&(_, entry)| entry));
        assert_eq!(entries, [1.0 / 256.0, -256.0, 256.0, 1.0 / 256.0]);
        assert_eq!(scales.rows[1] * scales.columns[0], 256.0);
        let per_unit = |variable: usize| program.costs[variable] / scales.columns[variable];
        assert_eq!(
            [1, 2].map(|other| per_unit(other) / per_unit(0)),
            [3.0, 5.0]
        );
    }
}
