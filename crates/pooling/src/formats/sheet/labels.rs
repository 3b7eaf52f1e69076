//! The two columns that say which node a row is, and the rows that are no node.

use super::cells::looks_numeric;
use super::faults;
use super::heading::{Field, column_of};
use crate::error::quoted;
use crate::formats::table::Record;

#[derive(Clone, Copy, PartialEq)]
pub enum RowKind {
    Input,
    Direct,
    Pool,
    Output,
    Totals,
}

impl RowKind {
    /// `word` is in lower case.
    pub fn named(word: &str) -> Option<Self> {
        match word.strip_suffix('s').unwrap_or(word) {
            "input" | "ingredient" => Some(Self::Input),
            "direct" => Some(Self::Direct),
            "pool" | "tank" => Some(Self::Pool),
            "output" | "product" => Some(Self::Output),
            _ => is_totals(word).then_some(Self::Totals),
        }
    }
}

fn is_totals(word: &str) -> bool {
    ["total", "totals", "sum", "grand total"].contains(&word.trim_end_matches(':'))
}

#[derive(Clone, Copy)]
pub struct Labels {
    /// In a table without that column, this is the name's.
    pub kind: usize,
    pub name: usize,
    /// The kind of every row of such a table.
    implied: Option<RowKind>,
}

impl Labels {
    pub fn new(header: &[String], implied: Option<RowKind>) -> Self {
        let first_headed = header.iter().position(|heading| !heading.is_empty());
        let name = column_of(Field::Name, header).or(first_headed).unwrap_or(0);
        let kind = column_of(Field::Kind, header).filter(|_| implied.is_none());
        Self {
            kind: kind.unwrap_or(name),
            name,
            implied,
        }
    }

    /// Whether the row under the header says more about the columns, such as their units. A heading
    /// that is merged over both rows stands in both.
    pub fn is_subheading(self, row: &Record) -> bool {
        let is_unnamed = |column: usize| {
            let text = row.text(column);
            ["", "-", "unit", "units"].contains(&text.to_lowercase().as_str())
                || text == row.heading(column)
        };
        is_unnamed(self.kind)
            && is_unnamed(self.name)
            && !(0..row.width()).any(|column| looks_numeric(row.text(column)))
    }

    /// Whether a row of this `kind` could be a footnote: it is no node, and has no number in a column
    /// for them.
    pub fn is_remark(self, row: &Record, kind: Option<RowKind>) -> bool {
        let is_value = |text: &str| {
            looks_numeric(text) || text != faults::DATE && faults::check(text).is_err()
        };
        let mut others = (0..row.width()).filter(|column| ![self.kind, self.name].contains(column));
        let may_be_none = self.implied.is_some() || kind.is_none();
        may_be_none && !others.any(|column| is_value(row.text(column)))
    }

    pub fn kind_of(self, row: &Record) -> Result<RowKind, String> {
        let kind = row.text(self.kind).to_lowercase();
        if let Some(implied) = self.implied {
            return Ok(if is_totals(&kind) {
                RowKind::Totals
            } else {
                implied
            });
        }
        if kind.is_empty() && is_totals(&row.text(self.name).to_lowercase()) {
            return Ok(RowKind::Totals);
        }
        RowKind::named(&kind).ok_or_else(|| {
            let cause = format!("{} is not input, direct, pool or output", quoted(&kind));
            row.fault(self.kind, cause)
        })
    }
}
