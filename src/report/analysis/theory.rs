//! The growth that the paper leads one to expect of a series.

use super::panel::{Measure, Panel};

/// What the paper's counts predict. For cells, and what follows from them, it is an upper bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theory {
    Degree(usize),
    Base(usize),
}

impl Theory {
    pub fn of(panel: &Panel, method: &str, measure: Measure) -> Option<Self> {
        let [m, n, q] = ["m", "n", "q"].map(|name| panel.fixed(name));
        let cuts = |n: usize| {
            if panel.rows[0].two_sided == 1 {
                2 * n
            } else {
                n
            }
        };
        match (method, m, n, q) {
            _ if measure == Measure::Memory => None,
            ("naive", _, None, _) => Some(Self::Base(2)),
            ("naive", ..) if measure == Measure::Lps => Some(Self::Degree(0)),
            ("arrangement" | "cells", Some(m), None, Some(q)) => {
                Some(Self::Degree(q.min(m.saturating_sub(1))))
            }
            ("arrangement" | "cells", Some(m), Some(_), None) => {
                Some(Self::Degree(m.saturating_sub(1)))
            }
            ("arrangement" | "cells", Some(m), None, None) => {
                Some(Self::Degree(m.saturating_sub(1).saturating_mul(2)))
            }
            ("thresholds", _, None, Some(q)) => Some(Self::Degree(q)),
            ("thresholds", _, Some(n), None) => Some(Self::Base(cuts(n.min(usize::MAX / 4)) + 1)),
            _ => None,
        }
    }
}

impl std::fmt::Display for Theory {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Degree(degree) => write!(f, "degree {degree}"),
            Self::Base(base) => write!(f, "base {base}"),
        }
    }
}
