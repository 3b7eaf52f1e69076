//! The `lp` method: networks in which no pool both mixes and splits (Table 2, rows 1, 3 and 14),
//! and plain blending.
//!
//! A pool that one input reaches has that input's qualities, and a pool with one outflow passes all
//! its inputs on. So every flow on routes is a flow of the network, and the routes' LP is the problem
//! itself.

use super::{Job, Outcome, Status, spatial};
use crate::certificate::route_key;
use crate::deadline::TimedOut;
use crate::error::{Result, quoted};
use crate::lp::exact::{Exact, RouteLp, Terms};
use crate::model::{Arc, Flow, Network, NodeId, Number, Rational, Side, Subject, float_below};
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
    let outcome = solve_exactly(&routes, job).unwrap_or_else(|TimedOut| {
        let lower_bound = match network.transfers() {
            [] => crude_bound(&routes, job).map_or(f64::NEG_INFINITY, |bound| float_below(&bound)),
            // That bound has no multipliers.
            _ if job.proof.is_some() => f64::NEG_INFINITY,
            _ => spatial::crude_bound(network),
        };
        Outcome {
            lower_bound,
            ..Outcome::without_flow(Status::TimeLimit)
        }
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

/// A bound that needs no LP: each output is filled by its cheapest route, or else every route that
/// pays is full.
fn crude_bound(routes: &Routes, job: &Job) -> Option<Rational> {
    let network = routes.network;
    let mut bound = Rational::ZERO;
    let mut multipliers = Vec::new();
    for (output, arriving) in routes.to_outputs().into_iter().enumerate() {
        let mut best_profit = Rational::ZERO;
        let mut all_full = Some(Rational::ZERO);
        for route in arriving.iter().map(|&route| routes.all[route]) {
            let profit = -Number::exact_sum(routes.costs(route));
            if profit > Rational::ZERO {
                all_full = all_full
                    .zip(routes.capacity(route))
                    .map(|(sum, capacity)| sum + &profit * capacity.exact());
                best_profit = best_profit.max(profit);
            }
        }
        let all_full = all_full?;
        let filled = network.outputs[output]
            .node
            .capacity
            .map(|capacity| &best_profit * capacity.exact());
        match filled.filter(|filled| *filled < all_full) {
            Some(filled) => {
                bound -= filled;
                multipliers.push((
                    (Subject::Node(NodeId::Output(output)), Side::Upper),
                    best_profit,
                ));
            }
            None => bound -= all_full,
        }
    }
    prove(network, job, "leaf", multipliers.into_iter());
    Some(bound)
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
