//! What every reader returns.

use crate::model::Network;

/// A network, and what its reader noticed on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// What the file describes.
    pub network: Network,
    /// What was ignored or looks unintended, with its place in the file.
    pub warnings: Vec<String>,
    /// Of a spreadsheet: each column's heading, and what it was taken for.
    pub columns: Vec<(String, String)>,
    /// Whether a spreadsheet's inputs share a pool that has no row.
    pub has_implied_pool: bool,
}

impl From<Network> for Reading {
    fn from(network: Network) -> Self {
        Self {
            network,
            warnings: Vec::new(),
            columns: Vec::new(),
            has_implied_pool: false,
        }
    }
}
