//! Instance files: JSON, spreadsheets and DIMACS graphs.

pub mod dimacs;
mod json_read;
mod json_values;
mod json_write;
mod sheet_read;
pub mod sheet_write;
pub mod table;
pub mod text;

use std::path::Path;

use crate::error::{Error, Result};
use crate::model::{Network, limits};

impl Network {
    /// Reads an instance in JSON or the spreadsheet format. The path `-` reads standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(
            &text::display_name(path),
            &text::read(path, limits::FILE_BYTES)?,
        )
    }

    /// Parses an instance in JSON or the spreadsheet format. `origin` names the text in error messages.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Error> {
        let parsed = match text.trim_start().chars().next() {
            None => Err("the file is empty".into()),
            Some('{') => json_read::parse(text),
            Some(_) if origin.to_lowercase().ends_with(".json") => json_read::parse(text),
            Some(_) => sheet_read::parse(text),
        };
        let mut network = parsed.map_err(|cause| Error::at(origin, cause))?;
        if network.name.is_empty() {
            network.name = Path::new(origin)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
        }
        Ok(network)
    }

    /// The instance as JSON, with every number exactly as it was given.
    pub fn to_json(&self) -> String {
        json_write::write(self)
    }
}
