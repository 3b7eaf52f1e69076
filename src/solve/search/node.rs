//! A node of the search.

use crate::lp::BlendData;
use crate::model::{Slabs, bits};

#[derive(Clone, Debug)]
pub struct Node {
    pub region: Vec<u32>,
    pub offered: Vec<u64>,
    /// No flow of the node costs less.
    pub bound: f64,
}

/// A hyperplane: the blend is inside `face` trimmed to `depth`, or beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    pub face: usize,
    pub depth: u32,
}

impl Node {
    /// Every blend that the required outputs accept.
    pub fn root(data: &BlendData) -> Self {
        let slabs = &data.pool.slabs;
        let mut root = Self {
            region: vec![0; slabs.faces()],
            offered: bits::full(slabs.outputs),
            bound: f64::NEG_INFINITY,
        };
        data.common_box(&data.required, &mut root.region);
        let uncrossed = |j: usize| {
            (0..data.q)
                .map(|k| slabs.accepted_run(j, k))
                .all(|(first, last)| first <= last)
        };
        bits::retain(&mut root.offered, uncrossed);
        (0..slabs.faces()).for_each(|face| root.trim(slabs, face, root.region[face]));
        root
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 32 + size_of_val(&self.region[..]) + size_of_val(&self.offered[..])
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.region.copy_from_slice(&other.region);
        self.offered.copy_from_slice(&other.offered);
        self.bound = other.bound;
    }

    /// Trims `face`, and withdraws the outputs that accept nothing of what is left.
    fn trim(&mut self, slabs: &Slabs, face: usize, depth: u32) {
        self.region[face] = depth;
        let room = slabs.room(face ^ 1, &self.region);
        bits::retain(&mut self.offered, |j| {
            slabs.accepted_box(j)[face ^ 1] <= room
        });
    }

    /// Becomes the side of `split` that satisfies more limits.
    pub fn keep_inside(&mut self, slabs: &Slabs, split: Split) {
        self.trim(slabs, split.face, split.depth);
    }

    /// Becomes the other side. Its relaxation includes the hyperplane itself, which only weakens the bound.
    pub fn keep_outside(&mut self, slabs: &Slabs, split: Split) {
        self.trim(
            slabs,
            split.face ^ 1,
            slabs.cuts[split.face / 2].len() as u32 + 1 - split.depth,
        );
    }
}
