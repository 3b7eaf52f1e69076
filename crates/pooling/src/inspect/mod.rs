//! What there is to show of a network or an answer, as plain data for tables and pictures.

mod complexity;
mod contents;
mod triangle;

use crate::arrangement::bound;
use crate::model::Network;
use crate::view::OnePool;
pub use complexity::{Class, POLYNOMIAL, Structure, TABLE_2, classes};
pub use contents::{ArcContents, Contents, Gauge, NodeContents};
pub use triangle::{Blend, Cell, Triangle};

/// Lemma 3's bound on the cells, and the sharper one, in decimal digits. `None` unless the network
/// has one pool.
pub fn cell_bounds(network: &Network) -> Option<[String; 2]> {
    let pool = OnePool::new(network).ok()?;
    Some([bound::lemma_3(&pool), bound::sharper(&pool)].map(|count| count.to_string()))
}
