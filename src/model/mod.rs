//! What an instance and an answer are. Everything else builds on this module.

pub mod bits;
pub mod check;
// It is public only through `internal`.
#[allow(missing_docs)]
mod deadline;
mod draft;
mod flow;
pub mod limits;
mod network;
mod number;
mod one_pool;
pub mod routes;
mod sieve;
mod slabs;

pub use deadline::{Deadline, TimedOut};
pub use draft::{Draft, Kind, POOL_TO_POOL};
pub use flow::Flow;
pub use network::{Arc, Input, Limit, Network, Output, Pool, Side, Terminal, grouped};
pub use number::{Number, Rational, common_denominator, float_below, to_f64};
pub use one_pool::{OnePool, Port};
pub use sieve::{LimitOrder, Sieve};
pub use slabs::Slabs;
