//! From a network to the trees of its components.

use super::bounding::relaxation::Relaxation;
use super::components::{self, Component};
use super::formulation::model::Model;
use super::formulation::problem::Problem;
use super::parts::Parts;
use super::watch::Watch;
use super::{closures, presolve, proof};
use crate::deadline::TimedOut;
use crate::error::Result;
use crate::model::Network;
use crate::solve::{Job, Outcome, Status};
use crate::view::Routes;

/// Hands the trees to `solve`, unless the run ends before there are any. They borrow from each stage of
/// their making, and so cannot be returned.
pub fn with_parts(
    network: &Network,
    job: &Job,
    solve: impl FnOnce(&mut Parts) -> Outcome,
) -> Result<Outcome> {
    let mut components = match components::of(network) {
        Ok(components) => components,
        Err(stranded) => {
            job.proof
                .inspect(|&own| proof::prove_stranded(own, network, stranded));
            return Ok(Outcome::without_flow(Status::Infeasible));
        }
    };
    for component in &mut components {
        component.closures =
            closures::close_barred_arcs(&mut component.network, job.effort, job.deadline);
        component.lowerings =
            presolve::lower_idle_capacities(&mut component.network, job.effort.provable);
    }
    let routes = components.iter().map(|own| Routes::new(&own.network));
    let routes = routes.collect::<Result<Vec<_>>>()?;
    let solved = with_models(network, &components, routes, job, solve);
    Ok(solved.unwrap_or_else(|TimedOut| Outcome::without_flow(Status::TimeLimit)))
}

fn with_models(
    network: &Network,
    components: &[Component],
    routes: Vec<Routes>,
    job: &Job,
    solve: impl FnOnce(&mut Parts) -> Outcome,
) -> Result<Outcome, TimedOut> {
    // With millions of routes, each of these stages takes a good part of a second.
    let problem = |(routes, component): (_, &Component)| {
        Problem::new(routes, &component.closures.barred, job.effort, job.deadline)
    };
    let problems = in_time(routes.into_iter().zip(components), job, problem)?;
    let problems = problems.into_iter().collect::<Result<Vec<_>, _>>()?;
    let models = in_time(&problems, job, Model::new)?;
    let relaxations = in_time(&models, job, Relaxation::new)?;
    let watch = |(component, model)| Watch::new(job.audit, component, model);
    let watches = in_time(components.iter().zip(&models), job, watch)?;

    let provers = job.proof.map_or(Vec::new(), |own| {
        proof::provers(own, network, components, &models)
    });
    Ok(solve(&mut Parts::new(
        network,
        components,
        &relaxations,
        &watches,
        &provers,
        job,
    )))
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
