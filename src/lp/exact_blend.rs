//! LP(J') in rationals: the kernel's exact counterpart, and the source of every one-pool flow that is returned.

use super::exact::{self, Exact, Row};
use crate::model::{Deadline, Flow, Number, OnePool, Rational, Side, Slabs, TimedOut, bits};

/// Amounts in the order of the one-pool view's inputs and outputs.
#[derive(Clone, Debug, PartialEq)]
pub struct Blend {
    pub cost: Rational,
    pub inputs: Vec<Rational>,
    pub outputs: Vec<(usize, Rational)>,
}

impl Blend {
    pub fn flow(&self, pool: &OnePool) -> Flow {
        let mut flow = Flow::zero(pool.network);
        pool.inputs
            .iter()
            .zip(&self.inputs)
            .for_each(|(port, amount)| flow.feeds[port.arc] = amount.clone());
        self.outputs
            .iter()
            .for_each(|(j, amount)| flow.deliveries[pool.outputs[*j].arc] = amount.clone());
        flow
    }

    /// Whether the blend lies on the permitted side of `face` trimmed to `depth`.
    pub fn satisfies(&self, pool: &OnePool, face: usize, depth: u32) -> bool {
        depth == 0 || exact::dot(&wall(pool, face, depth).terms, &self.inputs) <= Rational::ZERO
    }
}

/// The best flow to `offered` outputs whose blend lies in the closed box `region`. `guess` estimates its input flows.
pub fn solve(
    pool: &OnePool,
    region: &[u32],
    offered: &[u64],
    guess: &[f64],
    deadline: Deadline,
) -> Result<Exact<Blend>, TimedOut> {
    let m = pool.inputs.len();
    let demanded = pool
        .outputs
        .iter()
        .enumerate()
        .filter(|(_, port)| !port.minimum.is_zero());
    if demanded.clone().any(|(j, _)| !bits::contains(offered, j)) {
        return Ok(Exact::Infeasible);
    }
    let on_total = |factor: Rational| exact::terms((0..m).map(|i| (i, factor.clone())));
    let mut rows: Vec<Row> = (0..region.len())
        .filter(|&f| region[f] > 0)
        .map(|f| wall(pool, f, region[f]))
        .collect();
    for (i, port) in pool.inputs.iter().enumerate() {
        rows.extend(port.capacity.map(|capacity| Row {
            terms: vec![(i, Rational::ONE)],
            rhs: capacity.exact(),
        }));
        if !port.minimum.is_zero() {
            rows.push(Row {
                terms: vec![(i, -Rational::ONE)],
                rhs: -port.minimum.exact(),
            });
        }
        if port.share < Number::ONE {
            let entries = (0..m).map(|other| {
                (
                    other,
                    Rational::from(u8::from(other == i)) - port.share.exact(),
                )
            });
            rows.push(Row {
                terms: exact::terms(entries),
                rhs: Rational::ZERO,
            });
        }
    }

    let least = demanded
        .clone()
        .fold(Rational::ZERO, |sum, (_, port)| sum + port.minimum.exact());
    let base = demanded.fold(Rational::ZERO, |sum, (_, port)| {
        sum + port.minimum.exact() * port.exact_price()
    });
    let curve = Curve::new(pool, offered, &least, base);
    rows.push(Row {
        terms: on_total(-Rational::ONE),
        rhs: -&least,
    });
    for most in [curve.most.clone(), pool.capacity.map(Number::exact)]
        .into_iter()
        .flatten()
    {
        rows.push(Row {
            terms: on_total(Rational::ONE),
            rhs: most,
        });
    }

    // Variable m is the revenue above the lowest price, which is never negative.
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
        let mut terms = on_total(&floor - &piece.price);
        terms.push((m, Rational::ONE));
        Row {
            terms,
            rhs: &piece.earned - &piece.price * &piece.start,
        }
    };

    // Only the pieces near the optimum matter, so they are added as the total flow lands on them.
    let total: f64 = guess.iter().sum();
    let near = |factor: f64| curve.position(|start| start.to_f64_fast() < total * factor);
    let mut used: Vec<usize> = (near(1.0 - 1e-9)..=near(1.0 + 1e-9)).collect();
    let first = &curve.pieces[used[0]];
    let revenue = first.earned.to_f64_fast()
        + first.price.to_f64_fast() * (total - first.start.to_f64_fast());
    let guess: Vec<f64> = guess
        .iter()
        .copied()
        .chain([revenue - floor.to_f64_fast() * total])
        .collect();
    loop {
        let all = rows
            .iter()
            .cloned()
            .chain(used.iter().map(|&piece| piece_row(&curve.pieces[piece])))
            .collect();
        let last = curve.pieces.len() - 1;
        let needed = match exact::minimise(&cost, all, &guess, deadline)? {
            Exact::Infeasible => return Ok(Exact::Infeasible),
            Exact::Unbounded if used.contains(&last) => return Ok(Exact::Unbounded),
            Exact::Unbounded => last,
            Exact::Optimal(mut point) => {
                let value = cost
                    .iter()
                    .zip(&point)
                    .fold(Rational::ZERO, |sum, (cost, amount)| sum + cost * amount);
                point.truncate(m);
                let total = point
                    .iter()
                    .fold(Rational::ZERO, |sum, amount| sum + amount);
                let piece = curve.position(|start| *start < total);
                if used.contains(&piece) {
                    let outputs = fill(pool, offered, total - least);
                    return Ok(Exact::Optimal(Blend {
                        cost: value,
                        inputs: point,
                        outputs,
                    }));
                }
                piece
            }
        };
        used.push(needed);
    }
}

fn wall(pool: &OnePool, face: usize, depth: u32) -> Row {
    let level = pool.slabs.level(face, depth).exact();
    let excess = |value: Number| {
        if Slabs::side(face) == Side::Upper {
            value.exact() - &level
        } else {
            &level - value.exact()
        }
    };
    Row {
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

struct Curve {
    pieces: Vec<Piece>,
    most: Option<Rational>,
}

impl Curve {
    fn new(pool: &OnePool, offered: &[u64], least: &Rational, mut earned: Rational) -> Self {
        let (mut pieces, mut start) = (Vec::new(), least.clone());
        for port in bits::members(offered).map(|j| &pool.outputs[j]) {
            let price = port.exact_price();
            pieces.push(Piece {
                start: start.clone(),
                earned: earned.clone(),
                price: price.clone(),
            });
            let Some(capacity) = port.capacity else {
                return Self { pieces, most: None };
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
        Self {
            pieces,
            most: Some(start),
        }
    }

    /// The last piece whose start is `passed`, or the first.
    fn position(&self, passed: impl Fn(&Rational) -> bool) -> usize {
        self.pieces
            .partition_point(|piece| passed(&piece.start))
            .saturating_sub(1)
    }
}

/// Gives each output its minimum, and `spare` to the best prices.
fn fill(pool: &OnePool, offered: &[u64], mut spare: Rational) -> Vec<(usize, Rational)> {
    exact::terms(bits::members(offered).map(|j| {
        let (minimum, capacity) = (pool.outputs[j].minimum.exact(), pool.outputs[j].capacity);
        let extra = capacity
            .map(|c| c.exact() - &minimum)
            .filter(|room| *room < spare)
            .unwrap_or_else(|| spare.clone());
        spare -= &extra;
        (j, minimum + extra)
    }))
}
