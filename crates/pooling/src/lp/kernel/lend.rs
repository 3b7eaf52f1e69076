//! The kernel alone, for benchmarks and tests.

use super::{BlendData, SetSolver};
use crate::bits;
use crate::deadline::Deadline;
use crate::model::Network;
use crate::view::OnePool;

/// Lends `work` a function from i to the kernel's bound on
/// LP(`outputs[i]`), where each set lists positions among the network's outputs.
pub fn with_kernel<T>(
    network: &Network,
    outputs: &[Vec<usize>],
    work: impl FnOnce(&mut dyn FnMut(usize) -> f64) -> T,
) -> Result<T, String> {
    let pool = OnePool::new(network)?;
    let data = BlendData::new(&pool);
    let set = |members: &Vec<usize>| {
        let mut set = bits::full(pool.outputs.len());
        bits::retain(&mut set, |j| members.contains(&pool.outputs[j].node));
        set
    };
    let sets: Vec<Vec<u64>> = outputs.iter().map(set).collect();
    let mut solver = SetSolver::new(&data, Deadline::NEVER);
    Ok(work(&mut |index| solver.solve(&sets[index])))
}
