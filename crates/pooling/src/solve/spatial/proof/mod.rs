//! The tree as lines of a certificate. docs/certificates.md, "Boxes", defines them.
//!
//! # Rounding
//!
//! γ is `lp::rounding::of_steps`. A fault here cannot make a checker accept a false claim, only
//! refuse a true one. Walls and weights are written exactly. A multiplier is written in its
//! shortest decimal, which is one more of the roundings that a safe bound allows each entry.
//!
//! | Step | Allowance |
//! |---|---|
//! | The claimed bound | lowered by a five-hundredth of the gap, and at most by 2e-9 of itself. That covers the multipliers that are left out, each worth under 1e-12 of its leaf's bound, and the rounding on feeds that are differences |
//! | `narrow` by a row | the multiplier 1/\|a\| is rounded up a step. That scales the slack by at most four roundings, within the five of `bounding/tighten.rs` |
//! | From an exact quality t to the rounded one w | each weight of w is within three roundings of t/span, and none is negative. With the span moved by γ(2), which is four roundings, every part is left with a slope of the right sign. The level has three more, which the split's six steps cover |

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
