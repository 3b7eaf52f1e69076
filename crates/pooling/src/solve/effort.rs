//! How much `spatial` spends on each of its techniques. No setting here can make an answer wrong.
//!
//! Tolerances and rounding allowances are not among these, and stand beside their derivations.
//! docs/performance.md, "What each technique earns", has each technique measured with it off.

/// Work is counted as the sparse simplex does: about 600 million to a second.
#[derive(Clone, Debug)]
pub struct Effort {
    /// Whether every step must be one that a certificate can state.
    pub provable: bool,

    /// A network with more routes is *large*: its first LP may take a good part of a time limit.
    pub large_routes: usize,
    /// Up to this many routes × qualities it is *small*: rows and variables can be spent freely.
    pub small_entries: usize,
    /// Whether a pool's qualities are variables beside its shares, to be bounded and split.
    pub quality_variables: bool,
    /// Whether a cycle brings a second table for each pool: its feeds by the outputs.
    pub origins: bool,

    /// The most subtrees in a round, which is also the most threads that can help.
    pub widest_round: u64,
    /// The most nodes of a subtree in one round.
    pub nodes_per_subtree: u64,
    /// A box is given up at this depth, with its bound kept.
    pub deepest: usize,

    /// Once an approximate flow is within the gap, an exact one is sought for as long again, and this much work more.
    pub patience: u64,

    /// A split *stalls* if it closes less than this share of the gap. Only then are floats doubted.
    pub least_split_gain: f64,
    /// Down to this depth, a network with few blends is split on them alone.
    pub levels_for_blends: usize,
    /// Whether a box is split where the blends of some pools cannot serve an output in any amounts.
    pub misfits: bool,
    /// The most such splits of several pools on one path. They never run out, and they gain less each time.
    pub joint_misfits: usize,

    /// Feasibility-based bound tightening: the most passes over the constraints.
    pub propagation_passes: usize,
    /// Whether ranges are tightened by the LP's reduced costs.
    pub reduced_cost_tightening: bool,

    /// Whether flows are looked for by local search, and not only at the nodes' optima.
    pub local_search: bool,
    /// Its work, over the tree's. It gets little while the tree can hope to close.
    pub search_share: f64,
    /// With this much work per LP, about 3 ms, a tree is unlikely to close, and flows matter more.
    pub costly_lp: u64,
    /// The search's share then.
    pub costly_search_share: f64,
}

impl Effort {
    /// What users get.
    pub const USUAL: Self = Self {
        provable: false,
        large_routes: 1_000,
        small_entries: 5_000,
        quality_variables: true,
        origins: true,
        widest_round: 32,
        nodes_per_subtree: 12,
        deepest: 2_000,
        patience: 300_000_000,
        least_split_gain: 0.01,
        levels_for_blends: 24,
        misfits: true,
        joint_misfits: 2,
        propagation_passes: 8,
        reduced_cost_tightening: true,
        local_search: true,
        search_share: 0.07,
        costly_lp: 2_000_000,
        costly_search_share: 4.0,
    };

    /// See [`Self::small_entries`].
    pub(super) fn is_small(&self, routes: usize, qualities: usize) -> bool {
        routes * qualities <= self.small_entries
    }

    /// The same without the techniques that a certificate has no rule for.
    pub(super) fn for_a_proof(&self) -> Self {
        Self {
            provable: true,
            origins: false,
            reduced_cost_tightening: false,
            ..self.clone()
        }
    }

    /// The usual effort with one technique off, for each technique.
    pub fn without_each_technique() -> [(&'static str, Self); 7] {
        let off = |change: fn(&mut Self)| {
            let mut effort = Self::USUAL;
            change(&mut effort);
            effort
        };
        [
            ("local search", off(|effort| effort.local_search = false)),
            ("propagation", off(|effort| effort.propagation_passes = 0)),
            (
                "reduced costs",
                off(|effort| effort.reduced_cost_tightening = false),
            ),
            (
                "quality variables",
                off(|effort| effort.quality_variables = false),
            ),
            ("origins", off(|effort| effort.origins = false)),
            (
                "splits on blends",
                off(|effort| effort.levels_for_blends = 0),
            ),
            ("Farkas splits", off(|effort| effort.misfits = false)),
        ]
    }
}
