//! The `lp` method: networks in which no pool both mixes and splits (Table 2, rows 1, 3 and 14),
//! and plain blending.
//!
//! A pool that one input reaches has that input's qualities, and a pool with one outflow passes all
//! its inputs on. So every flow on routes is a flow of the network, and the routes' LP is the problem
//! itself.

use super::{Job, Outcome, Status, crude_bound};
use crate::certificate::route_key;
use crate::deadline::TimedOut;
use crate::error::{Result, quoted};
use crate::lp::exact::{Exact, RouteLp, Terms};
use crate::model::{Arc, Flow, Network, Rational, Side, Subject, float_below, from_f64};
use crate::view::Routes;

/// Why the network is not linear, if it is not.
pub fn obstacle(network: &Network) -> Option<String> {
    let (pool, inputs, outputs) = network.mixing_pool()?;
    let name = quoted(&pool.name);
    Some(format!(
        "the pool {name} mixes {inputs} inputs and splits them among {outputs} {}, which is not linear",
        if network.transfers().is_empty() {
            "outputs"
        } else {
            "arcs"
        }
    ))
}

pub fn solve(network: &Network, job: &Job) -> Result<Outcome> {
    if job.proof.is_some()
        && !network.transfers().is_empty()
        && network.arcs.iter().any(Arc::is_closed)
    {
        return solve_on_open_arcs(network, job);
    }
    let routes = Routes::new(network)?;
    let outcome = solve_exactly(&routes, job).unwrap_or_else(|TimedOut| Outcome {
        lower_bound: without_time(network, job),
        ..Outcome::without_flow(Status::TimeLimit)
    });
    Ok(Outcome { lps: 1, ..outcome })
}

/// A certificate has no balance for an input that only a closed arc brings to a pool.
fn solve_on_open_arcs(network: &Network, job: &Job) -> Result<Outcome> {
    let mut open = network.clone();
    open.arcs.retain(|arc| !arc.is_closed());
    let with_closed = |flow: Flow| {
        let mut amounts = flow.into_iter();
        let next = |arc: &Arc| {
            if arc.is_closed() {
                None
            } else {
                amounts.next()
            }
        };
        network
            .arcs
            .iter()
            .map(next)
            .map(Option::unwrap_or_default)
            .collect()
    };
    let outcome = solve(&open, job)?;
    Ok(Outcome {
        flow: outcome.flow.map(with_closed),
        ray: outcome.ray.map(|ray| ray.map(with_closed)),
        ..outcome
    })
}

fn solve_exactly(routes: &Routes, job: &Job) -> Result<Outcome, TimedOut> {
    let lp = RouteLp::new(routes, job.deadline)?;
    let prove_with = |kind: &str, multipliers: Terms| {
        prove(
            routes.network,
            job,
            kind,
            multipliers
                .into_iter()
                .map(|(row, value)| (lp.subjects[row], value)),
        );
    };
    Ok(match lp.minimise(job.deadline)? {
        Exact::Infeasible { multipliers } => {
            prove_with("empty", multipliers);
            Outcome::without_flow(Status::Infeasible)
        }
        Exact::Unbounded { point, direction } => {
            let ray = Some([point, direction].map(|amounts| routes.flow(&amounts)));
            Outcome {
                ray,
                ..Outcome::without_flow(Status::Unbounded)
            }
        }
        Exact::Optimal(optimum) => {
            prove_with("leaf", optimum.multipliers);
            Outcome {
                flow: Some(routes.flow(&optimum.point)),
                lower_bound: float_below(&optimum.cost),
                ..Outcome::without_flow(Status::Optimal)
            }
        }
    })
}

/// The bound for a run whose LP did not end.
fn without_time(network: &Network, job: &Job) -> f64 {
    if job.proof.is_none() {
        return crude_bound::of(network);
    }
    crude_bound::with_multipliers(network).map_or(f64::NEG_INFINITY, |(bound, multipliers)| {
        let exact = |(output, multiplier)| ((output, Side::Upper), from_f64(multiplier));
        prove(network, job, "leaf", multipliers.into_iter().map(exact));
        bound
    })
}

fn prove(
    network: &Network,
    job: &Job,
    kind: &str,
    multipliers: impl Iterator<Item = ((Subject, Side), Rational)>,
) {
    if let Some(proof) = job.proof {
        let pairs = multipliers.map(|((subject, side), value)| {
            format!(" {}={value}", route_key(network, subject, side))
        });
        proof.append(&format!("routes {kind}{}\n", pairs.collect::<String>()));
    }
}
