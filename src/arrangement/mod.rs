//! The cells into which the quality limits divide the simplex of blends. Nothing here knows of prices.

pub mod bound;
mod geometry;
mod hull;
mod lp_walk;
mod mask;
mod output_sets;
mod tally;
mod vertex_walk;
mod vertices;

#[cfg(test)]
mod tests;

use std::sync::atomic::AtomicU64;

use rayon::prelude::*;

use crate::model::{Deadline, OnePool, TimedOut, bits};
use geometry::{Axis, Geometry};
use hull::Hull;
pub use output_sets::{Acceptance, OutputSets};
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
    walk(
        &geometry,
        hull_if_faster(&geometry, deadline)?.as_ref(),
        &acceptance,
        deadline,
    )
}

/// Chooses between the walks, which find the same cells. A cell has up to about 2^m vertices, and its LPs cost about
/// q²; but a tie costs the LP walk far more. The thresholds are where the two were measured to cross.
fn hull_if_faster(geometry: &Geometry, deadline: Deadline) -> Result<Option<Hull>, TimedOut> {
    let (m, q) = (geometry.inputs, geometry.axes.len());
    if q > lp_walk::MOST_QUALITIES {
        let hull = Hull::new(geometry, 64 * mask::MOST_WORDS - 2 * q, deadline)?;
        Ok(Some(hull.unwrap_or_else(|| Hull::simplex(m))))
    } else if m < 8
        || m <= 1 + (q * q).max(1).ilog2() as usize
        || geometry.axes.iter().any(Axis::invites_ties)
    {
        Hull::new(geometry, 512 - 2 * q, deadline)
    } else {
        Ok(None)
    }
}

/// Slices vertex lists from `hull` if there is one, and solves LPs otherwise.
fn walk(
    geometry: &Geometry,
    hull: Option<&Hull>,
    acceptance: &Acceptance,
    deadline: Deadline,
) -> Result<Cells, Halt> {
    if geometry.axes.is_empty() {
        let mut output_sets = OutputSets::new(acceptance.words);
        return output_sets
            .insert(&bits::full(acceptance.outputs))
            .map(|()| Cells {
                count: 1,
                output_sets,
            });
    }
    let (threads, tickets) = (rayon::current_num_threads(), AtomicU64::new(0));
    let walks = (0..threads).into_par_iter().map(|_| {
        let tally = Tally::new(acceptance, geometry.axes.len(), &tickets, threads, deadline);
        match hull {
            Some(hull) => vertex_walk::run(geometry, hull, tally),
            None => lp_walk::run(geometry, tally),
        }
    });
    let merged = walks.try_reduce_with(|mut all, part| {
        all.count += part.count;
        all.output_sets.absorb(&part.output_sets, deadline)?;
        Ok(all)
    });
    merged.expect("a rayon pool has a thread")
}
