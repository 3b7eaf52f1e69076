//! Solves that visit only what a right-hand side reaches (Hall and McKinnon, 2005).
//!
//! Where each output touches few rows, most pivots stay within one output, and the rest reach nearly
//! every row. So a solve is begun here, and given up once it has read too much.
//!
//! The rows that may be non-zero are a set of bits in the order of the pivots. A step of a triangular
//! factor reaches only rows on one side of its own, so to take the bits in turn is to solve.

use super::etas::{Entry, Etas};
use super::factor::Factors;
use super::field::Floats;
use super::list::List;
use crate::bits;

/// Smaller entries of a solution are taken for rounding.
pub const NEGLIGIBLE: f64 = 1e-14;

/// A solve may read one entry for so many rows. Each costs several times what it does in a plain pass.
const ROWS_PER_READING: usize = 6;

const END: u32 = u32::MAX;

/// The vector is then of no use.
pub struct ReachesTooFar;

#[derive(Debug, Default)]
pub struct Reach {
    /// For a solve, and for a transposed one.
    lower: [Chains; 2],
    upper: [Chains; 2],
    pattern: Pattern,
}

/// The entries of a factor that take their value from each row.
#[derive(Debug, Default)]
struct Chains {
    /// By row, and by entry.
    first: Vec<u32>,
    next: Vec<u32>,
}

#[derive(Debug, Default)]
struct Pattern {
    /// The rows in the order of their pivots, and each row's place in it.
    rows: Vec<u32>,
    places: Vec<u32>,
    /// By place.
    reached: Vec<u64>,
    allowance: usize,
}

impl Reach {
    /// For `factors` that have no exchange yet.
    pub fn index(&mut self, factors: &Factors<Floats>) {
        let rows = factors.pivoted.len();
        for (chains, etas) in [
            (&mut self.lower, &factors.lower),
            (&mut self.upper, &factors.upper),
        ] {
            chains[0].link(rows, etas.entries.iter().map(|entry| entry.pivot_row));
            chains[1].link(rows, etas.entries.iter().map(|entry| entry.row));
        }
        let pattern = &mut self.pattern;
        pattern.rows.clone_from(&factors.order);
        pattern.places.resize(rows, 0);
        for (&row, place) in pattern.rows.iter().zip(0..) {
            pattern.places[row as usize] = place;
        }
        pattern.reached.resize(bits::words(rows), 0);
    }

    /// Solves B·x = b in the first of `vectors`, which must be zero, and lists the rows of x. `entries` are b's.
    pub fn solve<const N: usize>(
        &mut self,
        factors: &Factors<Floats>,
        entries: &[(u32, f64)],
        vectors: &mut [[f64; N]],
        support: &mut List,
    ) -> Result<(), ReachesTooFar> {
        let pattern = &mut self.pattern;
        pattern.begin();
        for &(row, value) in entries {
            vectors[row as usize][0] += value;
            pattern.add(row);
        }
        pattern.sweep::<true, false, N>(&factors.lower, &self.lower[0], vectors)?;
        pattern.sweep::<false, false, N>(&factors.upper, &self.upper[0], vectors)?;
        for row in pattern.members() {
            vectors[row as usize][0] *= factors.inverse_pivots[row as usize];
        }
        for (row, scale, entries) in factors.updates.long_columns() {
            if vectors[row][0].abs() <= NEGLIGIBLE {
                continue;
            }
            pattern.spend(entries.len())?;
            let source = vectors[row][0] * scale;
            vectors[row][0] = source;
            for entry in entries {
                vectors[entry.row as usize][0] -= entry.value * source;
                pattern.add(entry.row);
            }
        }
        pattern.list(vectors, support);
        Ok(())
    }

    /// Makes `vector`, which must be zero, that `row` of B's inverse, and lists its rows.
    pub fn row_of_inverse(
        &mut self,
        factors: &Factors<Floats>,
        row: usize,
        vector: &mut [f64],
        support: &mut List,
    ) -> Result<(), ReachesTooFar> {
        let pattern = &mut self.pattern;
        pattern.begin();
        vector[row] = 1.0;
        pattern.add(row as u32);
        factors.updates.apply_transposed(&Floats, vector);
        for (row, ..) in factors.updates.long_columns() {
            if vector[row] != 0.0 {
                pattern.add(row as u32);
            }
        }
        for row in pattern.members() {
            vector[row as usize] *= factors.inverse_pivots[row as usize];
        }
        let vectors = vector.as_chunks_mut::<1>().0;
        pattern.sweep::<true, true, 1>(&factors.upper, &self.upper[1], vectors)?;
        pattern.sweep::<false, true, 1>(&factors.lower, &self.lower[1], vectors)?;
        pattern.list(vectors, support);
        Ok(())
    }
}

impl Chains {
    fn link(&mut self, rows: usize, sources: impl Iterator<Item = u32>) {
        self.first.clear();
        self.first.resize(rows, END);
        self.next.clear();
        let first = &mut self.first[..];
        self.next.extend(
            sources
                .enumerate()
                .map(|(entry, row)| std::mem::replace(&mut first[row as usize], entry as u32)),
        );
    }
}

impl Pattern {
    fn begin(&mut self) {
        self.reached.fill(0);
        self.allowance = self.rows.len() / ROWS_PER_READING;
    }

    fn spend(&mut self, entries: usize) -> Result<(), ReachesTooFar> {
        self.allowance = self.allowance.checked_sub(entries).ok_or(ReachesTooFar)?;
        Ok(())
    }

    fn add(&mut self, row: u32) {
        bits::insert(&mut self.reached, self.places[row as usize] as usize);
    }

    fn members(&self) -> impl Iterator<Item = u32> {
        bits::members(&self.reached).map(|place| self.rows[place])
    }

    fn list<const N: usize>(&self, vectors: &[[f64; N]], support: &mut List) {
        support.select(self.rows.len(), self.members(), |row| {
            vectors[row][0].abs() > NEGLIGIBLE
        });
    }

    fn sweep<const RISING: bool, const TRANSPOSED: bool, const N: usize>(
        &mut self,
        factor: &Etas<f64>,
        chains: &Chains,
        vectors: &mut [[f64; N]],
    ) -> Result<(), ReachesTooFar> {
        let words = self.reached.len();
        for word in (0..words).map(|count| if RISING { count } else { words - 1 - count }) {
            let mut done = 0;
            while let due @ 1.. = self.reached[word] & !done {
                let bit = if RISING {
                    due.trailing_zeros()
                } else {
                    due.ilog2()
                };
                done |= 1 << bit;
                let row = self.rows[64 * word + bit as usize] as usize;
                let source = vectors[row][0];
                if source.abs() <= NEGLIGIBLE {
                    vectors[row][0] = 0.0;
                    continue;
                }
                self.spend(1)?;
                let mut entry = chains.first[row];
                while entry != END {
                    self.spend(1)?;
                    let Entry {
                        row,
                        pivot_row,
                        value,
                    } = factor.entries[entry as usize];
                    let target = if TRANSPOSED { pivot_row } else { row };
                    vectors[target as usize][0] -= value * source;
                    self.add(target);
                    entry = chains.next[entry as usize];
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::lp::sparse::Packed;

    const ROWS: usize = 300;

    /// Mostly within a block of three rows. One in fifty links many blocks.
    fn column(random: &mut ChaCha8Rng, row: usize) -> Vec<(u32, f64)> {
        let is_linking = random.random_bool(0.02);
        let entry = |other: usize| {
            let chance = if other / 3 == row / 3 {
                0.6
            } else if is_linking {
                0.2
            } else {
                0.0
            };
            let size = if other == row {
                3.0
            } else {
                random.random_range(-1.0..1.0)
            };
            (other == row || random.random_bool(chance)).then_some((other as u32, size))
        };
        (0..ROWS).filter_map(entry).collect()
    }

    fn dense(entries: &[(u32, f64)]) -> Vec<f64> {
        let mut vector = vec![0.0; ROWS];
        entries
            .iter()
            .for_each(|&(row, entry)| vector[row as usize] = entry);
        vector
    }

    fn assert_same(sparse: &[f64], support: &List, plain: &[f64]) {
        for (row, (sparse, plain)) in sparse.iter().zip(plain).enumerate() {
            assert!((sparse - plain).abs() < 1e-9, "{sparse} {plain}");
            assert_eq!(support.contains(&(row as u32)), sparse.abs() > NEGLIGIBLE);
        }
    }

    #[test]
    fn sparse_and_plain_solves_agree_with_the_basis_through_its_exchanges() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let (mut reach, mut support) = (Reach::default(), List::default());
        let mut finished = [0; 2];
        for _ in 0..20 {
            let mut matrix = Packed::default();
            for row in 0..ROWS {
                matrix.entries.extend(column(&mut random, row));
                matrix.close();
            }
            let mut open = Vec::from_iter((0..ROWS).map(|_| random.random_bool(0.8)));
            let chosen = Vec::from_iter((0..ROWS as u32).filter(|_| random.random_bool(0.8)));
            let mut factors = Factors::over(Floats);
            factors.factorise(&matrix, &chosen, &mut open);
            reach.index(&factors);
            let in_row = |row: usize| match factors.pivoted[row] {
                Some(column) => dense(matrix.get(column as usize)),
                None => dense(&[(row as u32, 1.0)]),
            };
            let mut basis = Vec::from_iter((0..ROWS).map(in_row));
            for _ in 0..30 {
                let near = random.random_range(0..ROWS);
                let entering = column(&mut random, near);
                let mut plain = dense(&entering);
                factors.solve(&mut plain);
                for (row, wanted) in dense(&entering).iter().enumerate() {
                    let product: f64 = basis
                        .iter()
                        .zip(&plain)
                        .map(|(column, x)| column[row] * x)
                        .sum();
                    assert!((product - wanted).abs() < 1e-7);
                }
                let mut sparse = vec![[0.0]; ROWS];
                if reach
                    .solve(&factors, &entering, &mut sparse, &mut support)
                    .is_ok()
                {
                    assert_same(sparse.as_flattened(), &support, &plain);
                    finished[0] += 1;
                }

                let row = (0..ROWS)
                    .max_by(|&a, &b| plain[a].abs().total_cmp(&plain[b].abs()))
                    .unwrap();
                let mut inverse_row = dense(&[(row as u32, 1.0)]);
                factors.solve_transposed(&mut inverse_row);
                for (place, column) in basis.iter().enumerate() {
                    let product: f64 = column.iter().zip(&inverse_row).map(|(a, b)| a * b).sum();
                    assert!((product - f64::from(place == row)).abs() < 1e-7);
                }
                let mut sparse = vec![0.0; ROWS];
                if reach
                    .row_of_inverse(&factors, row, &mut sparse, &mut support)
                    .is_ok()
                {
                    assert_same(&sparse, &support, &inverse_row);
                    finished[1] += 1;
                }

                let mut pair = Vec::from_iter(
                    dense(&entering)
                        .into_iter()
                        .zip(&inverse_row)
                        .map(|(a, &b)| [a, b]),
                );
                factors.solve_together(&mut pair);
                factors.solve(&mut inverse_row);
                assert!(
                    pair.iter()
                        .copied()
                        .eq(plain.iter().zip(inverse_row).map(|(&a, b)| [a, b]))
                );

                let others = (0..ROWS).filter(|&other| other != row && plain[other] != 0.0);
                factors.exchange(
                    row,
                    plain[row],
                    others.map(|other| (other as u32, plain[other])),
                );
                basis[row] = dense(&entering);
            }
        }
        assert!(
            finished.iter().all(|count| (100..590).contains(count)),
            "{finished:?}"
        );
    }
}
