//! The search's tree as lines of a certificate.

use std::fmt::{Display, Write};

use super::conflicts::Conflicts;
use super::subproblem::Split;
use crate::lp::kernel::BlendData;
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

pub fn leaf_head(is_ray: bool) -> &'static str {
    if is_ray { "empty" } else { "leaf" }
}

/// The start of a leaf that uses the conflicts' line at `price`.
pub fn groups_head(conflicts: &Conflicts, data: &BlendData, offered: &[u64], price: f64) -> String {
    let mut groups: Vec<Vec<String>> = Vec::new();
    conflicts.line(data, offered, price, |output, is_first| {
        let position = (data.pool.outputs[output].node + 1).to_string();
        match groups.last_mut().filter(|_| !is_first) {
            Some(group) => group.push(position),
            None => groups.push(vec![position]),
        }
    });
    let shared = groups.iter().filter(|group| group.len() > 1);
    let lists = shared.map(|group| format!(" {}", group.join(",")));
    format!(
        "groups {:e}{}",
        price * data.price_unit,
        String::from_iter(lists)
    )
}

/// Replaces `text` by a record that begins with `head`. Multipliers are numbered by face, and then by
/// input for the share limits.
pub fn write_leaf(
    text: &mut String,
    pool: &OnePool,
    head: &str,
    multipliers: impl IntoIterator<Item = (usize, impl Display)>,
) {
    text.replace_range(.., head);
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
