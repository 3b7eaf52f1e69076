//! The SVG of a flow diagram's boxes, bands and text.

use crate::experiment::row::one_line;
use crate::report::render::html::escaped;

pub const LINE_HEIGHT: f64 = 17.0;
/// A generous width for an average character.
const CHARACTER_WIDTH: f64 = 7.4;

pub const STYLE: &str = "<style>\
text{font:13px sans-serif;fill:#1c2630}.title{font-size:19px}.name,.binds{font-weight:bold}\
.binds{fill:#a4370b}.note,.idle text{fill:#66717c}\
.amount{font-size:12px;paint-order:stroke;stroke:#fff;stroke-width:3px;stroke-linejoin:round}\
g rect{stroke:#55626f;rx:4px}.input rect{fill:#eef3e2}.pool rect{fill:#e3eef8}.output rect{fill:#fbf0dc}\
.idle rect{fill:#f5f6f7;stroke:#b5bcc3}path{fill:none;stroke:#3f7fb8;stroke-opacity:.5}\
path.back{stroke:#8a4fb0}path.idle{stroke:#9aa3ab;stroke-dasharray:4 4}</style>\n";

/// A line of text, with its class.
pub type Line = (String, &'static str);

/// Wide scripts take about two columns for a character.
pub fn width(text: &str) -> f64 {
    let columns = text
        .chars()
        .map(|character| if character >= '\u{2e80}' { 2.0 } else { 1.0 });
    CHARACTER_WIDTH * columns.sum::<f64>()
}

/// On one line, without what XML forbids, and of at most `most` characters.
pub fn shortened(text: &str, most: usize) -> String {
    let text = one_line(text).replace(['\u{fffe}', '\u{ffff}'], "");
    match text.chars().count() > most {
        true => text.chars().take(most - 1).chain(['…']).collect(),
        false => text,
    }
}

/// Four significant digits, or all those of a moderate whole part.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    match rounded.abs() {
        size if (1e3..1e7).contains(&size) => format!("{value:.0}"),
        size if size == 0.0 || (1e-3..1e3).contains(&size) => (rounded + 0.0).to_string(),
        _ => format!("{rounded:e}"),
    }
}

pub fn text([x, y]: [f64; 2], class: &str, text: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" class=\"{class}\">{}</text>\n",
        escaped(text)
    )
}

/// What a pointer shows on an element.
fn tooltip(text: &str) -> String {
    format!("<title>{}</title>", escaped(&shortened(text, 300)))
}

pub fn node([x, y, width, height]: [f64; 4], class: &str, name: &str, lines: &[Line]) -> String {
    let mut svg = format!("<g class=\"{class}\">{}", tooltip(name));
    svg +=
        &format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>\n");
    let mut baseline = y + (height - LINE_HEIGHT * lines.len() as f64) / 2.0 - 4.0;
    for (line, class) in lines {
        baseline += LINE_HEIGHT;
        svg += &text([x + 8.0, baseline], class, line);
    }
    svg + "</g>\n"
}

/// Each of the `curves` is an S from one point to another, and straight lines join them.
pub fn band(curves: &[[[f64; 2]; 2]], width: f64, class: &str, about: &str) -> String {
    let mut path = String::new();
    for [[x1, y1], [x2, y2]] in curves {
        let (start, middle) = (if path.is_empty() { 'M' } else { 'L' }, (x1 + x2) / 2.0);
        path += &format!(
            "{start}{x1:.1},{y1:.1}C{middle:.1},{y1:.1} {middle:.1},{y2:.1} {x2:.1},{y2:.1}"
        );
    }
    format!(
        "<path class=\"{class}\" stroke-width=\"{width:.1}\" d=\"{path}\">{}</path>\n",
        tooltip(about)
    )
}
