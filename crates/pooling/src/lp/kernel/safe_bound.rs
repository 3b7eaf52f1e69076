//! The kernel's lower bounds, which hold whatever rounding did to the tableau.
//!
//! Any non-negative combination of valid rows is valid. The kernel only suggests the multipliers;
//! here the combination is formed again from the instance's data, with a bound on its rounding
//! error (the idea of Neumaier and Shcherbina). Bad multipliers give a weak bound, never a wrong
//! one.
//!
//! # Rounding
//!
//! This is the bound of `lp/sparse/program.rs` for LP(J'), whose variables are the m input flows,
//! their total T and the revenue. A basis has at most m + 2 rows, so a flow's reduced cost is a sum
//! of at most m + 2 products and two further additions. Its data are converted once and scaled.
//! That is fewer than 2(m + 8) roundings, and the allowance is ε = γ(m + 8) times the terms' sizes,
//! in which a quality counts with its largest value.
//!
//! A reduced cost that may be negative, by at most δᵢ, costs the smaller of Σ δᵢ·capacityᵢ and max
//! δᵢ·T. That sum has m non-negative terms, and is raised by 1 + ε. The right-hand side loses ε
//! times its size, and so does the last division.
//!
//! The most that T can be is a sum of m capacities, raised by `up(·, m)`. The least is a sum of
//! minimum flows, lowered likewise.
//!
//! γ is `lp::rounding::of_steps`.

use super::BlendData;
use super::tableau::Facet;
use crate::lp::{add_multiple, rounding};

#[derive(Debug)]
pub struct Scratch {
    /// By input: its flow's coefficient in the combination.
    per_flow: Vec<f64>,
}

impl Scratch {
    pub fn new(data: &BlendData) -> Self {
        Self {
            per_flow: vec![0.0; data.m],
        }
    }
}

/// A lower bound on the cost of any flow of at most `most` that satisfies `rows`, in scaled prices.
/// Infinity proves that there is no such flow.
pub fn bound(
    data: &BlendData,
    rows: impl Iterator<Item = (f64, Facet)>,
    most: f64,
    scratch: &mut Scratch,
) -> f64 {
    let total_index = data.m + data.q;
    // The combination reads: per_flow·flows + per_total·T + weight·revenue ≤ rhs.
    let per_flow = &mut scratch.per_flow;
    per_flow.fill(0.0);
    let mut per_total = 0.0;
    let mut weight = 0.0;
    let mut rhs = 0.0;
    // The sizes of the terms in any one flow's coefficient, and in the right-hand side.
    let mut entry_size = 0.0;
    let mut rhs_size = 0.0;
    for (multiplier, row) in rows.filter(|&(multiplier, _)| multiplier > 0.0) {
        let mut quality_size = 1.0;
        if row.index < data.m {
            per_flow[row.index] += multiplier * row.sign;
        } else if row.index < total_index {
            let k = row.index - data.m;
            add_multiple(per_flow, multiplier * row.sign, data.quality(k));
            quality_size = data.magnitudes[k];
        } else if row.index == total_index {
            per_total += multiplier * row.sign;
        } else {
            weight += multiplier;
        }
        per_total += multiplier * row.slope;
        entry_size += multiplier * (quality_size + row.slope.abs());
        rhs += multiplier * row.rhs;
        rhs_size += multiplier * row.rhs.abs();
    }

    // At most m + 2 rows are summed, and zero terms add no error.
    let error = rounding::of_steps(data.m + 8);
    // Flows whose reduced cost may be negative lower the bound: by their capacities, or by the
    // total.
    let mut steepest = 0.0f64;
    let mut shortfall = 0.0;
    for (input, charge) in data.inputs.iter().zip(per_flow) {
        let reduced = weight * input.price + *charge + per_total;
        let deficit = error * (entry_size + weight * input.price.abs()) - reduced;
        if deficit.is_nan() {
            return f64::NEG_INFINITY;
        } else if deficit > 0.0 {
            steepest = steepest.max(deficit);
            shortfall += deficit * input.capacity;
        }
    }
    let mut total = -rhs - error * rhs_size;
    if steepest > 0.0 {
        total -= shortfall.min(steepest * most) * (1.0 + error);
    }
    match total / weight {
        bound if bound.is_finite() => bound - error * bound.abs(),
        _ if total > 0.0 && weight == 0.0 => f64::INFINITY,
        _ => f64::NEG_INFINITY,
    }
}

/// The multipliers of the rows that limit the blend: by face, then 2q + i for input i's share.
/// Those of the other rows follow from them.
pub struct Witness {
    /// Whether they show a contradiction, rather than bound the cost.
    pub is_ray: bool,
    pub multipliers: Vec<(usize, f64)>,
}

pub fn witness(data: &BlendData, rows: impl Iterator<Item = (f64, Facet)>) -> Witness {
    let total_index = data.m + data.q;
    let mut weight = 0.0;
    let mut multipliers = Vec::new();
    for (multiplier, row) in rows.filter(|&(multiplier, _)| multiplier > 0.0) {
        if row.index > total_index {
            weight += multiplier;
        } else if row.index < data.m && row.slope != 0.0 {
            multipliers.push((2 * data.q + row.index, multiplier));
        } else if (data.m..total_index).contains(&row.index) && row.slope > -1.0 {
            // A wall that was clamped to 1 holds for every blend, and its multiplier only does
            // harm.
            let k = row.index - data.m;
            multipliers.push((
                2 * k + usize::from(row.sign > 0.0),
                multiplier / data.spans[k],
            ));
        }
    }
    if weight > 0.0 {
        multipliers
            .iter_mut()
            .for_each(|(_, value)| *value *= data.price_unit / weight);
    }
    Witness {
        is_ray: weight == 0.0,
        multipliers,
    }
}
