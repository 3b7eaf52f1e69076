//! Cells as people type them, and what each column's cells have in common.

use crate::bits;
use crate::formats::table::{Record, undecorated};

const BLANKS: [&str; 10] = ["", "-", "--", "–", "—", "−", "n/a", "na", "n.a.", "none"];
const UNLIMITED: [&str; 6] = ["inf", "infinity", "∞", "unlimited", "no limit", "unbounded"];

/// With a cell's name after it, this stands for a formula whose result a workbook does not hold.
pub const UNCALCULATED: &str = "#NOT-CALCULATED ";

pub fn is_uncalculated(cell: &str) -> bool {
    cell.starts_with(UNCALCULATED)
}

pub fn check_calculated(cell: &str) -> Result<(), String> {
    let Some(name) = cell.strip_prefix(UNCALCULATED) else {
        return Ok(());
    };
    let name: String = name
        .chars()
        .take_while(char::is_ascii_alphanumeric)
        .take(12)
        .collect();
    Err(format!(
        "the formula in {name} has not been calculated; open the workbook in a spreadsheet, recalculate it \
         (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it"
    ))
}

pub fn check_row_calculated(
    row: &Record,
    columns: impl IntoIterator<Item = usize>,
) -> Result<(), String> {
    let check =
        |column| check_calculated(row.text(column)).map_err(|cause| row.fault(column, cause));
    columns.into_iter().try_for_each(check)
}

/// Whether the cell is empty, or says so.
pub fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

pub fn says_unlimited(cell: &str) -> bool {
    UNLIMITED.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the cell is meant as a number, be it well formed or not.
pub fn looks_numeric(cell: &str) -> bool {
    let digits = undecorated(cell).digits;
    let is_part = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'’+-−eE".contains(c);
    digits.contains(|c: char| c.is_ascii_digit())
        && digits.chars().all(is_part)
        && !digits.starts_with(['e', 'E'])
}

#[derive(Clone, Default)]
pub struct ColumnSurvey {
    /// The node rows, by position, in which the column is not blank.
    pub rows: Vec<u64>,
    pub has_text: bool,
    pub has_uncalculated: bool,
    pub is_on_outputs: bool,
    /// The first row with a per cent sign.
    pub per_cent_row: Option<usize>,
    /// Whether some number without that sign is above 1.
    pub passes_one: bool,
}

pub struct Survey {
    pub columns: Vec<ColumnSurvey>,
}

impl Survey {
    /// `rows` are the nodes' rows, each with whether it is an output's.
    pub fn new<'a>(width: usize, rows: impl Iterator<Item = (Record<'a>, bool)>) -> Self {
        let mut columns = vec![ColumnSurvey::default(); width];
        for (position, (row, is_output)) in rows.enumerate() {
            for (column, own) in columns.iter_mut().enumerate().take(row.len()) {
                let cell = row.text(column);
                if is_blank(cell) {
                    continue;
                }
                own.rows.resize(bits::words(position + 1), 0);
                bits::insert(&mut own.rows, position);
                own.is_on_outputs |= is_output;
                if !looks_numeric(cell) {
                    own.has_text = true;
                    own.has_uncalculated |= is_uncalculated(cell);
                } else if undecorated(cell).is_per_cent {
                    own.per_cent_row.get_or_insert(row.line);
                } else if !own.passes_one {
                    own.passes_one = row
                        .number(column)
                        .is_ok_and(|value| value.is_some_and(|value| value.float() > 1.0));
                }
            }
        }
        Self { columns }
    }

    /// Whether some row fills both columns.
    pub fn overlap(&self, a: usize, b: usize) -> bool {
        self.columns[a]
            .rows
            .iter()
            .zip(&self.columns[b].rows)
            .any(|(a, b)| a & b != 0)
    }
}
