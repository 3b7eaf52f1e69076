//! Cells that hold no value: a spreadsheet's errors, and the marks that the workbook readers leave
//! where they have none to give.

use crate::error::quoted;
use crate::formats::table::Record;

/// With a cell's name after it, this stands for a formula whose result a workbook does not hold.
pub const UNCALCULATED: &str = "#NOT-CALCULATED ";
/// A number that a spreadsheet took for a date must not pass as its serial number.
pub const DATE: &str = "#DATE";
/// A number whose format adds digits, so that what it shows is not what it holds.
pub const DISGUISED: &str = "#FORMAT";

/// The errors that end in no `!` or `?`: `#N/A` in the spreadsheets' languages, and one of Excel's.
const PLAIN_ERRORS: [&str; 12] = [
    "N/A",
    "N/D",
    "N/B",
    "NV",
    "I/T",
    "Н/Д",
    "YOK",
    "SAKNAS",
    "PUUTTUU",
    "HIÁNYZIK",
    "NENÍ_K_DISPOZICI",
    "GETTING_DATA",
];

/// Such as `#DIV/0!`, `#WERT!` or LibreOffice's `Err:502`. `#2 fuel oil` is a name.
pub fn is_error(cell: &str) -> bool {
    if let Some(code) = cell.strip_prefix("Err:") {
        return code.parse::<u16>().is_ok();
    }
    cell.strip_prefix('#').is_some_and(|word| {
        let is_shouted = word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
        is_shouted || PLAIN_ERRORS.contains(&word)
    })
}

/// For a cell that a workbook says is an error, in whatever language.
#[cfg(feature = "workbooks")]
pub fn as_error(shown: &str) -> &str {
    if is_error(shown) { shown } else { "#ERROR!" }
}

/// Why the cell has no value, if it has none.
pub fn check(cell: &str) -> Result<(), String> {
    if let Some(place) = cell.strip_prefix(UNCALCULATED) {
        let place = place.chars().take_while(char::is_ascii_alphanumeric);
        return Err(format!(
            "the formula in {} has not been calculated; open the workbook in a spreadsheet, recalculate it \
             (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it",
            String::from_iter(place.take(12))
        ));
    }
    match cell {
        DATE => {
            Err("this is a date or a time; give the cell another format, and type it again".into())
        }
        DISGUISED => Err("the cell's format adds digits to its number; give it a plain one".into()),
        _ if is_error(cell) => Err(format!(
            "{} is a spreadsheet's error; correct the cell",
            quoted(cell)
        )),
        _ => Ok(()),
    }
}

pub fn check_row(row: &Record, columns: impl IntoIterator<Item = usize>) -> Result<(), String> {
    let check = |column| check(row.text(column)).map_err(|cause| row.fault(column, cause));
    columns.into_iter().try_for_each(check)
}
