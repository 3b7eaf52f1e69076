//! The `arrangement` method: one LP per distinct output set of a cell (Table 2, row 5).

use rayon::prelude::*;

use super::{CellCount, Outcome, family_of_lps};
use crate::arrangement;
use crate::error::Result;
use crate::model::{Deadline, OnePool};

pub fn solve(pool: &OnePool, deadline: Deadline) -> Result<Outcome> {
    let cells = match arrangement::enumerate(pool, deadline) {
        Ok(cells) => cells,
        Err(halt) => return family_of_lps::halted(pool, halt, deadline),
    };
    // The threads find the sets in any order. Sorting makes ties between equal optima fall the same way every time.
    let sets = &cells.output_sets;
    let mut order: Vec<(u64, u32)> = sets.iter().map(|set| set[0]).zip(0..).collect();
    order.par_sort_unstable_by(|a, b| {
        a.0.cmp(&b.0)
            .then_with(|| sets.get(a.1 as usize).cmp(sets.get(b.1 as usize)))
    });
    let output_set = |index: u64, set: &mut [u64]| {
        set.copy_from_slice(sets.get(order[index as usize].1 as usize))
    };
    let (size, counts) = (
        sets.count() as u64,
        Some(CellCount::untimed(pool, Some(&cells))),
    );
    Ok(Outcome {
        counts,
        ..family_of_lps::minimum(pool, size, output_set, deadline)
    })
}
