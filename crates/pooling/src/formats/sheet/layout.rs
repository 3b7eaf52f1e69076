//! Finds the table on a sheet: which way round it lies, its header, and where it ends.

use std::borrow::Cow;

use super::faults;
use super::heading::{Field, Heading, column_of};
use super::labels::{Labels, RowKind};
use super::two_rows;
use crate::formats::places::Places;
use crate::formats::table::{DELIMITERS, Record, TITLE_LINES, Table, numbered_cells, push_cell};
use crate::model::limits::{CELLS, COLUMNS};

/// A sheet's text, with a node on each line.
pub struct Page<'a> {
    text: Cow<'a, str>,
    is_transposed: bool,
    /// The columns by which the header is known.
    required: &'static [Field],
    implied: Option<RowKind>,
}

/// A table with its units and footnotes taken off.
pub struct Body<'a> {
    pub table: Table<'a>,
    pub labels: Labels,
    /// By column, from a row under the header.
    pub units: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Page<'a> {
    /// `implied` is the kind of every row, if no column is to give it.
    pub fn new(
        text: &'a str,
        required: &'static [Field],
        implied: Option<RowKind>,
    ) -> Result<Self, String> {
        let mut page = Self {
            text: text.into(),
            is_transposed: false,
            required,
            implied,
        };
        if let Err(cause) = page.table() {
            let lies_sideways = |&delimiter: &u8| has_header_column(text, delimiter, required);
            let delimiter = DELIMITERS.into_iter().find(lies_sideways).ok_or(cause)?;
            page.text = transposed(text, delimiter)?.into();
            page.is_transposed = true;
        }
        Ok(page)
    }

    /// With its header, and every row below that.
    pub fn table(&self) -> Result<Table<'_>, String> {
        let mut table = match self.table_with_two_rows() {
            Some(table) => table,
            None => table_with(&self.text, self.required)?,
        };
        if self.is_transposed {
            table.places = Places::Columns;
        }
        Ok(table)
    }

    fn table_with_two_rows(&self) -> Option<Table<'_>> {
        // The other columns may be named in either row.
        let labels = &self.required[..self.required.len().min(2)];
        let mut table = table_with(&self.text, labels).ok()?;
        let labels = Labels::new(&table.header, self.implied);
        let below = table.rows().next().filter(|row| labels.is_subheading(row));
        let below = below.map(|row| (row.line, row.texts()));
        if let Some((line, lower)) = below
            && let Some(header) = two_rows::with_row_below(&table.header, &lower)
        {
            table.header = header;
            table.lines.start = line + 1;
        } else {
            let lines = numbered_cells(&self.text, table.delimiter);
            let (_, upper) = lines
                .take_while(|&(line, _)| line < table.header_line)
                .last()?;
            table.header = two_rows::with_row_above(&upper, &table.header, labels)?;
        }
        names_all(&table.header, self.required).then_some(table)
    }

    pub fn labels(&self, table: &Table) -> Labels {
        Labels::new(&table.header, self.implied)
    }

    pub fn body(&self) -> Result<Body<'_>, String> {
        let table = self.table()?;
        let labels = self.labels(&table);
        Body::new(table, labels)
    }
}

impl<'a> Body<'a> {
    pub fn new(mut table: Table<'a>, labels: Labels) -> Result<Self, String> {
        for heading in &table.header {
            faults::check(heading).map_err(|cause| table.header_fault(cause))?;
        }
        let warnings = cut_footnotes(&mut table, labels);
        let is_numeric = |name: &str| {
            let field = Heading::new(name).field();
            !matches!(field, Some(Field::Kind | Field::Name | Field::Remarks))
        };
        let mut table = table.surveyed(is_numeric)?;
        let mut units = vec![String::new(); table.header.len()];
        let first = table.rows().next().filter(|row| labels.is_subheading(row));
        if let Some((line, cells)) = first.map(|row| (row.line, row.texts())) {
            table.lines.start = line + 1;
            for ((unit, cell), heading) in units.iter_mut().zip(cells).zip(&table.header) {
                if cell != *heading {
                    *unit = cell.trim_matches(['(', ')', '[', ']']).to_lowercase();
                }
            }
        }
        Ok(Self {
            table,
            labels,
            units,
            warnings,
        })
    }

    pub fn nodes(&self) -> impl Iterator<Item = Record<'_>> {
        let is_node = |row: &Record| self.labels.kind_of(row) != Ok(RowKind::Totals);
        self.table.rows().filter(is_node)
    }
}

/// Ends the table after its last node, and returns a warning if text follows that.
fn cut_footnotes(table: &mut Table, labels: Labels) -> Vec<String> {
    let mut first_note = None;
    for row in table.rows() {
        let kind = labels.kind_of(&row).ok();
        if kind == Some(RowKind::Totals) {
            continue;
        }
        first_note = labels
            .is_remark(&row, kind)
            .then(|| first_note.unwrap_or(row.line));
    }
    let Some(line) = first_note else {
        return Vec::new();
    };
    table.lines.end = line;
    let place = table.places.line(line);
    vec![format!(
        "{place}: the text from here on is taken for a footnote, and is ignored"
    )]
}

pub fn table_with<'a>(text: &'a str, fields: &[Field]) -> Result<Table<'a>, String> {
    let names: Vec<&str> = fields.iter().map(|field| field.headings()[0]).collect();
    Table::with_header(text, &names, |header, place| {
        column_of(fields[place], header).is_some()
    })
}

fn names_all(header: &[String], fields: &[Field]) -> bool {
    fields
        .iter()
        .all(|&field| column_of(field, header).is_some())
}

/// Whether one of the first columns names all the `required` fields, in the first lines.
fn has_header_column(text: &str, delimiter: u8, required: &[Field]) -> bool {
    const FIRST_COLUMNS: usize = 8;
    let mut columns = vec![Vec::new(); FIRST_COLUMNS];
    for line in text.lines().take(TITLE_LINES) {
        let cells = line.split(char::from(delimiter));
        for (column, cell) in columns.iter_mut().zip(cells) {
            column.push(cell.trim().trim_matches('"').chars().take(100).collect());
        }
    }
    required.len() > 1 && columns.iter().any(|column| names_all(column, required))
}

/// Line n becomes the n-th cell of every line.
fn transposed(text: &str, delimiter: u8) -> Result<String, String> {
    let too_large = || {
        format!(
            "the table is transposed, and is past the limit for that, {CELLS} cells and {COLUMNS} rows; give each node a row"
        )
    };
    let widths = text
        .lines()
        .map(|line| line.bytes().filter(|&byte| byte == delimiter).count() + 1);
    let height = text.lines().count();
    let width = widths.max().unwrap_or(0);
    if height.max(width) > COLUMNS || (height * width) as u64 > CELLS {
        return Err(too_large());
    }
    // Each with the number of its last cell.
    let mut lines: Vec<(String, usize)> = Vec::new();
    for (row, cells) in numbered_cells(text, delimiter) {
        if cells.len() > width {
            return Err(too_large());
        }
        lines.resize(lines.len().max(cells.len()), (String::new(), 1));
        for ((line, last), cell) in lines.iter_mut().zip(cells) {
            line.extend((*last..row).map(|_| char::from(delimiter)));
            *last = row;
            push_cell(line, &cell, delimiter);
        }
    }
    Ok(lines.into_iter().map(|(line, _)| line + "\n").collect())
}
