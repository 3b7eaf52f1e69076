//! What both walks share: one thread's part of the tree of cells, and what it has found there.
//!
//! Every thread walks the top of the tree alike and numbers the subtrees below it. Drawing a number from a shared
//! counter claims one, so no geometry ever crosses threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Acceptance, Cells, Halt, OutputSets};
use crate::model::{Deadline, bits};

/// Subtrees are handed out once there are about this many per thread.
const TASKS_PER_THREAD: usize = 128;

/// Units of work, each a few nanoseconds, between looks at the clock.
const WORK_PER_CHECK: usize = 1 << 14;

/// An estimate of how many cells the tree has at one depth, or `None` inside a subtree that this thread owns.
#[derive(Clone, Copy)]
pub struct Breadth(Option<usize>);

impl Breadth {
    pub const ROOT: Self = Self(Some(1));
    pub const OWNED: Self = Self(None);

    pub fn times(self, slabs: usize) -> Self {
        Self(self.0.map(|breadth| breadth.saturating_mul(slabs)))
    }
}

pub struct Tally<'a> {
    acceptance: &'a Acceptance,
    qualities: usize,
    /// Row k: the outputs that accept the current slabs of the first k qualities.
    reachable: Vec<u64>,
    found: Cells,
    found_empty_set: bool,
    tickets: &'a AtomicU64,
    /// The subtree that this thread visits next. It is drawn only once the last one is done.
    ticket: Option<u64>,
    next_subtree: u64,
    enough_breadth: usize,
    pub deadline: Deadline,
    work: usize,
}

impl<'a> Tally<'a> {
    pub fn new(
        acceptance: &'a Acceptance,
        qualities: usize,
        tickets: &'a AtomicU64,
        threads: usize,
        deadline: Deadline,
    ) -> Self {
        Self {
            acceptance,
            qualities,
            reachable: bits::full(acceptance.outputs).repeat(qualities + 1),
            found: Cells {
                count: 0,
                output_sets: OutputSets::new(acceptance.words),
            },
            found_empty_set: false,
            tickets,
            ticket: None,
            next_subtree: 0,
            enough_breadth: TASKS_PER_THREAD * threads,
            deadline,
            work: 0,
        }
    }

    /// The breadth with which to visit a cell of the first `k` qualities, or `None` if another thread visits it.
    #[inline]
    pub fn claim(&mut self, k: usize, breadth: Breadth) -> Option<Breadth> {
        if breadth
            .0
            .is_none_or(|breadth| breadth < self.enough_breadth && k + 1 < self.qualities)
        {
            return Some(breadth);
        }
        let (subtree, tickets) = (self.next_subtree, self.tickets);
        self.next_subtree += 1;
        self.ticket
            .get_or_insert_with(|| tickets.fetch_add(1, Ordering::Relaxed));
        self.ticket
            .take_if(|ticket| *ticket == subtree)
            .map(|_| Breadth::OWNED)
    }

    /// Fills row k + 1 of `reachable`, and says whether that changed it.
    #[inline]
    pub fn narrow_outputs(&mut self, k: usize, slab: usize) -> bool {
        let words = self.acceptance.words;
        let (before, after) = self.reachable[k * words..][..2 * words].split_at_mut(words);
        let mut changed = 0;
        for ((after, before), accepting) in after
            .iter_mut()
            .zip(before)
            .zip(self.acceptance.accepting(k, slab))
        {
            changed |= *after ^ (*before & accepting);
            *after = *before & accepting;
        }
        changed != 0
    }

    /// Counts a run of cells of the last quality, `k`, and stores their output sets.
    #[inline]
    pub fn record(&mut self, k: usize, slabs: Range<usize>) -> Result<(), Halt> {
        let words = self.acceptance.words;
        self.found.count += slabs.len() as u64;
        if bits::is_empty(&self.reachable[k * words..][..words]) {
            self.found_empty_set = true;
            return Ok(());
        }
        for slab in slabs {
            self.spend(words)?;
            // The last row still holds the set stored last, and neighbours mostly share theirs.
            if self.narrow_outputs(k, slab) || self.found.output_sets.count() == 0 {
                self.found
                    .output_sets
                    .insert(&self.reachable[(k + 1) * words..])?;
            }
        }
        Ok(())
    }

    /// Now and then looks at the clock, and then returns true.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<bool, Halt> {
        self.work += work;
        let due = self.work > WORK_PER_CHECK;
        if due {
            self.work = 0;
            self.deadline.check()?;
        }
        Ok(due)
    }

    pub fn finish(mut self) -> Result<Cells, Halt> {
        if self.found_empty_set {
            self.found
                .output_sets
                .insert(&bits::empty(self.acceptance.outputs))?;
        }
        Ok(self.found)
    }
}
