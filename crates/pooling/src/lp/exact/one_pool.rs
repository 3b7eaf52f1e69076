//! LP(J') in rationals: the kernel's exact counterpart, and the source of every one-pool flow that
//! is returned.
//!
//! Multipliers are numbered by face, and then 2q + i for input i's share limit.

use crate::bits;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Terms};
use crate::model::{Flow, Limit, Number, Rational, check, from_f64, sum_of};
use crate::view::{OnePool, Port, Slabs};

#[derive(Clone, Debug, PartialEq)]
pub struct Blend {
    pub cost: Rational,
    /// In the order of the one-pool view's inputs, then of its outputs.
    pub amounts: Vec<Rational>,
    pub multipliers: Terms,
}

impl Blend {
    /// Whether the blend lies on the permitted side of `face` trimmed to `depth`.
    pub fn satisfies(&self, pool: &OnePool, face: usize, depth: u32) -> bool {
        depth == 0 || exact::dot(&wall(pool, face, depth).terms, &self.amounts) <= Rational::ZERO
    }
}

/// `amounts` are ordered as a [`Blend`]'s.
pub fn flow(pool: &OnePool, amounts: Vec<Rational>) -> Flow {
    let mut flow = pool.network.no_flow();
    for (port, amount) in pool.inputs.iter().chain(&pool.outputs).zip(amounts) {
        flow[port.arc] = amount;
    }
    flow
}

/// The flow that takes about `inputs`, and sells them to the best of the `offered` outputs. `None`
/// unless it is exactly feasible.
pub fn from_floats(pool: &OnePool, offered: &[u64], inputs: &[f64]) -> Option<Blend> {
    let within_limits = |(port, &amount): (&Port, &f64)| {
        let amount = from_f64(amount);
        let amount = amount.max(port.minimum.exact());
        let limits = port.capacity.map(Number::exact).into_iter();
        limits.fold(amount, Rational::min)
    };
    let inputs: Vec<Rational> = pool.inputs.iter().zip(inputs).map(within_limits).collect();
    let amounts = with_outputs(pool, offered, &inputs, &Curve::new(pool, offered)?);
    let cost = check::cost_if_feasible(pool.network, &flow(pool, amounts.clone()), Number::ZERO);
    Some(Blend {
        cost: cost.ok()?,
        amounts,
        multipliers: Vec::new(),
    })
}

/// The best flow to `offered` outputs whose blend lies in the closed box `region`. `total`
/// estimates its size.
pub fn solve(
    pool: &OnePool,
    region: &[u32],
    offered: &[u64],
    total: f64,
    deadline: Deadline,
) -> Result<Exact<Blend>, TimedOut> {
    let m = pool.inputs.len();
    let Some(curve) = Curve::new(pool, offered) else {
        return Ok(Exact::Infeasible {
            multipliers: Vec::new(),
        });
    };
    let mut labels = Vec::new();
    let mut rows = Vec::new();
    for (label, row) in blend_rows(pool, region) {
        exact::check_if_long(&row.terms, deadline)?;
        labels.push(label);
        rows.push(row);
    }
    let labelled = |multipliers: Terms| -> Terms {
        multipliers
            .into_iter()
            .filter_map(|(row, value)| Some((*labels.get(row)?, value)))
            .collect()
    };
    rows.extend(amount_rows(pool, &curve));

    // Variable m is the revenue above the lowest price, which is never negative.
    let last = curve.pieces.len() - 1;
    let floor = bits::members(offered)
        .last()
        .map_or(Rational::ZERO, |j| pool.outputs[j].exact_price());
    let mut cost: Vec<Rational> = pool
        .inputs
        .iter()
        .map(|port| port.exact_price() - &floor)
        .collect();
    cost.push(-Rational::ONE);
    let piece_row = |piece: &Piece| {
        let mut terms = on_total(m, &floor - &piece.price);
        terms.push((m, Rational::ONE));
        Inequality {
            terms,
            rhs: &piece.earned - &piece.price * &piece.start,
        }
    };

    // Only the pieces near the optimum matter, so they are added as the total flow lands on them.
    let near = |factor: f64| curve.position(|start| start.to_f64_fast() < total * factor);
    let mut used: Vec<usize> = (near(1.0 - 1e-9)..=near(1.0 + 1e-9)).collect();
    rows.extend(used.iter().map(|&piece| piece_row(&curve.pieces[piece])));
    loop {
        let needed = match exact::minimise(&cost, &rows, deadline)? {
            Exact::Infeasible { multipliers } => {
                return Ok(Exact::Infeasible {
                    multipliers: labelled(multipliers),
                });
            }
            Exact::Unbounded {
                point,
                mut direction,
            } if used.contains(&last) => {
                direction.truncate(m);
                let growth = sum_of(&direction);
                direction.resize(m + pool.outputs.len(), Rational::ZERO);
                // The curve ends on the first output that has no capacity.
                if let Some(j) = bits::members(offered).nth(last) {
                    direction[m + j] = growth;
                }
                return Ok(Exact::Unbounded {
                    point: with_outputs(pool, offered, &point[..m], &curve),
                    direction,
                });
            }
            Exact::Unbounded { .. } => last,
            Exact::Optimal(optimum) => {
                let total = sum_of(&optimum.point[..m]);
                let piece = curve.position(|start| *start < total);
                if used.contains(&piece) {
                    return Ok(Exact::Optimal(Blend {
                        amounts: with_outputs(pool, offered, &optimum.point[..m], &curve),
                        cost: optimum.cost,
                        multipliers: labelled(optimum.multipliers),
                    }));
                }
                piece
            }
        };
        used.push(needed);
        rows.push(piece_row(&curve.pieces[needed]));
    }
}

fn on_total(inputs: usize, factor: Rational) -> Terms {
    exact::terms((0..inputs).map(|i| (i, factor.clone())))
}

/// The rows that limit the blend, each with its multiplier's number.
fn blend_rows(pool: &OnePool, region: &[u32]) -> impl Iterator<Item = (usize, Inequality)> {
    let trimmed = region.iter().enumerate().filter(|(_, depth)| **depth > 0);
    let walls = trimmed.map(|(face, &depth)| (face, wall(pool, face, depth)));
    let limited = pool
        .inputs
        .iter()
        .enumerate()
        .filter(|(_, port)| port.share < Number::ONE);
    walls.chain(limited.map(|(i, port)| {
        let entry = |other| {
            (
                other,
                Rational::from(u8::from(other == i)) - port.share.exact(),
            )
        };
        let terms = exact::terms((0..pool.inputs.len()).map(entry));
        (
            region.len() + i,
            Inequality {
                terms,
                rhs: Rational::ZERO,
            },
        )
    }))
}

fn amount_rows(pool: &OnePool, curve: &Curve) -> Vec<Inequality> {
    let m = pool.inputs.len();
    let mut rows = Vec::new();
    for (i, port) in pool.inputs.iter().enumerate() {
        if let Some(capacity) = port.capacity {
            rows.push(Inequality {
                terms: vec![(i, Rational::ONE)],
                rhs: capacity.exact(),
            });
        }
        if !port.minimum.is_zero() {
            rows.push(Inequality {
                terms: vec![(i, -Rational::ONE)],
                rhs: -port.minimum.exact(),
            });
        }
    }
    rows.push(Inequality {
        terms: on_total(m, -Rational::ONE),
        rhs: -curve.least(),
    });
    let limits = curve
        .most
        .clone()
        .into_iter()
        .chain(pool.capacity.map(Number::exact));
    rows.extend(limits.min().map(|rhs| Inequality {
        terms: on_total(m, Rational::ONE),
        rhs,
    }));
    rows
}

fn wall(pool: &OnePool, face: usize, depth: u32) -> Inequality {
    let limit = Limit::new(face / 2, Slabs::side(face), pool.slabs.level(face, depth));
    let excess = |value: Number| Number::exact_sum(limit.excess(value));
    Inequality {
        terms: exact::terms(pool.quality(face / 2).map(excess).enumerate()),
        rhs: Rational::ZERO,
    }
}

/// From a total flow of `start`, which earns `earned`, each further unit earns `price`.
struct Piece {
    start: Rational,
    earned: Rational,
    price: Rational,
}

/// Revenue against the total flow, from the sum of the minimum flows on.
struct Curve {
    pieces: Vec<Piece>,
    most: Option<Rational>,
}

impl Curve {
    /// `None` if an output with a minimum flow is not offered.
    fn new(pool: &OnePool, offered: &[u64]) -> Option<Self> {
        let mut start = Rational::ZERO;
        let mut earned = Rational::ZERO;
        for (j, port) in pool
            .outputs
            .iter()
            .enumerate()
            .filter(|(_, port)| !port.minimum.is_zero())
        {
            bits::contains(offered, j).then_some(())?;
            start += port.minimum.exact();
            earned += port.minimum.exact() * port.exact_price();
        }
        let mut pieces = Vec::new();
        for port in bits::members(offered).map(|j| &pool.outputs[j]) {
            let price = port.exact_price();
            pieces.push(Piece {
                start: start.clone(),
                earned: earned.clone(),
                price: price.clone(),
            });
            let Some(capacity) = port.capacity else {
                return Some(Self { pieces, most: None });
            };
            let room = capacity.exact() - port.minimum.exact();
            earned += price * &room;
            start += room;
        }
        if pieces.is_empty() {
            pieces.push(Piece {
                start: Rational::ZERO,
                earned,
                price: Rational::ZERO,
            });
        }
        Some(Self {
            pieces,
            most: Some(start),
        })
    }

    fn least(&self) -> &Rational {
        &self.pieces[0].start
    }

    /// The last piece whose start is `passed`, or the first.
    fn position(&self, passed: impl Fn(&Rational) -> bool) -> usize {
        self.pieces
            .partition_point(|piece| passed(&piece.start))
            .saturating_sub(1)
    }
}

/// `inputs`, followed by each output's amount: its minimum, and the rest to the best prices.
fn with_outputs(
    pool: &OnePool,
    offered: &[u64],
    inputs: &[Rational],
    curve: &Curve,
) -> Vec<Rational> {
    let mut spare = sum_of(inputs) - curve.least();
    let mut amounts = inputs.to_vec();
    amounts.resize(inputs.len() + pool.outputs.len(), Rational::ZERO);
    for j in bits::members(offered) {
        let minimum = pool.outputs[j].minimum.exact();
        let room = pool.outputs[j]
            .capacity
            .map(|capacity| capacity.exact() - &minimum);
        let extra = room
            .filter(|room| *room < spare)
            .unwrap_or_else(|| spare.clone());
        spare -= &extra;
        amounts[inputs.len() + j] = minimum + extra;
    }
    amounts
}
