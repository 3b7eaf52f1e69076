//! The open nodes of a tree, in the order in which its records take them.

use std::collections::HashMap;

use crate::error::quoted;

pub(super) struct Branches<N> {
    /// The last is the node that the next record is about.
    pub stack: Vec<N>,
    deferred: HashMap<String, N>,
}

impl<N> Branches<N> {
    pub fn new(stack: Vec<N>) -> Self {
        let deferred = HashMap::new();
        Self { stack, deferred }
    }

    /// The node that a record is about. `defer` and `resume` only move a node, and give `None`.
    pub fn take(&mut self, word: &str, rest: &[&str]) -> Result<Option<N>, String> {
        if let ("resume", [name]) = (word, rest) {
            let node = self.deferred.remove(*name);
            let node = node.ok_or_else(|| format!("no node {} is deferred", quoted(name)))?;
            self.stack.push(node);
            return Ok(None);
        }
        let node = self.stack.pop();
        let node = node.ok_or_else(|| format!("no node is left for {}", quoted(word)))?;
        match (word, rest) {
            ("defer", [name]) if !self.deferred.contains_key(*name) => {
                self.deferred.insert((*name).into(), node);
                Ok(None)
            }
            _ => Ok(Some(node)),
        }
    }

    pub fn check_closed(&self) -> Result<(), String> {
        match self.stack.len() + self.deferred.len() {
            0 => Ok(()),
            open => Err(format!("{open} branches of the tree have no leaf")),
        }
    }
}

pub(super) fn no_record(word: &str) -> String {
    format!("{} is no record, or has the wrong fields", quoted(word))
}
