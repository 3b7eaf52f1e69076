//! A product of matrices that each differ from the identity in one column.
//!
//! Most columns of a factor have two or three entries, and a tenth to a half of a solution is not zero.
//! To ask of each column whether it matters then costs more, in mispredicted branches, than to apply
//! it. So short columns lie in one flat list that is run through without a test. A long column is
//! skipped where it can be.

use std::array;
use std::ops::Range;

use super::field::Field;

const SHORTEST_LONG_COLUMN: usize = 12;

#[derive(Clone, Debug, Default)]
pub struct Etas<T> {
    /// In the order of the steps.
    pub entries: Vec<Entry<T>>,
    long: Vec<LongColumn<T>>,
}

/// It takes `value`, times a vector's value in `pivot_row`, from that in `row`.
#[derive(Clone, Copy, Debug)]
pub struct Entry<T> {
    pub row: u32,
    pub pivot_row: u32,
    pub value: T,
}

#[derive(Clone, Debug)]
struct LongColumn<T> {
    pivot_row: usize,
    scale: T,
    entries: Range<usize>,
}

impl<T: Copy + Default + PartialEq> Etas<T> {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.long.clear();
    }

    /// Appends a column with 1 in its `pivot_row`.
    #[inline]
    pub fn push(&mut self, field: &impl Field<Value = T>, pivot_row: usize, others: &[(u32, T)]) {
        match others.len() < SHORTEST_LONG_COLUMN {
            true => self.extend(pivot_row, others.iter().copied()),
            false => self.push_long(pivot_row, field.one(), others.iter().copied()),
        }
    }

    /// Appends a column whose step first multiplies the value in `pivot_row` by `scale`.
    pub fn push_long(
        &mut self,
        pivot_row: usize,
        scale: T,
        others: impl Iterator<Item = (u32, T)>,
    ) {
        let start = self.entries.len();
        self.extend(pivot_row, others);
        let entries = start..self.entries.len();
        self.long.push(LongColumn {
            pivot_row,
            scale,
            entries,
        });
    }

    #[inline]
    fn extend(&mut self, pivot_row: usize, others: impl Iterator<Item = (u32, T)>) {
        let pivot_row = pivot_row as u32;
        self.entries.extend(others.map(|(row, value)| Entry {
            row,
            pivot_row,
            value,
        }));
    }

    /// Each with its pivot's row and its scale.
    pub fn long_columns(&self) -> impl Iterator<Item = (usize, T, &[Entry<T>])> {
        self.long.iter().map(|column| {
            (
                column.pivot_row,
                column.scale,
                &self.entries[column.entries.clone()],
            )
        })
    }

    /// Puts the steps in the opposite order.
    pub fn reverse(&mut self) {
        self.entries.reverse();
        self.long.reverse();
        let size = self.entries.len();
        for LongColumn { entries, .. } in &mut self.long {
            *entries = size - entries.end..size - entries.start;
        }
    }

    /// Takes the steps on `N` vectors at once, which costs little more than on one.
    pub fn apply<const N: usize>(&self, field: &impl Field<Value = T>, vectors: &mut [[T; N]]) {
        let take = |target: &mut [T; N], factor: T, source: [T; N]| {
            *target = array::from_fn(|k| field.less_product(target[k], factor, source[k]));
        };
        let run = |entries: &[Entry<T>], vectors: &mut [[T; N]]| {
            for entry in entries {
                let source = vectors[entry.pivot_row as usize];
                take(&mut vectors[entry.row as usize], entry.value, source);
            }
        };
        let mut done = 0;
        for column in &self.long {
            run(&self.entries[done..column.entries.start], vectors);
            done = column.entries.end;
            if vectors[column.pivot_row] == [T::default(); N] {
                continue;
            }
            let source = vectors[column.pivot_row].map(|value| field.product(value, column.scale));
            vectors[column.pivot_row] = source;
            for entry in &self.entries[column.entries.clone()] {
                take(&mut vectors[entry.row as usize], entry.value, source);
            }
        }
        run(&self.entries[done..], vectors);
    }

    pub fn apply_transposed(&self, field: &impl Field<Value = T>, vector: &mut [T]) {
        let run = |entries: &[Entry<T>], vector: &mut [T]| {
            for entry in entries.iter().rev() {
                let source = vector[entry.row as usize];
                let target = &mut vector[entry.pivot_row as usize];
                *target = field.less_product(*target, entry.value, source);
            }
        };
        let mut left = self.entries.len();
        for column in self.long.iter().rev() {
            run(&self.entries[column.entries.end..left], vector);
            left = column.entries.start;
            // Four sums, so that no addition waits for the one before.
            let mut sums = [T::default(); 4];
            sums[0] = vector[column.pivot_row];
            let mut take = |entries: &[Entry<T>]| {
                for (sum, entry) in sums.iter_mut().zip(entries) {
                    *sum = field.less_product(*sum, entry.value, vector[entry.row as usize]);
                }
            };
            let (fours, rest) = self.entries[column.entries.clone()].as_chunks::<4>();
            fours.iter().for_each(|four| take(four));
            take(rest);
            let sum = field.sum(field.sum(sums[0], sums[1]), field.sum(sums[2], sums[3]));
            vector[column.pivot_row] = field.product(sum, column.scale);
        }
        run(&self.entries[..left], vector);
    }
}
