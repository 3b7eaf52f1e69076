//! The verdicts that measurements can get.

use std::fmt;

use serde::Serialize;

/// The kind of growth that measurements show, over the sizes measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// A polynomial fits, and no law with a substantial exponential factor does.
    Polynomial,
    /// a·nᵈ·bⁿ fits, and no polynomial does.
    Exponential,
    /// The measure stays level.
    Constant,
    /// [`Growth::caveat`](crate::Growth::caveat) says why, and what would settle it.
    Inconclusive,
    /// Above every polynomial and below every bⁿ, like 2^√n or n^(log n).
    Subexponential,
    /// Above every bⁿ, like n! or 2^(n²).
    Superexponential,
}

impl Verdict {
    /// Whether it names a law by which the values rise.
    pub fn is_growth(self) -> bool {
        !matches!(self, Self::Constant | Self::Inconclusive)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}
