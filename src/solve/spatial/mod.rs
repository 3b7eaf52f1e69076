//! Spatial branch and bound, for any standard network.
//!
//! Flows are floats, feasible to [`tolerance`]. Bounds are safe: a box is closed only by
//! multipliers that are checked with rounding allowed for, by interval arithmetic, or in rationals.

mod branch;
mod components;
mod cuts;
mod explorer;
mod flows;
mod linearised;
mod local_search;
mod model;
mod parts;
mod presolve;
mod problem;
mod relaxation;
mod restrict;
mod sample;
mod settle;
mod tighten;
mod tree;
mod units;
mod vouch;
mod watch;

use super::{Job, Outcome, Status};
use crate::error::Result;
use crate::model::routes::Routes;
use crate::model::{Network, Number};
use model::Model;
use parts::Parts;
use problem::Problem;
use relaxation::Relaxation;
pub use sample::node_lps;
use watch::Watch;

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
    let Some(mut components) = components::of(network) else {
        return Ok(Outcome::without_flow(Status::Infeasible));
    };
    for component in &mut components {
        presolve::lower_idle_capacities(&mut component.network);
    }
    let mut problems = Vec::new();
    for component in &components {
        problems.push(Problem::new(Routes::new(&component.network)?, job.deadline));
    }
    let models: Vec<Model> = problems.iter().map(Model::new).collect();
    let relaxations: Vec<Relaxation> = models.iter().map(Relaxation::new).collect();
    let watch = |(component, model)| Watch::new(job.audit, component, model);
    let watches: Vec<Watch> = components.iter().zip(&models).map(watch).collect();

    let mut parts = Parts::new(&relaxations, &watches, job);
    let mut outcome = Outcome::without_flow(parts.solve());
    outcome.lps = parts.lps();
    if !matches!(outcome.status, Status::Infeasible | Status::Unbounded) {
        outcome.flow = parts.flow(network, &components);
        outcome.lower_bound = parts.bound();
    }
    Ok(outcome)
}
