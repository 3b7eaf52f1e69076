//! The column `to`: a list of the pools and outputs that a row may send to.

use super::cells::is_blank;
use crate::error::quoted;
use crate::formats::table::Record;
use crate::model::{Draft, Kind, Network, NodeId};

/// An empty cell means the default, so this stands for an empty list.
pub const NOWHERE: &str = "nowhere";

/// A name may hold so many commas, semicolons or line breaks of its own.
const MOST_MARKS_IN_A_NAME: usize = 4;

/// One cell's list. It can be understood only once every row is known.
pub struct List {
    text: String,
    /// How a message about this cell begins.
    pub place: String,
}

impl List {
    pub fn in_row(row: &Record, columns: &[usize]) -> Vec<Self> {
        let filled = columns
            .iter()
            .filter(|&&column| !is_blank(row.text(column)));
        let list = |&column: &usize| Self {
            text: row.text(column).into(),
            place: row.fault(column, ""),
        };
        filled.map(list).collect()
    }

    pub fn names(&self, draft: &Draft) -> Vec<&str> {
        let mut names = Vec::new();
        let mut rest = self.text.as_str();
        if rest.eq_ignore_ascii_case(NOWHERE) && draft.find(rest).is_none() {
            return names;
        }
        while !rest.is_empty() {
            let marks = rest.match_indices([',', ';', '\n']).map(|(place, _)| place);
            let ends: Vec<usize> = marks
                .chain([rest.len()])
                .take(1 + MOST_MARKS_IN_A_NAME)
                .collect();
            let known = ends
                .iter()
                .rfind(|&&end| draft.find(rest[..end].trim()).is_some());
            let end = *known.unwrap_or(&ends[0]);
            names.extend(Some(rest[..end].trim()).filter(|name| !name.is_empty()));
            rest = rest.get(end + 1..).unwrap_or("");
        }
        names
    }
}

/// The pool or output whose name is most like `name`, and the number of edits between the two.
pub fn nearest<'a>(network: &'a Network, name: &str) -> Option<(NodeId, &'a str, usize)> {
    // Comparing takes the product of the lengths.
    let plain = |text: &str| text.chars().take(100).collect::<String>().to_lowercase();
    let name = plain(name);
    let nodes = network.nodes().filter(|node| node.kind() != Kind::Input);
    let named = nodes.map(|node| (node, network.node(node).name.as_str()));
    let compared = named.map(|(node, node_name)| {
        (
            node,
            node_name,
            strsim::osa_distance(&name, &plain(node_name)),
        )
    });
    compared.min_by_key(|&(.., edits)| edits)
}

pub fn unknown(network: &Network, name: &str) -> String {
    let offer =
        nearest(network, name).map(|(_, near, _)| format!("; did you mean {}?", quoted(near)));
    format!(
        "{} is no pool or output{}",
        quoted(name),
        offer.unwrap_or_default()
    )
}

/// A warning if `name`, which is about to become a pool, looks like a slip for another name.
pub fn suspicion(network: &Network, name: &str) -> Option<String> {
    let (node, near, edits) = nearest(network, name)?;
    // Tanks often differ only in a number or a letter.
    let is_near = edits == 0 || node.kind() == Kind::Output && edits == 1 && name.len() > 3;
    is_near.then(|| {
        format!(
            "{} is read as a pool of its own; did you mean {}?",
            quoted(name),
            quoted(near)
        )
    })
}
