//! Why a box's LP in rationals ended as it did, in the model's terms.

use crate::model::{Rational, Side, Subject};
use crate::solve::spatial::choices::Choice;

/// One end of a variable's range.
pub type End = (usize, Side);

/// A wall on a pool's blend.
#[derive(Clone, Copy)]
pub enum Face {
    /// The end of a factor's range.
    End(End),
    /// The box's slanted wall with this number.
    Slant(usize),
}

/// Why a row of the LP holds.
#[derive(Clone, Copy)]
pub enum Reason {
    /// A rule of the network.
    Rule(Subject, Side),
    /// The end of an arc's range.
    Flow(End),
    /// This pool's shares sum to 1.
    Whole(usize, Side),
    Blend(Face),
    /// That, times an arc.
    TimesArc(Face, usize),
    /// That, times the end of an amount's range.
    Product(Face, End),
    /// A limit that the box meets, times an arc.
    Met(Choice, usize),
}

/// The multipliers of the bound or the contradiction. There are none unless the solve is to be provable.
pub type Evidence = Vec<(Reason, Rational)>;
