//! A node of the search.

use crate::solve::rounds::Open;
use crate::view::Slabs;

/// The flows whose blend lies in a box. The outputs that accept some point of it are *offered*.
#[derive(Clone, Debug)]
pub struct Subproblem {
    pub region: Vec<u32>,
    /// Outputs that the node's flows do not serve, whatever their blend.
    pub dropped: Vec<u32>,
    /// No flow of the node costs less.
    pub bound: f64,
    /// While a certificate is written: the leaf that proves `bound`, and the node's name while it
    /// waits.
    pub witness: String,
    pub name: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Split {
    /// The blend is inside `face` trimmed to `depth`, or beyond it.
    Limit { face: usize, depth: u32 },
    /// The blend meets all of the output's limits, or the output is not served.
    Output(usize),
}

impl Open for Subproblem {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + 64
            + size_of_val(&self.region[..])
            + size_of_val(&self.dropped[..])
            + self.witness.len()
    }
}

impl Subproblem {
    pub fn root(slabs: &Slabs) -> Self {
        Self {
            region: vec![0; slabs.faces()],
            dropped: Vec::new(),
            bound: f64::NEG_INFINITY,
            witness: String::new(),
            name: 0,
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.region.copy_from_slice(&other.region);
        self.dropped.clone_from(&other.dropped);
        self.bound = other.bound;
        self.witness.clone_from(&other.witness);
    }

    /// Becomes the side of `split` that satisfies more limits.
    pub fn keep_inside(&mut self, slabs: &Slabs, split: Split) {
        match split {
            Split::Limit { face, depth } => self.region[face] = depth,
            Split::Output(output) => slabs.impose(output, &mut self.region),
        }
    }

    /// Becomes the other side. Its relaxation includes the hyperplane itself, which only weakens
    /// the bound.
    pub fn keep_outside(&mut self, slabs: &Slabs, split: Split) {
        match split {
            Split::Limit { face, depth } => {
                self.region[face ^ 1] = slabs.cuts[face / 2].len() as u32 + 1 - depth
            }
            Split::Output(output) => self.dropped.push(output as u32),
        }
    }
}
