//! The compressed storage of a sparse matrix, by rows or by columns.

/// Sparse vectors, stored back to back.
#[derive(Clone, Debug)]
pub struct Packed<T> {
    /// Each with its index in its vector.
    pub entries: Vec<(u32, T)>,
    /// Where each vector begins, and where the last one ends.
    pub starts: Vec<u32>,
}

impl<T> Default for Packed<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            starts: vec![0],
        }
    }
}

impl<T: Copy + Default> Packed<T> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// One vector.
    #[inline]
    pub fn get(&self, index: usize) -> &[(u32, T)] {
        &self.entries[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> &mut [(u32, T)] {
        &mut self.entries[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// Ends the vector whose entries were just pushed.
    pub fn close(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.entries.truncate(self.starts[len] as usize);
    }

    /// Becomes the transpose of `source`, whose indices are below `width`.
    pub fn transpose(&mut self, source: &Self, width: usize) {
        self.starts.clear();
        self.starts.resize(width + 2, 0);
        for &(index, _) in &source.entries {
            self.starts[index as usize + 2] += 1;
        }
        for index in 2..width + 2 {
            self.starts[index] += self.starts[index - 1];
        }
        self.entries.resize(source.entries.len(), (0, T::default()));
        // Each start stands one place ahead, and counts up to the next one.
        for vector in 0..source.len() {
            for &(index, value) in source.get(vector) {
                let next = &mut self.starts[index as usize + 1];
                self.entries[*next as usize] = (vector as u32, value);
                *next += 1;
            }
        }
        self.starts.pop();
    }
}
