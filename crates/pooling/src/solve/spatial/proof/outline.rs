//! The records that order one tree's subtrees: each waiting box is deferred under a name.

use std::sync::PoisonError;

use super::{Log, Prover};
use crate::solve::spatial::open_box::OpenBox;

/// It writes nothing without a prover.
pub struct Outline<'a> {
    prover: Option<&'a Prover<'a>>,
    names_given: u64,
}

impl<'a> Outline<'a> {
    pub fn new(prover: Option<&'a Prover<'a>>) -> Self {
        Self {
            prover,
            names_given: 0,
        }
    }

    /// Begins the tree, or begins it again.
    pub fn plant(&mut self, root: &mut OpenBox) {
        if let Some(prover) = self.prover {
            let mut log = prover.root();
            root.bound = prover.crude_bound(&mut log);
            self.write(log, std::slice::from_mut(root));
        }
    }

    /// Writes the `log` of the subtree below the box `name`, which left `open` boxes.
    pub fn graft(&mut self, name: u64, log: Log, open: &mut [OpenBox]) {
        if let Some(prover) = self.prover {
            prover
                .proof
                .append(&format!("resume {}.{name}\n", prover.number));
            self.write(log, open);
        }
    }

    /// Ends a waiting box with the bound that it has.
    pub fn close(&self, node: &OpenBox) {
        if let Some(prover) = self.prover {
            prover
                .proof
                .append(&format!("resume {}.{}\nleaf\n", prover.number, node.name));
        }
    }

    fn write(&mut self, mut log: Log, open: &mut [OpenBox]) {
        let Some(prover) = self.prover else {
            return;
        };
        for node in open.iter_mut().rev() {
            self.names_given += 1;
            node.name = self.names_given;
            log.append(&format!("defer {}.{}\n", prover.number, node.name));
        }
        let mut blends = prover.blends.lock().unwrap_or_else(PoisonError::into_inner);
        prover.proof.append(&blends.filled_in(log.into_text()));
    }
}
