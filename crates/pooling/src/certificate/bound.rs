//! What a leaf proves.

use dashu_base::Abs;

use crate::model::Rational;

/// A lower bound on the cost.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Bound {
    None,
    Finite(Rational),
    /// No flow is feasible.
    Infinite,
}

impl Bound {
    /// Without `with_cost` the costs were left out, so only a positive bound says anything: it is
    /// a contradiction.
    pub fn proved(self, with_cost: bool) -> Self {
        if with_cost {
            self
        } else if self > Self::Finite(Rational::ZERO) {
            Self::Infinite
        } else {
            Self::None
        }
    }

    /// Of the sum of two costs, of one and the same flow.
    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Infinite, _) | (_, Self::Infinite) => Self::Infinite,
            (Self::Finite(a), Self::Finite(b)) => Self::Finite(a + b),
            _ => Self::None,
        }
    }

    /// One part in `parts` below `cost`.
    pub fn near(cost: &Rational, parts: u32) -> Self {
        Self::Finite(cost - cost.clone().abs() / Rational::from(parts))
    }
}
