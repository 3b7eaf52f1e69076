//! The arithmetic of the factors: in floats, or modulo a prime.

pub trait Field {
    type Value: Copy + Default + PartialEq;

    fn one(&self) -> Self::Value;
    fn sum(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn product(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `from − a·b`.
    fn less_product(&self, from: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `None` if `value` is no use as a pivot.
    fn inverse(&self, value: Self::Value) -> Option<Self::Value>;
    /// How good a pivot `value` is.
    fn magnitude(&self, value: Self::Value) -> f64;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Floats;

impl Field for Floats {
    type Value = f64;

    fn one(&self) -> f64 {
        1.0
    }

    fn sum(&self, a: f64, b: f64) -> f64 {
        a + b
    }

    fn product(&self, a: f64, b: f64) -> f64 {
        a * b
    }

    fn less_product(&self, from: f64, a: f64, b: f64) -> f64 {
        from - a * b
    }

    fn inverse(&self, value: f64) -> Option<f64> {
        (value.abs() > 1e-11).then(|| 1.0 / value)
    }

    fn magnitude(&self, value: f64) -> f64 {
        value.abs()
    }
}
