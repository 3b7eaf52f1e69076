//! A header of two rows, as one. A group's heading stands over its first column, or over all of them:
//!
//! ```text
//! | sulfur        |      | max      |
//! | value   | max |  or  | S  | N   |
//! ```

use std::collections::HashSet;

use super::heading::{Field, Heading};
use super::labels::Labels;

/// Under a quality's name, these head the inputs' values.
const VALUE_WORDS: [&str; 8] = [
    "value", "values", "content", "actual", "typical", "assay", "analysis", "level",
];
/// After a quality's name, these head its limits.
const LIMIT_WORDS: [&str; 6] = ["limit", "limits", "spec", "specs", "specification", "range"];

/// `None` if the `header` is whole by itself. The row below then holds units.
pub fn with_row_below(header: &[String], lower: &[String]) -> Option<Vec<String>> {
    let is_unheaded =
        |(column, cell): (usize, &String)| !cell.is_empty() && at(header, column).is_empty();
    // As a unit, `min` is minutes.
    let names_side = |(column, cell): (usize, &String)| {
        is_side(cell) && !cell.eq_ignore_ascii_case("min") && cell != at(header, column)
    };
    let cells = || lower.iter().enumerate();
    let is_needed = has_repeats(header) || cells().any(is_unheaded) || cells().any(names_side);
    let groups = spread(header, lower);
    // Such a column would pass for an amount, although its group may be headed further right.
    let lacks_group = |(column, cell): (usize, &String)| {
        let follows_field = column == 0 || {
            let before = at(lower, column - 1);
            !is_side(before) && Heading::new(&groups[column]).field().is_some()
        };
        let is_ungrouped = groups[column].is_empty() || follows_field;
        is_side(cell) && at(header, column).is_empty() && is_ungrouped
    };
    (is_needed && !cells().any(lacks_group)).then(|| joined(&groups, lower))
}

/// `None` if the row above is a title, or adds nothing that the `header` needs.
pub fn with_row_above(upper: &[String], header: &[String], labels: Labels) -> Option<Vec<String>> {
    let title = upper
        .iter()
        .take(labels.kind.max(labels.name) + 1)
        .find(|cell| !cell.is_empty());
    let untitled = |cell: &String| {
        if Some(cell) == title {
            String::new()
        } else {
            cell.clone()
        }
    };
    let upper: Vec<String> = upper.iter().map(untitled).collect();
    // Merged cells show how far each group goes.
    let groups = if has_repeats(&upper) {
        upper.clone()
    } else {
        spread(&upper, header)
    };
    let headings: Vec<Heading> = header.iter().map(|cell| Heading::new(cell)).collect();
    let named: HashSet<&str> = headings
        .iter()
        .map(|heading| heading.words.as_str())
        .collect();
    let limited: HashSet<&str> = headings
        .iter()
        .filter_map(|heading| Some(heading.limit()?.1))
        .collect();
    let needs_group = |(column, heading): (usize, &Heading)| {
        let group = at(&upper, column);
        let cell = at(header, column);
        let names_quality =
            || named.contains(Heading::new(without_limit_word(group)).words.as_str());
        // Such as `ppm` before a bare `max` of the same group.
        let is_unit = || {
            let is_limited = !cell.is_empty() && limited.contains(heading.words.as_str());
            let precedes_side = at(&groups, column + 1) == group && is_side(at(header, column + 1));
            precedes_side && !is_limited && heading.field().is_none()
        };
        !group.is_empty() && (is_value(cell) || is_side(cell) && names_quality() || is_unit())
    };
    let is_needed = has_repeats(header) || headings.iter().enumerate().any(needs_group);
    is_needed.then(|| joined(&groups, header))
}

fn at(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

fn has_repeats(row: &[String]) -> bool {
    let mut seen = HashSet::new();
    row.iter()
        .any(|cell| !cell.is_empty() && !seen.insert(cell.to_lowercase()))
}

/// Whether the cell is `min` or `max` and no more, a unit aside.
fn is_side(cell: &str) -> bool {
    let heading = Heading::new(without_limit_word(cell));
    heading
        .limit()
        .is_some_and(|(_, rest)| rest.trim().is_empty())
}

fn is_value(cell: &str) -> bool {
    let words = Heading::new(cell).words;
    !cell.is_empty() && (words.is_empty() || VALUE_WORDS.contains(&words.as_str()))
}

fn without_limit_word(cell: &str) -> &str {
    match cell.rsplit_once(' ') {
        Some((rest, last)) if LIMIT_WORDS.contains(&last.to_lowercase().as_str()) => rest,
        _ => cell,
    }
}

/// Carries each group's heading on to the right, over the cells of `lower` that have none.
fn spread(upper: &[String], lower: &[String]) -> Vec<String> {
    let mut group = "";
    let groups = (0..upper.len().max(lower.len())).map(|column| {
        if !at(upper, column).is_empty() || at(lower, column).is_empty() {
            group = at(upper, column);
        }
        group.to_owned()
    });
    groups.collect()
}

fn joined(upper: &[String], lower: &[String]) -> Vec<String> {
    let width = upper.len().max(lower.len());
    let pairs = (0..width).map(|column| (at(upper, column), at(lower, column)));
    let mut qualities = Qualities::default();
    for (group, cell) in pairs.clone() {
        qualities.note(group, cell);
    }
    pairs
        .map(|(group, cell)| qualities.heading(group, cell))
        .collect()
}

/// A word under a group can be a quality or a unit. Only a quality has both values and limits.
#[derive(Default)]
struct Qualities {
    valued: HashSet<String>,
    limited: HashSet<String>,
}

impl Qualities {
    fn note(&mut self, group: &str, cell: &str) {
        let [upper, lower] = [group, cell].map(Heading::new);
        if let Some((_, rest)) = lower.limit() {
            self.limited.insert(rest.into());
        } else if is_side(group) {
            self.limited.insert(lower.words);
        } else if upper.field().is_none() {
            self.valued.extend([upper.words, lower.words]);
        }
    }

    fn heading(&self, group: &str, cell: &str) -> String {
        let heading = Heading::new(cell);
        let is_quality =
            self.valued.contains(&heading.words) && self.limited.contains(&heading.words);
        if cell.is_empty() || cell == group {
            group.into()
        } else if group.is_empty() {
            cell.into()
        } else if is_value(cell) {
            with_unit(group, &heading.unit)
        } else if is_side(cell) {
            limit_of(without_limit_word(group), cell)
        } else if is_side(group) && (is_quality || heading.field().is_some()) {
            format!("{cell} {}", without_limit_word(group))
        } else if is_quality || heading.field().is_some() || heading.limit().is_some() {
            cell.into()
        } else {
            with_unit(group, cell.trim_matches(['(', ')', '[', ']']))
        }
    }
}

fn with_unit(heading: &str, unit: &str) -> String {
    match unit {
        "" => heading.into(),
        _ => format!("{heading} ({unit})"),
    }
}

fn limit_of(group: &str, side: &str) -> String {
    let both = format!("{group} {side}");
    // `Availability` over `max` is no limit on a quality.
    let is_amount = Heading::new(group).field() == Some(Field::Capacity);
    match is_amount && Heading::new(&both).field().is_none() {
        true => side.into(),
        false => both,
    }
}
