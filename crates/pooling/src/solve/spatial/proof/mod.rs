//! The tree as lines of a certificate. docs/certificates.md, "Boxes", defines them.

mod blends;
mod choice;
mod exact;
mod log;
mod misfit;
mod names;
mod outline;
mod propagate;
mod prover;
mod root;

pub use log::Log;
pub use outline::Outline;
pub use prover::Prover;
pub use root::{prove_stranded, provers};
