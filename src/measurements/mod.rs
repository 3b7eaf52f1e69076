//! Reads other people's measurements into series for `growth`: a table as a person or a benchmark
//! tool wrote it, or the folder that criterion keeps. docs/tables.md states the rules.

mod cell;
mod criterion;
mod grid;
mod headings;
mod layout;
mod names;
mod phrases;
mod runs;
mod series;
mod sized_rows;
mod table;
#[cfg(test)]
mod tests;
mod unit;

use std::path::Path;

use pooling::{Error, Result, text};

use crate::experiment::row::FILE_BYTES;
pub use cell::size;
pub use series::{Measurements, Request, Series};
pub use unit::Unit;

/// Reads a table, standard input for `-`, or a folder of criterion's.
pub fn read(path: &Path, request: &Request) -> Result<Measurements> {
    if path.is_dir() {
        return criterion::read(path, request);
    }
    let text = text::read(path, FILE_BYTES)?;
    table::read(&text, request).map_err(|cause| Error::at(text::display_name(path), cause))
}
