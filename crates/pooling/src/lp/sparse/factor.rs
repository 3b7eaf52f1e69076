//! Sparse LU factors of a simplex basis, in floats or modulo a prime.
//!
//! Each column is pivoted in a row, and solutions are indexed by those rows, so no permutation is
//! ever applied. A row in which nothing is pivoted stands for a unit column, which costs nothing.

use super::etas::Etas;
use super::field::{Field, Floats};
use super::nucleus::Nucleus;
use super::packed::Packed;

/// A pivot must be at least this fraction of the largest candidate in its column.
const PIVOT_THRESHOLD: f64 = 0.05;

/// To factorise costs about as much as so many pivots spend on the factors' entries and rows.
const PIVOTS_PER_FACTORISATION: usize = 20;
/// Each exchange loses some accuracy.
const MOST_EXCHANGES: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Factors<F: Field> {
    field: F,
    /// Both have a unit diagonal.
    pub(super) lower: Etas<F::Value>,
    pub(super) upper: Etas<F::Value>,
    /// By row.
    pub(super) inverse_pivots: Vec<F::Value>,
    /// The columns exchanged since the last factorisation.
    pub(super) updates: Etas<F::Value>,
    exchanges: usize,
    /// The sum of the updates' size after each of those exchanges.
    read_in_updates: usize,
    /// Per row, the column pivoted there.
    pub pivoted: Vec<Option<u32>>,
    /// The rows in the order of their pivots, in which both factors are triangular.
    pub(super) order: Vec<u32>,
    ordering: Ordering,
    nucleus: Nucleus<F::Value>,
    parts: Parts<F::Value>,
}

/// Scratch: a column's entries in open rows, which go to the lower factor, and in the others.
#[derive(Clone, Debug, Default)]
struct Parts<T> {
    open: Vec<(u32, T)>,
    closed: Vec<(u32, T)>,
}

impl<T: Default + PartialEq> Parts<T> {
    #[inline]
    fn split(&mut self, entries: impl Iterator<Item = (u32, T)>, open: &[bool]) {
        self.open.clear();
        self.closed.clear();
        for entry in entries.filter(|entry| entry.1 != T::default()) {
            let part = if open[entry.0 as usize] {
                &mut self.open
            } else {
                &mut self.closed
            };
            part.push(entry);
        }
    }
}

/// Scratch for choosing the pivots.
#[derive(Clone, Debug, Default)]
struct Ordering {
    /// The entries that each waiting column has in open rows, and each open row in waiting columns.
    /// Zero once the column or row is used.
    column_counts: Vec<u32>,
    row_counts: Vec<u32>,
    /// The exclusive-or of each open row's waiting columns: the column itself, once only one is
    /// left.
    row_columns: Vec<u32>,
    /// Which columns each row has entries in.
    pattern: Packed<()>,
    open_entries: Packed<()>,
    queue: Vec<u32>,
}

impl<F: Field + Default> Factors<F> {
    pub fn over(field: F) -> Self {
        Self {
            field,
            lower: Etas::default(),
            upper: Etas::default(),
            inverse_pivots: Vec::new(),
            updates: Etas::default(),
            exchanges: 0,
            read_in_updates: 0,
            pivoted: Vec::new(),
            order: Vec::new(),
            ordering: Ordering::default(),
            nucleus: Nucleus::default(),
            parts: Default::default(),
        }
    }

    /// Pivots the `chosen` columns in the `open` rows. Columns that depend on the others are left
    /// out.
    pub fn factorise(&mut self, matrix: &Packed<F::Value>, chosen: &[u32], open: &mut [bool]) {
        for etas in [&mut self.lower, &mut self.upper, &mut self.updates] {
            etas.clear();
        }
        self.pivoted.clear();
        self.pivoted.resize(open.len(), None);
        self.inverse_pivots.clear();
        self.inverse_pivots.resize(open.len(), self.field.one());
        (self.exchanges, self.read_in_updates) = (0, 0);
        self.order.clear();
        self.order
            .extend((0..open.len() as u32).filter(|&row| !open[row as usize]));
        self.ordering.count(matrix, chosen, open);
        self.take_column_singletons(matrix, chosen, open);
        self.take_row_singletons(matrix, chosen, open);
        // No waiting column has an entry in a row that was taken as a singleton.
        let mut nucleus = std::mem::take(&mut self.nucleus);
        nucleus.clear(open.len());
        let mut waiting = std::mem::take(&mut self.ordering.queue);
        let counts = &self.ordering.column_counts;
        waiting.extend((0..chosen.len() as u32).filter(|&place| counts[place as usize] > 0));
        waiting.sort_by_key(|&place| counts[place as usize]);
        for place in waiting.drain(..) {
            self.eliminate(matrix, chosen[place as usize], &mut nucleus, open);
        }
        self.ordering.queue = waiting;
        self.nucleus = nucleus;
        self.upper.reverse();
        self.order
            .extend((0..open.len() as u32).filter(|&row| open[row as usize]));
    }

    fn take_column_singletons(
        &mut self,
        matrix: &Packed<F::Value>,
        chosen: &[u32],
        open: &mut [bool],
    ) {
        let counts = &self.ordering.column_counts;
        self.ordering
            .queue
            .extend((0..chosen.len() as u32).filter(|&place| counts[place as usize] == 1));
        while let Some(place) = self.ordering.queue.pop() {
            let column = chosen[place as usize];
            self.parts
                .split(matrix.get(column as usize).iter().copied(), open);
            let Some(&(row, _)) = self.parts.open.first() else {
                continue;
            };
            if !self.store(column, 0, open) {
                continue;
            }
            let ordering = &mut self.ordering;
            for &(other, ()) in ordering.pattern.get(row as usize) {
                ordering.column_counts[other as usize] -= 1;
                if ordering.column_counts[other as usize] == 1 {
                    ordering.queue.push(other);
                }
            }
        }
    }

    fn take_row_singletons(
        &mut self,
        matrix: &Packed<F::Value>,
        chosen: &[u32],
        open: &mut [bool],
    ) {
        let counts = &self.ordering.row_counts;
        let singletons = (0..open.len()).filter(|&row| open[row] && counts[row] == 1);
        self.ordering.queue.extend(singletons.map(|row| row as u32));
        while let Some(row) = self.ordering.queue.pop() {
            if self.ordering.row_counts[row as usize] != 1 {
                continue;
            }
            let place = self.ordering.row_columns[row as usize];
            let column = chosen[place as usize];
            self.parts
                .split(matrix.get(column as usize).iter().copied(), open);
            let rivals = &self.parts.open;
            let size = |entry: &(u32, F::Value)| self.field.magnitude(entry.1);
            let largest = rivals.iter().map(size).fold(0.0, f64::max);
            let pivot = rivals
                .iter()
                .position(|entry| entry.0 == row && size(entry) >= 1e-3 * largest);
            if !pivot.is_some_and(|pivot| self.store(column, pivot, open)) {
                continue;
            }
            let ordering = &mut self.ordering;
            ordering.column_counts[place as usize] = 0;
            for &(other, ()) in ordering.open_entries.get(place as usize) {
                ordering.row_counts[other as usize] -= 1;
                ordering.row_columns[other as usize] ^= place;
                if ordering.row_counts[other as usize] == 1 && open[other as usize] {
                    ordering.queue.push(other);
                }
            }
        }
    }

    /// Reduces `column` by the pivots so far, and pivots it in the sparsest row that is stable.
    fn eliminate(
        &mut self,
        matrix: &Packed<F::Value>,
        column: u32,
        nucleus: &mut Nucleus<F::Value>,
        open: &mut [bool],
    ) {
        let entries = matrix.get(column as usize);
        for &(row, _) in entries {
            let count = &mut self.ordering.row_counts[row as usize];
            *count = count.saturating_sub(1);
        }
        self.parts
            .split(nucleus.reduced(&self.field, entries), open);
        let candidates = self.parts.open.iter().enumerate();
        let size = |entry: &(u32, F::Value)| self.field.magnitude(entry.1);
        let largest = self.parts.open.iter().map(size).fold(0.0, f64::max);
        let stable = candidates.filter(|(_, entry)| size(entry) >= PIVOT_THRESHOLD * largest);
        let best = stable.min_by_key(|(_, entry)| self.ordering.row_counts[entry.0 as usize]);
        let Some((place, &(row, _))) = best else {
            return;
        };
        if self.store(column, place, open) {
            nucleus.add_pivot(row, &self.parts.open);
        }
    }

    /// Pivots the `column`, which is in `parts`, at that `place` among its open rows. False if the entry is no use.
    #[inline]
    fn store(&mut self, column: u32, place: usize, open: &mut [bool]) -> bool {
        let (row, pivot) = self.parts.open.swap_remove(place);
        let (row, Some(inverse)) = (row as usize, self.field.inverse(pivot)) else {
            return false;
        };
        for (etas, part) in [
            (&mut self.lower, &mut self.parts.open),
            (&mut self.upper, &mut self.parts.closed),
        ] {
            for (_, value) in part.iter_mut() {
                *value = self.field.product(*value, inverse);
            }
            etas.push(&self.field, row, part);
        }
        self.inverse_pivots[row] = inverse;
        self.order.push(row as u32);
        open[row] = false;
        self.pivoted[row] = Some(column);
        true
    }

    /// Solves B·x = `vector` in place.
    pub fn solve(&self, vector: &mut [F::Value]) {
        self.solve_together::<1>(vector.as_chunks_mut().0);
    }

    /// The same for `N` vectors, given by row.
    pub fn solve_together<const N: usize>(&self, vectors: &mut [[F::Value; N]]) {
        self.lower.apply(&self.field, vectors);
        self.upper.apply(&self.field, vectors);
        self.divide_by_pivots(vectors);
        self.updates.apply(&self.field, vectors);
    }

    /// Solves Bᵀ·y = `vector` in place.
    pub fn solve_transposed(&self, vector: &mut [F::Value]) {
        self.updates.apply_transposed(&self.field, vector);
        self.divide_by_pivots::<1>(vector.as_chunks_mut().0);
        self.upper.apply_transposed(&self.field, vector);
        self.lower.apply_transposed(&self.field, vector);
    }

    fn divide_by_pivots<const N: usize>(&self, vectors: &mut [[F::Value; N]]) {
        for (values, &inverse) in vectors.iter_mut().zip(&self.inverse_pivots) {
            *values = values.map(|value| self.field.product(value, inverse));
        }
    }
}

impl Factors<Floats> {
    /// Puts a column in the place of `row`'s. Its solution has `pivot` there, and the `others`.
    pub fn exchange(&mut self, row: usize, pivot: f64, others: impl Iterator<Item = (u32, f64)>) {
        self.updates.push_long(row, 1.0 / pivot, others);
        self.exchanges += 1;
        self.read_in_updates += self.updates.entries.len();
    }

    pub fn exchanges(&self) -> usize {
        self.exchanges
    }

    /// The entries that a solve reads.
    pub fn size(&self) -> usize {
        self.lower.entries.len() + self.upper.entries.len() + self.updates.entries.len()
    }

    /// Whether the updates have cost as much as factorising again would. That makes the sum of both least.
    pub fn is_stale(&self) -> bool {
        let fresh = self.lower.entries.len() + self.upper.entries.len() + self.pivoted.len();
        self.exchanges >= MOST_EXCHANGES || self.read_in_updates > PIVOTS_PER_FACTORISATION * fresh
    }
}

impl Ordering {
    fn count<T: Copy + Default>(&mut self, matrix: &Packed<T>, chosen: &[u32], open: &[bool]) {
        self.open_entries.truncate(0);
        self.column_counts.clear();
        self.row_columns.clear();
        self.row_columns.resize(open.len(), 0);
        for (place, &column) in chosen.iter().enumerate() {
            for &(row, _) in matrix
                .get(column as usize)
                .iter()
                .filter(|entry| open[entry.0 as usize])
            {
                self.open_entries.entries.push((row, ()));
                self.row_columns[row as usize] ^= place as u32;
            }
            self.open_entries.close();
            self.column_counts
                .push(self.open_entries.get(place).len() as u32);
        }
        self.pattern.transpose(&self.open_entries, open.len());
        self.row_counts.clear();
        self.row_counts.extend(
            self.pattern
                .starts
                .array_windows()
                .map(|[start, end]| end - start),
        );
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn solutions_reproduce_their_right_hand_sides() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for size in (1..30).cycle().take(300) {
            let mut matrix = Packed::default();
            for _ in 0..size {
                for row in 0..size {
                    if random.random_bool(0.15) {
                        matrix
                            .entries
                            .push((row as u32, f64::from(random.random_range(1..5))));
                    }
                }
                matrix.close();
            }
            let mut open: Vec<bool> = (0..size).map(|_| random.random_bool(0.8)).collect();
            let mut factors = Factors::over(Floats);
            factors.factorise(&matrix, &Vec::from_iter(0..size as u32), &mut open);
            let column = |row: usize| match factors.pivoted[row] {
                Some(column) => matrix.get(column as usize).to_vec(),
                None => vec![(row as u32, 1.0)],
            };
            let wanted: Vec<f64> = (0..size).map(|_| random.random()).collect();
            let mut x = wanted.clone();
            let mut y = wanted.clone();
            let mut product = vec![0.0; size];
            factors.solve(&mut x);
            factors.solve_transposed(&mut y);
            for place in 0..size {
                column(place)
                    .iter()
                    .for_each(|&(row, entry)| product[row as usize] += entry * x[place]);
                let dot: f64 = column(place)
                    .iter()
                    .map(|&(row, entry)| entry * y[row as usize])
                    .sum();
                assert!((dot - wanted[place]).abs() < 1e-8);
            }
            assert!(
                product
                    .iter()
                    .zip(&wanted)
                    .all(|(a, b)| (a - b).abs() < 1e-8)
            );
        }
    }
}
