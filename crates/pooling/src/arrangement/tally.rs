//! What both walks share: one thread's part of the tree of cells, and what it has found there.
//!
//! Every thread walks the top of the tree alike and numbers the subtrees below it. Drawing a number
//! from a shared counter claims one, so no geometry ever crosses threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Halt;
use super::coding::{Coding, Tracker};
use super::output_sets::OutputSets;
use crate::deadline::Deadline;
use crate::view::Slabs;

/// Subtrees are handed out once there are about this many per thread.
const TASKS_PER_THREAD: usize = 128;
/// Units of work, each a few nanoseconds, between looks at the clock.
const WORK_PER_CHECK: usize = 1 << 14;

/// Fewer ties than this take a few milliseconds, and say little of the rest.
const FREE_TIES: u64 = 32;

/// An estimate of how many cells the tree has at one depth, or `None` inside a subtree that this
/// thread owns.
#[derive(Clone, Copy)]
pub struct Breadth(Option<usize>);

impl Breadth {
    pub const ROOT: Self = Self(Some(1));
    pub const OWNED: Self = Self(None);

    pub fn times(self, slabs: usize) -> Self {
        Self(self.0.map(|breadth| breadth.saturating_mul(slabs)))
    }
}

/// What a walk has found.
#[derive(Debug)]
pub struct Cells {
    pub count: u64,
    /// The distinct J(ε), in an order that depends on the threads.
    pub output_sets: OutputSets,
}

pub struct Tally<'a> {
    tracker: Tracker<'a>,
    key_words: usize,
    found: Cells,
    tickets: &'a AtomicU64,
    /// The subtree that this thread visits next. It is drawn only once the last one is done.
    ticket: Option<u64>,
    next_subtree: u64,
    enough_breadth: usize,
    pub deadline: Deadline<'a>,
    work: usize,
    ties: u64,
    cells_per_tie: Option<u64>,
}

impl<'a> Tally<'a> {
    pub fn new(
        coding: &'a Coding,
        slabs: &'a Slabs,
        tickets: &'a AtomicU64,
        cells_per_tie: Option<u64>,
        deadline: Deadline<'a>,
    ) -> Self {
        Self {
            tracker: Tracker::new(coding, slabs),
            key_words: coding.key_words(),
            found: Cells {
                count: 0,
                output_sets: OutputSets::new(coding.key_words()),
            },
            tickets,
            ticket: None,
            next_subtree: 0,
            enough_breadth: TASKS_PER_THREAD * rayon::current_num_threads(),
            deadline,
            work: 0,
            ties: 0,
            cells_per_tie,
        }
    }

    /// The breadth with which to visit a cell, or `None` if another thread visits it. A cell that
    /// `is_recorded` must have an owner.
    #[inline]
    pub fn claim(&mut self, breadth: Breadth, is_recorded: bool) -> Option<Breadth> {
        if breadth
            .0
            .is_none_or(|breadth| breadth < self.enough_breadth && !is_recorded)
        {
            return Some(breadth);
        }
        let subtree = self.next_subtree;
        self.next_subtree += 1;
        self.ticket
            .get_or_insert_with(|| self.tickets.fetch_add(1, Ordering::Relaxed));
        self.ticket
            .take_if(|ticket| *ticket == subtree)
            .map(|_| Breadth::OWNED)
    }

    /// Begins a child of the cell at `depth`: its part in `slab` of quality `k`.
    #[inline]
    pub fn descend(&mut self, depth: usize, k: usize, slab: usize) {
        self.tracker.fix(depth, depth + 1, k, slab);
    }

    /// Notes that the whole cell at `depth` lies in `slab` of quality `k`.
    #[inline]
    pub fn settle(&mut self, depth: usize, k: usize, slab: usize) {
        self.tracker.fix(depth, depth, k, slab);
    }

    /// Counts the parts of the cell at `depth` in a run of `slabs` of `k`, its last open quality,
    /// and stores their output sets.
    #[inline]
    pub fn record(&mut self, depth: usize, k: usize, mut slabs: Range<usize>) -> Result<(), Halt> {
        self.found.count += slabs.len() as u64;
        if self.tracker.is_empty(depth) {
            slabs.end = slabs.start + 1;
        }
        self.spend(self.key_words * slabs.len())?;
        for slab in slabs {
            if let Some(key) = self.tracker.new_key(depth, k, slab) {
                self.found.output_sets.insert(key)?;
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

    /// Notes an LP in rationals, and halts if there are too many for the cells found.
    pub fn note_tie(&mut self) -> Result<(), Halt> {
        self.ties += 1;
        // Ties come in bursts, so they are judged only each time that their number doubles.
        let is_due = self.ties >= FREE_TIES && self.ties.is_power_of_two();
        let is_too_many = |cells: u64| self.ties * cells > self.found.count;
        if is_due && self.cells_per_tie.is_some_and(is_too_many) {
            // No subtree is left for the other threads, so they stop too.
            self.tickets.store(u64::MAX / 2, Ordering::Relaxed);
            return Err(Halt::ManyTies);
        }
        Ok(())
    }

    pub fn finish(self) -> Cells {
        self.found
    }
}
