//! A wall on a pool's blend that runs at any angle to its shares and qualities.
//!
//! # Rounding
//!
//! A wall's weights are rationals, found and checked in rationals. An entry of its row is one
//! weight, rounded once and scaled by a power of two, or that times the end of a range. Those two
//! roundings are within the four that the safe bound of `lp/sparse/program.rs` allows, and the
//! right-hand side is 0.

use super::vast::VAST;
use crate::lp::rounding::power_of_two_below;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, to_f64};
use crate::solve::spatial::formulation::model::Model;

/// The blend's mean excess is at most zero if this is an upper wall, and at least zero if it is a lower one.
#[derive(Clone, Debug, PartialEq)]
pub struct Slant {
    pub mixer: usize,
    /// By source.
    pub excess: Vec<Rational>,
    pub side: Side,
    /// The [`Self::slacks`] over `unit`, each within one rounding. The largest is about 1.
    rounded: Vec<f64>,
    pub unit: f64,
}

impl Slant {
    pub fn new(mixer: usize, excess: Vec<Rational>, side: Side) -> Self {
        let slacks = Vec::from_iter(excess.iter().map(|exact| -side.sign() * to_f64(exact)));
        let largest = slacks.iter().map(|slack| slack.abs()).fold(0.0, f64::max);
        let unit = power_of_two_below(largest.max(f64::MIN_POSITIVE));
        Self {
            mixer,
            excess,
            side,
            rounded: slacks.iter().map(|slack| slack / unit).collect(),
            unit,
        }
    }

    pub fn opposite(&self) -> Self {
        Self::new(self.mixer, self.excess.clone(), self.side.opposite())
    }

    /// By source: how far it is on the good side of the wall.
    pub fn slacks(&self) -> Vec<Rational> {
        match self.side {
            Side::Upper => self.excess.iter().map(|entry| -entry).collect(),
            Side::Lower => self.excess.clone(),
        }
    }

    /// The slack of a blend with these `parts` of its sources, over the unit.
    pub fn slack_of(&self, parts: impl Iterator<Item = f64>) -> f64 {
        let terms = parts.zip(&self.rounded);
        terms.map(|(part, slack)| part * slack).sum()
    }

    /// The terms of a row that is never positive: minus the wall's slack, times the distance of `amount` from one
    /// end of its range. The amount is one of the pool's deliveries, or its total. `None` if that end is vast.
    pub fn times(
        &self,
        model: &Model,
        ranges: &[Range],
        amount: usize,
        is_high: bool,
    ) -> Option<Vec<(usize, f64)>> {
        let end = Some(ranges[amount].end(is_high)).filter(|&bound| bound < VAST)?;
        let sign = if is_high { 1.0 } else { -1.0 };
        let mixer = &model.mixers[self.mixer];
        let column = model.column(mixer.pool, amount);
        let mut terms = Vec::with_capacity(2 * column.len());
        for ((carrier, &share), slack) in column.into_iter().zip(&mixer.shares).zip(&self.rounded) {
            terms.push((carrier, sign * slack));
            terms.push((share, -sign * slack * end));
        }
        Some(terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Excesses of 3·2⁻⁴⁰ and −2⁻⁴⁰ cancel in a blend of one part to three.
    #[test]
    fn floats_see_a_wall_whose_excesses_are_all_tiny() {
        let excess =
            [3, -1].map(|numerator| Rational::from(numerator) / Rational::from(1u64 << 40));
        let upper = Slant::new(0, excess.to_vec(), Side::Upper);
        let slacks = |parts: [f64; 2]| {
            [&upper, &upper.opposite()].map(|slant| slant.slack_of(parts.into_iter()))
        };
        assert_eq!(slacks([0.25, 0.75]), [0.0, 0.0]);
        assert_eq!(slacks([0.0, 1.0]), [0.5, -0.5]);
        assert_eq!(
            upper.slacks(),
            upper
                .opposite()
                .slacks()
                .iter()
                .map(|slack| -slack)
                .collect::<Vec<_>>()
        );
    }
}
