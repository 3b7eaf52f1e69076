//! A hash set of the distinct output sets J(ε), each under a key of a fixed number of words.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::Halt;
use super::halt::MEMORY_LIMIT;
use crate::deadline::Deadline;

/// Distinct keys, stored back to back.
#[derive(Debug)]
pub struct OutputSets {
    words: usize,
    stored: Vec<u64>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl OutputSets {
    pub(super) fn new(words: usize) -> Self {
        Self {
            words,
            stored: Vec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    pub(super) fn insert(&mut self, key: &[u64]) -> Result<(), Halt> {
        let Self {
            words,
            stored,
            table,
            hasher,
        } = self;
        let get = |&index: &u32| &stored[index as usize * *words..][..*words];
        let hash = hasher.hash_one(key);
        if table
            .find(hash, |index| get(index).iter().eq(key))
            .is_none()
        {
            table.insert_unique(hash, table.len() as u32, |index| {
                hasher.hash_one(get(index))
            });
            stored.extend_from_slice(key);
            if size_of_val(&stored[..]) > MEMORY_LIMIT {
                return Err(Halt::TooLarge("output sets"));
            }
        }
        Ok(())
    }

    pub(super) fn absorb(&mut self, other: &Self, deadline: Deadline) -> Result<(), Halt> {
        for (index, key) in other.keys().enumerate() {
            if index % 1024 == 0 {
                deadline.check()?;
            }
            self.insert(key)?;
        }
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    pub fn key(&self, index: usize) -> &[u64] {
        &self.stored[index * self.words..][..self.words]
    }

    pub fn keys(&self) -> impl Iterator<Item = &[u64]> {
        self.stored.chunks_exact(self.words)
    }
}
