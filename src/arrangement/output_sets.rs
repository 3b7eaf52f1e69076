//! Which outputs accept each slab, and a store of distinct output sets.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Halt, MEMORY_LIMIT};
use crate::model::{Deadline, Slabs, bits};

/// For each quality and slab, the outputs whose limits on that quality the slab satisfies.
#[derive(Debug)]
pub struct Acceptance {
    pub outputs: usize,
    pub words: usize,
    by_quality: Vec<Vec<u64>>,
}

impl Acceptance {
    pub fn new(slabs: &Slabs, deadline: Deadline) -> Result<Self, Halt> {
        let words = bits::words(slabs.outputs);
        if slabs
            .cuts
            .iter()
            .map(|cuts| (cuts.len() + 1) * words * 8)
            .sum::<usize>()
            > MEMORY_LIMIT
        {
            return Err(Halt::TooLarge("table of limits"));
        }
        let mut by_quality = Vec::new();
        for (k, cuts) in slabs.cuts.iter().enumerate() {
            // Mark where each output's run begins and ends; a running exclusive-or fills in between.
            let mut table = vec![0; (cuts.len() + 2) * words];
            for output in 0..slabs.outputs {
                let (first, last) = slabs.accepted_run(output, k);
                if first <= last {
                    bits::insert(&mut table[first * words..], output);
                    bits::insert(&mut table[(last + 1) * words..], output);
                }
            }
            for index in words..table.len() {
                if index % (1 << 20) == 0 {
                    deadline.check()?;
                }
                table[index] ^= table[index - words];
            }
            by_quality.push(table);
        }
        Ok(Self {
            outputs: slabs.outputs,
            words,
            by_quality,
        })
    }

    #[inline]
    pub fn accepting(&self, k: usize, slab: usize) -> &[u64] {
        &self.by_quality[k][slab * self.words..][..self.words]
    }
}

/// Distinct sets, stored back to back.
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

    pub(super) fn insert(&mut self, set: &[u64]) -> Result<(), Halt> {
        let Self {
            words,
            stored,
            table,
            hasher,
        } = self;
        let get = |&index: &u32| &stored[index as usize * *words..][..*words];
        let hash = hasher.hash_one(set);
        if table
            .find(hash, |index| get(index).iter().eq(set))
            .is_none()
        {
            table.insert_unique(hash, table.len() as u32, |index| {
                hasher.hash_one(get(index))
            });
            stored.extend_from_slice(set);
            if 8 * stored.len() > MEMORY_LIMIT {
                return Err(Halt::TooLarge("output sets"));
            }
        }
        Ok(())
    }

    pub(super) fn absorb(&mut self, other: &Self, deadline: Deadline) -> Result<(), Halt> {
        for (index, set) in other.iter().enumerate() {
            if index % 1024 == 0 {
                deadline.check()?;
            }
            self.insert(set)?;
        }
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    pub fn get(&self, index: usize) -> &[u64] {
        &self.stored[index * self.words..][..self.words]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.stored.chunks_exact(self.words)
    }
}
