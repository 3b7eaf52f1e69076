//! The cells into which the quality limits divide the simplex of blends. Nothing here knows of
//! prices.

pub mod bound;
mod coding;
mod dictionary;
mod edges;
mod geometry;
mod hull;
mod lp_walk;
mod mask;
mod output_sets;
mod reach;
mod tally;
#[cfg(test)]
mod tests;
mod vertex_walk;
mod vertices;

use std::sync::atomic::AtomicU64;

use rayon::prelude::*;

use crate::model::{Deadline, OnePool, Slabs, TimedOut, bits};
pub use coding::Acceptance;
use coding::Coding;
use geometry::{Axis, Geometry};
use hull::Hull;
use mask::MOST_WORDS;
use output_sets::OutputSets;
use tally::Tally;

/// The most that one table, or one thread's store, may take.
const MEMORY_LIMIT: usize = 2 << 30;

/// Why an enumeration ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("the time limit passed")]
    TimedOut,
    #[error(
        "enumerating this instance needs more than 2 GiB for its {0}; `search` solves it without enumerating"
    )]
    TooLarge(&'static str),
    /// The walk starts again with wider masks. The widest hold every constraint there can be.
    #[error("a cell has more walls than a mask has bits")]
    NarrowMask,
}

impl From<TimedOut> for Halt {
    fn from(_: TimedOut) -> Self {
        Self::TimedOut
    }
}

/// What a walk has found.
#[derive(Debug)]
struct Cells {
    count: u64,
    /// The distinct J(ε), in an order that depends on the threads.
    output_sets: OutputSets,
}

pub struct Arrangement<'a> {
    slabs: &'a Slabs,
    coding: Coding,
    cells: Cells,
}

impl<'a> Arrangement<'a> {
    /// Enumerates the cells exactly, on the current rayon pool.
    pub fn new(pool: &'a OnePool, deadline: Deadline) -> Result<Self, Halt> {
        let coding = Coding::new(&pool.slabs, deadline)?;
        let geometry = Geometry::new(pool, deadline)?;
        let hull = hull_if_faster(&geometry, deadline)?;
        let cells = walk(&geometry, hull.as_ref(), &coding, &pool.slabs, deadline)?;
        Ok(Self {
            slabs: &pool.slabs,
            coding,
            cells,
        })
    }

    pub fn cells(&self) -> u64 {
        self.cells.count
    }

    pub fn output_sets(&self) -> usize {
        self.cells.output_sets.count()
    }

    /// Returns a function that writes the i-th output set. The threads find the sets in any order,
    /// so they are sorted: ties between equal optima then fall the same way every time.
    pub fn sorted_sets(&self) -> impl Fn(u64, &mut [u64]) + Sync {
        let sets = &self.cells.output_sets;
        let key = |index: u32| sets.key(index as usize);
        let mut order: Vec<(u64, u32)> = sets.keys().map(|key| key[0]).zip(0..).collect();
        order.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| key(a.1).cmp(key(b.1))));
        let table = self.coding.decoding_table(self.slabs);
        move |index, set| {
            let key = key(order[index as usize].1);
            self.coding.decode(self.slabs, table.as_ref(), key, set)
        }
    }
}

/// Chooses between the walks, which find the same cells. A cell has up to about 2^rank vertices,
/// and its LPs cost about m·q; but a tie costs the LP walk far more. The thresholds are where the
/// two were measured to cross.
fn hull_if_faster(geometry: &Geometry, deadline: Deadline) -> Result<Option<Hull>, TimedOut> {
    let m = geometry.inputs;
    let q = geometry.axes.len();

    if q > lp_walk::MOST_QUALITIES {
        let hull = Hull::new(geometry, 64 * MOST_WORDS - 2 * q, deadline)?;
        return Ok(Some(hull.unwrap_or_else(|| Hull::simplex(m))));
    }
    let has_few_vertices = m < 7 || 1 << m.min(30) < q * q / 2;
    let has_ties = m.min(q + 1) < 10 && geometry.axes.iter().any(Axis::invites_ties);
    if has_few_vertices || has_ties {
        Hull::new(geometry, 512 - 2 * q, deadline)
    } else {
        Ok(None)
    }
}

/// Slices vertex lists from `hull` if there is one, and solves LPs otherwise.
fn walk(
    geometry: &Geometry,
    hull: Option<&Hull>,
    coding: &Coding,
    slabs: &Slabs,
    deadline: Deadline,
) -> Result<Cells, Halt> {
    if geometry.axes.is_empty() {
        let mut output_sets = OutputSets::new(coding.key_words());
        output_sets.insert(&bits::full(slabs.outputs))?;
        return Ok(Cells {
            count: 1,
            output_sets,
        });
    }
    let on_all_threads = |run: &(dyn Fn(Tally) -> Result<Cells, Halt> + Sync)| {
        let tickets = AtomicU64::new(0);
        let threads = (0..rayon::current_num_threads()).into_par_iter();
        let parts =
            threads.map(|_| with_stack(0, || run(Tally::new(coding, slabs, &tickets, deadline))));
        let merged = parts.try_reduce_with(|mut all, part| {
            all.count += part.count;
            all.output_sets.absorb(&part.output_sets, deadline)?;
            Ok(all)
        });
        merged.expect("a rayon pool has a thread")
    };
    let Some(hull) = hull else {
        return on_all_threads(&|tally| lp_walk::run(geometry, tally));
    };
    type Walk = fn(&Geometry, &Hull, Tally) -> Result<Cells, Halt>;
    let walks: [(usize, Walk); 4] = [
        (1, vertex_walk::run::<1>),
        (2, vertex_walk::run::<2>),
        (8, vertex_walk::run::<8>),
        (MOST_WORDS, vertex_walk::run::<MOST_WORDS>),
    ];
    for (_, run) in walks
        .into_iter()
        .filter(|(words, _)| 64 * words >= hull.facets + 2)
    {
        match on_all_threads(&|tally| run(geometry, hull, tally)) {
            Err(Halt::NarrowMask) => {}
            outcome => return outcome,
        }
    }
    Err(Halt::NarrowMask)
}

/// The recursion can be as deep as there are qualities, and runs on the caller's threads, whose
/// stacks may be of any size. So every few levels it makes sure of room for the next few.
#[inline]
fn with_stack<T>(depth: usize, work: impl FnOnce() -> T) -> T {
    const LEVELS: usize = 8;
    const NEEDED: usize = 256 << 10;
    if depth.is_multiple_of(LEVELS) {
        stacker::maybe_grow(NEEDED, 8 * NEEDED, work)
    } else {
        work()
    }
}

/// Unlike `f64::max`, this is one instruction.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}
