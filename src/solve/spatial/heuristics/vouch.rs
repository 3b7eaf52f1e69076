//! Which flows may become the incumbent.
//!
//! A flow that is feasible only to a tolerance can hide a profit of that tolerance times its
//! turnover. Beside a vast stream that breaks even, or where the cost is about zero, that is more
//! than the gap. Such a flow is replaced by an exact one like it.

use super::{exact_flow, restrict, tangent};
use crate::deadline::Deadline;
use crate::model::Input;
use crate::solve::gap::Gap;
use crate::solve::spatial::formulation::flows::{Feasible, TOLERANCE};
use crate::solve::spatial::formulation::problem::Problem;

/// The share of the gap that a flow's tolerance may be worth.
const HIDDEN_SHARE: f64 = 0.1;

/// Below this tolerance the turnover is some thousand times the cost, and a smaller flow may do.
const OVERSIZED: f64 = 1e-10;

/// Rounding alone breaks a tighter tolerance than this, and moves the cost by more than the
/// hundredth of the gap that is left for it.
const TIGHTEST: f64 = 1e-13;

/// An input that must flow is a trace below this share of all the flow.
const TRACE_SHARE: f64 = 1e-5;

/// A gain below this share of the gap is rounding.
const LEAST_GAIN: f64 = 1e-3;

/// What a tree asks of its answer.
#[derive(Clone, Copy)]
pub struct Demands {
    pub gap: Gap,
    /// Whether a flow that holds only to a tolerance is refused.
    pub exact_only: bool,
}

/// `found`, or an exact flow in its place, if that costs less than the `incumbent`.
pub fn vouched(
    problem: &Problem,
    found: Feasible,
    incumbent: Option<&Feasible>,
    Demands { gap, exact_only }: Demands,
    deadline: Deadline,
) -> Option<Feasible> {
    let to_beat = incumbent.map_or(f64::INFINITY, |own| own.cost);
    let is_better = |flow: &Feasible| flow.cost < to_beat;
    if found.exact.is_some() || found.is_unbounded() {
        return Some(found).filter(is_better);
    }
    let routes = problem.mixed_routes(&found.arcs);
    // A route that costs nothing can still dilute, which is worth about a unit of price.
    let worth = |(amount, cost): (&f64, &f64)| amount * cost.abs().max(1.0);
    let turnover: f64 = routes.iter().zip(&problem.route_costs).map(worth).sum();
    let allowed = gap.allowed(found.cost);
    let has_trace = holds_a_trace(problem, &routes);
    let needed = match exact_only || problem.has_faint_minimums() || has_trace {
        true => 0.0,
        false => HIDDEN_SHARE * allowed / turnover.max(f64::MIN_POSITIVE),
    };
    if needed >= TOLERANCE {
        return Some(found).filter(is_better);
    }
    if found.cost >= to_beat - LEAST_GAIN * allowed {
        return None;
    }

    let is_sure = needed >= TIGHTEST && problem.holds(&found.arcs, &routes, needed);
    if is_sure && needed >= OVERSIZED {
        return Some(found);
    }
    if !problem.allows_rationals() {
        // There is no better to be had, so only a flow that is lost in rounding is refused.
        return (needed >= TIGHTEST || to_beat.is_infinite()).then_some(found);
    }
    let as_cheap = found.cost + LEAST_GAIN * allowed;
    // A restriction keeps a trace's share. If that is a little too large, it loses the whole output.
    let inside = has_trace.then(|| exact_flow::inside(problem, &found.arcs, deadline));
    let mut exact = Vec::from_iter(inside.flatten());
    if !exact.iter().any(|own| own.cost <= as_cheap) {
        let pattern = restrict::pattern_of(problem, &found.arcs);
        let restricted = restrict::best_near(problem, &pattern, incumbent, as_cheap, deadline);
        exact.extend(restricted.ok().flatten());
    }
    // Floats miss a faint minimum altogether, which is too far for one step.
    let may_step = problem.may_have_hairs && !problem.has_faint_minimums();
    if may_step && !exact.iter().any(|own| own.cost <= as_cheap) {
        let stepped = tangent::best_after_steps(problem, &found.arcs, as_cheap, deadline);
        exact.extend(stepped.ok().flatten());
    }
    let cheapest = exact.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
    match cheapest.filter(is_better) {
        Some(exact) if !is_sure || exact.cost <= as_cheap => Some(exact),
        _ => is_sure.then_some(found),
    }
}

/// If an input is a share s of a pool, an output that has no room for it can still take tolerance / s of its
/// flow from there. For a trace that is far more than the gap.
fn holds_a_trace(problem: &Problem, routes: &[f64]) -> bool {
    let total: f64 = routes.iter().sum();
    let is_trace = |input: &Input| {
        let minimum = input.node.minimum.float() / problem.units.flow;
        0.0 < minimum && minimum < TRACE_SHARE * total
    };
    problem.mends_traces() && problem.network.inputs.iter().any(is_trace)
}
