//! Which networks each method covers, and the function that runs it.

use dashu_int::UBig;

use super::{Job, Method, Outcome, linear, naive, search, spatial, theorem_1, thresholds};
use crate::arrangement::bound;
use crate::error::Result;
use crate::model::Network;
use crate::view::OnePool;

/// A method refuses to start on more than 2^40 LPs, which would take days.
const MOST_LPS_LOG2: usize = 40;

pub(super) enum Plan<'a> {
    OnePool(OnePool<'a>, fn(&OnePool, &Job) -> Result<Outcome>),
    Network(fn(&Network, &Job) -> Result<Outcome>),
}

impl Method {
    /// What `auto` stands for on this network.
    pub fn resolve(self, network: &Network) -> Self {
        match self {
            // `search` needs one small LP where `lp` applies too, and its kernel is the faster.
            Self::Auto if OnePool::obstacle(network).is_none() => Self::Search,
            Self::Auto if linear::obstacle(network).is_none() => Self::Lp,
            Self::Auto => Self::Spatial,
            chosen => chosen,
        }
    }

    /// How to run on this network, or why the method does not apply.
    pub(super) fn plan(self, network: &Network) -> Result<Plan<'_>, String> {
        let run = match self {
            Self::Naive => naive::solve,
            Self::Arrangement => theorem_1::solve,
            Self::Thresholds => thresholds::solve,
            Self::Search => search::solve,
            Self::Lp => {
                return linear::obstacle(network).map_or(Ok(Plan::Network(linear::solve)), Err);
            }
            Self::Spatial => return Ok(Plan::Network(spatial::solve)),
            Self::Auto => return self.resolve(network).plan(network),
        };
        let pool = OnePool::new(network)?;
        let needed = match self {
            Self::Naive if pool.outputs.len() > MOST_LPS_LOG2 => {
                format!("n = {0} outputs make 2^{0}", pool.outputs.len())
            }
            Self::Thresholds if bound::threshold_vectors(&pool) > UBig::ONE << MOST_LPS_LOG2 => {
                format!(
                    "the thresholds of q = {} qualities make too many",
                    pool.shape().2
                )
            }
            _ => return Ok(Plan::OnePool(pool, run)),
        };
        Err(format!(
            "{needed} LPs, past the limit of 2^{MOST_LPS_LOG2}; try `search`"
        ))
    }

    /// Why the method does not apply to this network, if it does not.
    pub fn applies(self, network: &Network) -> Result<(), String> {
        self.plan(network).map(drop)
    }

    /// The most LPs that the method needs here, in decimal digits (`None` if nothing bounds them), or
    /// why it does not apply.
    pub fn most_lps(self, network: &Network) -> Result<Option<String>, String> {
        let method = self.resolve(network);
        let Plan::OnePool(pool, _) = method.plan(network)? else {
            return Ok((method == Self::Lp).then(|| "1".into()));
        };
        let subsets = UBig::ONE << pool.outputs.len();
        let most = match method {
            Self::Naive => subsets,
            Self::Thresholds => bound::threshold_vectors(&pool),
            Self::Arrangement => bound::sharper(&pool).min(subsets),
            _ => search::most_lps(&pool),
        };
        Ok(Some(most.to_string()))
    }
}
