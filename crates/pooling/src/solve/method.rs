//! The list of methods.

use serde::Serialize;

use super::gap::{EXACT_GAP, LEAST_SPATIAL_GAP, SPATIAL_GAP};

/// A way to solve an instance. All but [`Spatial`](Self::Spatial) are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// One pool: an LP for each of the 2^n output sets
    Naive,
    /// One pool: an LP for each output set that some cell reaches (Theorem 1)
    Arrangement,
    /// One pool: an LP for each vector of quality thresholds, (n+1)^q of them
    Thresholds,
    /// One pool: branch and bound over the arrangement's hyperplanes
    Search,
    /// One LP, for networks in which no pool both mixes and splits
    Lp,
    /// Any network: spatial branch and bound, to a gap of 1e-6
    Spatial,
    /// The fastest method that applies
    #[default]
    Auto,
}

impl std::fmt::Display for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Naive,
        Self::Arrangement,
        Self::Thresholds,
        Self::Search,
        Self::Lp,
        Self::Spatial,
        Self::Auto,
    ];

    /// The method that displays as `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|method| method.to_string() == name)
    }

    /// Whether its optimum is exact to 1e-9 on any network. `auto` is not, since it may stand for `spatial`.
    pub fn is_exact(self) -> bool {
        !matches!(self, Self::Spatial | Self::Auto)
    }

    /// The gap that the method works to, given the one that was `asked` for.
    pub(super) fn gap(self, asked: Option<f64>) -> f64 {
        match (self, asked) {
            (Self::Search, Some(asked)) => asked.max(EXACT_GAP),
            (Self::Spatial, Some(asked)) => asked.max(LEAST_SPATIAL_GAP),
            (Self::Spatial, None) => SPATIAL_GAP,
            _ => EXACT_GAP,
        }
    }
}
