//! The nodes of the tree. Each is a box: a range for every variable of the model.

use std::sync::Arc as Shared;

use super::bounding::relaxation::Region;
use super::branch::{Candidate, Path};
use crate::lp::sparse::Range;
use crate::solve::rounds::Open;

/// A box whose LP has been solved.
#[derive(Clone)]
pub struct SolvedBox {
    pub region: Region,
    pub path: Path,
    pub bound: f64,
    pub estimate: f64,
}

/// A box that waits: `parent` with more ranges imposed.
#[derive(Clone)]
pub struct OpenBox {
    pub parent: Shared<SolvedBox>,
    pub imposed: Vec<(usize, Range)>,
    pub origin: Option<(Candidate, usize)>,
    /// No flow of the box costs less.
    pub bound: f64,
    /// At least the bound, and more only where floats cannot prove it. It guides the search.
    pub estimate: f64,
    /// What a certificate calls it while it waits, and the records that must begin it.
    pub name: u64,
    pub prelude: String,
}

impl OpenBox {
    pub fn root(ranges: Vec<Range>) -> Self {
        let imposed = ranges.iter().copied().enumerate().collect();
        let bound = f64::NEG_INFINITY;
        let parent = Shared::new(SolvedBox {
            region: Region::new(ranges),
            path: Path::default(),
            bound,
            estimate: bound,
        });
        Self {
            parent,
            imposed,
            origin: None,
            bound,
            estimate: bound,
            name: 0,
            prelude: String::new(),
        }
    }

    /// The box itself, to be solved again.
    pub fn again(solved: SolvedBox) -> Self {
        Self {
            bound: solved.bound,
            estimate: solved.estimate,
            parent: Shared::new(solved),
            imposed: Vec::new(),
            origin: None,
            name: 0,
            prelude: String::new(),
        }
    }
}

impl Open for OpenBox {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn priority(&self) -> f64 {
        self.estimate
    }

    fn bytes(&self) -> usize {
        self.parent.region.bytes()
    }
}
