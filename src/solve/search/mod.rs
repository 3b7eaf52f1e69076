//! Branch and bound over the arrangement's hyperplanes.
//!
//! A node is a box of quality values and the outputs that some point of it could serve. Its relaxation offers them
//! all, and it is closed only by a bound that is safe under rounding, or in rationals.
//!
//! Work goes in rounds. A round explores a list of subtrees for a fixed number of nodes each, all from the same
//! incumbent, and merges the results in order. Threads only share out that list, so no count or answer depends on them.

mod branch;
mod explorer;
mod node;

use dashu_int::UBig;
use rayon::prelude::*;

use super::Outcome;
use super::incumbent::{Incumbent, PRUNING_GAP, cutoff, overtime};
use crate::arrangement::bound;
use crate::error::Result;
use crate::lp::BlendData;
use crate::model::{Deadline, OnePool};
use explorer::{Candidate, Explorer, Trust};
use node::Node;

/// Subtrees in a round at most, which is also the most threads that can help.
const WIDEST_ROUND: usize = 256;
const NODES_PER_SUBTREE: u64 = 200;

/// Open nodes are taken best bound first while they fit in this many bytes, and newest first beyond.
const OPEN_BYTES: usize = 256 << 20;

pub fn solve(pool: &OnePool, deadline: Deadline) -> Result<Outcome> {
    let data = BlendData::new(pool);
    let (mut incumbent, mut lps) = (Incumbent::NONE, 0);
    let overtime = overtime(deadline);
    let mut run = |trust: Trust| {
        let found = rounds(&data, trust, deadline);
        lps += found.lps;
        // If time runs out, the incumbent stays as it is, and the comparison below fails.
        if let Some(outputs) = &found.best.outputs {
            incumbent
                .try_outputs(&data, outputs, &found.best.flows, overtime)
                .ok();
        }
        let (believed, actual) = (found.best.cost, incumbent.cost());
        let confirmed = actual <= believed
            || actual - believed <= PRUNING_GAP * believed.abs() && believed.is_finite();
        (
            confirmed && found.unexplored.is_none(),
            cutoff(believed).min(found.unexplored.unwrap_or(f64::INFINITY)),
        )
    };
    // Making each new incumbent exact would take most of a short search. So the first pass believes floating point
    // and confirms only its last incumbent. If that one falls short, the pruning is void and the search is repeated.
    let (mut proved, mut bound) = run(Trust::Floats);
    if !proved && !deadline.passed() {
        let (again, second_bound) = run(Trust::Rationals);
        (proved, bound) = (again, bound.max(second_bound));
    }
    let mut outcome = incumbent.outcome(pool, lps, (!proved).then_some(bound));
    outcome.lower_bound = outcome.lower_bound.min(bound);
    Ok(outcome)
}

struct Found {
    best: Candidate,
    lps: u64,
    /// The least bound of the nodes left open at the time limit.
    unexplored: Option<f64>,
}

fn rounds(data: &BlendData, trust: Trust, deadline: Deadline) -> Found {
    let root = Node::root(data);
    let most_open = OPEN_BYTES / root.bytes();
    let (mut open, mut best, mut lps) = (vec![root], Candidate::initial(data), 0);
    for round in 0.. {
        if open.is_empty() || round > 0 && deadline.passed() {
            break;
        }
        let first = open
            .len()
            .saturating_sub((1 + round * round / 8).min(WIDEST_ROUND));
        if open.len() < most_open {
            let worst_first = |a: &Node, b: &Node| b.bound.total_cmp(&a.bound);
            open.select_nth_unstable_by(first, worst_first);
        }
        let explore = |explorer: &mut Explorer, node: Node| {
            explorer.explore(node, best.clone(), NODES_PER_SUBTREE)
        };
        let reports: Vec<_> = open
            .split_off(first)
            .into_par_iter()
            .map_init(|| Explorer::new(data, trust, deadline), explore)
            .collect();
        let before = best.cost;
        for report in reports {
            lps += report.lps;
            open.extend(report.open);
            if report.best.cost < best.cost {
                best = report.best;
            }
        }
        if best.cost < before {
            open.retain(|node| node.bound < cutoff(best.cost));
        }
    }
    Found {
        best,
        lps,
        unexplored: open.iter().map(|node| node.bound).reduce(f64::min),
    }
}

/// Leaves are disjoint boxes of slabs, so there are at most twice as many nodes as threshold vectors. A node takes
/// at most two LPs, in each of at most two passes.
pub fn most_lps(pool: &OnePool) -> UBig {
    bound::threshold_vectors(pool) * 8u8
}
