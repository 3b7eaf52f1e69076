//! Where a network stands in Table 2 of Boland, Kalinowski and Rigterink.

use serde::Serialize;

use crate::model::{Network, grouped};

/// Sizes and largest degrees, with each bypass arc counted as a pool of one input and one output, as in the paper.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Structure {
    pub inputs: usize,
    pub pools: usize,
    pub bypass_arcs: usize,
    pub outputs: usize,
    pub qualities: usize,
    pub input_out_degree: usize,
    pub pool_in_degree: usize,
    pub pool_out_degree: usize,
    pub output_in_degree: usize,
    /// The largest, over pools, of the smaller of its two degrees.
    pub pool_min_degree: usize,
}

impl Structure {
    pub fn of(network: &Network) -> Self {
        let (inputs, pools, outputs) = (
            network.inputs.len(),
            network.pools.len(),
            network.outputs.len(),
        );
        let leaving: Vec<usize> = network
            .feeds
            .iter()
            .chain(network.open_bypasses())
            .map(|arc| arc.from)
            .collect();
        let entering: Vec<usize> = network
            .deliveries
            .iter()
            .chain(network.open_bypasses())
            .map(|arc| arc.to)
            .collect();
        let largest = |ends: &[usize], nodes: usize| {
            grouped(ends, nodes, |&end| end)
                .iter()
                .map(Vec::len)
                .max()
                .unwrap_or(0)
        };
        let bypass_arcs = network.open_bypasses().count();
        let (fed, drawn) = (
            grouped(&network.feeds, pools, |arc| arc.to),
            grouped(&network.deliveries, pools, |arc| arc.from),
        );
        let over_pools = |degree: fn(usize, usize) -> usize| {
            fed.iter()
                .zip(&drawn)
                .map(|(fed, drawn)| degree(fed.len(), drawn.len()))
                .fold(bypass_arcs.min(1), usize::max)
        };
        Self {
            inputs,
            pools: pools + bypass_arcs,
            bypass_arcs,
            outputs,
            qualities: network.qualities.len(),
            input_out_degree: largest(&leaving, inputs),
            pool_in_degree: over_pools(|fed, _| fed),
            pool_out_degree: over_pools(|_, drawn| drawn),
            output_in_degree: largest(&entering, outputs),
            pool_min_degree: over_pools(usize::min),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Class {
    pub row: usize,
    pub class: &'static str,
    pub complexity: &'static str,
    pub reference: &'static str,
}

/// The rows whose class contains the network.
pub fn classes(s: &Structure) -> Vec<Class> {
    const P: &str = "polynomial";
    const STRONG: &str = "strongly NP-hard";
    let (one_pool, one_quality) = (s.pools == 1, s.qualities == 1);
    let table = [
        (s.inputs == 1, "one input", P, "trivial"),
        (
            one_pool,
            "one pool",
            STRONG,
            "Alfaki and Haugland 2013, Corollary 1; Haugland 2014, Proposition 1; Haugland 2015, Theorems 1-2 (maximum independent set)",
        ),
        (s.outputs == 1, "one output", P, "trivial"),
        (
            one_quality,
            "one quality",
            STRONG,
            "rows 8, 9 and 11 (exact cover by 3-sets)",
        ),
        (
            one_pool,
            "one pool and a bounded number of inputs",
            P,
            "Boland, Kalinowski and Rigterink, Theorem 1",
        ),
        (
            one_pool,
            "one pool and a bounded number of outputs",
            P,
            "Haugland 2014, Proposition 2",
        ),
        (
            one_pool,
            "one pool and a bounded number of qualities",
            P,
            "Alfaki and Haugland 2013, Proposition 2; Haugland 2014, Proposition 3",
        ),
        (
            one_quality && s.inputs == 2,
            "two inputs and one quality",
            STRONG,
            "Haugland 2015, Theorem 4 (exact cover by 3-sets)",
        ),
        (
            one_quality && s.outputs == 2,
            "two outputs and one quality",
            STRONG,
            "Haugland 2015, Theorem 5 (exact cover by 3-sets)",
        ),
        (
            one_quality && s.inputs == 2 && s.outputs == 2,
            "two inputs, two outputs and one quality",
            "NP-hard",
            "Haugland 2014, Proposition 5; Haugland 2015, Theorem 3 (bin packing with 2 bins)",
        ),
        (
            one_quality
                && s.inputs.min(s.outputs) == 2
                && s.pool_in_degree.max(s.pool_out_degree) <= 6,
            "two inputs or two outputs, one quality, and pool degrees at most 6",
            STRONG,
            "Haugland 2015, Corollary 1 (exact cover by 3-sets)",
        ),
        (
            s.input_out_degree <= 2 && s.pool_out_degree <= 2,
            "out-degrees of inputs and pools at most 2",
            STRONG,
            "Haugland 2014, Proposition 7; Haugland 2015, Theorem 6 (MAX 2-SAT)",
        ),
        (
            s.pool_in_degree <= 2 && s.output_in_degree <= 2,
            "in-degrees of pools and outputs at most 2",
            STRONG,
            "Haugland 2014, Proposition 6; Haugland 2015, Theorem 7 (MIN 2-SAT)",
        ),
        (
            s.pool_min_degree <= 1,
            "every pool has in-degree or out-degree 1",
            P,
            "Haugland 2014, Proposition 4; Haugland 2015, Proposition 3",
        ),
    ];
    let members = table
        .into_iter()
        .zip(1..)
        .filter(|((contains, ..), _)| *contains);
    members
        .map(|((_, class, complexity, reference), row)| Class {
            row,
            class,
            complexity,
            reference,
        })
        .collect()
}
