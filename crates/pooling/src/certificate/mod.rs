//! Proofs of answers: their text, and a checker that solves nothing. docs/certificates.md defines
//! the format, and scripts/verify.py is a second checker.

mod bound;
mod boxes;
mod branches;
mod fields;
mod ports;
mod proved;
mod quantities;
mod ray;
mod trade;
mod tree;
mod verify;
mod write;

pub use proved::{ClaimKind, Proved};
pub use verify::verify;
pub use write::{Claim, Proof, Writer, route_key};

/// The first line, before the version.
const HEADER: &str = "poolbench certificate";
