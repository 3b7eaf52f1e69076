//! Deterministic parallel branch and bound, as `search` and `spatial` both run it.
//!
//! A round takes some open nodes, explores the subtree of each for a fixed number of nodes from the
//! same incumbent, and merges the results in order. Threads only share out that list, so no count,
//! answer or certificate depends on them.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Open nodes are taken best first while they fit in this many bytes, and newest first beyond.
const OPEN_BYTES: usize = 256 << 20;

/// A node that waits for its turn.
pub trait Open {
    /// No flow of the node costs less.
    fn bound(&self) -> f64;
    /// The lower, the sooner the node is taken.
    fn priority(&self) -> f64 {
        self.bound()
    }
    fn bytes(&self) -> usize;
}

/// Removes up to `width` nodes for the next round. There must be one.
pub fn take<N: Open>(open: &mut Vec<N>, width: usize) -> Vec<N> {
    let first = open.len().saturating_sub(width);
    if open.len() * open[first].bytes() < OPEN_BYTES {
        open.select_nth_unstable_by(first, |a, b| b.priority().total_cmp(&a.priority()));
    }
    open.split_off(first)
}

/// The least of the nodes' bounds and `closed`, which holds for the rest of the tree.
pub fn bound<N: Open>(open: &[N], closed: f64) -> f64 {
    open.iter().map(N::bound).fold(closed, f64::min)
}

/// Working memory that is costly to make, and so is kept from round to round. No result may depend
/// on what a worker did before.
pub struct Workers<W>(Mutex<Vec<W>>);

impl<W: Send> Workers<W> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    /// Explores the `nodes` in parallel, and returns the results in their order.
    pub fn explore<N: Send, R: Send>(
        &self,
        nodes: Vec<N>,
        new_worker: impl Fn() -> W + Sync,
        explore: impl Fn(&mut W, N) -> R + Sync,
    ) -> Vec<R> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let run = |node| {
            let spare = idle().pop();
            let mut worker = spare.unwrap_or_else(&new_worker);
            let result = explore(&mut worker, node);
            idle().push(worker);
            result
        };
        nodes.into_par_iter().map(run).collect()
    }
}
