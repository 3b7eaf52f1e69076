//! A table that is written once, and shown on the page, in the terminal and in LaTeX.

use super::html::{escaped, paragraph};
use super::text::text_table;

pub struct Cell {
    pub text: String,
    pub is_best: bool,
}

impl Cell {
    pub fn new(text: impl Into<String>, is_best: bool) -> Self {
        let text = text.into();
        Self { text, is_best }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, false)
    }
}

pub struct Tabular {
    /// Headings above the `headings`. They share all the columns but the first equally.
    pub groups: Vec<String>,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Whether all the columns but the first hold figures, or else words.
    pub has_figures: bool,
    pub caption: String,
}

impl Tabular {
    pub fn of_words<const N: usize>(
        headings: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
        caption: &str,
    ) -> Self {
        Self {
            groups: Vec::new(),
            headings: headings.map(String::from).into(),
            rows: rows.map(|row| row.map(Cell::plain).into()).collect(),
            has_figures: false,
            caption: caption.into(),
        }
    }

    pub fn group_width(&self) -> usize {
        (self.headings.len() - 1) / self.groups.len().max(1)
    }

    /// Without the groups and the caption.
    pub fn text(&self) -> String {
        let headings: Vec<&str> = self.headings.iter().map(String::as_str).collect();
        let texts = |row: &Vec<Cell>| row.iter().map(|cell| cell.text.clone()).collect();
        text_table(&headings, &self.rows.iter().map(texts).collect::<Vec<_>>())
    }

    /// For a table of figures.
    pub fn html(&self) -> String {
        let width = self.group_width();
        let group = |name: &String| format!("<th colspan=\"{width}\">{}</th>", escaped(name));
        let heading = |name: &String| format!("<th>{}</th>", escaped(name));
        let cell = |cell: &Cell| match cell.is_best {
            true => format!("<td><b>{}</b></td>", escaped(&cell.text)),
            false => format!("<td>{}</td>", escaped(&cell.text)),
        };
        let mut lines: Vec<String> = Vec::new();
        if !self.groups.is_empty() {
            lines.push(format!(
                "<td></td>{}",
                String::from_iter(self.groups.iter().map(group))
            ));
        }
        lines.push(self.headings.iter().map(heading).collect());
        lines.extend(self.rows.iter().map(|row| row.iter().map(cell).collect()));
        let body = String::from_iter(lines.iter().map(|line| format!("<tr>{line}</tr>\n")));
        let caption = paragraph("caption", &self.caption);
        format!("<div class=\"scroll\"><table class=\"figures\">\n{body}</table></div>\n{caption}")
    }
}
