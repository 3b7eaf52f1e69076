//! Boxes that floating point can neither close nor split are solved in rationals.
//!
//! That happens where flows are unlimited, where the optimum is zero, and on badly scaled data.

use super::branch::Choice;
use super::model::Model;
use crate::lp::exact::Exact;
use crate::lp::program::Range;
use crate::lp::route_lp::RouteLp;
use crate::model::routes::Routes;
use crate::model::{Deadline, Limit, Rational, Side, TimedOut, float_below, to_f64};

pub enum Settled {
    /// A bound in scaled units, and points of the model at which it may pay to split.
    Bounded(f64, Vec<Vec<f64>>),
    /// The network's own profit has no limit.
    Unbounded,
}

/// The relaxation keeps only the ranges of the arcs and the factors, but meets limits exactly.
pub fn settle(
    model: &Model,
    ranges: &[Range],
    met: &[Choice],
    deadline: Deadline,
) -> Result<Settled, TimedOut> {
    let problem = model.problem;
    let routes = &problem.routes;
    let base = RouteLp::new(routes, deadline)?;
    let mut lp = base.clone();
    limit_flows(&mut lp, model, ranges);
    limit_factors(&mut lp, model, ranges);
    for choice in met {
        for &delivery in &routes.pool_deliveries[choice.pool] {
            meet(
                &mut lp,
                routes,
                &routes.on_delivery[delivery],
                problem.quality_rows[choice.row].limit,
            );
        }
    }
    Ok(match lp.minimise(deadline)? {
        Exact::Infeasible { .. } => Settled::Bounded(f64::INFINITY, Vec::new()),
        Exact::Optimal(optimum) => {
            let bound = float_below(&(optimum.cost / exact(problem.units.cost_unit())));
            Settled::Bounded(bound, vec![model_point(model, &optimum.point)])
        }
        Exact::Unbounded { point, direction } => {
            let further: Vec<Rational> = point.iter().zip(&direction).map(|(a, b)| a + b).collect();
            for restrict in [blend_to_order, fix_blends] {
                let mut restricted = base.clone();
                restrict(&mut restricted, routes, &further);
                if matches!(restricted.minimise(deadline)?, Exact::Unbounded { .. }) {
                    return Ok(Settled::Unbounded);
                }
            }
            let points = [direction, further, point].map(|own| model_point(model, &own));
            Settled::Bounded(f64::NEG_INFINITY, points.into())
        }
    })
}

fn exact(value: f64) -> Rational {
    Rational::try_from(value).unwrap_or_default()
}

fn limit_flows(lp: &mut RouteLp, model: &Model, ranges: &[Range]) {
    let routes = &model.problem.routes;
    let unit = exact(model.problem.units.flow);
    for (arc, on_arc) in routes.on_feed.iter().chain(&routes.on_delivery).enumerate() {
        let Range { low, high } = ranges[arc];
        if high < model.problem.arcs.ranges[arc].high {
            lp.limit(
                on_arc.iter().map(|&route| (route, Rational::ONE)),
                exact(high) * &unit,
            );
        }
        if low > 0.0 {
            lp.limit(
                on_arc.iter().map(|&route| (route, -Rational::ONE)),
                -exact(low) * &unit,
            );
        }
    }
}

fn limit_factors(lp: &mut RouteLp, model: &Model, ranges: &[Range]) {
    let routes = &model.problem.routes;
    // The weighted mean over `members` lies in the factor's range.
    let mut limit = |members: &[usize], factor: usize, weight: &dyn Fn(usize) -> f64| {
        let Range { low, high } = ranges[factor];
        for (end, sign, binds) in [(high, 1.0, high < 1.0), (low, -1.0, low > 0.0)] {
            let entry = |(place, &route): (usize, &usize)| {
                (route, exact(sign * weight(place)) - exact(sign * end))
            };
            if binds {
                lp.limit(members.iter().enumerate().map(entry), Rational::ZERO);
            }
        }
    };
    let only = |own: usize| move |place: usize| f64::from(u8::from(place == own));
    for mixer in &model.mixers {
        for &delivery in &routes.pool_deliveries[mixer.pool] {
            let members = &routes.on_delivery[delivery];
            mixer
                .shares
                .iter()
                .enumerate()
                .for_each(|(own, &share)| limit(members, share, &only(own)));
            mixer
                .qualities
                .iter()
                .for_each(|own| limit(members, own.variable, &|place| own.weights[place]));
        }
    }
}

/// The blend of `members` meets `limit`.
fn meet(lp: &mut RouteLp, routes: &Routes, members: &[usize], limit: Limit) {
    let excess = |&route: &usize| {
        let value = routes.network.inputs[routes.all[route].input].quality[limit.quality];
        let above = value.exact() - limit.value.exact();
        (
            route,
            if limit.side == Side::Upper {
                above
            } else {
                -above
            },
        )
    };
    lp.limit(members.iter().map(excess), Rational::ZERO);
}

/// A linear restriction: each pool serves only the outputs that it serves in `flows`, and its whole
/// content meets their limits unaided. So do an output's bypasses together.
fn blend_to_order(lp: &mut RouteLp, routes: &Routes, flows: &[Rational]) {
    let network = routes.network;
    for (arc, on_arc) in network.deliveries.iter().zip(&routes.on_delivery) {
        if on_arc.iter().all(|&route| flows[route].is_zero()) {
            lp.limit(
                on_arc.iter().map(|&route| (route, Rational::ONE)),
                Rational::ZERO,
            );
            continue;
        }
        let content: Vec<usize> = routes.in_pool(arc.from).collect();
        network.outputs[arc.to]
            .limits
            .iter()
            .for_each(|&limit| meet(lp, routes, &content, limit));
    }
    let bypasses = routes.all.len() - network.bypasses.len()..routes.all.len();
    for (output, own) in network.outputs.iter().enumerate() {
        let members: Vec<usize> = bypasses
            .clone()
            .filter(|&route| routes.all[route].output == output)
            .collect();
        own.limits
            .iter()
            .for_each(|&limit| meet(lp, routes, &members, limit));
    }
}

/// Another: each pool keeps the blend that it has in `flows`.
fn fix_blends(lp: &mut RouteLp, routes: &Routes, flows: &[Rational]) {
    let total = |members: &[usize]| {
        members
            .iter()
            .fold(Rational::ZERO, |sum, &route| sum + &flows[route])
    };
    for (pool, deliveries) in routes.pool_deliveries.iter().enumerate() {
        let fed: Vec<Rational> = routes.pool_feeds[pool]
            .iter()
            .map(|&feed| total(&routes.on_feed[feed]))
            .collect();
        let held = total(&routes.in_pool(pool).collect::<Vec<_>>());
        for on_arc in deliveries
            .iter()
            .map(|&delivery| &routes.on_delivery[delivery])
        {
            // No route is above its share, and the shares sum to 1 or are all zero.
            for (&own, fed) in on_arc.iter().zip(&fed) {
                let share = if held.is_zero() {
                    Rational::ZERO
                } else {
                    fed / &held
                };
                let entry =
                    |&route: &usize| (route, Rational::from(u8::from(route == own)) - &share);
                lp.limit(on_arc.iter().map(entry), Rational::ZERO);
            }
        }
    }
}

/// The model's arcs and routes at the exact route `flows`.
fn model_point(model: &Model, flows: &[Rational]) -> Vec<f64> {
    let problem = model.problem;
    let scaled = |amount: &Rational| to_f64(amount) / problem.units.flow;
    let mut point: Vec<f64> = problem
        .routes
        .flow(flows.iter().cloned())
        .amounts()
        .map(scaled)
        .collect();
    point.resize(model.linear.costs.len(), 0.0);
    for (&variable, amount) in model.route_variables.iter().zip(flows) {
        point[variable] = scaled(amount);
    }
    point
}
