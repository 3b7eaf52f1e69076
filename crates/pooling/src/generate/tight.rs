//! Limits so near the simplex's centre that every vertex of the arrangement lies inside the
//! simplex. With limits in general position, the cells then number exactly Lemma 3's bound.

use std::collections::HashSet;

use super::Shape;
use super::draw::Draw;
use crate::model::Network;

/// Inputs have 3 decimals and limits 12, so that a limit keeps within 15 digits.
const REFINEMENT: i64 = 1_000_000_000;

/// The least and greatest distance of a limit from the centre, in the inputs' units.
const RADII: (f64, f64) = (0.002, 100.0);

/// Past this many multiplications, the radius is not derived and the least is used.
const AFFORDABLE: f64 = 2e8;

pub fn network(shape: Shape, draw: &mut Draw) -> Network {
    let (inputs, radius) = loop {
        let inputs = draw.table(shape.m, shape.q, 99_999);
        let radius = safe_radius(&inputs, shape.q);
        if radius >= RADII.0 {
            break (inputs, (radius.min(RADII.1) * REFINEMENT as f64) as i64);
        }
    };
    let inputs: Vec<Vec<i64>> = inputs
        .iter()
        .map(|row| row.iter().map(|value| value * REFINEMENT).collect())
        .collect();
    let mut limits = vec![Vec::with_capacity(shape.q); shape.n];
    for k in 0..shape.q {
        let centre = inputs.iter().map(|row| row[k]).sum::<i64>() / shape.m as i64;
        let mut taken = HashSet::new();
        while taken.len() < shape.n {
            let limit = centre + draw.between(-radius, radius);
            if taken.insert(limit) {
                limits[taken.len() - 1].push((0, limit));
            }
        }
    }
    draw.network(shape, -12, &inputs, limits)
}

/// A distance by which any s = min(m − 1, q) qualities can leave the centre's while the blend stays
/// in the simplex.
fn safe_radius(inputs: &[Vec<i64>], q: usize) -> f64 {
    let m = inputs.len();
    let s = q.min(inputs.len() - 1);
    let subsets = (0..s).fold(1.0, |count, i| count * (q - i) as f64 / (i + 1) as f64);
    if subsets * (s * s * s) as f64 > AFFORDABLE {
        return RADII.0;
    }
    let mut chosen: Vec<usize> = (0..s).collect();
    let mut worst = 0.0f64;
    loop {
        let differences = |&k: &usize| {
            (0..s)
                .map(|i| (inputs[i][k] - inputs[m - 1][k]) as f64)
                .collect()
        };
        worst = worst.max(inverse_size(chosen.iter().map(differences).collect()));
        let Some(place) = (0..s).rev().find(|&place| chosen[place] < q - s + place) else {
            break;
        };
        let start = chosen[place] + 1;
        chosen[place..]
            .iter_mut()
            .zip(start..)
            .for_each(|(k, next)| *k = next);
    }
    // Among very many subsets one is always nearly singular, so drawing again would never end.
    let radius = 0.9 / (m as f64 * worst);
    if subsets * (m * m) as f64 > 2e5 {
        radius.max(RADII.0)
    } else {
        radius
    }
}

/// The sum of the inverse's absolute entries, which bounds how far any input's share moves.
/// Infinite if singular.
fn inverse_size(mut rows: Vec<Vec<f64>>) -> f64 {
    let s = rows.len();
    rows.iter_mut()
        .enumerate()
        .for_each(|(r, row)| row.extend((0..s).map(|c| f64::from(u8::from(c == r)))));
    for column in 0..s {
        let best = (column..s).fold(column, |best, r| {
            if rows[r][column].abs() > rows[best][column].abs() {
                r
            } else {
                best
            }
        });
        rows.swap(column, best);
        if rows[column][column] == 0.0 {
            return f64::INFINITY;
        }
        let pivot: Vec<f64> = rows[column]
            .iter()
            .map(|entry| entry / rows[column][column])
            .collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, by)| *entry -= factor * by);
        }
        rows[column] = pivot;
    }
    rows.iter()
        .flat_map(|row| &row[s..])
        .map(|entry| entry.abs())
        .sum()
}
