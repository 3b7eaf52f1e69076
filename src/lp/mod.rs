//! Linear programming: the floating-point kernel for LP(J'), and rational counterparts that have the last word.

mod blend;
mod certificate;
pub mod exact;
pub mod exact_blend;
pub mod extreme;
mod kernel;
mod revenue;
pub mod sparse;
mod tableau;

pub use blend::BlendData;
pub use kernel::{Kernel, MANY_INPUTS, Stop};
pub use tableau::Tableau;

use crate::model::{Deadline, Network, OnePool, bits};

#[inline]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(entry, &added)| *entry += factor * added);
}

/// For benchmarks and tests: lends `work` a function from i to the kernel's bound on LP(`outputs[i]`), where each
/// set lists positions among the network's outputs.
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
    let (sets, mut kernel, mut tableau) = (
        outputs.iter().map(set).collect::<Vec<_>>(),
        Kernel::new(&data, Deadline::default()),
        Tableau::new(&data),
    );
    Ok(work(&mut |index| {
        kernel.solve_set(&sets[index], &mut tableau)
    }))
}
