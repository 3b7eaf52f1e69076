//! Feasible flows from alternating LPs. The problem is linear once every pool's input shares are fixed, and also
//! once every pool's split among its outputs is. Each LP's solution fixes the other side for the next.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{GAP, cutoff, tolerance};
use crate::lp::sparse::{Program, Verdict};
use crate::model::routes::Via;
use crate::model::{Deadline, Flow, Rational, check, to_f64};
use crate::solve::scaled_routes::ScaledRoutes;

const MOST_STEPS: usize = 30;

/// Flows below this many scaled units, and entries or fractions below the second, are rounding.
const TRACE_FLOW: f64 = 1e-8;
const TRACE_ENTRY: f64 = 1e-10;

/// In scaled units, where a typical capacity is 64.
const MODERATE_FLOW: f64 = 1e6;

pub struct Best {
    /// In scaled units. Minus infinity if the problem is unbounded.
    pub cost: f64,
    pub flow: Option<Flow>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fixed {
    Shares,
    Splits,
}

pub struct Heuristic<'a> {
    scaled: &'a ScaledRoutes<'a>,
    /// For pools that a solution leaves empty, so that the next LP can try them elsewhere.
    random: ChaCha8Rng,
    pub deadline: Deadline,
    pub best: Best,
    pub lps: u64,
}

impl<'a> Heuristic<'a> {
    pub fn new(scaled: &'a ScaledRoutes<'a>, to_beat: f64, seed: u64, deadline: Deadline) -> Self {
        Self {
            scaled,
            random: ChaCha8Rng::seed_from_u64(seed),
            deadline,
            best: Best {
                cost: to_beat,
                flow: None,
            },
            lps: 0,
        }
    }

    /// Starts with each pool serving a single output, where it can blend to order.
    pub fn start_afresh(&mut self) {
        let nothing = vec![0.0; self.scaled.costs.len()];
        self.consider(0.0, &nothing);
        self.alternate(Fixed::Splits, &nothing, f64::NEG_INFINITY);
    }

    /// Rounds a relaxation's route flows, and stops early on closing the gap to `bound`.
    pub fn round(&mut self, point: &[f64], bound: f64, thorough: bool) {
        self.alternate(Fixed::Shares, point, bound);
        self.alternate(Fixed::Splits, point, bound);
        if thorough {
            // Each pool keeps only its largest delivery.
            let routes = self.scaled.routes;
            let mut dominant = vec![0.0; routes.all.len()];
            let amount = |delivery: &usize| {
                routes.on_delivery[*delivery]
                    .iter()
                    .map(|&route| point[route])
                    .sum::<f64>()
            };
            for deliveries in &routes.pool_deliveries {
                let largest = deliveries
                    .iter()
                    .max_by(|a, b| amount(a).total_cmp(&amount(b)));
                largest
                    .into_iter()
                    .flat_map(|&d| &routes.on_delivery[d])
                    .for_each(|&route| dominant[route] = point[route]);
            }
            self.alternate(Fixed::Splits, &dominant, bound);
        }
    }

    /// Tries one blend per pool, in proportion to `weights` on the feeds.
    pub fn try_shares(&mut self, weights: Vec<f64>) {
        let fractions = self.fractions(Fixed::Shares, weights);
        if let Some((cost, point)) = self.solve(Fixed::Shares, &fractions) {
            self.consider(cost, &point);
        }
    }

    fn alternate(&mut self, mut fixed: Fixed, start: &[f64], bound: f64) {
        let (routes, mut cost, mut point) = (self.scaled.routes, f64::INFINITY, start.to_vec());
        for step in 0..MOST_STEPS {
            if bound >= cutoff(self.best.cost) {
                break;
            }
            let arcs = if fixed == Fixed::Shares {
                &routes.on_feed
            } else {
                &routes.on_delivery
            };
            let fractions = self.fractions(
                fixed,
                arcs.iter()
                    .map(|on_arc| on_arc.iter().map(|&route| point[route]).sum())
                    .collect(),
            );
            let Some((next_cost, next)) = self.solve(fixed, &fractions) else {
                break;
            };
            self.consider(next_cost, &next);
            if step > 0 && next_cost > cost - 1e-5 * cost.abs() - TRACE_FLOW {
                break;
            }
            (cost, point) = (next_cost, next);
            fixed = if fixed == Fixed::Shares {
                Fixed::Splits
            } else {
                Fixed::Shares
            };
        }
    }

    /// Turns amounts on the feeds, or on the deliveries, into fractions of their pools.
    fn fractions(&mut self, fixed: Fixed, mut amounts: Vec<f64>) -> Vec<f64> {
        let routes = self.scaled.routes;
        let pools = if fixed == Fixed::Shares {
            &routes.pool_feeds
        } else {
            &routes.pool_deliveries
        };
        amounts
            .iter_mut()
            .filter(|amount| **amount < TRACE_FLOW)
            .for_each(|amount| *amount = 0.0);
        for arcs in pools.iter().filter(|arcs| !arcs.is_empty()) {
            match arcs.iter().map(|&arc| amounts[arc]).sum::<f64>() {
                0.0 => amounts[arcs[self.random.next_u32() as usize % arcs.len()]] = 1.0,
                total => arcs.iter().for_each(|&arc| amounts[arc] /= total),
            }
        }
        amounts
    }

    /// The cost and route flows of the LP in which each route is a fixed fraction of its other arc.
    fn solve(&mut self, fixed: Fixed, fractions: &[f64]) -> Option<(f64, Vec<f64>)> {
        let (scaled, network) = (self.scaled, self.scaled.routes.network);
        let free_arcs = if fixed == Fixed::Shares {
            network.deliveries.len()
        } else {
            network.feeds.len()
        };
        let column = |via: Via| match via {
            Via::Pool { feed, delivery } if fixed == Fixed::Shares => (delivery, fractions[feed]),
            Via::Pool { feed, delivery } => (feed, fractions[delivery]),
            Via::Bypass(bypass) => (free_arcs + bypass, 1.0),
        };
        let columns: Vec<(usize, f64)> = scaled
            .routes
            .all
            .iter()
            .map(|route| column(route.via))
            .collect();
        let mut variables = vec![(0.0, f64::INFINITY); free_arcs + network.bypasses.len()];
        for (route, &(v, weight)) in columns
            .iter()
            .enumerate()
            .filter(|(_, (_, weight))| *weight > 0.0)
        {
            variables[v] = (
                variables[v].0 + weight * scaled.costs[route],
                variables[v].1.min(scaled.capacities[route] / weight),
            );
        }
        let (mut program, mut dense) = (Program::default(), vec![0.0; variables.len()]);
        for &(cost, capacity) in &variables {
            program.variable(cost, 0.0, capacity);
        }
        for row in &scaled.rows {
            row.terms
                .iter()
                .for_each(|&(route, entry)| dense[columns[route].0] += entry * columns[route].1);
            let taken = row.terms.iter().map(|&(route, _)| {
                (
                    columns[route].0,
                    std::mem::take(&mut dense[columns[route].0]),
                )
            });
            let terms: Vec<(usize, f64)> = taken
                .filter(|(_, entry)| entry.abs() > TRACE_ENTRY)
                .collect();
            if row.lower > 0.0 || terms.iter().any(|(_, entry)| *entry > 0.0) {
                program.row(row.lower, terms, row.upper);
            }
        }
        self.lps += 1;
        let route_flows = |point: Vec<f64>| -> Vec<f64> {
            columns
                .iter()
                .map(|&(v, weight)| {
                    if point[v] > TRACE_FLOW {
                        weight * point[v]
                    } else {
                        0.0
                    }
                })
                .collect()
        };
        let unlimited = variables
            .iter()
            .any(|&(cost, capacity)| cost < 0.0 && capacity.is_infinite());
        let copy = unlimited.then(|| program.clone());
        match (program.minimise(self.deadline), copy) {
            (Verdict::Optimal { cost, point }, _) => Some((cost, route_flows(point))),
            // Endless dilution or a trace of profit can pass for unboundedness. So it takes a direction that clearly
            // pays, from a flow of moderate size that passes the check.
            (Verdict::Unbounded, Some(program)) => {
                self.lps += 2;
                let Verdict::Optimal { cost, point } = program
                    .clone()
                    .capped(MODERATE_FLOW)
                    .minimise(self.deadline)
                else {
                    return None;
                };
                let pays = matches!(program.rays().minimise(self.deadline), Verdict::Optimal { cost, .. } if cost < -GAP);
                let point = route_flows(point);
                if pays && self.checked(&point).is_some() {
                    self.best = Best {
                        cost: f64::NEG_INFINITY,
                        flow: None,
                    };
                }
                Some((cost, point))
            }
            _ => None,
        }
    }

    /// Keeps the route flows if they are better and pass the independent check.
    fn consider(&mut self, cost: f64, point: &[f64]) {
        if cost + 1e-9 * cost.abs() < self.best.cost
            && let Some(better) = self.checked(point)
        {
            self.best = better;
        }
    }

    fn checked(&self, point: &[f64]) -> Option<Best> {
        let scaled = self.scaled;
        let flow = scaled.routes.flow(
            point
                .iter()
                .map(|amount| Rational::try_from(amount * scaled.unit).unwrap_or_default()),
        );
        let cost = check::cost_if_feasible(scaled.routes.network, &flow, tolerance()).ok()?;
        Some(Best {
            cost: to_f64(&cost) / scaled.money,
            flow: Some(flow),
        })
    }
}
