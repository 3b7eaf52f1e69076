//! An LP in rationals, and the ways it can end.

use crate::deadline::{Deadline, TimedOut};
use crate::model::{Rational, sum_of};

/// Non-zero entries, by variable.
pub type Terms = Vec<(usize, Rational)>;

/// `terms · x ≤ rhs`.
#[derive(Clone, Debug, PartialEq)]
pub struct Inequality {
    pub terms: Terms,
    pub rhs: Rational,
}

/// How an LP ends, with the evidence.
#[derive(Clone, Debug, PartialEq)]
pub enum Exact<T> {
    Optimal(T),
    /// These multiples of the rows add up to a contradiction.
    Infeasible {
        multipliers: Terms,
    },
    /// The cost falls without end from `point` along `direction`.
    Unbounded {
        point: Vec<Rational>,
        direction: Vec<Rational>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    pub cost: Rational,
    pub point: Vec<Rational>,
    /// By row.
    pub multipliers: Terms,
}

/// Looks at the clock if work on `terms` takes much longer than that does.
pub fn check_if_long(terms: &Terms, deadline: Deadline) -> Result<(), TimedOut> {
    const LONG: usize = 64;
    if terms.len() < LONG {
        Ok(())
    } else {
        deadline.check()
    }
}

pub fn dot(terms: &Terms, dense: &[Rational]) -> Rational {
    let used = terms.iter().filter(|(v, _)| !dense[*v].is_zero());
    sum_of(used.map(|(v, entry)| entry * &dense[*v]))
}

/// Collects the non-zero entries of a row.
pub fn terms(entries: impl IntoIterator<Item = (usize, Rational)>) -> Terms {
    entries
        .into_iter()
        .filter(|(_, entry)| !entry.is_zero())
        .collect()
}
