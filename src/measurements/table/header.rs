//! Where the table in a text begins, and with what delimiter.

use std::collections::HashMap;

use pooling::text::TITLE_LINES;

use super::row::{self, Row};
use crate::measurements::headings;

/// In order of preference. A space stands for any run of white space.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

/// The heading of a first column that has none, as pandas and R write their rows' labels.
pub const ROW_LABELS: &str = "row labels";

/// One way to read the top of the text.
pub struct Header {
    pub delimiter: u8,
    /// The headings, or else the first row.
    pub first: Row,
    pub has_headings: bool,
    /// How many cells at the top are amounts.
    pub amounts: usize,
}

/// The header is the first line that has all of the `named` headings, if any are named.
pub fn find(text: &str, named: &[&str]) -> Option<Header> {
    let top = Vec::from_iter(text.lines().take(2 * TITLE_LINES));
    let attempts = DELIMITERS.map(|delimiter| attempt(&top, delimiter, named));
    // Text with commas in it can look like a table of words, but seldom the other way round.
    let merit = |header: &Header| {
        let has_names = named.iter().all(|name| header.first.has_heading(name));
        (
            has_names,
            header.has_headings,
            header.delimiter != b' ',
            header.amounts,
        )
    };
    attempts.into_iter().rev().flatten().max_by_key(merit)
}

fn attempt(top: &[&str], delimiter: u8, named: &[&str]) -> Option<Header> {
    // Gnuplot and NumPy write the header as a comment.
    let uncommented = |line: &'_ str| match delimiter {
        b' ' => line.trim_start_matches('#').to_owned(),
        _ => line.strip_prefix("# ").unwrap_or(line).to_owned(),
    };
    let lines = top.iter().zip(1..);
    let mut rows = Vec::from_iter(
        lines.flat_map(|(line, number)| row::split(&uncommented(line), delimiter, number)),
    );
    rows.retain(|row| row.filled().count() > 1 && !row.is_blank());
    let width = usual_width(&rows);
    for place in 0..rows.len() {
        if let Some(header) =
            width.and_then(|width| realigned(top, &rows[place..], width, delimiter))
        {
            rows[place] = header;
        }
    }
    let amounts = rows.iter().map(Row::amounts).sum();
    let found = |first: &Row, has_headings| Header {
        delimiter,
        first: first.clone(),
        has_headings,
        amounts,
    };
    let has_names = |row: &&Row| named.iter().all(|name| row.has_heading(name));
    let names_words = named.iter().any(|name| name.parse::<usize>().is_err());
    let fits_below = |row: &&Row| delimiter != b' ' || Some(row.width()) == width;
    if let Some(header) = rows
        .iter()
        .filter(fits_below)
        .find(has_names)
        .filter(|_| names_words)
    {
        return Some(found(header, true));
    }
    let width = width?;
    let is_usual = |row: &&Row| row.width() == width && row.amounts() > 0;
    let is_header = |[row, next]: &[Row; 2]| {
        // Among plain words, a much longer line is a title.
        let widest = if delimiter == b' ' {
            width + 1
        } else {
            usize::MAX
        };
        let is_wide_enough = (width..=widest).contains(&row.width());
        is_wide_enough && next.amounts() > 0 && (row.amounts() == 0 || is_header_of_numbers(row))
    };
    let (titles, table) = rows.split_at(
        rows.array_windows()
            .position(is_header)
            .unwrap_or(rows.len()),
    );
    // A preamble has a few lines of numbers. Many are a table, and the header is a remark.
    let [above, below] = [titles, table].map(|rows| rows.iter().filter(is_usual).count());
    match table.first() {
        Some(header) if above <= below => Some(found(header, true)),
        _ => Some(found(rows.iter().find(is_usual)?, false)),
    }
}

/// As in `method,10,100,1000`, or `n,1,2,3`.
fn is_header_of_numbers(row: &Row) -> bool {
    let corner = row.text(0);
    ["", ROW_LABELS].contains(&corner) || headings::is_method(corner) || headings::is_size(corner)
}

/// The first of `rows`, if it is a header whose words are not one for each column. Its headings may
/// have spaces in them and two between, or it may have none for the rows' labels. In print, such a
/// header begins to the right of the labels. In R's files the labels count the rows, and have quotes
/// that the numbers lack.
fn realigned(top: &[&str], rows: &[Row], width: usize, delimiter: u8) -> Option<Row> {
    let (header, below) = rows.split_first()?;
    let next = below
        .first()
        .filter(|next| next.width() == width && next.amounts() > 0)?;
    let [line, next_line] = [header, next].map(|row| top[row.line - 1]);
    let indent = |line: &str| line.len() - line.trim_start().len();
    let is_printed = delimiter == b' ' && indent(line) >= indent(next_line) + next.text(0).len();
    let is_numbered = || {
        let labels = below
            .iter()
            .take_while(|row| row.width() == width)
            .map(|row| row.text(0));
        let is_quoted = next_line.starts_with('"') && next_line.matches('"').count() < 2 * width;
        is_quoted && header.amounts() == 0 && row::count_rows(labels)
    };
    let mut headings = Vec::from_iter(header.cells());
    let is_crowded = delimiter == b' ' && header.amounts() == 0 && headings.len() > width;
    if is_crowded || is_printed && headings.len() == width {
        headings = line
            .split("  ")
            .map(str::trim)
            .filter(|heading| !heading.is_empty())
            .collect();
    }
    if is_crowded && headings.len() == width {
        return Some(Row::new(header.line, headings));
    }
    let is_short = headings.len() + 1 == width && (is_printed || is_numbered());
    is_short.then(|| Row::new(header.line, [ROW_LABELS].into_iter().chain(headings)))
}

/// The commonest number of cells among the rows that hold an amount.
fn usual_width(rows: &[Row]) -> Option<usize> {
    let mut counts = HashMap::new();
    for row in rows.iter().filter(|row| row.amounts() > 0) {
        *counts.entry(row.width()).or_insert(0) += 1;
    }
    let commonest = counts
        .into_iter()
        .max_by_key(|&(width, count)| (count, width));
    commonest.map(|(width, _)| width)
}
