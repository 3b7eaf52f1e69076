//! The search's tree as lines of a certificate.

use std::fmt::{Display, Write};

use super::subproblem::Split;
use crate::model::Side;
use crate::view::{OnePool, Slabs};

/// A leaf that needs no multiplier.
pub const PLAIN_LEAF: &str = "leaf\n";

fn write_face(text: &mut String, face: usize) {
    let side = if Slabs::side(face) == Side::Upper {
        "upper"
    } else {
        "lower"
    };
    write!(text, " {side}:{}", face / 2 + 1).ok();
}

pub fn write_split(text: &mut String, pool: &OnePool, split: Split) {
    match split {
        Split::Limit { face, depth } => {
            *text += "split";
            write_face(text, face);
            writeln!(text, " {}", pool.slabs.level(face, depth)).ok();
        }
        Split::Output(output) => drop(writeln!(text, "serve {}", pool.outputs[output].node + 1)),
    }
}

/// Multipliers are numbered by face, and then by input for the share limits.
pub fn write_leaf(
    text: &mut String,
    pool: &OnePool,
    is_ray: bool,
    multipliers: impl IntoIterator<Item = (usize, impl Display)>,
) {
    *text += if is_ray { "empty" } else { "leaf" };
    for (number, value) in multipliers {
        match number.checked_sub(pool.slabs.faces()) {
            Some(input) => drop(write!(text, " share:{}", pool.inputs[input].node + 1)),
            None => write_face(text, number),
        }
        write!(text, "={value}").ok();
    }
    text.push('\n');
}

/// Shows a float in the fewest digits that identify it.
pub struct Shortest(pub f64);

impl Display for Shortest {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:e}", self.0)
    }
}
