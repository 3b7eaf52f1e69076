//! A network as the methods see it. Each view is derived from the one list of arcs.
//!
//! [`OnePool`] is the paper's special case, with its limits as [`Slabs`]. [`Routes`] covers any
//! network.

mod one_pool;
mod passage;
mod routes;
mod sieve;
mod slabs;

pub use one_pool::{OnePool, Port};
pub use passage::Passage;
pub use routes::{PoolArcs, Route, Routes, Source};
pub use sieve::{LimitOrder, Sieve};
pub use slabs::Slabs;
