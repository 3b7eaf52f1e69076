//! The engine for one pool. LP(J') has m + 1 variables however many outputs J' holds, because they
//! fill in price order. So a dense tableau is small, and an LP takes about a microsecond.

mod blend;
mod port;
mod revenue;
mod safe_bound;
mod simplex;
mod tableau;

use crate::bits;
use crate::deadline::Deadline;
use crate::model::Network;
use crate::view::OnePool;
pub use blend::BlendData;
pub use revenue::{Piece, Revenue, Summed};
pub use simplex::{Kernel, MANY_INPUTS, SetSolver, Stop};
pub use tableau::Tableau;

/// For benchmarks and tests: lends `work` a function from i to the kernel's bound on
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
