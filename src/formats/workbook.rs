//! .xlsx, .xls and .ods. A sheet is turned into CSV, so that one reader decides what it means.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Sheets};

use super::{Reading, sheet};
use crate::error::quoted;
use crate::model::limits::FILE_BYTES;

/// Stands for a formula whose result the file does not hold. An empty cell would mean no limit.
const UNCALCULATED: &str = "#NOT-CALCULATED";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Reads the sheet that is `wanted`, or else the one that holds the table.
pub fn parse(bytes: &[u8], wanted: Option<&str>) -> Result<Reading, String> {
    check_unpacked_size(bytes)?;
    // A damaged file must not end the program, whatever the reader's own assumptions.
    let chosen = std::panic::catch_unwind(|| choose(bytes, wanted));
    let (name, text) = chosen.unwrap_or_else(|_| Err(unreadable("it is damaged")))?;
    let place = format!("sheet {}", quoted(&name));
    let mut reading = sheet::parse(&text)
        .map_err(|cause| format!("{place}, {cause}"))?;
    reading
        .warnings
        .iter_mut()
        .for_each(|warning| *warning = format!("{place}, {warning}"));
    Ok(reading)
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!(
        "this cannot be read as an .xlsx, .xls or .ods workbook ({cause}); save the sheet as CSV"
    )
}

fn too_large() -> String {
    format!(
        "unpacked, the workbook is past the limit of {} MiB",
        FILE_BYTES >> 20
    )
}

/// The sizes that an archive states can be false, so its members are really unpacked.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    if !bytes.starts_with(b"PK") {
        return Ok(());
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = FILE_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(unreadable)?;
        let size =
            std::io::copy(&mut member.take(room + 1), &mut std::io::sink()).map_err(unreadable)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// The sheet's name and text.
fn choose(bytes: &[u8], wanted: Option<&str>) -> Result<(String, String), String> {
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let listed = |names: &[String]| {
        names
            .iter()
            .map(|name| quoted(name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    if let Some(wanted) = wanted {
        let exact = names.iter().find(|name| *name == wanted);
        let name = exact.or_else(|| {
            names
                .iter()
                .find(|name| name.to_lowercase() == wanted.to_lowercase())
        });
        let name = name.ok_or_else(|| {
            format!(
                "there is no sheet {}, only {}",
                quoted(wanted),
                listed(&names)
            )
        })?;
        return Ok((name.clone(), as_csv(&mut workbook, name)?));
    }
    let mut holders = Vec::new();
    let mut chosen = None;
    for name in &names {
        let text = as_csv(&mut workbook, name)?;
        let holds_table = sheet::has_header(&text);
        holders.extend(holds_table.then(|| name.clone()));
        // Without a table, the first sheet that holds anything says what it lacks.
        if holds_table || chosen.is_none() && !text.is_empty() {
            chosen = Some((name.clone(), text));
        }
    }
    if holders.len() > 1 {
        return Err(format!(
            "the sheets {} each hold a table; choose one with --sheet",
            listed(&holders)
        ));
    }
    chosen.ok_or_else(|| "the workbook is empty".into())
}

/// One line per row, from the sheet's first, so that messages give the row numbers that people see.
fn as_csv(workbook: &mut Workbook, name: &str) -> Result<String, String> {
    let values = workbook.worksheet_range(name).map_err(unreadable)?;
    let formulas = workbook.worksheet_formula(name).unwrap_or_default();
    let Some((last_row, last_column)) = values.end() else {
        return Ok(String::new());
    };
    let last_column = last_column.max(formulas.end().map_or(0, |(_, column)| column));
    if (u64::from(last_row) + 1) * (u64::from(last_column) + 1) > FILE_BYTES {
        return Err(too_large());
    }
    let cell = |place: (u32, u32)| match values.get_value(place).unwrap_or(&Data::Empty) {
        Data::Empty
            if formulas
                .get_value(place)
                .is_some_and(|formula| !formula.is_empty()) =>
        {
            UNCALCULATED.into()
        }
        // This is the shortest decimal that gives the float.
        Data::Float(value) if (1e-5..1e15).contains(&value.abs()) || *value == 0.0 => {
            value.to_string()
        }
        Data::Float(value) => format!("{value:e}"),
        // A number that a spreadsheet took for a date must not pass as its serial number.
        Data::DateTime(_) => "#DATE".into(),
        other => other.to_string().replace(['\n', '\r'], " "),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in 0..=last_row {
        for column in 0..=last_column {
            writer
                .write_field(cell((row, column)))
                .map_err(unreadable)?;
            if writer.get_ref().len() as u64 > FILE_BYTES {
                return Err(too_large());
            }
        }
        writer.write_record(None::<&str>).map_err(unreadable)?;
    }
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(unreadable)?).into_owned())
}
