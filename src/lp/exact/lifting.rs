//! Square integer systems, solved exactly by p-adic lifting (Dixon, 1982).
//!
//! The matrix is factorised once, modulo one machine word. Each further word of the solution then
//! costs one modular solve, and no fraction is reduced until the end.

use dashu_base::{BitTest, RemEuclid, SquareRoot};
use dashu_int::{IBig, UBig};

use super::euclid::smallest_fraction;
use super::meter;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::sparse::{Factors, Field, Packed};

const BITS: u32 = 61;

/// Arithmetic modulo 2⁶¹ − `offset`. The modulus need not be prime, as long as the pivots have
/// inverses.
#[derive(Clone, Copy, Debug, Default)]
struct Residues {
    offset: u64,
}

impl Residues {
    fn modulus(&self) -> u64 {
        (1 << BITS) - self.offset
    }

    fn of(&self, value: &IBig) -> u64 {
        match i64::try_from(value) {
            Ok(small) => small.rem_euclid(self.modulus() as i64) as u64,
            Err(_) => u64::try_from(value.rem_euclid(IBig::from(self.modulus()))).unwrap_or(0),
        }
    }
}

impl Field for Residues {
    type Value = u64;

    fn product(&self, a: u64, b: u64) -> u64 {
        // 2⁶¹ ≡ offset, so the high bits fold into the low ones. Twice leaves less than two moduli.
        let fold =
            |value: u128| (value >> BITS) * u128::from(self.offset) + (value & ((1 << BITS) - 1));
        let folded = fold(fold(u128::from(a) * u128::from(b))) as u64;
        folded.min(folded.wrapping_sub(self.modulus()))
    }

    fn less_product(&self, from: u64, a: u64, b: u64) -> u64 {
        let difference = from.wrapping_sub(self.product(a, b));
        difference.min(difference.wrapping_add(self.modulus()))
    }

    fn inverse(&self, value: u64) -> Option<u64> {
        let mut remainders = [self.modulus() as i64, value as i64];
        let mut factors = [0i64, 1];
        while remainders[1] != 0 {
            let quotient = remainders[0] / remainders[1];
            remainders = [remainders[1], remainders[0] % remainders[1]];
            factors = [factors[1], factors[0] - quotient * factors[1]];
        }
        (remainders[0] == 1).then(|| factors[0].rem_euclid(self.modulus() as i64) as u64)
    }

    fn magnitude(&self, value: u64) -> f64 {
        f64::from(u8::from(value != 0))
    }
}

/// A vector of fractions over one positive denominator.
#[derive(Clone, Debug)]
pub struct Fractions {
    pub numerators: Vec<IBig>,
    pub denominator: IBig,
}

pub struct System<'a> {
    /// Each column's rows and entries.
    columns: Vec<Vec<(usize, &'a IBig)>>,
    field: Residues,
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
            let mut matrix = Packed::default();
            for column in &columns {
                let residues = column
                    .iter()
                    .map(|&(row, entry)| (row as u32, field.of(entry)));
                matrix
                    .entries
                    .extend(residues.filter(|&(_, residue)| residue != 0));
                matrix.close();
            }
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
        let modulus = self.field.modulus();
        let mut residual = rhs.to_vec();
        // The solution modulo `power`.
        let mut lifted = vec![UBig::ZERO; rhs.len()];
        let mut power = UBig::ONE;
        let mut steps = 1;
        loop {
            for _ in 0..steps {
                let digits = self.solve_modulo(&residual, transposed);
                self.subtract_product(
                    &mut residual,
                    &digits.iter().map(|&digit| digit.into()).collect::<Vec<_>>(),
                    transposed,
                );
                residual.iter_mut().for_each(|entry| *entry /= modulus);
                lifted
                    .iter_mut()
                    .zip(digits)
                    .for_each(|(entry, digit)| *entry += &power * digit);
                power *= modulus;
                deadline.check()?;
            }
            if let Some(solution) = reconstructed(&lifted, &power) {
                let mut check: Vec<IBig> = rhs
                    .iter()
                    .map(|entry| entry * &solution.denominator)
                    .collect();
                self.subtract_product(&mut check, &solution.numerators, transposed);
                if check.iter().all(IBig::is_zero) {
                    meter::count_system(rhs.len(), power.bit_len() / BITS as usize + 1);
                    return Ok(solution);
                }
            }
            // Half as many digits again, so that failed attempts cost a fixed share of the whole.
            steps = 1 + power.bit_len() / (2 * BITS as usize);
        }
    }

    fn solve_modulo(&self, rhs: &[IBig], transposed: bool) -> Vec<u64> {
        if transposed {
            let mut vector: Vec<u64> = self
                .pivoted
                .iter()
                .map(|&column| self.field.of(&rhs[column]))
                .collect();
            self.factors.solve_transposed(&mut vector);
            return vector;
        }
        let mut vector: Vec<u64> = rhs.iter().map(|entry| self.field.of(entry)).collect();
        self.factors.solve(&mut vector);
        let mut by_column = vec![0; vector.len()];
        self.pivoted
            .iter()
            .zip(vector)
            .for_each(|(&column, value)| by_column[column] = value);
        by_column
    }

    fn subtract_product(&self, target: &mut [IBig], vector: &[IBig], transposed: bool) {
        for (column, entries) in self.columns.iter().enumerate() {
            for &(row, entry) in entries {
                let (from, to) = if transposed {
                    (row, column)
                } else {
                    (column, row)
                };
                // Vertices are mostly degenerate, with many zeros.
                if !vector[from].is_zero() {
                    target[to] -= entry * &vector[from];
                }
            }
        }
    }
}

/// Fractions with these residues, if `modulus` is large enough to show them. The caller checks
/// them.
fn reconstructed(residues: &[UBig], modulus: &UBig) -> Option<Fractions> {
    let limit = (modulus >> 1).sqrt();
    let mut denominator = UBig::ONE;
    let mut numerators: Vec<IBig> = Vec::with_capacity(residues.len());
    for residue in residues {
        // The entries mostly share their denominator, and then Euclid's algorithm ends at once.
        let (numerator, extra) =
            smallest_fraction(residue * &denominator % modulus, modulus, &limit);
        if !extra.is_one() {
            numerators.iter_mut().for_each(|earlier| *earlier *= &extra);
            denominator *= extra;
        }
        if denominator > limit {
            return None;
        }
        numerators.push(numerator);
    }
    Some(Fractions {
        numerators,
        denominator: denominator.into(),
    })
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
        let entry = IBig::from((1u64 << BITS) - 1);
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
