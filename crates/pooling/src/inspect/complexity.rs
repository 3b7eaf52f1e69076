//! Where a network stands in Table 2 of Boland, Kalinowski and Rigterink.

use serde::Serialize;

use crate::model::{ArcKind, ByNode, Kind, Network};

/// Sizes and largest degrees, with each bypass arc counted as a pool of one input and one output,
/// as in the paper.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Structure {
    /// m.
    pub inputs: usize,
    /// With one for each bypass arc.
    pub pools: usize,
    /// Arcs from an input straight to an output.
    pub bypass_arcs: usize,
    /// The paper has none.
    pub pool_to_pool_arcs: usize,
    /// n.
    pub outputs: usize,
    /// q.
    pub qualities: usize,
    /// The most arcs out of an input.
    pub input_out_degree: usize,
    /// The most arcs into a pool.
    pub pool_in_degree: usize,
    /// The most arcs out of a pool.
    pub pool_out_degree: usize,
    /// The most arcs into an output.
    pub output_in_degree: usize,
    /// The largest, over pools, of the smaller of its two degrees.
    pub pool_min_degree: usize,
}

impl Structure {
    /// Measures a network.
    pub fn of(network: &Network) -> Self {
        let [mut entering, mut leaving] = [0; 2].map(|_| network.by_node(0));
        let pooled = network
            .arcs
            .iter()
            .filter(|arc| arc.kind() != ArcKind::Bypass);
        for arc in pooled.chain(network.open_bypasses()) {
            leaving[arc.from] += 1;
            entering[arc.to] += 1;
        }
        let largest =
            |degrees: &ByNode<usize>, kind| degrees.of(kind).iter().copied().fold(0, usize::max);
        let bypass_arcs = network.open_bypasses().count();
        let over_pools = |degree: fn(usize, usize) -> usize| {
            let pools = entering.of(Kind::Pool).iter().zip(leaving.of(Kind::Pool));
            let degrees = pools.map(|(&fed, &drawn)| degree(fed, drawn));
            degrees.fold(bypass_arcs.min(1), usize::max)
        };
        Self {
            inputs: network.inputs.len(),
            pools: network.pools.len() + bypass_arcs,
            bypass_arcs,
            pool_to_pool_arcs: network.transfers().len(),
            outputs: network.outputs.len(),
            qualities: network.qualities.len(),
            input_out_degree: largest(&leaving, Kind::Input),
            pool_in_degree: over_pools(|fed, _| fed),
            pool_out_degree: over_pools(|_, drawn| drawn),
            output_in_degree: largest(&entering, Kind::Output),
            pool_min_degree: over_pools(usize::min),
        }
    }
}

/// The complexity of the easy classes.
pub const POLYNOMIAL: &str = "polynomial";
const STRONG: &str = "strongly NP-hard";

/// A row of Table 2.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Class {
    /// Its number, from 1.
    pub row: usize,
    /// Which networks it holds.
    pub class: &'static str,
    /// [`POLYNOMIAL`], or a kind of NP-hardness.
    pub complexity: &'static str,
    /// Where that is proved.
    pub reference: &'static str,
    /// The same for a figure.
    #[serde(skip)]
    pub short_name: &'static str,
    #[serde(skip)]
    contains: fn(&Structure) -> bool,
}

/// The rows whose class contains the network. The table is about standard networks alone.
pub fn classes(structure: &Structure) -> Vec<Class> {
    TABLE_2
        .into_iter()
        .filter(|class| structure.pool_to_pool_arcs == 0 && (class.contains)(structure))
        .collect()
}

/// The paper's classes of pooling problem, with their complexity.
pub const TABLE_2: [Class; 14] = [
    Class {
        row: 1,
        class: "one input",
        complexity: POLYNOMIAL,
        reference: "trivial",
        short_name: "one input",
        contains: |s| s.inputs == 1,
    },
    Class {
        row: 2,
        class: "one pool",
        complexity: STRONG,
        reference: "Alfaki and Haugland 2013, Corollary 1; Haugland 2014, Proposition 1; \
            Haugland 2015, Theorems 1-2 (maximum independent set)",
        short_name: "one pool",
        contains: |s| s.pools == 1,
    },
    Class {
        row: 3,
        class: "one output",
        complexity: POLYNOMIAL,
        reference: "trivial",
        short_name: "one output",
        contains: |s| s.outputs == 1,
    },
    Class {
        row: 4,
        class: "one quality",
        complexity: STRONG,
        reference: "rows 8, 9 and 11 (exact cover by 3-sets)",
        short_name: "one quality",
        contains: |s| s.qualities == 1,
    },
    Class {
        row: 5,
        class: "one pool and a bounded number of inputs",
        complexity: POLYNOMIAL,
        reference: "Boland, Kalinowski and Rigterink, Theorem 1",
        short_name: "one pool, bounded inputs (Theorem 1)",
        contains: |s| s.pools == 1,
    },
    Class {
        row: 6,
        class: "one pool and a bounded number of outputs",
        complexity: POLYNOMIAL,
        reference: "Haugland 2014, Proposition 2",
        short_name: "one pool, bounded outputs",
        contains: |s| s.pools == 1,
    },
    Class {
        row: 7,
        class: "one pool and a bounded number of qualities",
        complexity: POLYNOMIAL,
        reference: "Alfaki and Haugland 2013, Proposition 2; Haugland 2014, Proposition 3",
        short_name: "one pool, bounded qualities",
        contains: |s| s.pools == 1,
    },
    Class {
        row: 8,
        class: "two inputs and one quality",
        complexity: STRONG,
        reference: "Haugland 2015, Theorem 4 (exact cover by 3-sets)",
        short_name: "two inputs and one quality",
        contains: |s| s.qualities == 1 && s.inputs == 2,
    },
    Class {
        row: 9,
        class: "two outputs and one quality",
        complexity: STRONG,
        reference: "Haugland 2015, Theorem 5 (exact cover by 3-sets)",
        short_name: "two outputs and one quality",
        contains: |s| s.qualities == 1 && s.outputs == 2,
    },
    Class {
        row: 10,
        class: "two inputs, two outputs and one quality",
        complexity: "NP-hard",
        reference: "Haugland 2014, Proposition 5; Haugland 2015, Theorem 3 (bin packing with 2 bins)",
        short_name: "two inputs, two outputs and one quality",
        contains: |s| s.qualities == 1 && s.inputs == 2 && s.outputs == 2,
    },
    Class {
        row: 11,
        class: "two inputs or two outputs, one quality, and pool degrees at most 6",
        complexity: STRONG,
        reference: "Haugland 2015, Corollary 1 (exact cover by 3-sets)",
        short_name: "two inputs or outputs, one quality, pool degrees ≤ 6",
        contains: |s| {
            s.qualities == 1
                && s.inputs.min(s.outputs) == 2
                && s.pool_in_degree.max(s.pool_out_degree) <= 6
        },
    },
    Class {
        row: 12,
        class: "out-degrees of inputs and pools at most 2",
        complexity: STRONG,
        reference: "Haugland 2014, Proposition 7; Haugland 2015, Theorem 6 (MAX 2-SAT)",
        short_name: "out-degrees of inputs and pools at most 2",
        contains: |s| s.input_out_degree <= 2 && s.pool_out_degree <= 2,
    },
    Class {
        row: 13,
        class: "in-degrees of pools and outputs at most 2",
        complexity: STRONG,
        reference: "Haugland 2014, Proposition 6; Haugland 2015, Theorem 7 (MIN 2-SAT)",
        short_name: "in-degrees of pools and outputs at most 2",
        contains: |s| s.pool_in_degree <= 2 && s.output_in_degree <= 2,
    },
    Class {
        row: 14,
        class: "every pool has in-degree or out-degree 1",
        complexity: POLYNOMIAL,
        reference: "Haugland 2014, Proposition 4; Haugland 2015, Proposition 3",
        short_name: "every pool has in-degree or out-degree 1",
        contains: |s| s.pool_min_degree <= 1,
    },
];
