//! Upper bounds on the number of cells, from the paper's Lemma 3. They pass 64 bits early.

use dashu_int::UBig;

use crate::model::Side;
use crate::view::OnePool;

/// Lemma 3: Σ_{i<m} C(q,i)·nⁱ, with 2n for n if any lower limit is present.
pub fn lemma_3(pool: &OnePool) -> UBig {
    let (m, n, q) = pool.shape();
    let two_sided = pool
        .slabs
        .cuts
        .iter()
        .flatten()
        .any(|(_, side)| *side == Side::Lower);
    symmetric_sum(m, &vec![if two_sided { 2 * n } else { n }; q])
}

/// Lemma 3 with each quality's own number of distinct limits.
pub fn sharper(pool: &OnePool) -> UBig {
    symmetric_sum(
        pool.inputs.len(),
        &pool.slabs.cuts.iter().map(Vec::len).collect::<Vec<_>>(),
    )
}

/// The number of ways to choose one slab per quality.
pub fn threshold_vectors(pool: &OnePool) -> UBig {
    pool.slabs
        .cuts
        .iter()
        .fold(UBig::ONE, |product, cuts| product * (cuts.len() + 1))
}

/// The sum of the elementary symmetric polynomials of `sizes` of degree below `m`.
fn symmetric_sum(m: usize, sizes: &[usize]) -> UBig {
    let mut by_degree = vec![UBig::ZERO; m.min(sizes.len() + 1)];
    by_degree[0] = UBig::ONE;
    for &size in sizes {
        for degree in (1..by_degree.len()).rev() {
            let added = &by_degree[degree - 1] * size;
            by_degree[degree] += added;
        }
    }
    by_degree.into_iter().sum()
}
