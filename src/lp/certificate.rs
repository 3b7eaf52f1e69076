//! Lower bounds that hold whatever rounding did to the tableau.
//!
//! Any non-negative combination of valid rows is valid. The kernel only suggests the multipliers; here the
//! combination is formed again from the instance's data, with a bound on its rounding error (the idea of Neumaier
//! and Shcherbina). Bad multipliers give a weak bound, never a wrong one.

use super::BlendData;
use super::tableau::Row;

/// A lower bound on the cost of any flow of at most `most` that satisfies `rows`, in units of `data.money`.
/// Infinity proves that there is no such flow. `scratch` holds m + q numbers.
pub fn bound(
    data: &BlendData,
    rows: impl Iterator<Item = (f64, Row)>,
    most: f64,
    scratch: &mut [f64],
) -> f64 {
    let (m, q) = (data.m, data.q);
    scratch.fill(0.0);
    // The combination reads: Σ scratch·(flows, quality totals) + per_total·T + weight·revenue ≤ rhs.
    let (mut per_total, mut weight, mut rhs) = (0.0, 0.0, 0.0);
    let (mut shared_size, mut rhs_size) = (0.0, 0.0);
    for (multiplier, row) in rows.filter(|&(multiplier, _)| multiplier > 0.0) {
        if row.index < m + q {
            scratch[row.index] += multiplier * row.sign;
        } else if row.index == m + q {
            per_total += multiplier * row.sign;
        } else {
            weight += multiplier;
        }
        let entry_size = if (m..m + q).contains(&row.index) {
            data.magnitudes[row.index - m]
        } else {
            1.0
        };
        per_total += multiplier * row.slope;
        shared_size += multiplier * (entry_size + row.slope.abs());
        rhs += multiplier * row.rhs;
        rhs_size += multiplier * row.rhs.abs();
    }

    // At most m + 2 rows are summed, and zero terms add no error.
    let rounding = (m + 8) as f64 * f64::EPSILON;
    let (per_flow, per_quality) = scratch.split_at(m);
    let (mut total, mut steepest, mut shortfall) = (-rhs - rounding * rhs_size, 0.0f64, 0.0);
    for (i, input) in data.inputs.iter().enumerate() {
        let blended: f64 = per_quality
            .iter()
            .zip(&data.qualities[i * q..][..q])
            .map(|(a, b)| a * b)
            .sum();
        let reduced = weight * input.price + per_flow[i] + per_total + blended;
        let deficit = rounding * (shared_size + weight * input.price.abs()) - reduced;
        if deficit.is_nan() {
            return f64::NEG_INFINITY;
        } else if deficit > 0.0 {
            steepest = steepest.max(deficit);
            shortfall += deficit * input.capacity;
        }
    }
    if steepest > 0.0 {
        total -= shortfall.min(steepest * most) * (1.0 + rounding);
    }
    match total / weight {
        bound if bound.is_finite() => bound - rounding * bound.abs(),
        _ if total > 0.0 && weight == 0.0 => f64::INFINITY,
        _ => f64::NEG_INFINITY,
    }
}
