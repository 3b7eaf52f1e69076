//! Small amounts and vast ones, brought near enough for floats to see both.
//!
//! Beside a capacity of 1e20, floats cannot see a minimum flow of 20, and the exact simplex would have all the
//! work. But the best basis is usually the same for any capacity that is large enough.

use crate::lp::sparse::{Program, Range};

const WIDEST_GAP: f64 = 1e4;

/// In a row whose largest entry is near 1, a smaller one than this takes a small amount from a vast one.
const TINY_ENTRY: f64 = 1e-7;

/// A tiny entry grows no further. It is the middle of the widest gap, so the part stays far below the vast amount
/// and far above the small ones. Nearer to 1, floats would end at a vertex that is many exact pivots from the best.
const LARGEST_GROWN_ENTRY: f64 = 1e-2;

/// Wherever the right-hand sides leave a wide gap, those above it are scaled down together.
pub fn close(program: &mut Program) {
    let mut closed = program.row_ranges.clone();
    if !close_in(&mut closed) {
        return;
    }
    let before = most_of_each(program);
    program.row_ranges = closed;
    let shrinkage = |(before, after): (f64, f64)| match before.is_normal() && after.is_normal() {
        true => before / after,
        false => 1.0,
    };
    let both = before.into_iter().zip(most_of_each(program));
    let shrinkages = Vec::from_iter(both.map(shrinkage));
    for row in 0..program.rows.len() {
        keep_tiny_parts(program.rows.get_mut(row), &shrinkages);
    }
}

/// By variable: the most that the rows with only positive entries allow.
pub fn most_of_each(program: &Program) -> Vec<f64> {
    let mut most = vec![f64::INFINITY; program.costs.len()];
    for (row, range) in program.row_ranges.iter().enumerate() {
        let terms = program.rows.get(row);
        if range.high >= 0.0 && terms.iter().all(|(_, entry)| *entry > 0.0) {
            for &(variable, entry) in terms {
                let ceiling = &mut most[variable as usize];
                *ceiling = ceiling.min(range.high / entry);
            }
        }
    }
    most
}

/// Says whether there was a gap.
fn close_in(rows: &mut [Range]) -> bool {
    let mut by_size: Vec<&mut f64> = rows.iter_mut().map(|row| &mut row.high).collect();
    by_size.retain(|side| side.is_normal());
    by_size.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let mut factor = 1.0;
    let mut previous = f64::INFINITY;
    for side in by_size {
        factor *= (WIDEST_GAP * previous / side.abs()).min(1.0);
        previous = side.abs();
        *side *= factor;
    }
    factor < 1.0
}

/// A row such as x ≤ 1e-18·y would shut x out once the vast y has shrunk. So if all the entries of variables that
/// shrank are tiny, they grow by as much, up to [`LARGEST_GROWN_ENTRY`].
fn keep_tiny_parts(terms: &mut [(u32, f64)], shrinkages: &[f64]) {
    let shrinkage = |term: &(u32, f64)| shrinkages[term.0 as usize];
    let has_shrunk = |term: &(u32, f64)| shrinkage(term) > 2.0;
    let of_shrunk = terms.iter().filter(|term| has_shrunk(term));
    if of_shrunk.clone().any(|term| term.1.abs() >= TINY_ENTRY) {
        return;
    }
    let grown = of_shrunk.map(|term| term.1.abs() * shrinkage(term));
    let restraint = (LARGEST_GROWN_ENTRY / grown.fold(0.0, f64::max)).min(1.0);
    for term in terms.iter_mut().filter(|term| has_shrunk(term)) {
        term.1 *= shrinkage(term) * restraint;
    }
}
