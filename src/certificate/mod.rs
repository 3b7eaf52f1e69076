//! Proofs of exact answers: their text, and a checker that solves nothing. docs/certificates.md
//! defines the format, and scripts/verify.py is a second checker.

mod bound;
mod fields;
mod proved;
mod ray;
mod routes;
mod tree;
mod verify;
mod write;

pub use proved::{ClaimKind, Proved};
pub use verify::verify;
pub use write::{Claim, Proof, Writer, route_key};

/// The format's routes pass through at most one pool.
pub const NO_TRANSFERS: &str = "certificates do not cover networks with arcs between pools";

const HEADER: &str = "poolbench certificate 1";
