//! The kinds of growth, and the forms in which each is fitted.

use Parameter::*;

/// The numbers that define a [`Curve`](super::curve::Curve), whose comment has the formula.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Level,
    Degree,
    /// A degree below zero, as in Catalan's 4ⁿ/n^1.5.
    Divisor,
    /// The logarithm of the base.
    Rate,
    /// The γ of exp(k·x^γ).
    Power,
    /// The k of x^(k·log x).
    Bend,
    /// The k of x^(k·x).
    Factorial,
    Shift,
    /// The s of xᵈ + s·xᵈ⁻¹.
    NextTerm,
    MinorLevel,
    MinorDegree,
    MinorRate,
    /// The logarithm of the factor by which a cache that fills up slows the larger sizes.
    StepHeight,
    /// The logarithm of the size at which it does.
    StepPlace,
    StepSharpness,
}

pub const PARAMETERS: usize = StepSharpness as usize + 1;

/// The parameters that a fit may move.
pub type Form = &'static [Parameter];

/// The length of the longest form.
pub const MOST_FREE: usize = 7;

/// How far below the leading degree a polynomial's second term may be. With no limit, two terms can
/// follow an exponential over any range that is practical to measure.
const WIDEST_GAP: f64 = 3.0;

/// Main memory is about this many times as slow as a cache, for a program that does other work too.
const TALLEST_STEP: f64 = 20.0;

/// Counting sequences have small negative degrees, such as −1 for the partition numbers. Larger
/// ones would only let the laws imitate each other.
const LEAST_DEGREE: f64 = -2.0;

/// As a share of the smallest size.
pub const LEAST_SHIFT: f64 = -0.75;

/// A kind of growth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// a·xᵈ, with a shift, a second term of lower degree, or a fixed cost and perhaps a term in xᵈ⁻¹.
    Polynomial,
    /// Any two powers, however far apart. It counts as a disturbed polynomial.
    TwoPowers,
    /// c + a·x^(d + k·log x) with k ≥ 0: the slowest growth beyond every polynomial that is tried.
    Between,
    /// The same, or c + a·xᵈ·exp(k·x^γ) with γ < 1.
    Subexponential,
    /// c + a·xᵈ·bˣ with d ≥ 0 and log b ≥ `least_rate`.
    Exponential { least_rate: f64 },
    /// c + a·xᵈ·bˣ·x^(k·x), or c + a·xᵈ·exp(k·x^γ) with γ > 1.
    Superexponential,
}

impl Law {
    pub const EXPONENTIAL: Self = Self::Exponential { least_rate: 0.0 };

    /// The plain form, and then those that allow for a bend at small sizes.
    pub fn forms(self) -> &'static [Form] {
        match self {
            Self::Polynomial => &[
                &[Level, Degree],
                &[Level, Degree, Shift],
                &[Level, Degree, MinorLevel],
                &[Level, Degree, MinorLevel, MinorDegree],
                // A second term of any degree beside a fixed cost would follow x^(log x) too.
                &[Level, Degree, NextTerm, MinorLevel],
            ],
            Self::TwoPowers => &[&[Level, Degree, MinorLevel, MinorDegree]],
            Self::Between => &[&[Level, Degree, Bend], &[Level, Degree, Bend, MinorLevel]],
            Self::Subexponential => &[
                &[Level, Rate, Power],
                &[Level, Degree, Bend],
                &[Level, Rate, Power, Degree],
                &[Level, Rate, Power, MinorLevel],
                &[Level, Degree, Bend, MinorLevel],
                &[Level, Rate, Power, Degree, MinorLevel],
            ],
            Self::Exponential { .. } => &[
                &[Level, Rate],
                &[Level, Rate, Degree],
                &[Level, Rate, MinorLevel],
                &[Level, Rate, Degree, MinorLevel],
            ],
            Self::Superexponential => &[
                &[Level, Rate, Power],
                &[Level, Rate, Factorial],
                &[Level, Rate, Power, Degree],
                &[Level, Rate, Factorial, Degree],
                &[Level, Rate, Power, MinorLevel],
                &[Level, Rate, Factorial, MinorLevel],
                &[Level, Rate, Power, Degree, MinorLevel],
            ],
        }
    }

    /// Forms that bend at large sizes, and still belong to the law: a step where a cache fills up,
    /// or a sum whose leading term takes over late.
    #[rustfmt::skip]
    pub fn disturbed_forms(self) -> &'static [Form] {
        match self {
            Self::Polynomial => &[
                &[Level, Degree, StepHeight, StepPlace, StepSharpness],
                &[Level, Degree, MinorLevel, StepHeight, StepPlace, StepSharpness],
            ],
            Self::Exponential { .. } => &[
                &[Level, Rate, Divisor],
                &[Level, Rate, Divisor, Shift],
                &[Level, Rate, Divisor, MinorLevel],
                &[Level, Rate, MinorLevel, MinorDegree],
                &[Level, Rate, MinorLevel, MinorRate],
                &[Level, Rate, Degree, MinorLevel, MinorDegree],
                &[Level, Rate, StepHeight, StepPlace, StepSharpness],
                &[Level, Rate, Degree, StepHeight, StepPlace, StepSharpness],
                &[Level, Rate, MinorLevel, StepHeight, StepPlace, StepSharpness],
            ],
            _ => &[],
        }
    }

    /// The values that `parameter` may take in a curve of leading degree `degree`, fitted from
    /// `smallest_size` on.
    pub fn limits(self, parameter: Parameter, degree: f64, smallest_size: f64) -> (f64, f64) {
        const NONE: f64 = f64::INFINITY;
        match (parameter, self) {
            (Rate, Self::Exponential { least_rate }) => (least_rate, NONE),
            (Rate, Self::Subexponential) => (0.0, NONE),
            (Degree, Self::Exponential { .. }) => (0.0, NONE),
            (Degree, Self::Subexponential | Self::Superexponential) => (LEAST_DEGREE, NONE),
            (Divisor, _) => (0.0, -LEAST_DEGREE),
            // Nearer to 1, the power cannot be told from a factor xᵈ.
            (Power, Self::Subexponential) => (0.1, 0.85),
            (Power, _) => (1.1, 12.0),
            (Bend | Factorial | MinorRate | NextTerm, _) => (0.0, NONE),
            // A larger shift would let a power law mimic an exponential.
            (Shift, _) => (LEAST_SHIFT * smallest_size, smallest_size),
            (MinorDegree, Self::Polynomial) => {
                ((degree - WIDEST_GAP).max(0.0), (degree - 1.0).max(0.0))
            }
            (MinorDegree, _) => (0.0, NONE),
            (StepHeight, _) => (0.0, TALLEST_STEP.ln()),
            // From a step that is spread over a tenfold range of sizes, to a jump.
            (StepSharpness, _) => (2.0, 200.0),
            _ => (-NONE, NONE),
        }
    }
}
