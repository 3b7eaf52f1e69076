//! Finds the table in a text: its delimiter, its header and its rows.

use std::collections::HashMap;

use pooling::limits::COLUMNS;
use pooling::text::{TITLE_LINES, heading_key, numbered_cells, quoted};

use super::cell::Amount;
use super::headings;
use super::unit::Unit;

/// In order of preference. A space stands for any run of white space.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

#[derive(Clone)]
pub struct Row {
    pub line: usize,
    cells: Vec<String>,
}

pub struct Grid {
    /// `None` if the table starts with its numbers.
    pub header_line: Option<usize>,
    /// With no header, these are `1`, `2` and so on.
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
    pub delimiter: u8,
}

/// One way to read the top of the text.
struct Attempt {
    delimiter: u8,
    /// The header, or else the first row.
    first: Row,
    has_header: bool,
    amounts: usize,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        let cells = self.cells.iter().map(String::as_str);
        cells.filter(|cell| !cell.is_empty())
    }

    fn amounts(&self) -> usize {
        self.filled().filter_map(Amount::of).count()
    }

    /// Whether it is empty, or a line drawn across the table.
    fn is_blank(&self) -> bool {
        let is_stroke = |c: char| "-=:+─━┼ ".contains(c);
        self.filled().all(|cell| cell.chars().all(is_stroke))
    }

    fn has_heading(&self, name: &str) -> bool {
        self.filled()
            .any(|cell| heading_key(cell) == heading_key(name))
    }

    /// As in `method,10,100,1000`, or `n,1,2,3`.
    fn is_header_of_numbers(&self) -> bool {
        let corner = self.text(0);
        corner.is_empty() || headings::is_method(corner) || headings::is_size(corner)
    }
}

impl Grid {
    /// The header is the first line that has all of the `named` headings, if any are named.
    pub fn find(text: &str, named: &[&str]) -> Result<Self, String> {
        let lines = text.split_inclusive('\n').take(2 * TITLE_LINES);
        let top = &text[..lines.map(str::len).sum()];
        let attempts = DELIMITERS.map(|delimiter| attempt(top, delimiter, named));
        // Text with commas in it can look like a table of words, but seldom the other way round.
        let merit = |attempt: &Attempt| {
            let has_names = named.iter().all(|name| attempt.first.has_heading(name));
            (
                has_names,
                attempt.has_header,
                attempt.delimiter != b' ',
                attempt.amounts,
            )
        };
        let best = attempts.into_iter().rev().flatten().max_by_key(merit);
        let is_json = text.trim_start().starts_with(['{', '[']);
        match best {
            Some(best) if !is_json || best.has_header => Self::read(text, best),
            _ if is_json => Err("this is JSON; have the tool write CSV".into()),
            _ => Err("there is no table with a column of sizes and a column of values".into()),
        }
    }

    fn read(text: &str, attempt: Attempt) -> Result<Self, String> {
        let Attempt {
            delimiter,
            first,
            has_header,
            ..
        } = attempt;
        if first.cells.len() > COLUMNS {
            return Err(format!(
                "row {} is past the limit of {COLUMNS} columns",
                first.line
            ));
        }
        // A quote in a title must not swallow the table, so reading starts below the titles.
        let titles = text.split_inclusive('\n').take(first.line - 1);
        let body = &text[titles.map(str::len).sum()..];
        let mut rows = split(body, delimiter, first.line);
        // Results that were appended to a file bring their header again.
        rows.retain(|row| !has_header || row.cells != first.cells);
        rows.retain(|row| !row.is_blank() && !row.text(0).starts_with("# "));
        let numbers = (1..=first.cells.len()).map(|number| number.to_string());
        let grid = Self {
            header_line: has_header.then_some(first.line),
            headings: if has_header {
                first.cells
            } else {
                numbers.collect()
            },
            rows,
            delimiter,
        };
        let is_too_wide = |row: &&Row| {
            let beyond = row.cells.iter().skip(grid.headings.len());
            beyond.filter(|cell| !cell.is_empty()).count() > 0
        };
        // Between columns of words, a wide row is more likely a remark or a tool's own counter.
        match grid
            .rows
            .iter()
            .find(is_too_wide)
            .filter(|_| delimiter != b' ')
        {
            Some(row) => Err(format!(
                "row {}: there are more cells than headings; is a number such as 1,500 unquoted?",
                row.line
            )),
            None => Ok(grid),
        }
    }

    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.headings.len()
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.text(column))
    }

    /// The columns that the user's `name` stands for. Case counts only where it tells two apart.
    pub fn named(&self, name: &str) -> Result<Vec<usize>, String> {
        let matching = |key: &dyn Fn(&str) -> String| {
            let matches = |&column: &usize| key(&self.headings[column]) == key(name);
            Some(self.columns().filter(matches).collect::<Vec<_>>()).filter(|all| !all.is_empty())
        };
        let found = matching(&str::to_owned).or_else(|| matching(&heading_key));
        found.ok_or_else(|| {
            let all = super::phrases::listed(self.headings.iter().map(String::as_str));
            format!(
                "{}: the header has no column {}; it has {all}",
                self.top(),
                quoted(name)
            )
        })
    }

    /// The place of the header, for an error.
    pub fn top(&self) -> String {
        let first_row = self.rows.first().map_or(1, |row| row.line);
        format!("row {}", self.header_line.unwrap_or(first_row))
    }

    pub fn fault(&self, row: &Row, column: usize, cause: impl std::fmt::Display) -> String {
        format!(
            "row {}, column {}: {cause}",
            row.line,
            quoted(&self.headings[column])
        )
    }
}

fn attempt(top: &str, delimiter: u8, named: &[&str]) -> Option<Attempt> {
    let lines = top.lines().zip(1..);
    // Gnuplot and NumPy write the header as a comment.
    let mut rows: Vec<Row> = lines
        .flat_map(|(line, number)| {
            split(line.strip_prefix("# ").unwrap_or(line), delimiter, number)
        })
        .collect();
    rows.retain(|row| row.filled().count() > 1 && !row.is_blank());
    let amounts = rows.iter().map(Row::amounts).sum();
    let found = |first: &Row, has_header| Attempt {
        delimiter,
        first: first.clone(),
        has_header,
        amounts,
    };
    let has_names = |row: &&Row| named.iter().all(|name| row.has_heading(name));
    let names_words = named.iter().any(|name| name.parse::<usize>().is_err());
    let fits_below = |row: &&Row| delimiter != b' ' || Some(row.cells.len()) == usual_width(&rows);
    if let Some(header) = rows
        .iter()
        .filter(fits_below)
        .find(has_names)
        .filter(|_| names_words)
    {
        return Some(found(header, true));
    }
    let width = usual_width(&rows)?;
    let is_usual = |row: &&Row| row.cells.len() == width && row.amounts() > 0;
    let is_header = |[row, next]: &[Row; 2]| {
        // Among plain words, a much longer line is a title.
        let widest = if delimiter == b' ' {
            width + 1
        } else {
            usize::MAX
        };
        let is_wide_enough = (width..=widest).contains(&row.cells.len());
        is_wide_enough && next.amounts() > 0 && (row.amounts() == 0 || row.is_header_of_numbers())
    };
    let (titles, table) = rows.split_at(
        rows.array_windows()
            .position(is_header)
            .unwrap_or(rows.len()),
    );
    // A tool's preamble has a few lines of numbers. Many are a table, and the header is a remark.
    let [above, below] = [titles, table].map(|rows| rows.iter().filter(is_usual).count());
    match table.first() {
        Some(header) if above <= below => Some(found(header, true)),
        _ => Some(found(rows.iter().find(is_usual)?, false)),
    }
}

/// The commonest number of cells among the rows that hold an amount.
fn usual_width(rows: &[Row]) -> Option<usize> {
    let mut counts = HashMap::new();
    for row in rows.iter().filter(|row| row.amounts() > 0) {
        *counts.entry(row.cells.len()).or_insert(0) += 1;
    }
    let commonest = counts
        .into_iter()
        .max_by_key(|&(width, count)| (count, width));
    commonest.map(|(width, _)| width)
}

fn split(text: &str, delimiter: u8, first_line: usize) -> Vec<Row> {
    if delimiter == b' ' {
        let lines = text.lines().zip(first_line..);
        let is_wanted =
            |&(text, line): &(&str, usize)| line == first_line || !text.starts_with('#');
        let row = |(text, line): (&str, usize)| Row {
            line,
            cells: words(text.trim_start_matches('#')),
        };
        return lines.filter(is_wanted).map(row).collect();
    }
    let row = |(line, mut cells): (usize, Vec<String>)| {
        for cell in cells.iter_mut().filter(|cell| !cell.is_ascii()) {
            *cell = cell.replace(['\u{a0}', '\u{202f}'], " ");
        }
        // Markdown has a bar at both ends of a row.
        if delimiter == b'|'
            && cells.len() > 2
            && cells[0].is_empty()
            && cells[cells.len() - 1].is_empty()
        {
            cells.pop();
            cells.remove(0);
        }
        Row {
            line: first_line + line - 1,
            cells,
        }
    };
    numbered_cells(text, delimiter).map(row).collect()
}

/// The words of a line, with each unit kept beside its number, and each ± beside what follows it.
fn words(line: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        let is_unit = Unit::named(word.trim_matches(['(', ')', '[', ']'])).is_some();
        let is_bracketed = word.starts_with(['(', '[']);
        match words.last_mut() {
            Some(last)
                if last == "±" || is_unit && (is_bracketed || Amount::of(last).is_some()) =>
            {
                *last += &format!(" {word}");
            }
            _ => words.push(word.into()),
        }
    }
    words
}
