//! Square integer systems, solved exactly by p-adic lifting (Dixon, 1982).
//!
//! The matrix is factorised once, modulo one machine word. Each further word of the solution then
//! costs one modular solve, and no fraction is reduced until the end.

use dashu_int::IBig;

use super::meter;
use super::reconstruction::{Fractions, reconstructed};
use super::residual::{Digit, Residual};
use super::residues::Residues;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::sparse::{Factors, Packed};

pub struct System<'a> {
    /// Each column's rows and entries.
    columns: Vec<Vec<(usize, &'a IBig)>>,
    field: Residues,
    /// The digits of the entries that are not zero.
    digits: Vec<Digit>,
    factors: Factors<Residues>,
    /// The column pivoted in each row.
    pivoted: Vec<usize>,
}

impl<'a> System<'a> {
    /// `None` if the matrix is singular modulo each of the first `attempts` moduli. The first is
    /// prime.
    pub fn new(columns: Vec<Vec<(usize, &'a IBig)>>, attempts: u64) -> Option<Self> {
        let all = Vec::from_iter(0..columns.len() as u32);
        for attempt in 0..attempts {
            let field = Residues {
                offset: 1 + 2 * attempt,
            };
            let (digits, matrix) = in_digits(&columns, field);
            let mut factors = Factors::over(field);
            factors.factorise(&matrix, &all, &mut vec![true; all.len()]);
            let pivoted = factors
                .pivoted
                .iter()
                .map(|column| column.map(|column| column as usize));
            if let Some(pivoted) = pivoted.collect() {
                return Some(Self {
                    columns,
                    field,
                    digits,
                    factors,
                    pivoted,
                });
            }
        }
        None
    }

    /// Solves A·x = `rhs`, or Aᵀ·x = `rhs`.
    pub fn solve(
        &self,
        rhs: &[IBig],
        transposed: bool,
        deadline: Deadline,
    ) -> Result<Fractions, TimedOut> {
        let mut residual = Residual::new(rhs, &self.digits, transposed, self.field);
        // By place: that digit of each unknown.
        let mut places: Vec<Vec<u64>> = Vec::new();
        loop {
            // Half as many digits again, so that failed attempts cost a fixed share of the whole.
            for _ in 0..=places.len() / 2 {
                let digits = self.solve_modulo(&residual.lowest_digits(), transposed);
                residual.take_off(&digits);
                places.push(digits);
                deadline.check()?;
            }
            let found = reconstructed(&places, self.field.modulus(), deadline)?;
            if let Some(solution) =
                found.filter(|candidate| self.is_solved_by(candidate, rhs, transposed))
            {
                meter::count_system(rhs.len(), places.len());
                return Ok(solution);
            }
        }
    }

    fn solve_modulo(&self, rhs: &[u64], transposed: bool) -> Vec<u64> {
        if transposed {
            let mut vector: Vec<u64> = self.pivoted.iter().map(|&column| rhs[column]).collect();
            self.factors.solve_transposed(&mut vector);
            return vector;
        }
        let mut vector = rhs.to_vec();
        self.factors.solve(&mut vector);
        let mut by_column = vec![0; vector.len()];
        self.pivoted
            .iter()
            .zip(vector)
            .for_each(|(&column, value)| by_column[column] = value);
        by_column
    }

    fn is_solved_by(&self, solution: &Fractions, rhs: &[IBig], transposed: bool) -> bool {
        let mut rest = Vec::from_iter(rhs.iter().map(|entry| entry * &solution.denominator));
        for (column, entries) in self.columns.iter().enumerate() {
            for &(row, entry) in entries {
                let (from, to) = if transposed {
                    (row, column)
                } else {
                    (column, row)
                };
                // Vertices are mostly degenerate, with many zeros.
                if !solution.numerators[from].is_zero() {
                    rest[to] -= entry * &solution.numerators[from];
                }
            }
        }
        rest.iter().all(IBig::is_zero)
    }
}

/// The digits of the matrix with these `columns`, and the matrix modulo their base.
fn in_digits(columns: &[Vec<(usize, &IBig)>], field: Residues) -> (Vec<Digit>, Packed<u64>) {
    let mut digits = Vec::new();
    let mut residues = Packed::default();
    for (entries, column) in columns.iter().zip(0..) {
        for &(row, entry) in entries {
            let row = row as u32;
            for (value, place) in field
                .digits(entry)
                .zip(0..)
                .filter(|&(digit, _)| digit != 0)
            {
                digits.push(Digit {
                    row,
                    column,
                    place,
                    value,
                });
                if place == 0 {
                    residues.entries.push((row, field.of(value.into())));
                }
            }
        }
        residues.close();
    }
    (digits, residues)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_the_hilbert_system_in_closed_form() {
        // The inverse of the Hilbert matrix of order n has entries that sum to n².
        const ORDER: usize = 20;
        let scale: IBig = (1..2 * ORDER).map(IBig::from).product();
        let entries: Vec<IBig> = (1..2 * ORDER).map(|k| &scale / k).collect();
        let columns = (0..ORDER).map(|j| (0..ORDER).map(|i| (i, &entries[i + j])).collect());
        let system = System::new(columns.collect(), 1).unwrap();
        for transposed in [false, true] {
            let x = system
                .solve(&vec![scale.clone(); ORDER], transposed, Deadline::default())
                .unwrap();
            assert_eq!(
                x.numerators.iter().sum::<IBig>(),
                x.denominator * (ORDER * ORDER)
            );
        }
    }

    #[test]
    fn a_multiple_of_the_modulus_moves_on_to_the_next() {
        let entry = IBig::from(Residues { offset: 1 }.modulus());
        assert!(System::new(vec![vec![(0, &entry)]], 1).is_none());
        let system = System::new(vec![vec![(0, &entry)]], 9).unwrap();
        let x = system
            .solve(&[IBig::from(-3)], false, Deadline::default())
            .unwrap();
        assert_eq!(
            (&x.numerators[0], &x.denominator),
            (&IBig::from(-3), &entry)
        );
    }
}
