//! One LP per choice of a slab in each quality (Table 2, row 7): (n + 1)^q of them for distinct
//! upper limits. Every blend lies in some such choice, so its output set is among them. No geometry
//! is needed, and m plays no part.

use super::{Job, Outcome, family_of_lps};
use crate::arrangement::Acceptance;
use crate::bits;
use crate::error::Result;
use crate::view::OnePool;

pub fn solve(pool: &OnePool, job: &Job) -> Result<Outcome> {
    let acceptance = match Acceptance::new(&pool.slabs, job.deadline) {
        Ok(acceptance) => acceptance,
        Err(halt) => return family_of_lps::halted(pool, halt, job.deadline),
    };
    let choices: Vec<u64> = pool
        .slabs
        .cuts
        .iter()
        .map(|cuts| cuts.len() as u64 + 1)
        .collect();
    let all = bits::full(pool.outputs.len());
    let output_set = |mut vector: u64, set: &mut [u64]| {
        set.copy_from_slice(&all);
        for (k, &slabs) in choices.iter().enumerate() {
            let accepting = acceptance.accepting(k, (vector % slabs) as usize);
            set.iter_mut()
                .zip(accepting)
                .for_each(|(word, accepting)| *word &= accepting);
            vector /= slabs;
        }
    };
    Ok(family_of_lps::minimum(
        pool,
        choices.iter().product(),
        output_set,
        job.deadline,
    ))
}
