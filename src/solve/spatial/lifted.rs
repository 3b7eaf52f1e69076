//! A race against the same network with its vast capacities lifted.
//!
//! People write 1e9 or 1e20 for "no limit". Where the relaxation would fill such a capacity but no real
//! flow can, the model's units are vast, and the flows that matter drown in its tolerances. Lifting the
//! capacities only relaxes the network. So if that has no flow, or a best flow that fits them, it is the
//! answer.

use super::parts::Parts;
use super::setup::with_parts;
use crate::model::check::cost_if_feasible;
use crate::model::{Network, Number};
use crate::solve::gap::spatial_tolerance;
use crate::solve::{Job, Outcome, Status};

/// Capacities are vast if they are this many times all the other amounts.
const VAST_RATIO: f64 = 1e3;

/// Solves `parts`, which are those of `network`.
pub fn race(parts: &mut Parts, network: &Network, job: &Job) -> Outcome {
    let mut status = parts.solve_within(job.effort.work_per_lap);
    // A certificate has room for only one tree at a time.
    let may_race =
        status.is_none() && job.proof.is_none() && network.arcs.len() <= job.effort.exact_routes;
    let mut rival_lps = 0;
    if let Some(least_vast) = may_race.then(|| least_vast(network)).flatten() {
        let lifted = lifted(network, least_vast);
        let quiet = Job {
            observer: None,
            audit: None,
            ..*job
        };
        let rival = with_parts(&lifted, &quiet, |rival| {
            loop {
                if let Some(end) = rival.solve_within(allowance(parts, least_vast)) {
                    return rival.outcome(end);
                }
                status = parts.solve_within(parts.work() + job.effort.work_per_lap);
                if status.is_some() {
                    return Outcome {
                        lps: rival.lps(),
                        ..Outcome::without_flow(Status::TimeLimit)
                    };
                }
            }
        });
        if let Ok(mut rival) = rival {
            rival_lps = rival.lps;
            if settles(&rival, network) {
                rival.lps += parts.lps();
                return rival;
            }
        }
    }
    let status = status.or_else(|| parts.solve_within(u64::MAX));
    let mut outcome = parts.outcome(status.unwrap_or(Status::NumericalTrouble));
    outcome.lps += rival_lps;
    outcome
}

/// The work that the rival may have done by now. Most of it, while the best flow of `parts` has no use for
/// a vast capacity. Once it has, the rival would only chase a ray that the capacities end.
fn allowance(parts: &Parts, least_vast: Number) -> u64 {
    const RIVALS_TURNS: u64 = 4;
    match parts.turnover() < least_vast.float() {
        true => RIVALS_TURNS * parts.work(),
        false => 0,
    }
}

/// Whether the outcome of a relaxation holds for `network` too.
fn settles(relaxed: &Outcome, network: &Network) -> bool {
    let tolerance = if relaxed.is_exact {
        Number::ZERO
    } else {
        spatial_tolerance()
    };
    match (relaxed.status, &relaxed.flow) {
        (Status::Optimal, Some(flow)) => cost_if_feasible(network, flow, tolerance).is_ok(),
        (status, _) => status == Status::Infeasible,
    }
}

/// The smallest of the vast capacities, if there are any.
fn least_vast(network: &Network) -> Option<Number> {
    let of_nodes = network.nodes().map(|id| network.node(id));
    let of_nodes = of_nodes.flat_map(|node| [node.capacity, Some(node.minimum)]);
    let amounts = network
        .arcs
        .iter()
        .map(|arc| arc.capacity)
        .chain(of_nodes)
        .flatten();
    let mut amounts = Vec::from_iter(amounts.filter(|own| !own.is_zero()));
    amounts.sort_unstable();
    let is_gap = |[small, large]: &&[Number; 2]| large.float() >= VAST_RATIO * small.float();
    let [_, least_vast] = *amounts.array_windows().rfind(is_gap)?;

    Some(least_vast)
}

/// The network without the capacities from `least_vast` up.
fn lifted(network: &Network, least_vast: Number) -> Network {
    let mut lifted = network.clone();
    let lift = |capacity: &mut Option<Number>| *capacity = capacity.filter(|&own| own < least_vast);
    lifted
        .arcs
        .iter_mut()
        .for_each(|arc| lift(&mut arc.capacity));
    network
        .nodes()
        .for_each(|id| lift(&mut lifted.node_mut(id).capacity));
    lifted
}
