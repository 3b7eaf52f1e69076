//! What an instance and an answer are. Everything else builds on this module.

pub mod bits;
pub mod check;
// It is public only through `internal`.
#[allow(missing_docs)]
mod deadline;
mod draft;
mod graph;
pub mod limits;
mod network;
mod number;
mod one_pool;
pub mod routes;
mod sieve;
mod slabs;

pub use deadline::{Deadline, TimedOut};
pub use draft::{Draft, Flaw, POOL_TO_POOL, Part, arc_fault};
pub use graph::{Arc, ArcKind, ByNode, Kind, NodeId};
pub use network::{Flow, Input, Limit, Network, NodeTerms, Output, Side, Subject};
pub use number::{Number, Rational, common_denominator, float_below, from_f64, sum_of, to_f64};
pub use one_pool::{OnePool, Port};
pub use sieve::{LimitOrder, Sieve};
pub use slabs::Slabs;
