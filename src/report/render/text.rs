//! Layout for the terminal.

use crate::experiment::row::one_line;

const WIDTH: usize = 100;

/// Aligned columns.
pub fn text_table(headings: &[&str], rows: &[Vec<String>]) -> String {
    let mut all: Vec<Vec<String>> =
        vec![headings.iter().map(|heading| heading.to_string()).collect()];
    all.extend(
        rows.iter()
            .map(|row| row.iter().map(|cell| one_line(cell)).collect()),
    );
    let width = |column: usize| {
        all.iter()
            .map(|row| row[column].chars().count().min(80))
            .max()
    };
    let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    all.iter().map(line).collect()
}

/// A paragraph, broken between words.
pub fn wrapped(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in one_line(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += word,
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}
