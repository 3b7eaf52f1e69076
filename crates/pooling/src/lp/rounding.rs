//! The one source of rounding allowances. Each module that uses one derives it at its top.
//!
//! Whatever a method discards, it discards by a bound with such an allowance, or in rationals.
//!
//! One operation has a relative error of at most u = 2⁻⁵³. Every allowance is a multiple of
//! γ(k) = 2ku, or `of_steps(k)`. A sum in which each term passes through at most k roundings is
//! off by at most ku/(1 − ku) times the sum of the terms' sizes. γ(k) is about twice that. The
//! spare half covers the higher orders, and the rounding of the sizes and of the allowance itself.
//! Reading a decimal counts as a rounding, and scaling by a power of two as none. The model assumes
//! that no product underflows, which is why numbers are limited to exponents of ±100. Overflow and
//! NaN give the bound −∞.
//!
//! `up(v, k)` and `down(v, k)` are v·(1 ± γ(k + 1)), for v ≥ 0. The extra step pays for that
//! product.
//!
//! Unit tests beside the code compare the bounds with rationals, with no slack. To see them bite,
//! set `STEP` to 0 and run `cargo test -p poolbench-pooling --lib`.

/// Twice the relative error of one floating-point operation.
const STEP: f64 = f64::EPSILON;

/// A bound on the relative error of `steps` roundings in a row. It is twice the first-order error,
/// which covers the higher orders and the rounding of the allowance itself.
pub const fn of_steps(steps: usize) -> f64 {
    steps as f64 * STEP
}

/// Above every non-negative number that `steps` roundings could have turned into `value`.
pub fn up(value: f64, steps: usize) -> f64 {
    value * (1.0 + of_steps(steps + 1))
}

/// Below every such number.
pub fn down(value: f64, steps: usize) -> f64 {
    value * (1.0 - of_steps(steps + 1))
}

/// The largest power of two that is at most the positive `value`. Scaling by it rounds nothing.
pub fn power_of_two_below(value: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    f64::from_bits(value.to_bits() >> FRACTION_BITS << FRACTION_BITS)
}

/// A power of two near the median size of the `values` that are finite and not zero; 1 if none is.
pub fn typical_size(values: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = values
        .map(f64::abs)
        .filter(|size| size.is_normal())
        .collect();
    if sizes.is_empty() {
        return 1.0;
    }
    let middle = sizes.len() / 2;
    power_of_two_below(*sizes.select_nth_unstable_by(middle, f64::total_cmp).1)
}
