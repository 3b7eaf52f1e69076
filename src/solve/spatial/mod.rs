//! Spatial branch and bound, for any standard network.
//!
//! Flows are floats, feasible to [`tolerance`]. Bounds are safe: a box is closed only by
//! multipliers that are checked with rounding allowed for, by interval arithmetic, or in rationals.

mod branch;
mod components;
mod cuts;
mod explorer;
mod linearised;
mod local_search;
mod model;
mod problem;
mod relaxation;
mod sample;
mod settle;
mod tighten;
mod tree;
mod units;

use super::{Job, Outcome, Status};
use crate::error::Result;
use crate::lp::rounding;
use crate::model::routes::Routes;
use crate::model::{Flow, Network, Number, Rational};
use components::Component;
use model::Model;
use problem::Problem;
use relaxation::Relaxation;
pub use sample::node_lps;
use tree::{Gap, Tree};

/// The default gap, relative to the cost.
pub const GAP: f64 = 1e-6;
/// A smaller gap would drown in the tolerance of the flows.
pub const LEAST_GAP: f64 = 1e-7;
/// The most that cost and bound may differ by when the cost is about zero.
pub const ABSOLUTE_GAP: f64 = 1e-9;

/// See [`cost_if_feasible`](crate::model::check::cost_if_feasible).
pub fn tolerance() -> Number {
    Number::scaled(1, -8)
}

pub(super) fn solve(network: &Network, job: &Job) -> Result<Outcome> {
    let components = components::of(network);
    let mut problems = Vec::new();
    for component in &components {
        problems.push(Problem::new(Routes::new(&component.network)?, job.deadline));
    }
    let models: Vec<Model> = problems.iter().map(Model::new).collect();
    let relaxations: Vec<Relaxation> = models.iter().map(Relaxation::new).collect();
    let part = |relaxation| Part::new(relaxation, job.gap, components.len());
    let mut parts: Vec<Part> = relaxations.iter().map(part).collect();

    // Even with no time at all, the first round gives each part a bound.
    parts
        .iter_mut()
        .for_each(|part| part.tree.advance(job.deadline));
    while !job.deadline.passed() && !parts.iter().any(|part| part.tree.unbounded) {
        job.report(|| {
            (
                total(&parts, Tree::cost),
                safe_total(&parts),
                parts.iter().map(|part| part.tree.lps()).sum(),
            )
        });
        let unfinished = parts.iter_mut().filter(|part| !part.tree.is_exhausted());
        let Some(next) = unfinished.min_by_key(|part| part.tree.work()) else {
            break;
        };
        next.tree.advance(job.deadline);
    }

    let lps = parts.iter().map(|part| part.tree.lps()).sum();
    if parts.iter().any(|part| part.tree.unbounded) {
        return Ok(Outcome {
            lps,
            ..Outcome::without_flow(Status::Unbounded)
        });
    }
    let flow = whole_flow(network, &components, &parts);
    let status = if parts.iter().all(|part| part.tree.is_proved()) {
        if flow.is_some() {
            Status::Optimal
        } else {
            Status::Infeasible
        }
    } else if job.deadline.passed() {
        Status::TimeLimit
    } else {
        Status::NumericalTrouble
    };
    Ok(Outcome {
        flow,
        lower_bound: safe_total(&parts),
        lps,
        ..Outcome::without_flow(status)
    })
}

/// One component's tree.
struct Part<'a> {
    problem: &'a Problem<'a>,
    tree: Tree<'a>,
}

impl<'a> Part<'a> {
    fn new(relaxation: &'a Relaxation<'a>, gap: f64, parts: usize) -> Self {
        let problem = relaxation.model.problem;
        // An instance in tiny units gets an absolute gap that is as small beside its own numbers.
        let smallest = |values: &mut dyn Iterator<Item = f64>| {
            values.filter(|&own| own > 0.0).fold(1.0, f64::min)
        };
        let price = smallest(&mut problem.route_costs.iter().map(|cost| cost.abs()));
        let flow = smallest(&mut problem.arcs.ranges.iter().map(|range| range.high));
        let absolute =
            ABSOLUTE_GAP * (price * flow).min(1.0 / problem.units.cost_unit()) / parts as f64;
        // A hundredth of each gap is left for the rounding of the flow's cost.
        let gap = Gap {
            relative: 0.99 * gap,
            absolute: 0.99 * absolute,
        };
        Self {
            problem,
            tree: Tree::new(relaxation, gap),
        }
    }
}

/// In the instance's units.
fn total<'a>(parts: &[Part<'a>], value: fn(&Tree<'a>) -> f64) -> f64 {
    parts
        .iter()
        .map(|part| value(&part.tree) * part.problem.units.cost_unit())
        .sum()
}

/// With several parts no bound is positive, so the sum's error is relative to the sum.
fn safe_total(parts: &[Part]) -> f64 {
    let sum = total(parts, Tree::bound);
    if parts.len() > 1 {
        -rounding::up(-sum, parts.len())
    } else {
        sum + 0.0
    }
}

fn whole_flow(network: &Network, components: &[Component], parts: &[Part]) -> Option<Flow> {
    let mut flow = Flow::zero(network);
    let mut amounts: Vec<&mut Rational> = flow.amounts_mut().collect();
    for (component, part) in components.iter().zip(parts) {
        for (&arc, amount) in component.arcs.iter().zip(&part.tree.best.as_ref()?.arcs) {
            *amounts[arc] =
                Rational::try_from(amount * part.problem.units.flow).unwrap_or_default();
        }
    }
    Some(flow)
}
