//! LP(J') for every one of the 2ⁿ subsets, with no pruning (Table 2, row 6).

use super::{Job, Outcome, family_of_lps};
use crate::error::Result;
use crate::view::OnePool;

pub fn solve(pool: &OnePool, job: &Job) -> Result<Outcome> {
    Ok(family_of_lps::minimum(
        pool,
        1 << pool.outputs.len(),
        |subset, set| set[0] = subset,
        job.deadline,
    ))
}
