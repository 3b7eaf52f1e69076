//! Linear programming. Floats only suggest: a bound is proved from their multipliers, and a flow in
//! rationals.
//!
//! Each engine is kept because the next best is several times slower at its job. docs/performance.md has
//! the figures.
//!
//! | Code | Serves | Because |
//! |---|---|---|
//! | `kernel` | LP(J'), for the one-pool methods | a dense tableau of m + 1 rows, which allocates nothing |
//! | `sparse` | `spatial`, and the start of each exact LP | LU factors, and a warm start from any basis |
//! | `exact` | every exact answer | rationals, lifted in machine integers |
//! | `arrangement/dictionary.rs` | cells of high rank | a primal step from the parent cell's blend |
//! | `arrangement/extreme.rs` | cells with many inputs and few qualities | a dual step from the neighbour's basis, which mostly reads no input |

pub mod exact;
pub mod kernel;
pub mod rounding;
pub mod sparse;

#[inline]
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(entry, &added)| *entry += factor * added);
}
