//! The routes' LP in floating point, in units that suit microlp's absolute tolerances.

use crate::lp::sparse::{Program, Row};
use crate::model::Number;
use crate::model::routes::Routes;

pub struct ScaledRoutes<'a> {
    pub routes: &'a Routes<'a>,
    /// One unit of flow here, and of cost, in the instance's units. Powers of two, so that scaling is exact.
    pub unit: f64,
    pub money: f64,
    pub costs: Vec<f64>,
    pub capacities: Vec<f64>,
    /// Each has a largest entry of 1.
    pub rows: Vec<Row>,
}

impl<'a> ScaledRoutes<'a> {
    pub fn new(routes: &'a Routes<'a>) -> Self {
        let network = routes.network;
        let costs: Vec<f64> = routes
            .all
            .iter()
            .map(|route| route.costs(network).map(Number::float).sum())
            .collect();
        let capacities: Vec<f64> = routes
            .all
            .iter()
            .map(|route| route.capacity(network))
            .collect();
        // Capacities such as 1e20 stand for "unlimited", and say nothing about the flows.
        let amounts = capacities
            .iter()
            .copied()
            .chain(network.terminals().map(|node| node.minimum.float()));
        let (unit, price) = (
            typical(amounts.filter(|&amount| amount < 1e15)) / 64.0,
            typical(costs.iter().copied()),
        );
        let capacities: Vec<f64> = capacities.iter().map(|capacity| capacity / unit).collect();

        let rows = routes.constraints().filter_map(|constraint| {
            let entries = constraint
                .terms
                .iter()
                .map(|&(route, a, b)| (route, a.float() - b.float()));
            let mut terms: Vec<(usize, f64)> = entries
                .filter(|&(route, entry)| entry != 0.0 && capacities[route] > 0.0)
                .collect();
            let largest = terms
                .iter()
                .fold(f64::MIN_POSITIVE, |most, (_, entry)| most.max(entry.abs()));
            terms.iter_mut().for_each(|(_, entry)| *entry /= largest);
            let reachable: f64 = terms
                .iter()
                .filter(|(_, entry)| *entry > 0.0)
                .map(|&(route, entry)| entry * capacities[route])
                .sum();
            let upper = Some(Number::or_infinite(constraint.most) / unit)
                .filter(|&most| most < reachable)
                .unwrap_or(f64::INFINITY);
            let lower = if constraint.least.is_zero() {
                f64::NEG_INFINITY
            } else {
                constraint.least.float() / unit
            };
            (lower.is_finite() || upper.is_finite()).then_some(Row {
                lower,
                terms,
                upper,
            })
        });
        let (rows, costs) = (
            rows.collect(),
            costs.iter().map(|cost| cost / price).collect(),
        );
        Self {
            routes,
            unit,
            money: unit * price,
            costs,
            capacities,
            rows,
        }
    }

    /// Variable r is route r.
    pub fn program(&self) -> Program {
        let mut program = Program::default();
        for (&cost, &capacity) in self.costs.iter().zip(&self.capacities) {
            program.variable(cost, 0.0, capacity);
        }
        program.rows.clone_from(&self.rows);
        program
    }

    /// A lower bound that needs no LP, in the instance's units: each output is filled by its cheapest route.
    pub fn crude_bound(&self) -> f64 {
        let outputs = &self.routes.network.outputs;
        let mut best = vec![(0.0f64, 0.0); outputs.len()];
        for ((route, &cost), capacity) in self
            .routes
            .all
            .iter()
            .zip(&self.costs)
            .zip(&self.capacities)
            .filter(|((_, c), _)| **c < 0.0)
        {
            best[route.output] = (
                best[route.output].0.min(cost),
                best[route.output].1 + capacity,
            );
        }
        let filled = outputs.iter().zip(best).map(|(output, (cost, reach))| {
            cost * reach.min(Number::or_infinite(output.node.capacity) / self.unit)
        });
        filled.sum::<f64>() * self.money * (1.0 + 1e-9)
    }
}

/// A power of two near the median size of the non-zero `values`.
fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = values.map(f64::abs).filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes
        .get(sizes.len() / 2)
        .map_or(1.0, |median| f64::from_bits(median.to_bits() >> 52 << 52))
}
