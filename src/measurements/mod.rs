//! Reads other people's measurements into series for `growth`: a table as a person or a benchmark
//! tool wrote it, or the folder that criterion keeps. docs/tables.md states the rules.

mod cell;
mod criterion;
mod grid;
mod headings;
mod layout;
mod names;
mod runs;
mod sized_rows;
mod table;
#[cfg(test)]
mod tests;
mod unit;

use std::path::Path;

use crate::error::{Error, Result};
use crate::experiment::row::FILE_BYTES;
use crate::formats::text;
use crate::growth::Sample;
pub use unit::Unit;

/// What the user said about a table. Whatever is missing is worked out from the table.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Headings, as the user wrote them.
    pub size: Option<String>,
    pub values: Vec<String>,
    pub by: Vec<String>,
    /// The values are throughputs.
    pub rate: bool,
}

/// One method's measurements along one axis.
#[derive(Debug)]
pub struct Series {
    /// Series of one group share a plot. A table is one group, with no name.
    pub group: String,
    pub name: String,
    pub axis: String,
    pub measure: String,
    pub unit: Option<Unit>,
    /// If so, `samples` hold the reciprocals of what was measured.
    pub is_rate: bool,
    pub samples: Vec<Sample>,
}

#[derive(Debug)]
pub struct Measurements {
    /// At least one.
    pub series: Vec<Series>,
    /// How the input was understood, and what was left out, in whole sentences.
    pub notes: Vec<String>,
}

/// Reads a table, standard input for `-`, or a folder of criterion's.
pub fn read(path: &Path, request: &Request) -> Result<Measurements> {
    if path.is_dir() {
        return criterion::read(path, request);
    }
    let text = text::read(path, FILE_BYTES)?;
    table::read(&text, request).map_err(|cause| Error::at(text::display_name(path), cause))
}

/// A size as a table may write it, such as `1e6` or `64k`.
pub fn size(text: &str) -> Result<f64, &'static str> {
    let size = cell::Amount::of(text).and_then(|amount| amount.size(Some('.')).ok());
    let size = size.filter(|&size| size > 0.0 && size.is_finite());
    size.ok_or("expected a positive size, such as 40, 1e6 or 64k")
}

impl Series {
    /// What an hour is among the samples' values, unless they are known not to be times. With no
    /// unit, they are taken for seconds.
    pub fn hour(&self) -> Option<f64> {
        let seconds = match &self.unit {
            Some(unit) => unit.seconds(self.is_rate)?,
            None if headings::is_count(&self.measure) => return None,
            None => 1.0,
        };
        Some(3600.0 / seconds)
    }
}

/// Such as `1 row` or `3 rows`.
fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// Users' texts in quotes, the first few only.
fn listed<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 6;
    let mut texts = texts.into_iter();
    let first = texts.by_ref().take(MOST_LISTED).map(crate::error::quoted);
    let list = first.collect::<Vec<_>>().join(", ");
    match texts.count() {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
