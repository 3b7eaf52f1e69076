//! .xlsx. calamine gives the values, a cell at a time. What it does not
//! tell, the hidden rows and whether formulas were calculated, is taken from the XML.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};

use super::fault::Fault;
use super::grid::{Area, Grid};
use super::number_format::NumberFormat;
use super::package::{Attributes, Package, Step};
use crate::formats::sheet::faults::{DATE, as_error};

/// The path of the workbook's main part.
pub fn main_part(package: &mut Package) -> Result<String, Fault> {
    let mut path = "xl/workbook.xml".to_owned();
    if package.has("_rels/.rels") {
        package.walk("_rels/.rels", |step| {
            if let Step::Open("Relationship", element) = step
                && element
                    .text("Type")
                    .is_some_and(|kind| kind.ends_with("/officeDocument"))
                && let Some(target) = element.text("Target")
            {
                path = target.trim_start_matches('/').into();
            }
        })?;
    }
    Ok(path)
}

pub fn read(bytes: &[u8], package: &mut Package, main: &str) -> Result<Vec<Grid>, Fault> {
    let index = Index::read(package, main)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let mut grids = Vec::new();
    let mut formats: Option<Vec<NumberFormat>> = None;
    for sheet in worksheets(workbook.sheets_metadata()) {
        let mut grid = Grid::new(&sheet.name, &grids);
        grid.is_hidden = sheet.visible != SheetVisible::Visible;
        let mut cells = workbook.worksheet_cells_reader(&sheet.name)?;
        let formats = formats.get_or_insert_with(|| cells.styles().iter().map(format_of).collect());
        let plain = NumberFormat::default();
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            let (row, column) = cell.get_position();
            let format = formats.get(style).unwrap_or(&plain);
            grid.fill(Area::cell(row, column), &shown(cell.get_value(), format));
        }
        let missing = || Fault::damaged("a sheet has no file");
        let path = index.paths.get(&sheet.name).ok_or_else(missing)?;
        let mut scan = Scan::new(&mut grid, index.awaits_calculation);
        package.walk(path, |step| scan.step(step))?;
        grids.push(grid);
    }
    Ok(grids)
}

/// Charts have sheets of their own, with no cells.
fn worksheets(all: &[calamine::Sheet]) -> Vec<calamine::Sheet> {
    let with_cells = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    with_cells.cloned().collect()
}

fn format_of(style: &Style) -> NumberFormat {
    let format = style.number_format.as_ref();
    match format.map(|format| (format.format_id, format.format_code.as_str())) {
        // These show the currency of whoever opens the file.
        None | Some((Some(5..=8), _)) => NumberFormat::default(),
        // calamine gives this code to the built-in formats of other locales.
        Some((Some(id), "General")) => NumberFormat::built_in(id),
        Some((_, code)) => NumberFormat::new(code),
    }
}

fn shown(value: &DataRef, format: &NumberFormat) -> String {
    match *value {
        DataRef::Float(value) => format.show(value),
        DataRef::Int(value) => format.show(value as f64),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => DATE.into(),
        DataRef::Error(ref error) => as_error(&error.to_string()).into(),
        _ => Data::from(value.clone()).to_string(),
    }
}

/// What the main part says.
struct Index {
    /// By sheet.
    paths: HashMap<String, String>,
    /// A program that cannot calculate asks whoever opens the file to do so.
    awaits_calculation: bool,
}

impl Index {
    fn read(package: &mut Package, main: &str) -> Result<Self, Fault> {
        let (folder, file) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
        let mut targets = HashMap::new();
        package.walk(&format!("{folder}_rels/{file}.rels"), |step| {
            if let Step::Open("Relationship", element) = step
                && let (Some(id), Some(target)) = (element.text("Id"), element.text("Target"))
            {
                let absolute = target.strip_prefix('/').map(str::to_owned);
                let path = absolute.unwrap_or_else(|| format!("{folder}{target}"));
                targets.insert(id.into_owned(), path);
            }
        })?;
        let mut index = Self {
            paths: HashMap::new(),
            awaits_calculation: false,
        };
        package.walk(main, |step| match step {
            Step::Open("sheet", element) => {
                let name = element.text("name").map(String::from);
                let path = element.text("id").and_then(|id| targets.remove(&*id));
                index.paths.extend(name.zip(path));
            }
            Step::Open("calcPr", element) => {
                index.awaits_calculation = element.is_true("fullCalcOnLoad")
            }
            _ => {}
        })?;
        Ok(index)
    }
}

/// A pass over one sheet's XML.
struct Scan<'a> {
    grid: &'a mut Grid,
    awaits_calculation: bool,
    /// The current cell. Rows and cells need not state their places.
    row: u32,
    column: u32,
    has_formula: bool,
    is_text: bool,
    is_in_value: bool,
    value: Option<String>,
    /// The formulas whose result is 0, or empty text. The sheet's own flag comes after them.
    zeros: Vec<(u32, u32)>,
}

impl<'a> Scan<'a> {
    fn new(grid: &'a mut Grid, awaits_calculation: bool) -> Self {
        Self {
            grid,
            awaits_calculation,
            row: 0,
            column: 0,
            has_formula: false,
            is_text: false,
            is_in_value: false,
            value: None,
            zeros: Vec::new(),
        }
    }

    fn step(&mut self, step: Step) {
        match step {
            Step::Open("col", element) if is_hidden(element, "width") => {
                let [first, last] = ["min", "max"].map(|end| element.number(end).unwrap_or(1u32));
                self.grid.hidden_columns.push(first.saturating_sub(1)..last);
            }
            Step::Open("row", element) => {
                let stated = element
                    .number::<u32>("r")
                    .and_then(|row| row.checked_sub(1));
                self.row = stated.unwrap_or(self.row);
                self.column = 0;
                if is_hidden(element, "ht") {
                    self.grid.hidden_rows.push(Area::cell(self.row, 0).rows);
                }
            }
            Step::Close("row") => self.row = self.row.saturating_add(1),
            Step::Open("c", element) => {
                let stated = element.text("r").and_then(|name| place_of(&name));
                (self.row, self.column) = stated.unwrap_or((self.row, self.column));
                self.is_text = matches!(
                    element.text("t").as_deref(),
                    Some("str" | "s" | "inlineStr")
                );
                self.has_formula = false;
                self.value = None;
            }
            Step::Open("f", _) => self.has_formula = true,
            Step::Open("v" | "is", _) => {
                self.is_in_value = true;
                self.value = Some(String::new());
            }
            Step::Text(text) if self.is_in_value => *self.value.get_or_insert_default() += text,
            Step::Close("v" | "is") => self.is_in_value = false,
            Step::Close("c") => self.end_cell(),
            Step::Open("mergeCell", element) => {
                let area = element.text("ref").and_then(|name| area_of(&name));
                self.grid.merged.extend(area);
            }
            Step::Open("sheetCalcPr", element) => {
                self.awaits_calculation |= element.is_true("fullCalcOnLoad");
            }
            Step::Close("worksheet") if self.awaits_calculation => {
                for (row, column) in self.zeros.drain(..) {
                    self.grid.fill_uncalculated(Area::cell(row, column));
                }
            }
            _ => {}
        }
    }

    fn end_cell(&mut self) {
        if self.has_formula {
            match self.value.as_deref().map(str::trim) {
                Some("") if self.is_text => self.zeros.push((self.row, self.column)),
                None | Some("") => self
                    .grid
                    .fill_uncalculated(Area::cell(self.row, self.column)),
                Some(value) if value.parse() == Ok(0.0) => self.zeros.push((self.row, self.column)),
                Some(_) => {}
            }
        }
        self.column = self.column.saturating_add(1);
    }
}

fn is_hidden(row_or_column: Attributes, size: &str) -> bool {
    row_or_column.is_true("hidden") || row_or_column.number(size) == Some(0.0)
}

/// The row and column of a name such as `G7`.
fn place_of(name: &str) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|character: char| character.is_ascii_digit())?);
    let column = letters.chars().try_fold(0u32, |column, letter| {
        column
            .checked_mul(26)?
            .checked_add(letter.to_digit(36)? - 9)
    })?;
    let row: u32 = digits.parse().ok()?;
    Some((row.checked_sub(1)?, column.checked_sub(1)?))
}

/// Of a name such as `G6:G7`.
fn area_of(name: &str) -> Option<Area> {
    let name = name.replace('$', "");
    let (first, last) = name.split_once(':')?;
    let (first, last) = (place_of(first)?, place_of(last)?);
    Some(Area {
        rows: first.0..last.0.saturating_add(1),
        columns: first.1..last.1.saturating_add(1),
    })
}
