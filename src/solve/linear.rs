//! The `lp` method: networks in which no pool both mixes and splits (Table 2, rows 1, 3 and 14), and plain blending.
//!
//! A pool with one input has that input's qualities, and a pool with one output passes all its inputs on, so every
//! flow on routes is a flow of the network and the routes' LP is the problem itself. microlp suggests the vertex,
//! and the answer is found and proved in rationals.

use super::scaled_routes::ScaledRoutes;
use super::{Outcome, Status};
use crate::error::{Result, quoted};
use crate::lp::exact::{self, Exact, Row};
use crate::lp::sparse::Verdict;
use crate::model::routes::Routes;
use crate::model::{Deadline, Network, Rational, TimedOut, grouped, to_f64};

/// Why the network is not linear, if it is not.
pub fn obstacle(network: &Network) -> Option<String> {
    let feeds = grouped(&network.feeds, network.pools.len(), |arc| arc.to);
    let deliveries = grouped(&network.deliveries, network.pools.len(), |arc| arc.from);
    let (pool, (feeds, deliveries)) = network
        .pools
        .iter()
        .zip(feeds.iter().zip(&deliveries))
        .find(|(_, (f, d))| f.len() > 1 && d.len() > 1)?;
    let (name, inputs, outputs) = (quoted(&pool.name), feeds.len(), deliveries.len());
    Some(format!(
        "the pool {name} mixes {inputs} inputs and splits them among {outputs} outputs, which is not linear"
    ))
}

pub fn solve(network: &Network, deadline: Deadline) -> Result<Outcome> {
    let routes = Routes::new(network)?;
    let scaled = ScaledRoutes::new(&routes);
    let guess = match scaled.program().minimise(deadline) {
        Verdict::Optimal { point, .. } => point.iter().map(|amount| amount * scaled.unit).collect(),
        _ => vec![0.0; routes.all.len()],
    };
    let cost: Vec<Rational> = routes
        .all
        .iter()
        .map(|route| route.exact_cost(network))
        .collect();
    let solved = exact_rows(&routes, deadline)
        .and_then(|rows| exact::minimise(&cost, rows, &guess, deadline));
    let outcome = match solved {
        Err(TimedOut) => Outcome {
            lower_bound: scaled.crude_bound(),
            ..Outcome::without_flow(Status::TimeLimit)
        },
        Ok(Exact::Infeasible) => Outcome::without_flow(Status::Infeasible),
        Ok(Exact::Unbounded) => Outcome::without_flow(Status::Unbounded),
        Ok(Exact::Optimal(amounts)) => {
            let value = cost
                .iter()
                .zip(&amounts)
                .fold(Rational::ZERO, |sum, (cost, amount)| sum + cost * amount);
            Outcome {
                flow: Some(routes.flow(amounts)),
                lower_bound: to_f64(&value),
                ..Outcome::without_flow(Status::Optimal)
            }
        }
    };
    Ok(Outcome { lps: 1, ..outcome })
}

fn exact_rows(routes: &Routes, deadline: Deadline) -> Result<Vec<Row>, TimedOut> {
    let mut rows = Vec::new();
    for constraint in routes.constraints() {
        deadline.check()?;
        let terms = exact::terms(
            constraint
                .terms
                .iter()
                .map(|&(route, a, b)| (route, a.exact() - b.exact())),
        );
        if !constraint.least.is_zero() {
            let negated = terms
                .iter()
                .map(|(route, entry)| (*route, -entry))
                .collect();
            rows.push(Row {
                terms: negated,
                rhs: -constraint.least.exact(),
            });
        }
        rows.extend(constraint.most.map(|most| Row {
            terms,
            rhs: most.exact(),
        }));
    }
    Ok(rows)
}
