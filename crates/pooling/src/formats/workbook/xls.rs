//! .xls, from Excel 5 on. The records have their names from [MS-XLS].

use std::collections::HashMap;
use std::io::{Cursor, Read};

use encoding_rs::WINDOWS_1252;

use super::biff::{Record, Strings};
use super::fault::Fault;
use super::grid::{Area, Grid};
use super::number_format::NumberFormat;
use crate::model::limits::FILE_BYTES;

const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const FILE_PASS: u16 = 0x002f;
const CODE_PAGE: u16 = 0x0042;
const WRITE_ACCESS: u16 = 0x005c;
const COL_INFO: u16 = 0x007d;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00bd;
const R_STRING: u16 = 0x00d6;
const XF: u16 = 0x00e0;
const MERGE_CELLS: u16 = 0x00e5;
const SST: u16 = 0x00fc;
const LABEL_SST: u16 = 0x00fd;
const RECALC_ID: u16 = 0x01c1;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BOF: u16 = 0x0809;

pub fn read(bytes: &[u8]) -> Result<Vec<Grid>, Fault> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
    if file.exists("EncryptedPackage") {
        return Err(Fault::damaged("it has a password"));
    }
    let name = if file.exists("Book") && !file.exists("Workbook") {
        "Book"
    } else {
        "Workbook"
    };
    let mut stream = Vec::new();
    file.open_stream(name)?
        .take(FILE_BYTES)
        .read_to_end(&mut stream)?;

    let globals = Globals::read(&stream)?;
    let mut grids = Vec::new();
    let mut unread = stream.len();
    for sheet in &globals.sheets {
        let mut records = stream.get(sheet.offset..).unwrap_or_default();
        let mut grid = Grid::new(&sheet.name, &grids);
        grid.is_hidden = sheet.is_hidden;
        let before = records.len();
        globals.read_sheet(&mut records, &mut grid)?;
        let overlap = || Fault::damaged("its sheets overlap");
        unread = unread
            .checked_sub(before - records.len())
            .ok_or_else(overlap)?;
        grids.push(grid);
    }
    Ok(grids)
}

struct Sheet {
    name: String,
    offset: usize,
    is_hidden: bool,
}

/// What all the sheets share.
struct Globals {
    strings: Strings,
    sheets: Vec<Sheet>,
    shared_strings: Vec<String>,
    /// By a cell's style: its format's number.
    styles: Vec<u32>,
    formats: HashMap<u32, NumberFormat>,
    /// Whether Excel or LibreOffice saved the file. The latter asks for every formula to be
    /// calculated again, as programs do that cannot calculate.
    is_calculated: bool,
}

impl Globals {
    fn read(mut stream: &[u8]) -> Result<Self, Fault> {
        let mut first = Record::take(&mut stream)?;
        let strings = match (first.kind, first.word()?) {
            (BOF, 0x0500) => Strings::CodePage(WINDOWS_1252),
            (BOF, _) => Strings::Unicode,
            _ => return Err(Fault::damaged("it is older than Excel 5")),
        };
        let mut globals = Self {
            strings,
            sheets: Vec::new(),
            shared_strings: Vec::new(),
            styles: Vec::new(),
            formats: HashMap::new(),
            is_calculated: false,
        };
        loop {
            match Record::take(&mut stream)? {
                last if last.kind == EOF => return Ok(globals),
                record => globals.read_record(record)?,
            }
        }
    }

    fn read_record(&mut self, mut record: Record) -> Result<(), Fault> {
        let is_old = matches!(self.strings, Strings::CodePage(_));
        match record.kind {
            FILE_PASS => return Err(Fault::damaged("it has a password")),
            CODE_PAGE if is_old => {
                let encoding = codepage::to_encoding(record.word()? as u16);
                self.strings = Strings::CodePage(encoding.unwrap_or(WINDOWS_1252));
            }
            RECALC_ID => self.is_calculated = true,
            WRITE_ACCESS => {
                let author = record.counted_string(self.strings);
                self.is_calculated |= author.is_ok_and(|author| author.trim() == "Calc");
            }
            BOUND_SHEET => {
                let offset = record.long()? as usize;
                let [visibility, kind, length] = record.bytes()?;
                let name = record.string(length.into(), self.strings)?;
                let is_hidden = visibility & 3 != 0;
                // The other kinds are charts and macros.
                self.sheets.extend((kind == 0).then_some(Sheet {
                    name,
                    offset,
                    is_hidden,
                }));
            }
            FORMAT => {
                let id = record.word()?;
                let length = if is_old {
                    record.byte()?.into()
                } else {
                    record.word()?
                };
                let code = record.string(length, self.strings)?;
                self.formats.insert(id, NumberFormat::new(&code));
            }
            XF => {
                record.skip(2)?;
                self.styles.push(record.word()?);
            }
            SST => {
                record.skip(4)?;
                let count = record.long()? as usize;
                while self.shared_strings.len() < count && !record.is_done() {
                    self.shared_strings
                        .push(record.counted_string(self.strings)?);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn read_sheet(&self, stream: &mut &[u8], grid: &mut Grid) -> Result<(), Fault> {
        // A chart on the sheet is a run of records within it, with cells of its own.
        let mut depth = 0;
        // The formula whose text follows in a record of its own.
        let mut awaits_text = None;
        loop {
            let mut record = Record::take(stream)?;
            match record.kind {
                BOF => depth += 1,
                EOF if depth <= 1 => return Ok(()),
                EOF => depth -= 1,
                _ if depth > 1 => {}
                NUMBER | RK | MUL_RK | LABEL | R_STRING | LABEL_SST | BOOL_ERR => {
                    self.read_cell(record, grid)?;
                }
                FORMULA => awaits_text = self.read_formula(record, grid)?,
                STRING => {
                    if let Some(cell) = awaits_text.take() {
                        grid.fill(cell, &record.counted_string(self.strings)?);
                    }
                }
                _ => read_layout(record, grid)?,
            }
        }
    }

    fn shown(&self, value: f64, style: u32) -> String {
        let id = self.styles.get(style as usize).copied().unwrap_or(0);
        match self.formats.get(&id) {
            Some(format) => format.show(value),
            None => NumberFormat::built_in(id).show(value),
        }
    }

    fn read_cell(&self, mut record: Record, grid: &mut Grid) -> Result<(), Fault> {
        let row = record.word()?;
        let mut column = record.word()?;
        loop {
            let style = record.word()?;
            let text = match record.kind {
                NUMBER => self.shown(f64::from_le_bytes(record.bytes()?), style),
                RK | MUL_RK => self.shown(record.short_number()?, style),
                LABEL | R_STRING => record.counted_string(self.strings)?,
                LABEL_SST => {
                    let text = self.shared_strings.get(record.long()? as usize);
                    text.ok_or_else(|| Fault::damaged("a cell's text is missing"))?
                        .clone()
                }
                _ => {
                    let [value, is_error] = record.bytes()?;
                    truth_or_error(value, is_error != 0).into()
                }
            };
            grid.fill(Area::cell(row, column), &text);
            // A run of numbers has six bytes for each, and then the last one's column.
            if record.kind != MUL_RK || record.bytes_left() < 6 {
                return Ok(());
            }
            column += 1;
        }
    }

    /// Returns the cell if its result is a text, which the next `STRING` holds.
    fn read_formula(&self, mut record: Record, grid: &mut Grid) -> Result<Option<Area>, Fault> {
        let cell = Area::cell(record.word()?, record.word()?);
        let style = record.word()?;
        let result: [u8; 8] = record.bytes()?;
        let asks_to_be_calculated = record.word()? & 3 != 0;
        match result {
            [0, .., 0xff, 0xff] => return Ok(Some(cell)),
            [kind @ (1 | 2), _, value, .., 0xff, 0xff] => {
                grid.fill(cell, truth_or_error(value, kind == 2));
            }
            // xlwt stores an empty text for every formula, and sets no flag.
            [.., 0xff, 0xff] if self.is_calculated => {}
            [.., 0xff, 0xff] => grid.fill_uncalculated(cell),
            [0, 0, 0, 0, 0, 0, 0, 0] if asks_to_be_calculated && !self.is_calculated => {
                grid.fill_uncalculated(cell);
            }
            _ => grid.fill(cell, &self.shown(f64::from_le_bytes(result), style)),
        }
        Ok(None)
    }
}

/// What is merged or hidden.
fn read_layout(mut record: Record, grid: &mut Grid) -> Result<(), Fault> {
    match record.kind {
        ROW => {
            let row = record.word()?;
            record.skip(10)?;
            if record.word()? & 0x20 != 0 {
                grid.hidden_rows.push(row..row + 1);
            }
        }
        COL_INFO => {
            let columns = record.word()?..record.word()? + 1;
            let width = record.word()?;
            record.skip(2)?;
            if record.word()? & 1 != 0 || width == 0 {
                grid.hidden_columns.push(columns);
            }
        }
        MERGE_CELLS => {
            for _ in 0..record.word()? {
                let rows = record.word()?..record.word()? + 1;
                let columns = record.word()?..record.word()? + 1;
                grid.merged.push(Area { rows, columns });
            }
        }
        _ => {}
    }
    Ok(())
}

fn truth_or_error(value: u8, is_error: bool) -> &'static str {
    match (is_error, value) {
        (false, 0) => "false",
        (false, _) => "true",
        (true, 0x00) => "#NULL!",
        (true, 0x07) => "#DIV/0!",
        (true, 0x17) => "#REF!",
        (true, 0x1d) => "#NAME?",
        (true, 0x24) => "#NUM!",
        (true, 0x2a) => "#N/A",
        (true, _) => "#VALUE!",
    }
}
