//! Linear programming. Floats only suggest: a bound is proved from their multipliers, and a flow in
//! rationals. docs/architecture.md, "Which simplex serves what", says why there are three engines.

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
