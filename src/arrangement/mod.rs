//! The cells into which the quality limits divide the simplex of blends. Nothing here knows of prices.

pub mod bound;
mod geometry;
mod hull;
mod mask;
mod output_sets;
mod vertices;
mod walk;

#[cfg(test)]
mod tests;

use std::sync::atomic::AtomicU64;

use rayon::prelude::*;

use crate::model::{Deadline, OnePool, TimedOut};
use geometry::Geometry;
use hull::Hull;
pub use output_sets::{Acceptance, OutputSets};
use walk::Walk;

/// The most that one table, or one thread's store, may take.
const MEMORY_LIMIT: usize = 2 << 30;

/// Why an enumeration ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("the time limit passed")]
    TimedOut,
    #[error("enumerating this instance needs more than 2 GiB for its {0}; `search` solves it without enumerating")]
    TooLarge(&'static str),
}

impl From<TimedOut> for Halt {
    fn from(_: TimedOut) -> Self {
        Self::TimedOut
    }
}

#[derive(Debug)]
pub struct Cells {
    pub count: u64,
    /// The distinct J(ε), in an order that depends on the threads.
    pub output_sets: OutputSets,
}

/// Counts the cells exactly, on the current rayon pool.
pub fn enumerate(pool: &OnePool, deadline: Deadline) -> Result<Cells, Halt> {
    let acceptance = Acceptance::new(&pool.slabs, deadline)?;
    let geometry = Geometry::new(pool, deadline)?;
    let hull = Hull::new(&geometry, deadline)?;
    let walk = match hull.facets + 2 * geometry.axes.len() {
        0..=64 => walk_in_parallel::<1>,
        65..=128 => walk_in_parallel::<2>,
        129..=512 => walk_in_parallel::<8>,
        _ => walk_in_parallel::<{ mask::MOST_WORDS }>,
    };
    walk(&geometry, &hull, &acceptance, deadline)
}

fn walk_in_parallel<const W: usize>(
    geometry: &Geometry,
    hull: &Hull,
    acceptance: &Acceptance,
    deadline: Deadline,
) -> Result<Cells, Halt> {
    let (threads, tickets) = (rayon::current_num_threads(), AtomicU64::new(0));
    let walks =
        (0..threads).into_par_iter().map(|_| Walk::<W>::run(geometry, hull, acceptance, &tickets, threads, deadline));
    let merged = walks.try_reduce_with(|mut all, part| {
        all.count += part.count;
        all.output_sets.absorb(&part.output_sets, deadline)?;
        Ok(all)
    });
    merged.expect("a rayon pool has a thread")
}
