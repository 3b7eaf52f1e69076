//! Spatial branch and bound on the PQ relaxation, for any standard network.
//!
//! It works in floating point, to [`GAP`] and [`tolerance`]. A node is closed only by an LP that was solved, or whose
//! infeasibility a second LP confirms; after a failure it keeps its parent's bound and is split. Nodes are taken in
//! batches of a size that does not depend on the threads, so neither does the answer.

mod domain;
mod heuristic;
mod merged;
mod relaxation;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::scaled_routes::ScaledRoutes;
use super::{Outcome, Status};
use crate::error::Result;
use crate::lp::sparse::Verdict;
use crate::model::routes::Routes;
use crate::model::{Deadline, Network, Number};
use domain::{Cut, Domain};
use heuristic::{Best, Heuristic};

/// Relative to the incumbent's cost, or near zero to a thousandth of a typical route's full cost.
pub const GAP: f64 = 1e-6;

/// See [`cost_if_feasible`](crate::model::check::cost_if_feasible).
pub fn tolerance() -> Number {
    Number::scaled(1, -8)
}

const WIDEST_BATCH: usize = 32;

/// A node is given up, with its bound kept, after this many failed LPs in a row or this many splits.
const MOST_FAILURES: u32 = 8;
const MOST_CUTS: usize = 2_000;

struct Node {
    /// In scaled units.
    bound: f64,
    cuts: Vec<Cut>,
    failures: u32,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .total_cmp(&self.bound)
            .then(self.cuts.len().cmp(&other.cuts.len()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// Half of the gap is left for the LPs' own tolerances.
fn cutoff(cost: f64) -> f64 {
    if cost.is_finite() {
        cost - 0.5 * GAP * cost.abs().max(0.064)
    } else {
        cost
    }
}

pub fn solve(network: &Network, deadline: Deadline) -> Result<Outcome> {
    let routes = Routes::new(network)?;
    let scaled = ScaledRoutes::new(&routes);
    let domain = Domain::new(&scaled);
    let (mut best, mut lps, bound) = opening(&scaled, deadline);

    let mut open = BinaryHeap::from([Node {
        bound,
        cuts: Vec::new(),
        failures: 0,
    }]);
    // The least bound of the nodes that were closed, and of those that were given up.
    let (mut closed, mut abandoned, mut examined) = (f64::INFINITY, f64::INFINITY, 0);
    while open
        .peek()
        .is_some_and(|node| node.bound < cutoff(best.cost))
        && !deadline.passed()
    {
        let width = (1 + examined / 16).min(WIDEST_BATCH);
        let batch: Vec<(usize, Node)> = (examined..examined + width)
            .zip(std::iter::from_fn(|| open.pop()))
            .collect();
        examined += batch.len();
        let visit = |(number, node): (usize, Node)| {
            let mut heuristic = Heuristic::new(&scaled, best.cost, number as u64, deadline);
            let (node, split) = examine(&domain, node, &mut heuristic, number, deadline);
            (node, split, heuristic)
        };
        for (node, split, heuristic) in batch.into_par_iter().map(visit).collect::<Vec<_>>() {
            lps += 1 + heuristic.lps;
            if heuristic.best.cost < best.cost {
                best = heuristic.best;
            }
            match split {
                _ if node.bound >= cutoff(best.cost) => closed = closed.min(node.bound),
                Some(halves) if node.failures < MOST_FAILURES && node.cuts.len() < MOST_CUTS => {
                    open.extend(halves.map(|cut| Node {
                        cuts: [&node.cuts[..], &[cut]].concat(),
                        ..node
                    }));
                }
                _ => abandoned = abandoned.min(node.bound),
            }
        }
    }

    let unproved = open
        .peek()
        .map_or(abandoned, |node| node.bound.min(abandoned));
    let status = match best.cost {
        f64::NEG_INFINITY => {
            return Ok(Outcome {
                lps,
                ..Outcome::without_flow(Status::Unbounded)
            });
        }
        cost if unproved < cutoff(cost) && deadline.passed() => Status::TimeLimit,
        cost if unproved < cutoff(cost) => Status::NumericalTrouble,
        f64::INFINITY => Status::Infeasible,
        _ => Status::Optimal,
    };
    Ok(Outcome {
        status,
        flow: best.flow,
        lower_bound: unproved.min(closed) * scaled.money,
        lps,
        counts: None,
    })
}

/// A first flow and bound from LPs far smaller than the PQ relaxation. Returns flow, LP count and bound.
fn opening(scaled: &ScaledRoutes, deadline: Deadline) -> (Best, u64, f64) {
    let mut heuristic = Heuristic::new(scaled, f64::INFINITY, 0, deadline.share(0.3));
    heuristic.start_afresh();
    let mut bound = scaled.crude_bound() / scaled.money;
    let merged = merged::bound(scaled.routes, deadline.share(0.5));
    bound = bound.max(merged.unwrap_or(f64::NEG_INFINITY) / scaled.money);
    match scaled.program().minimise(deadline.share(0.9)) {
        Verdict::Optimal { cost, point } => {
            bound = cost;
            heuristic.deadline = deadline;
            heuristic.round(&point, bound, true);
        }
        Verdict::Infeasible => bound = f64::INFINITY,
        Verdict::Unbounded | Verdict::Failed => {}
    }
    (
        heuristic.best,
        heuristic.lps + 1 + u64::from(merged.is_some()),
        bound,
    )
}

fn examine(
    domain: &Domain,
    mut node: Node,
    heuristic: &mut Heuristic,
    number: usize,
    deadline: Deadline,
) -> (Node, Option<[Cut; 2]>) {
    let ranges = domain.ranges(&node.cuts);
    match relaxation::program(domain, &ranges).minimise(deadline) {
        Verdict::Infeasible => (
            Node {
                bound: f64::INFINITY,
                ..node
            },
            None,
        ),
        Verdict::Optimal { cost, point } => {
            (node.bound, node.failures) = (node.bound.max(cost), 0);
            let (split, mismatch) = domain.split(&ranges, &point);
            if node.bound < cutoff(heuristic.best.cost)
                && (mismatch < 1e-3 || number < 4 || number.is_multiple_of(8))
            {
                heuristic.round(&point, node.bound, number < 4);
            }
            (node, split.or_else(|| domain.bisect(&ranges)))
        }
        verdict => {
            // An unbounded relaxation is no failure: narrower shares may bound it, or reveal an unbounded flow.
            node.failures += u32::from(verdict == Verdict::Failed);
            if verdict == Verdict::Unbounded {
                heuristic.try_shares(domain.central_shares(&ranges));
            }
            (node, domain.bisect(&ranges))
        }
    }
}
