//! The pieces of a page. All text that passes through here is escaped.

use super::plot::Picture;

const VERDICTS: [&str; 6] = [
    "polynomial",
    "subexponential",
    "exponential",
    "superexponential",
    "constant",
    "inconclusive",
];

/// In the head of every page.
const GENERATOR: &str = "<meta name=\"generator\" content=\"poolbench\">";
/// The pages in earlier result folders have only their style to show whose they are.
const EARLIER_STYLE: &str = "</title>\n<style>\nbody { font: 16px/1.5 Helvetica, Arial, sans-serif; color: #1c1c1c; background: #fff;";

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A whole page, with nothing to fetch. `body` is HTML.
pub fn page(title: &str, body: &str) -> String {
    let title = escaped(title);
    let style = include_str!("page.css");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n{GENERATOR}\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n\
         <body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
    )
}

/// Whether [`page`] wrote the text.
pub fn is_page(text: &str) -> bool {
    text.contains(GENERATOR) || text.contains(EARLIER_STYLE)
}

pub fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", escaped(text))
}

/// Empty if there are no items.
pub fn list(class: &str, items: &[String]) -> String {
    let item = |text: &String| format!("<li>{}</li>\n", escaped(text));
    match items.iter().map(item).collect::<String>() {
        none if none.is_empty() => none,
        all => format!("<ul class=\"{class}\">\n{all}</ul>\n"),
    }
}

/// A section that opens on a click. `content` is HTML; without any there is no section.
pub fn folded(heading: &str, about: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    let about = paragraph("about", about);
    format!(
        "<details><summary>{}</summary>\n{about}{content}</details>\n",
        escaped(heading)
    )
}

/// Empty if there are no rows.
pub fn table(headings: &[&str], rows: &[Vec<String>]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let cell = |text: &String| {
        let class = match text.as_str() {
            verdict if VERDICTS.contains(&verdict) => verdict,
            short if short.len() < 30 => "unbroken",
            _ => "long",
        };
        format!("<td class=\"{class}\">{}</td>", escaped(text))
    };
    let line =
        |row: &Vec<String>| format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>());
    let head: String = headings
        .iter()
        .map(|heading| format!("<th>{}</th>", escaped(heading)))
        .collect();
    let body: String = rows.iter().map(line).collect();
    format!("<div class=\"scroll\"><table>\n<tr>{head}</tr>\n{body}</table></div>\n")
}

/// Empty if there are no pictures.
pub fn figures<'a>(pictures: impl IntoIterator<Item = &'a Picture>) -> String {
    figures_beside(pictures, "")
}

/// The same, with some HTML in the next free place of their grid.
pub fn figures_beside<'a>(pictures: impl IntoIterator<Item = &'a Picture>, aside: &str) -> String {
    let figure = |Picture { svg, name, .. }: &Picture| {
        format!("<figure>{svg}<figcaption>{name}.svg</figcaption></figure>\n")
    };
    let all = pictures.into_iter().map(figure).collect::<String>() + aside;
    if all.is_empty() {
        all
    } else {
        format!("<div class=\"plots\">\n{all}</div>\n")
    }
}
