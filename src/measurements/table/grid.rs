//! The table's headings and rows.

use pooling::limits::COLUMNS;
use pooling::text::{heading_key, quoted};

use super::header::{Header, ROW_LABELS};
use super::row::{self, Row};
use crate::measurements::cell::{self, Amount};
use crate::measurements::headings;
use crate::measurements::phrases::{flag, listed};
use crate::measurements::series::Request;

#[derive(Default)]
pub struct Grid {
    /// `None` if the table starts with its numbers.
    pub header_line: Option<usize>,
    /// With no header, these are `1`, `2` and so on.
    pub headings: Vec<String>,
    /// Whether the line above a table with no header has a word for all columns but one. It may be a
    /// header without its last heading, or without one for the rows' labels.
    pub has_short_header: bool,
    pub rows: Vec<Row>,
    pub delimiter: u8,
    /// Each line from which another table might begin, with its words as a title.
    pub breaks: Vec<(usize, String)>,
    pub notes: Vec<String>,
    /// Which columns hold amounts.
    numeric: Vec<bool>,
}

impl Grid {
    pub fn of_rows(headings: &[&str], rows: Vec<Row>) -> Self {
        let headings = headings.iter().map(|&heading| heading.into()).collect();
        Self {
            headings,
            rows,
            ..Self::default()
        }
        .surveyed()
    }

    pub fn read(text: &str, header: Header, request: &Request) -> Result<Self, String> {
        let Header {
            delimiter,
            first,
            has_headings,
            ..
        } = header;
        if first.width() > COLUMNS {
            return Err(format!(
                "row {} is past the limit of {COLUMNS} columns",
                first.line
            ));
        }
        // A quote in a title must not swallow the table, so reading starts below the titles.
        let titles = text.split_inclusive('\n').take(first.line - 1);
        let (titles, body) = text.split_at(titles.map(str::len).sum());
        let titles = row::split(titles, delimiter, 1);
        let title = titles.iter().rfind(|title| !title.words().is_empty());
        let is_short = |title: &Row| title.width() > 1 && title.width() + 1 == first.width();
        let mut grid = Self {
            header_line: has_headings.then_some(first.line),
            headings: match has_headings {
                true => first.cells().map(String::from).collect(),
                false => (1..=first.width())
                    .map(|number| number.to_string())
                    .collect(),
            },
            has_short_header: !has_headings && title.is_some_and(is_short),
            rows: row::split(body.trim_start_matches('#'), delimiter, first.line),
            delimiter,
            breaks: Vec::from_iter(title.map(|title| (0, title.words()))),
            ..Self::default()
        };
        let header = has_headings.then(|| grid.rows.remove(0));
        grid.leave_out_other_tables(header.as_ref(), request)?;
        grid.leave_out_all_but_the_body(header.as_ref());
        grid.name_row_labels();
        grid.check_rows()?;
        Ok(grid.surveyed())
    }

    /// A table with other headings is passed over if the user has named a column that it lacks.
    fn leave_out_other_tables(
        &mut self,
        header: Option<&Row>,
        request: &Request,
    ) -> Result<(), String> {
        let Some(header) = header else { return Ok(()) };
        self.rows.retain(|row| !row.is_blank());
        let mut is_ours = true;
        let mut kept = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            if repeats(row, header) {
                is_ours = true;
            } else if let Some(size) = self
                .rows
                .get(index + 1)
                .and_then(|next| size_heading(row, next))
            {
                if request.headings().all(|name| row.has_heading(name)) {
                    let value = row.filled().filter(|&heading| heading != size).last();
                    return Err(format!(
                        "row {}: a second table begins, with other columns; name columns that only one has, as in {} {}",
                        row.line,
                        flag("size", size),
                        flag("value", value.unwrap_or_default())
                    ));
                }
                is_ours = false;
                self.notes
                    .push(format!("Left out: the table from row {}.", row.line));
            }
            kept.push(is_ours);
        }
        let mut kept = kept.into_iter();
        self.rows.retain(|_| kept.next() == Some(true));
        Ok(())
    }

    /// Results that were appended to a file bring their header again. In Markdown that begins
    /// another table, as an empty line does for gnuplot.
    fn leave_out_all_but_the_body(&mut self, header: Option<&Row>) {
        let mut last_line = usize::MAX;
        self.rows.retain(|row| {
            let is_header = header.is_some_and(|header| repeats(row, header));
            let is_comment =
                row.text(0)
                    .starts_with(if self.delimiter == b' ' { "#" } else { "# " });
            let follows_a_gap = header.is_none() && row.line - 1 > last_line;
            if is_comment && !is_header {
                self.breaks.push((row.line, row.words()));
            } else if is_header && self.delimiter == b'|' || follows_a_gap {
                self.breaks.push((row.line, String::new()));
            }
            let is_kept = !is_header && !is_comment && !row.is_blank();
            last_line = if is_kept { row.line } else { last_line };
            is_kept
        });
    }

    /// pandas prints the labels' name, if they have one, alone on the line below the header.
    fn name_row_labels(&mut self) {
        let is_name = |row: &Row| self.delimiter == b' ' && row.width() == 1 && row.amounts() == 0;
        if self.header_line.is_some_and(|line| {
            self.rows
                .first()
                .is_some_and(|row| row.line == line + 1 && is_name(row))
        }) {
            self.headings[0] = self.rows.remove(0).text(0).into();
        } else if self.headings[0].is_empty() {
            self.headings[0] = ROW_LABELS.into();
        }
    }

    fn check_rows(&self) -> Result<(), String> {
        // Between columns of words, a wide row is more likely a remark.
        let is_too_wide = |row: &&Row| {
            self.delimiter != b' '
                && row
                    .cells()
                    .skip(self.headings.len())
                    .any(|cell| !cell.is_empty())
        };
        match self.rows.iter().find(is_too_wide) {
            Some(row) => Err(format!(
                "row {}: there are more cells than headings; is a number such as 1,500 unquoted?",
                row.line
            )),
            None if self.rows.is_empty() => Err("there is no row below the header".into()),
            None => Ok(()),
        }
    }

    fn surveyed(mut self) -> Self {
        // Most of the cells that say anything are amounts. The rest get their errors later.
        let vote = |text: &str| match Amount::of(text) {
            Some(_) => 1,
            None if cell::is_missing(text) => 0,
            None => -1,
        };
        let is_numeric = |column| self.cells(column).map(vote).sum::<i64>() > 0;
        self.numeric = self.columns().map(is_numeric).collect();
        self
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.numeric[column]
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
            let all = listed(self.headings.iter().map(String::as_str));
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

/// Whether `row` is the `header` again, perhaps as a comment.
fn repeats(row: &Row, header: &Row) -> bool {
    fn headings(row: &Row) -> impl Iterator<Item = &str> {
        let cells = row.cells().map(|cell| cell.trim_start_matches(['#', ' ']));
        cells.filter(|cell| !cell.is_empty())
    }
    headings(row).eq(headings(header))
}

/// The heading of the sizes, if `row` is a header and `next` its first row.
fn size_heading<'a>(row: &'a Row, next: &Row) -> Option<&'a str> {
    let has_digit = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
    let is_header = !row.cells().any(has_digit)
        && row.amounts() == 0
        && row.width() > 1
        && row.width() == next.width()
        && next.amounts() > 1;
    let mut sizes = row
        .filled()
        .filter(|cell| is_header && (headings::is_size(cell) || headings::may_be_size(cell)));
    sizes.next().filter(|_| row.filled().count() > 1)
}
