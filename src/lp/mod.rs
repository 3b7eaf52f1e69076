//! Linear programming: the floating-point kernel for LP(J'), and rational counterparts that have
//! the last word.

mod blend;
pub mod exact;
pub mod exact_blend;
pub mod factor;
mod kernel;
pub mod program;
mod revenue;
pub mod rounding;
pub mod route_lp;
mod safe_bound;
pub mod simplex;
mod tableau;

pub use blend::BlendData;
pub use kernel::{Kernel, MANY_INPUTS, SetSolver, Stop};
pub use revenue::{Piece, Revenue, Summed};
pub use tableau::Tableau;

use crate::bits;
use crate::deadline::Deadline;
use crate::model::Network;
use crate::view::OnePool;

#[inline]
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(entry, &added)| *entry += factor * added);
}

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
