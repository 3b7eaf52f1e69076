//! Exact flows in place of those that miss a quality limit by a hair.
//!
//! A limit of 3.999999999 beside an input of 4 is met by a trace of another input, which floats lose. The
//! tree would split down to that trace, though the pools' splits are right from the start. With those
//! fixed, an LP in rationals finds the traces itself.

use super::{restrict, tangent};
use crate::deadline::Deadline;
use crate::solve::spatial::formulation::flows::{Feasible, TOLERANCE};
use crate::solve::spatial::formulation::fractions::total;
use crate::solve::spatial::formulation::problem::{Problem, QualityRow};

/// A limit's excess is a hair up to this share of all the flow. An output's own flow is no measure, because
/// it may be a trace as well.
pub const HAIR: f64 = 1e-8;

/// An outflow below this share of its pool is mostly a relaxation's way to hide a trace.
const LEAST_OUTFLOW: f64 = 1e-6;

/// An exact flow that costs at most this share more needs no second attempt.
const CLOSE_ENOUGH: f64 = 1e-7;

/// Whether the cleaned `arcs` cost less than `to_beat`, and are infeasible, but by no more than a hair in quality.
pub fn is_near_miss(problem: &Problem, arcs: &[f64], to_beat: f64) -> bool {
    let routes = problem.mixed_routes(arcs);
    let hair = HAIR * routes.iter().sum::<f64>();
    let is_close = |row: &QualityRow| problem.excesses(row, &routes).sum::<f64>() <= hair;
    problem.cost_of(&routes) < to_beat
        && problem.quality_rows.iter().all(is_close)
        && !problem.holds(arcs, &routes, TOLERANCE)
}

/// The best exact flow that is found with about the splits or blends of the cleaned `arcs`, whatever it costs.
pub fn mended(problem: &Problem, arcs: &[f64], deadline: Deadline) -> Option<Feasible> {
    let cost = problem.cost_of(&problem.mixed_routes(arcs));
    let enough = cost + CLOSE_ENOUGH * cost.abs();
    let pattern = restrict::pattern_of(problem, &without_tiny_outflows(problem, arcs));
    let first = restrict::best_like(problem, &pattern, enough, deadline).ok()?;
    if first.as_ref().is_some_and(|own| own.cost <= enough) || !problem.may_have_hairs {
        return first;
    }
    let second = tangent::best_after_steps(problem, arcs, enough, deadline);
    let both = first.into_iter().chain(second.ok().flatten());
    both.min_by(|a, b| a.cost.total_cmp(&b.cost))
}

/// One that is kept in a pool's split would hold the whole pool to its output's limits.
fn without_tiny_outflows(problem: &Problem, arcs: &[f64]) -> Vec<f64> {
    let mut kept = arcs.to_vec();
    for pool in &problem.routes.pools {
        let least = LEAST_OUTFLOW * total(arcs, &pool.outflows);
        for &arc in pool.outflows.iter().filter(|&&arc| arcs[arc] < least) {
            kept[arc] = 0.0;
        }
    }
    kept
}
