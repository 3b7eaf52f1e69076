//! Spatial branch and bound, for any network.
//!
//! Flows are floats, feasible to a tolerance, until the best is made exact.
//! Bounds are safe: a box is closed only by
//! multipliers that are checked with rounding allowed for, by interval arithmetic, or in rationals.

mod blame;
mod bounding;
mod branch;
mod components;
mod explorer;
mod formulation;
mod heuristics;
mod open_box;
mod parts;
mod presolve;
mod proof;
mod pseudo_costs;
#[cfg(feature = "internal")]
mod sample;
mod tree;
mod watch;

use super::gap::SPATIAL_GAP;
use super::{Job, Outcome, Status};
use crate::deadline::TimedOut;
use crate::error::Result;
use crate::model::Network;
use crate::view::Routes;
pub use bounding::crude::bound as crude_bound;
use bounding::relaxation::Relaxation;
use components::Component;
use formulation::model::Model;
use formulation::problem::Problem;
use parts::Parts;
#[cfg(feature = "internal")]
pub use sample::node_lps;
use watch::Watch;

/// The share of the gap that a certificate's claim leaves for the rounding of its multipliers.
const WRITTEN_SHARE: f64 = 0.002;

pub(super) fn solve(network: &Network, job: &Job) -> Result<Outcome> {
    let mut components = match components::of(network) {
        Ok(components) => components,
        Err(stranded) => {
            job.proof
                .inspect(|&own| proof::prove_stranded(own, network, stranded));
            return Ok(Outcome::without_flow(Status::Infeasible));
        }
    };
    for component in &mut components {
        component.lowerings =
            presolve::lower_idle_capacities(&mut component.network, job.effort.provable);
    }
    let routes = components.iter().map(|own| Routes::new(&own.network));
    let routes = routes.collect::<Result<Vec<_>>>()?;
    let solved = solve_parts(network, &components, routes, job);
    let mut outcome = solved.unwrap_or_else(|TimedOut| Outcome::without_flow(Status::TimeLimit));
    if job.proof.is_some() {
        outcome.lower_bound -= WRITTEN_SHARE * job.gap.min(SPATIAL_GAP) * outcome.lower_bound.abs();
    } else if outcome.status == Status::TimeLimit {
        outcome.lower_bound = outcome.lower_bound.max(crude_bound(network));
    }
    Ok(outcome)
}

fn solve_parts(
    network: &Network,
    components: &[Component],
    routes: Vec<Routes>,
    job: &Job,
) -> Result<Outcome, TimedOut> {
    // With millions of routes, each of these stages takes a good part of a second.
    let problems = in_time(routes, job, |routes| {
        Problem::new(routes, job.effort, job.deadline)
    })?;
    let problems = problems.into_iter().collect::<Result<Vec<_>, _>>()?;
    let models = in_time(&problems, job, Model::new)?;
    let relaxations = in_time(&models, job, Relaxation::new)?;
    let watch = |(component, model)| Watch::new(job.audit, component, model);
    let watches = in_time(components.iter().zip(&models), job, watch)?;

    let provers = job.proof.map_or(Vec::new(), |own| {
        proof::provers(own, network, components, &models)
    });
    let mut parts = Parts::new(&relaxations, &watches, &provers, job);
    let mut outcome = Outcome::without_flow(parts.solve());
    outcome.lps = parts.lps();
    match outcome.status {
        Status::Infeasible => {}
        Status::Unbounded => outcome.ray = job.proof.and_then(|_| parts.ray(network, components)),
        _ => {
            let found = parts
                .flow(network, components)
                .filter(|_| parts.cost().is_finite());
            outcome.is_exact = found.as_ref().is_none_or(|(_, is_exact)| *is_exact);
            outcome.flow = found.map(|(flow, _)| flow);
            outcome.lower_bound = parts.bound();
        }
    }
    Ok(outcome)
}

fn in_time<T, U>(
    items: impl IntoIterator<Item = T>,
    job: &Job,
    make: impl Fn(T) -> U,
) -> Result<Vec<U>, TimedOut> {
    let made = items
        .into_iter()
        .map(|item| job.deadline.check().map(|()| make(item)));
    made.collect()
}
