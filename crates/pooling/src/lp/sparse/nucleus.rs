//! The elimination of the columns that are no singletons, one at a time (Gilbert and Peierls, 1988).

use super::field::Field;
use super::packed::Packed;

#[derive(Clone, Debug, Default)]
pub struct Nucleus<T> {
    /// The lower factor's columns so far, and the rows of their pivots.
    lower: Packed<T>,
    pivot_rows: Vec<u32>,
    /// By row: the place of its pivot among those, counted from 1. Otherwise 0.
    places: Vec<u32>,
    /// One bit for each such place that the column at hand has yet to be reduced by.
    due: Vec<u64>,
    /// By row: that column, and whether it is among the `touched`.
    column: Vec<T>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
}

impl<T: Copy + Default + PartialEq> Nucleus<T> {
    pub fn clear(&mut self, rows: usize) {
        self.lower.truncate(0);
        self.pivot_rows.clear();
        self.places.clear();
        self.places.resize(rows, 0);
        self.due.resize(rows / 64 + 1, 0);
        self.column.resize(rows, T::default());
        self.is_touched.resize(rows, false);
        self.touched.resize(rows + 1, 0);
    }

    pub fn add_pivot(&mut self, row: u32, lower: &[(u32, T)]) {
        if !lower.is_empty() {
            self.lower.entries.extend_from_slice(lower);
            self.lower.close();
            self.pivot_rows.push(row);
            self.places[row as usize] = self.pivot_rows.len() as u32;
        }
    }

    /// The column with these `entries`, after the pivots so far. Only those that it reaches are visited,
    /// and each can reach only later ones. The result must be read to its end, which cleans the scratch.
    pub fn reduced(
        &mut self,
        field: &impl Field<Value = T>,
        entries: &[(u32, T)],
    ) -> impl Iterator<Item = (u32, T)> {
        let mut touched = 0;
        let mut touch = |row: u32, due: &mut [u64]| {
            self.touched[touched] = row;
            touched += usize::from(!std::mem::replace(&mut self.is_touched[row as usize], true));
            let place = self.places[row as usize] as usize;
            due[place / 64] |= u64::from(place > 0) << (place % 64);
        };
        for &(row, value) in entries {
            self.column[row as usize] = value;
            touch(row, &mut self.due);
        }
        for word in 0..=self.pivot_rows.len() / 64 {
            while self.due[word] != 0 {
                let pivot = 64 * word + self.due[word].trailing_zeros() as usize - 1;
                self.due[word] &= self.due[word] - 1;
                let value = self.column[self.pivot_rows[pivot] as usize];
                if value == T::default() {
                    continue;
                }
                for &(row, entry) in self.lower.get(pivot) {
                    let target = &mut self.column[row as usize];
                    *target = field.less_product(*target, entry, value);
                    touch(row, &mut self.due);
                }
            }
        }
        self.touched[..touched].iter().map(|&row| {
            self.is_touched[row as usize] = false;
            (row, std::mem::take(&mut self.column[row as usize]))
        })
    }
}
