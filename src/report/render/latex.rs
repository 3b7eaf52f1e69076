//! Tables as LaTeX. They need only booktabs, and pdflatex's own fonts.

use std::ops::Range;

use super::tabular::{Cell, Tabular};
use super::text::wrapped;
use crate::experiment::row::one_line;

/// How a file of ours begins. One that lacks this is the user's own.
pub const SIGNATURE: &str = "% Written by poolbench report, which replaces this file.\n";

/// A `tabular` cannot cross a page, so a larger table is cut into pieces that fit an article's.
const ROWS_OF_FIGURES: usize = 40;
const ROWS_OF_WORDS: usize = 15;
/// Two groups fit beside names up to this length, and otherwise one.
const LONGEST_NAME_FOR_TWO: usize = 10;
/// A column of words wraps if one of its cells is longer than this.
const LONGEST_UNWRAPPED: usize = 24;
/// As shares of an article's line.
const LETTER_WIDTH: f64 = 0.0125;
const COLUMN_GAP: f64 = 0.018;

/// The letters beyond ASCII that the default font encoding can build.
const LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŸŹźŻżŽž";

/// Users' text stays text. A character that pdflatex lacks is shown by its number.
pub fn escaped(text: &str) -> String {
    let mut latex = String::new();
    for character in one_line(text).chars() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex += &format!("\\{character}"),
            '\\' => latex += "\\textbackslash{}",
            '^' => latex += "\\textasciicircum{}",
            '~' => latex += "\\textasciitilde{}",
            '<' | '>' | '|' => latex += &format!("${character}$"),
            '"' => latex += "\\texttt{\\char34}",
            // These would join what is before them: into a dash, a quote, or an option of `\\`.
            '-' if latex.ends_with('-') => latex += "{}-",
            '`' | '\'' | '[' | '*' => latex += &format!("{{}}{character}"),
            '−' => latex += "$-$",
            '–' => latex += "\\textendash{}",
            '·' => latex += "$\\cdot$",
            '×' => latex += "$\\times$",
            '∞' => latex += "$\\infty$",
            'ⁿ' => latex += "$^n$",
            _ if character.is_ascii() || LETTERS.contains(character) => latex.push(character),
            _ => latex += &format!("{{}}[U+{:04X}]", u32::from(character)),
        }
    }
    latex
}

/// The table's pieces, under its caption as a comment.
pub fn table(table: &Tabular) -> String {
    let comment = wrapped(&format!(
        "{} It needs \\usepackage{{booktabs}}.",
        table.caption
    ));
    let comment = String::from_iter(comment.lines().map(|line| format!("% {line}\n")));
    let height = if table.has_figures {
        ROWS_OF_FIGURES
    } else {
        ROWS_OF_WORDS
    };
    let per_piece = if longest(table, 0) <= LONGEST_NAME_FOR_TWO {
        2
    } else {
        1
    };
    let mut pieces = Vec::new();
    for first in (0..table.groups.len().max(1)).step_by(per_piece) {
        let groups = first..table.groups.len().min(first + per_piece);
        let rows = table.rows.chunks(height);
        pieces.extend(rows.map(|rows| piece(table, groups.clone(), rows)));
    }
    comment + &pieces.join("\\par\\bigskip\n")
}

fn piece(table: &Tabular, groups: Range<usize>, rows: &[Vec<Cell>]) -> String {
    let width = table.group_width();
    let rest = 1 + groups.start * width..1 + groups.end.max(1) * width;
    let columns: Vec<usize> = [0].into_iter().chain(rest).collect();
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";

    let size = if groups.is_empty() {
        "footnotesize"
    } else {
        "scriptsize"
    };
    let mut latex = format!("{{\\{size}\\setlength{{\\tabcolsep}}{{3pt}}\\noindent\n");
    latex += &format!(
        "\\begin{{tabular}}{{{}}}\n\\toprule\n",
        alignments(table, &columns)
    );
    if !groups.is_empty() {
        let names = table.groups[groups.clone()].iter();
        let names = names.map(|name| format!("\\multicolumn{{{width}}}{{c}}{{{}}}", escaped(name)));
        latex += &line([String::new()].into_iter().chain(names).collect());
        for first in (2..).step_by(width).take(groups.len()) {
            latex += &format!("\\cmidrule(lr){{{first}-{}}}\n", first + width - 1);
        }
    }
    latex += &line(
        columns
            .iter()
            .map(|&column| escaped(&table.headings[column]))
            .collect(),
    );
    latex += "\\midrule\n";
    for row in rows {
        latex += &line(columns.iter().map(|&column| cell(&row[column])).collect());
    }
    latex + "\\bottomrule\n\\end{tabular}}\n"
}

fn alignments(table: &Tabular, columns: &[usize]) -> String {
    if table.has_figures {
        return format!("l{}", "r".repeat(columns.len() - 1));
    }
    let wraps = |&column: &usize| longest(table, column) > LONGEST_UNWRAPPED;
    let (wrapped, whole): (Vec<usize>, Vec<usize>) = columns.iter().copied().partition(wraps);
    let letters: usize = whole.iter().map(|&column| longest(table, column)).sum();
    let taken = LETTER_WIDTH * letters as f64 + COLUMN_GAP * columns.len() as f64;
    let share = (1.0 - taken).max(0.2) / wrapped.len() as f64;
    let alignment = |column| match wraps(column) {
        true => format!("p{{{share:.2}\\linewidth}}"),
        false => "l".into(),
    };
    columns.iter().map(alignment).collect()
}

fn longest(table: &Tabular, column: usize) -> usize {
    let lengths = table
        .rows
        .iter()
        .map(|row| row[column].text.chars().count());
    lengths.max().unwrap_or(0)
}

fn cell(cell: &Cell) -> String {
    match cell.is_best {
        true => format!("\\textbf{{\\boldmath {}}}", escaped(&cell.text)),
        false => escaped(&cell.text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        for (name, latex) in [
            ("a_b & 5% #1 $x", "a\\_b \\& 5\\% \\#1 \\$x"),
            ("\\input{x}", "\\textbackslash{}input\\{x\\}"),
            ("^^5c", "\\textasciicircum{}\\textasciicircum{}5c"),
            ("[1]*\n--fast", "{}[1]{}* -{}-fast"),
            ("Kärnten 池", "Kärnten {}[U+6C60]"),
        ] {
            assert_eq!(escaped(name), latex);
        }
    }
}
