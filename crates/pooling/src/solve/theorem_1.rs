//! The `arrangement` method: one LP per distinct output set of a cell (Table 2, row 5).

use super::{CellCount, Job, Outcome, family_of_lps};
use crate::arrangement::Arrangement;
use crate::error::Result;
use crate::view::OnePool;

pub fn solve(pool: &OnePool, job: &Job) -> Result<Outcome> {
    let arrangement = match Arrangement::new(pool, job.deadline) {
        Ok(arrangement) => arrangement,
        Err(halt) => return family_of_lps::halted(pool, halt, job.deadline),
    };
    let size = arrangement.output_sets() as u64;
    let outcome = family_of_lps::minimum(pool, size, arrangement.sorted_sets(), job.deadline);
    Ok(Outcome {
        counts: Some(CellCount::untimed(pool, Some(&arrangement))),
        ..outcome
    })
}
