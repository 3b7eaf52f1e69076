//! From a network to the trees of its components.

use super::bounding::relaxation::Relaxation;
use super::components::{self, Component};
use super::formulation::model::Model;
use super::formulation::problem::Problem;
use super::parts::Parts;
use super::watch::Watch;
use super::{presolve, proof};
use crate::deadline::TimedOut;
use crate::error::Result;
use crate::model::Network;
use crate::solve::{Job, Outcome, Status};
use crate::view::Routes;

/// The trees borrow from each stage of their making, so they are solved here too.
pub fn solve(network: &Network, job: &Job) -> Result<Outcome> {
    let mut components = match components::of(network) {
        Ok(components) => components,
        Err(stranded) => {
            job.proof
                .inspect(|&proof| proof::prove_stranded(proof, network, stranded));
            return Ok(Outcome::without_flow(Status::Infeasible));
        }
    };
    for component in &mut components {
        component.lowerings =
            presolve::lower_idle_capacities(&mut component.network, job.effort.provable);
    }
    let routes = components
        .iter()
        .map(|component| Routes::new(&component.network));
    let routes = routes.collect::<Result<Vec<_>>>()?;
    let solved = with_models(network, &components, routes, job);
    Ok(solved.unwrap_or_else(|TimedOut| Outcome::without_flow(Status::TimeLimit)))
}

fn with_models(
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

    let provers = job.proof.map_or(Vec::new(), |writer| {
        proof::provers(writer, network, components, &models)
    });
    Ok(Parts::new(network, components, &relaxations, &watches, &provers, job).solve())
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
