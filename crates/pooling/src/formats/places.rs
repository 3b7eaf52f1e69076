//! How messages name a place in a table, which need not be read the way it was written.

use crate::error::quoted;

pub enum Places {
    /// Each line is a row.
    Rows,
    /// The table was transposed, so each line is a column.
    Columns,
    /// The table was put together from others. By line: its place there, and what a heading heads.
    #[cfg_attr(not(feature = "workbooks"), allow(dead_code))]
    Listed(Vec<(String, &'static str)>),
}

impl Places {
    /// Such as `row 3`. Lines are counted from 1.
    pub fn line(&self, line: usize) -> String {
        match self {
            Self::Rows => format!("row {line}"),
            Self::Columns => format!("column {}", column_letters(line - 1)),
            Self::Listed(places) => places[line - 1].0.clone(),
        }
    }

    /// The word for what runs across that line.
    pub fn across(&self, line: usize) -> &'static str {
        match self {
            Self::Rows => "column",
            Self::Columns => "row",
            Self::Listed(places) => places[line - 1].1,
        }
    }

    /// Such as `row 3, column "price"`.
    pub fn cell(&self, line: usize, heading: &str) -> String {
        format!(
            "{}, {} {}",
            self.line(line),
            self.across(line),
            quoted(heading)
        )
    }
}

/// A column's name in a spreadsheet: A for 0, and AA for 26.
pub fn column_letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(column_letters);
    let mut letters = before.unwrap_or_default();
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}
