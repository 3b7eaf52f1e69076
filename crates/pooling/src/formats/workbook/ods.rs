//! .ods, the OpenDocument spreadsheet. It stores a run of equal cells or rows once, with a count.

use std::ops::Range;

use super::fault::Fault;
use super::grid::{Area, Grid};
use super::number_format::NumberFormat;
use super::ods_styles::Styles;
use super::package::{Attributes, Package, Step};
use crate::formats::sheet::faults::{DATE, as_error};

/// The format has no flag for formulas that await calculation. So a result of 0 is believed only
/// from a program that calculates, by its name in lower case.
const SPREADSHEETS: [&str; 7] = [
    "office",
    "excel",
    "collabora",
    "gnumeric",
    "calligra",
    "kspread",
    "google",
];

/// What these hold is not a cell's own text: comments, phonetic guides, tracked changes, and every
/// shape of ODF 1.3, section 10.
const ASIDES: &str = "annotation ruby-text tracked-changes dde-links shapes frame custom-shape rect line \
    polyline polygon regular-polygon path circle ellipse connector caption measure control page-thumbnail g scene";

fn is_aside(element: &str) -> bool {
    // Nearly all elements are the table's own.
    !element.starts_with("table")
        && element != "p"
        && ASIDES.split(' ').any(|aside| aside == element)
}

pub fn read(package: &mut Package) -> Result<Vec<Grid>, Fault> {
    let mut reader = Reader {
        is_calculated: is_calculated(package)?,
        ..Reader::default()
    };
    if package.has("styles.xml") {
        package.walk("styles.xml", |step| reader.styles.step(&step))?;
    }
    package.walk("content.xml", |step| reader.step(step))?;
    Ok(reader.grids)
}

fn is_calculated(package: &mut Package) -> Result<bool, Fault> {
    let mut generator = String::new();
    let mut is_inside = false;
    if package.has("meta.xml") {
        package.walk("meta.xml", |step| match step {
            Step::Text(text) if is_inside => generator += &text.to_lowercase(),
            _ => is_inside = matches!(step, Step::Open("generator", _)),
        })?;
    }
    Ok(SPREADSHEETS.iter().any(|name| generator.contains(name)))
}

#[derive(Default)]
struct Reader {
    is_calculated: bool,
    styles: Styles,
    grids: Vec<Grid>,
    /// How many of the [`ASIDES`] are open.
    asides: usize,
    /// The end of each run of columns, and the style of its cells that have none of their own.
    columns: Vec<(u32, Option<String>)>,
    rows: Range<u32>,
    row_style: Option<String>,
    next_column: u32,
    cell: Option<Cell>,
}

struct Cell {
    area: Area,
    has_formula: bool,
    value: Value,
    /// What its paragraphs say.
    text: String,
    is_in_paragraph: bool,
}

enum Value {
    Missing,
    /// The paragraphs say which.
    Error,
    /// With its text.
    Number(f64, String),
    /// The paragraphs have it, unless it is given here.
    Text(Option<String>),
}

impl Reader {
    fn step(&mut self, step: Step) {
        if self.grids.is_empty() {
            self.styles.step(&step);
        }
        match step {
            Step::Open(name, _) if is_aside(name) => self.asides += 1,
            Step::Close(name) if is_aside(name) => self.asides -= 1,
            _ if self.asides > 0 => {}
            Step::Open("table", element) => self.open_table(element),
            Step::Open("table-column", element) => self.open_column(element),
            Step::Open("table-row", element) => self.open_row(element),
            Step::Open("table-cell" | "covered-table-cell", element) => self.open_cell(element),
            Step::Close("table-cell" | "covered-table-cell") => self.close_cell(),
            _ => self.cell.iter_mut().for_each(|cell| cell.read_text(&step)),
        }
    }

    fn open_table(&mut self, table: Attributes) {
        let mut grid = Grid::new(&table.text("name").unwrap_or_default(), &self.grids);
        grid.is_hidden = table
            .text("style-name")
            .is_some_and(|style| self.styles.hides(&style));
        self.grids.push(grid);
        self.columns.clear();
        self.rows = 0..0;
    }

    fn open_column(&mut self, column: Attributes) {
        let start = self.columns.last().map_or(0, |run| run.0);
        let columns = run(start, column, "number-columns-repeated");
        self.columns.push((columns.end, cell_style(column)));
        if let Some(grid) = self.grids.last_mut().filter(|_| is_hidden(column)) {
            grid.hidden_columns.push(columns);
        }
    }

    fn open_row(&mut self, row: Attributes) {
        self.rows = run(self.rows.end, row, "number-rows-repeated");
        self.row_style = cell_style(row);
        self.next_column = 0;
        if let Some(grid) = self.grids.last_mut().filter(|_| is_hidden(row)) {
            grid.hidden_rows.push(self.rows.clone());
        }
    }

    fn open_cell(&mut self, cell: Attributes) {
        let columns = run(self.next_column, cell, "number-columns-repeated");
        self.next_column = columns.end;
        let merged = Area {
            rows: run(self.rows.start, cell, "number-rows-spanned"),
            columns: run(columns.start, cell, "number-columns-spanned"),
        };
        let is_merged = merged.rows.len() > 1 || merged.columns.len() > 1;
        if let Some(grid) = self.grids.last_mut().filter(|_| is_merged) {
            // A repeated row has the same merged cell in each of its copies.
            grid.merged.push(Area {
                rows: merged.rows.start..merged.rows.end.max(self.rows.end),
                ..merged
            });
        }
        self.cell = Some(Cell {
            has_formula: cell.text("formula").is_some(),
            value: self.value(cell, columns.start),
            area: Area {
                rows: self.rows.clone(),
                columns,
            },
            text: String::new(),
            is_in_paragraph: false,
        });
    }

    fn value(&self, cell: Attributes, column: u32) -> Value {
        // LibreOffice stores an error as an empty string, and says so under a prefix of its own.
        if cell.all("value-type").any(|kind| kind == "error") {
            return Value::Error;
        }
        let kind = cell.text("value-type").unwrap_or_default();
        match (&*kind, cell.number::<f64>("value")) {
            ("date" | "time", _) => Value::Text(Some(DATE.into())),
            ("boolean", _) => Value::Text(cell.text("boolean-value").map(String::from)),
            ("string", _) => Value::Text(cell.text("string-value").map(String::from)),
            (_, Some(value)) => {
                let text = match self.format(cell, column) {
                    Some(format) => format.show(value),
                    None if kind == "percentage" => NumberFormat::new("0%").show(value),
                    None => NumberFormat::default().show(value),
                };
                Value::Number(value, text)
            }
            _ => Value::Missing,
        }
    }

    fn format(&self, cell: Attributes, column: u32) -> Option<&NumberFormat> {
        let cell_style = cell.text("style-name");
        let run = self.columns.partition_point(|run| run.0 <= column);
        let of_column = self.columns.get(run).and_then(|run| run.1.as_deref());
        let style = cell_style
            .as_deref()
            .or(self.row_style.as_deref())
            .or(of_column);
        self.styles.format(style?)
    }

    fn close_cell(&mut self) {
        let (Some(cell), Some(grid)) = (self.cell.take(), self.grids.last_mut()) else {
            return;
        };
        let (text, is_placeholder) = match &cell.value {
            Value::Error => (as_error(&cell.text), false),
            Value::Number(0.0, _) if cell.shows_error() => (as_error(&cell.text), false),
            Value::Number(value, text) => (text.as_str(), *value == 0.0),
            Value::Text(Some(text)) if !text.is_empty() => (text.as_str(), false),
            Value::Text(_) => (cell.text.as_str(), cell.text.trim().is_empty()),
            Value::Missing => (cell.text.as_str(), true),
        };
        if cell.has_formula && is_placeholder && !self.is_calculated {
            grid.fill_uncalculated(cell.area);
        } else {
            grid.fill(cell.area, text);
        }
    }
}

impl Cell {
    /// ODF has no type for errors, so programs store 0, and show `#DIV/0!` or `Err:502` in their
    /// user's language.
    fn shows_error(&self) -> bool {
        let is_code = |code: &str| code.parse::<u16>().is_ok_and(|code| code > 0);
        let after_hash = self.text.strip_prefix('#');
        after_hash.is_some_and(|word| !word.starts_with(['#', '0']))
            || self
                .text
                .split_once(':')
                .is_some_and(|(_, code)| is_code(code))
    }

    fn read_text(&mut self, step: &Step) {
        match *step {
            Step::Open("p" | "h", _) => {
                self.text.extend((!self.text.is_empty()).then_some(' '));
                self.is_in_paragraph = true;
            }
            Step::Close("p" | "h") => self.is_in_paragraph = false,
            Step::Open("s", spaces) => {
                // More than these would only let a small file take much memory.
                let count = spaces.number("c").unwrap_or(1).min(16);
                self.text += &" ".repeat(count);
            }
            Step::Open("tab" | "line-break", _) => self.text.push(' '),
            Step::Text(text) if self.is_in_paragraph => self.text += text,
            _ => {}
        }
    }
}

/// From `start`, as many places as the attribute `count` says.
fn run(start: u32, element: Attributes, count: &str) -> Range<u32> {
    let count = element.number::<u64>(count).unwrap_or(1);
    start..start.saturating_add(count.try_into().unwrap_or(u32::MAX))
}

fn cell_style(row_or_column: Attributes) -> Option<String> {
    row_or_column
        .text("default-cell-style-name")
        .map(String::from)
}

fn is_hidden(row_or_column: Attributes) -> bool {
    row_or_column
        .text("visibility")
        .is_some_and(|visibility| visibility != "visible")
}
