//! The undirected graphs that the hard families are made from.

use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub vertices: usize,
    /// Counted from 0, smaller end first.
    pub edges: BTreeSet<(usize, usize)>,
}
