//! How much `spatial` spends on each of its devices. No setting here can make an answer wrong.
//!
//! Tolerances and rounding allowances are not among these, and stand beside their derivations.
//! docs/performance.md, "What each device earns", has each device measured with it off.

/// Amounts and distances are in the model's scaled units.
#[derive(Clone, Debug)]
pub struct Effort {
    /// Whether every step must be one that a certificate can state.
    pub provable: bool,

    /// A network with more routes is *large*: its first LP may take a good part of a time limit.
    pub large_routes: usize,
    /// Up to this many routes × qualities it is *small*: rows and variables can be spent freely.
    pub small_entries: usize,
    /// With more routes, LPs in rationals take too long to be solved often.
    pub exact_routes: usize,
    /// Whether a pool's qualities are variables beside its shares, to be bounded and split.
    pub quality_variables: bool,
    /// Whether a cycle brings a second table for each pool: its feeds by the outputs.
    pub origins: bool,
    /// Where those are split first, the pools' own tables still compete at every so many levels.
    pub levels_per_pool_split: usize,

    /// The most subtrees in a round, which is also the most threads that can help.
    pub widest_round: u64,
    /// The most nodes of a subtree in one round.
    pub nodes_per_subtree: u64,
    /// A box is given up at this depth, with its bound kept.
    pub deepest: usize,
    /// Where floats give only estimates, every so many levels get a bound in rationals. Where they cannot
    /// see the minimum flows, only every so many try to make their LP's flow exact.
    pub levels_per_exact_bound: usize,
    /// Of a time limit, the most that a large network's first LP may take.
    pub root_share: f64,

    /// After this much work, about 10 ms, the network without its vast capacities is solved beside it. The
    /// network's own trees then take turns of this length. The network with moderate capacities gets one.
    pub work_per_lap: u64,

    /// A split *stalls* if it closes less than this share of the gap.
    pub least_split_gain: f64,
    /// The next is then the best of so many, each tried by solving its children. 1 turns that off.
    pub trials_per_stall: usize,
    /// From twice this depth, every so many levels are tried too, though nothing has stalled.
    pub levels_per_trial: usize,
    /// Below this depth, a stalled box that needs rationals, and so gets no trials, splits its widest blend.
    pub levels_before_widest: usize,
    /// The most splits of one variable in a row, while others could be split. In a small network, also the
    /// most splits of amounts in a row, while a blend could be split. In any network, the most splits of blends
    /// in a row that stall, while an amount could be split.
    pub most_repeated_splits: usize,
    /// Down to this depth, a network with few blends is split on them alone, and others give them turns.
    pub levels_for_blends: usize,
    /// A ray that outlasts so many splits has its deliveries parted from zero.
    pub levels_for_rays: usize,
    /// Whether a box is split where the blends of some pools cannot serve an output in any amounts.
    pub misfits: bool,
    /// The most such splits of several pools on one path. Unlike those of one pool they never run out, and they gain
    /// less each time. The second number holds where floats cannot split the box or see the output's flow, and the
    /// third where the blends miss by only a hair, which no other split cuts off.
    pub joint_misfits: [usize; 3],

    /// The most times that a node's LP is solved again with more rows.
    pub separation_rounds: usize,
    /// A row is dropped once it has been slack for more solves than this.
    pub longest_idle: u8,
    /// A cut is added when a point breaks it by this much. Infinity turns cuts off.
    pub least_cut_violation: f64,
    /// Cuts never run out, so they go on only while a round closes this share of the gap.
    pub least_cut_gain: f64,

    /// Feasibility-based bound tightening: the most passes over the constraints.
    pub propagation_passes: usize,
    /// Quality rows with more routes than this hardly ever tighten anything.
    pub longest_propagated_row: usize,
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
    /// The same with few blends, where a costly tree is still small.
    pub few_blends_search_share: f64,
    /// Of a time limit, the most that a large network's first descent may take.
    pub first_descent_share: f64,
    /// The most LPs of one descent.
    pub descent_steps: usize,
    /// The most pools that a restart draws afresh.
    pub redrawn_pools: usize,
}

impl Effort {
    /// What users get.
    pub const USUAL: Self = Self {
        provable: false,
        large_routes: 1_000,
        small_entries: 5_000,
        exact_routes: 2_000,
        quality_variables: true,
        origins: true,
        levels_per_pool_split: 8,
        widest_round: 32,
        nodes_per_subtree: 12,
        deepest: 2_000,
        levels_per_exact_bound: 6,
        root_share: 0.3,
        work_per_lap: 6_000_000,
        least_split_gain: 0.01,
        trials_per_stall: 8,
        levels_per_trial: 6,
        levels_before_widest: 14,
        most_repeated_splits: 3,
        levels_for_blends: 24,
        levels_for_rays: 4,
        misfits: true,
        joint_misfits: [2, 4, 16],
        separation_rounds: 60,
        longest_idle: 1,
        least_cut_violation: 3e-3,
        least_cut_gain: 0.05,
        propagation_passes: 8,
        longest_propagated_row: 60,
        reduced_cost_tightening: true,
        local_search: true,
        search_share: 0.07,
        costly_lp: 2_000_000,
        costly_search_share: 4.0,
        few_blends_search_share: 0.25,
        first_descent_share: 0.6,
        descent_steps: 40,
        redrawn_pools: 4,
    };

    /// See [`Self::small_entries`].
    pub(super) fn is_small(&self, routes: usize, qualities: usize) -> bool {
        routes * qualities <= self.small_entries
    }

    /// See [`Self::exact_routes`].
    pub(super) fn allows_rationals(&self, routes: usize) -> bool {
        routes <= self.exact_routes
    }

    /// The same without the devices that a certificate has no rule for.
    pub(super) fn for_a_proof(&self) -> Self {
        Self {
            provable: true,
            origins: false,
            least_cut_violation: f64::INFINITY,
            reduced_cost_tightening: false,
            ..self.clone()
        }
    }

    /// The usual effort with one device off, for each device.
    #[cfg(feature = "internal")]
    pub fn without_each_device() -> [(&'static str, Self); 9] {
        let off = |change: fn(&mut Self)| {
            let mut effort = Self::USUAL;
            change(&mut effort);
            effort
        };
        [
            ("local search", off(|own| own.local_search = false)),
            ("cuts", off(|own| own.least_cut_violation = f64::INFINITY)),
            ("propagation", off(|own| own.propagation_passes = 0)),
            (
                "reduced costs",
                off(|own| own.reduced_cost_tightening = false),
            ),
            (
                "quality variables",
                off(|own| own.quality_variables = false),
            ),
            ("origins", off(|own| own.origins = false)),
            ("strong branching", off(|own| own.trials_per_stall = 1)),
            ("splits on blends", off(|own| own.levels_for_blends = 0)),
            ("misfits", off(|own| own.misfits = false)),
        ]
    }
}
