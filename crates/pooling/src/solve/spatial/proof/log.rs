//! The records of one subtree, in the order of its exploration.

use std::fmt::Write;

use crate::model::Rational;

/// Takes the top two boxes in the other order.
const SWAP: &str = "defer a\ndefer b\nresume a\nresume b\n";

/// The `WALL=Y` fields of a record, each after a space.
#[derive(Default)]
pub struct Terms(String);

impl Terms {
    /// In the fewest digits that identify the float.
    pub fn add(&mut self, wall: &str, multiplier: f64) {
        write!(self.0, " {wall}={multiplier:e}").ok();
    }

    pub fn add_exactly(&mut self, wall: &str, multiplier: &Rational) {
        if !multiplier.is_zero() {
            write!(self.0, " {wall}={multiplier}").ok();
        }
    }
}

#[derive(Default)]
pub struct Log {
    text: String,
    /// The best evidence on the box at hand, and whether it is a contradiction. It is held back,
    /// because it makes a leaf if the box is closed next.
    evidence: Option<(Terms, bool)>,
}

impl Log {
    pub fn bound(&mut self, terms: Terms) {
        self.evidence = Some((terms, false));
    }

    /// The box must be closed next.
    pub fn contradiction(&mut self, terms: Terms) {
        self.evidence = Some((terms, true));
    }

    /// The child that is within the wall comes first, or else the one beyond it.
    pub fn split(&mut self, wall: &str, level: &Rational, within_first: bool) {
        self.append(&format!("split {wall} {level}\n"));
        self.append(if within_first { "" } else { SWAP });
    }

    pub fn narrow(&mut self, wall: &str, level: &Rational, terms: &Terms) {
        self.append(&format!("narrow {wall} {level}{}\n", terms.0));
    }

    pub fn shut(&mut self, arc: &str, terms: &Terms) {
        self.append(&format!("shut {arc}{}\n", terms.0));
    }

    pub fn close(&mut self) {
        let (terms, is_empty) = self.evidence.take().unwrap_or_default();
        let word = if is_empty { "empty" } else { "leaf" };
        writeln!(self.text, "{word}{}", terms.0).ok();
    }

    pub fn append(&mut self, lines: &str) {
        if let Some((terms, _)) = self.evidence.take() {
            writeln!(self.text, "bound{}", terms.0).ok();
        }
        self.text += lines;
    }

    pub fn into_text(mut self) -> String {
        self.append("");
        self.text
    }
}
