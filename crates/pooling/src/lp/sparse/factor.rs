//! Sparse LU factors of a simplex basis, in floats or modulo a prime.
//!
//! Each column is pivoted in a row, and solutions are indexed by those rows, so no permutation is
//! ever applied. A row in which nothing is pivoted stands for a unit column, which costs nothing.

use super::packed::Packed;

/// The arithmetic of the factors.
pub trait Field {
    type Value: Copy + Default + PartialEq;

    fn product(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `from − a·b`.
    fn less_product(&self, from: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `None` if `value` is no use as a pivot.
    fn inverse(&self, value: Self::Value) -> Option<Self::Value>;
    /// How good a pivot `value` is.
    fn magnitude(&self, value: Self::Value) -> f64;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Floats;

impl Field for Floats {
    type Value = f64;

    fn product(&self, a: f64, b: f64) -> f64 {
        a * b
    }

    fn less_product(&self, from: f64, a: f64, b: f64) -> f64 {
        from - a * b
    }

    fn inverse(&self, value: f64) -> Option<f64> {
        (value.abs() > 1e-11).then(|| 1.0 / value)
    }

    fn magnitude(&self, value: f64) -> f64 {
        value.abs()
    }
}

/// A pivot must be at least this fraction of the largest candidate in its column.
const PIVOT_THRESHOLD: f64 = 0.05;

/// A product of matrices that each differ from the identity in one column.
#[derive(Clone, Debug, Default)]
struct Etas<T> {
    /// Each column's row, and the inverse of its entry there.
    pivots: Vec<(u32, T)>,
    /// Each column's other entries.
    columns: Packed<T>,
}

impl<T: Copy + Default + PartialEq> Etas<T> {
    fn clear(&mut self) {
        self.pivots.clear();
        self.columns.truncate(0);
    }

    fn close(&mut self, row: usize, inverse: T) {
        self.pivots.push((row as u32, inverse));
        self.columns.close();
    }

    #[inline]
    fn solve(
        &self,
        field: &impl Field<Value = T>,
        order: impl Iterator<Item = usize>,
        vector: &mut [T],
    ) {
        for eta in order {
            let (row, inverse) = self.pivots[eta];
            if vector[row as usize] == T::default() {
                continue;
            }
            let value = field.product(vector[row as usize], inverse);
            vector[row as usize] = value;
            for &(other, entry) in self.columns.get(eta) {
                vector[other as usize] = field.less_product(vector[other as usize], entry, value);
            }
        }
    }

    #[inline]
    fn solve_transposed(
        &self,
        field: &impl Field<Value = T>,
        order: impl Iterator<Item = usize>,
        vector: &mut [T],
    ) {
        for eta in order {
            let (row, inverse) = self.pivots[eta];
            let mut value = vector[row as usize];
            for &(other, entry) in self.columns.get(eta) {
                value = field.less_product(value, entry, vector[other as usize]);
            }
            vector[row as usize] = field.product(value, inverse);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Factors<F: Field> {
    field: F,
    lower: Etas<F::Value>,
    upper: Etas<F::Value>,
    /// The columns exchanged since the last factorisation.
    updates: Etas<F::Value>,
    /// Per row, the column pivoted there.
    pub pivoted: Vec<Option<u32>>,
    ordering: Ordering,
    work: Vec<F::Value>,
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
    touched: Vec<u32>,
}

impl<F: Field + Default> Factors<F> {
    pub fn over(field: F) -> Self {
        let etas = Etas::default();
        Self {
            field,
            lower: etas.clone(),
            upper: etas.clone(),
            updates: etas,
            pivoted: Vec::new(),
            ordering: Ordering::default(),
            work: Vec::new(),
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
        self.work.resize(open.len(), F::Value::default());
        self.ordering.count(matrix, chosen, open);
        self.take_column_singletons(matrix, chosen, open);
        self.take_row_singletons(matrix, chosen, open);
        // No waiting column has an entry in a row that was taken as a singleton.
        let first_eta = self.lower.pivots.len();
        let mut waiting = std::mem::take(&mut self.ordering.queue);
        let counts = &self.ordering.column_counts;
        waiting.extend((0..chosen.len() as u32).filter(|&place| counts[place as usize] > 0));
        waiting.sort_unstable_by_key(|&place| (counts[place as usize], place));
        for place in waiting.drain(..) {
            self.eliminate(matrix, chosen[place as usize], first_eta, open);
        }
        self.ordering.queue = waiting;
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
            let entries = matrix.get(column as usize);
            let Some(&(row, value)) = entries.iter().find(|(row, _)| open[*row as usize]) else {
                continue;
            };
            let Some(inverse) = self.field.inverse(value) else {
                continue;
            };
            self.store(column, entries.iter().copied(), row as usize, inverse, open);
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
            let entries = matrix.get(column as usize);
            let pivot_entry = entries
                .iter()
                .find(|entry| entry.0 == row)
                .map(|entry| entry.1)
                .unwrap_or_default();
            let rivals = entries.iter().filter(|entry| open[entry.0 as usize]);
            let largest = rivals
                .map(|entry| self.field.magnitude(entry.1))
                .fold(0.0, f64::max);
            let is_stable = self.field.magnitude(pivot_entry) >= 1e-3 * largest;
            let Some(inverse) = self.field.inverse(pivot_entry).filter(|_| is_stable) else {
                continue;
            };
            self.store(column, entries.iter().copied(), row as usize, inverse, open);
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
        first_eta: usize,
        open: &mut [bool],
    ) {
        let zero = F::Value::default();
        let mut work = std::mem::take(&mut self.work);
        let mut touched = std::mem::take(&mut self.ordering.touched);
        for &(row, value) in matrix.get(column as usize) {
            work[row as usize] = value;
            touched.push(row);
            let count = &mut self.ordering.row_counts[row as usize];
            *count = count.saturating_sub(1);
        }
        for (eta, &(row, _)) in self.lower.pivots.iter().enumerate().skip(first_eta) {
            let value = work[row as usize];
            if value == zero {
                continue;
            }
            for &(other, entry) in self.lower.columns.get(eta) {
                let before = work[other as usize];
                if before == zero {
                    touched.push(other);
                }
                work[other as usize] = self.field.less_product(before, entry, value);
            }
        }
        let candidates = || {
            touched
                .iter()
                .map(|&row| row as usize)
                .filter(|&row| open[row])
        };
        let size = |row: usize| self.field.magnitude(work[row]);
        let largest = candidates().map(size).fold(0.0, f64::max);
        let stable = candidates().filter(|&row| size(row) >= PIVOT_THRESHOLD * largest);
        let row = stable.min_by_key(|&row| self.ordering.row_counts[row]);
        let pivot = row.and_then(|row| Some((row, self.field.inverse(work[row])?)));
        // Taking each value leaves the scratch clean, and skips a row that was listed twice.
        let entries = touched
            .drain(..)
            .map(|row| (row, std::mem::take(&mut work[row as usize])));
        match pivot {
            Some((row, inverse)) => self.store(column, entries, row, inverse, open),
            None => entries.for_each(drop),
        }
        self.work = work;
        self.ordering.touched = touched;
    }

    /// Entries in open rows go to the lower factor, and the rest to the upper one.
    fn store(
        &mut self,
        column: u32,
        entries: impl Iterator<Item = (u32, F::Value)>,
        row: usize,
        inverse: F::Value,
        open: &mut [bool],
    ) {
        let before = self.lower.columns.entries.len();
        let mut one = inverse;
        for (other, value) in entries.filter(|entry| entry.1 != F::Value::default()) {
            if other as usize == row {
                one = self.field.product(value, inverse);
            } else if open[other as usize] {
                self.lower
                    .columns
                    .entries
                    .push((other, self.field.product(value, inverse)));
            } else {
                self.upper.columns.entries.push((other, value));
            }
        }
        if self.lower.columns.entries.len() > before {
            self.lower.close(row, one);
        }
        self.upper.close(row, inverse);
        open[row] = false;
        self.pivoted[row] = Some(column);
    }

    /// Solves B·x = `vector` in place.
    pub fn solve(&self, vector: &mut [F::Value]) {
        self.lower
            .solve(&self.field, 0..self.lower.pivots.len(), vector);
        self.upper
            .solve(&self.field, (0..self.upper.pivots.len()).rev(), vector);
        self.updates
            .solve(&self.field, 0..self.updates.pivots.len(), vector);
    }

    /// Solves Bᵀ·y = `vector` in place.
    pub fn solve_transposed(&self, vector: &mut [F::Value]) {
        self.updates
            .solve_transposed(&self.field, (0..self.updates.pivots.len()).rev(), vector);
        self.upper
            .solve_transposed(&self.field, 0..self.upper.pivots.len(), vector);
        self.lower
            .solve_transposed(&self.field, (0..self.lower.pivots.len()).rev(), vector);
    }
}

impl Factors<Floats> {
    /// Puts the column whose solution is `solved` in the place of `row`'s.
    pub fn exchange(&mut self, row: usize, solved: &[f64]) {
        let others = solved
            .iter()
            .enumerate()
            .filter(|&(other, value)| value.abs() > 1e-14 && other != row);
        self.updates
            .columns
            .entries
            .extend(others.map(|(other, &value)| (other as u32, value)));
        self.updates.close(row, 1.0 / solved[row]);
    }

    pub fn exchanges(&self) -> usize {
        self.updates.pivots.len()
    }

    /// The entries that a solve reads.
    pub fn size(&self) -> usize {
        [&self.lower, &self.upper, &self.updates]
            .iter()
            .map(|etas| etas.columns.entries.len())
            .sum()
    }

    /// Whether the updates have come to cost more than factorising again would.
    pub fn is_stale(&self) -> bool {
        let added = self.updates.columns.entries.len();
        self.exchanges() >= 100 || self.exchanges() >= 20 && added > 2 * (self.size() - added) + 500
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
