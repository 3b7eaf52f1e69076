//! Any log, read by the user's regular expressions.

use std::collections::HashMap;
use std::str::FromStr;
use std::sync::LazyLock;

use pooling::text::TITLE_LINES;
use regex::{Captures, Regex};

use super::phrases::counted;
use super::series::{Measurements, Request};
use super::table::{self, Row};

const GROUPS: [&str; 3] = ["size", "value", "series"];

/// A longer line makes no pattern that anyone would read.
const LONGEST_EXAMPLE: usize = 100;

/// A regular expression with some of the named [`GROUPS`].
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let regex = Regex::new(text).map_err(|cause| cause.to_string())?;
        let names = Vec::from_iter(regex.capture_names().flatten());
        match names.iter().find(|name| !GROUPS.contains(name)) {
            Some(other) => Err(format!(
                "the group `{other}` is none of size, value and series"
            )),
            None if names.is_empty() => {
                Err(r"it has no named group, such as (?<size>\d+) or (?<value>\S+)".into())
            }
            None => Ok(Self(regex)),
        }
    }
}

pub fn read(text: &str, patterns: &[Pattern], request: &Request) -> Result<Measurements, String> {
    let has = |group| {
        patterns
            .iter()
            .any(|pattern| pattern.0.capture_names().any(|name| name == Some(group)))
    };
    if let Some(group) = ["size", "value"].into_iter().find(|group| !has(group)) {
        return Err(format!("no --pattern has the group (?<{group}>…)"));
    }
    let rows = rows(text, patterns)?;
    if rows.is_empty() {
        return Err(format!(
            "no line matches a pattern with a value. {}",
            advice(text)
        ));
    }
    let note = format!("Read by pattern: {}.", counted(rows.len(), "row"));
    let request = Request {
        size: Some("size".into()),
        values: vec!["value".into()],
        by: Vec::from_iter(has("series").then(|| "series".into())),
        ..request.clone()
    };
    let mut read = table::of_rows(&GROUPS, rows, &request)?;
    read.notes.insert(0, note);
    Ok(read)
}

/// A line gives one row, and one more for each further value that has a size or series of its own.
fn rows(text: &str, patterns: &[Pattern]) -> Result<Vec<Row>, String> {
    let mut rows = Vec::new();
    let (mut held_size, mut held_series) = (None, "unnamed");
    for (line, number) in text.lines().zip(1..) {
        let matches = patterns
            .iter()
            .flat_map(|pattern| pattern.0.captures_iter(line));
        let groups = |found: Captures| {
            GROUPS.map(|name| found.name(name).map(|group| line[group.range()].trim()))
        };
        let (with_value, without): (Vec<_>, Vec<_>) = matches
            .map(groups)
            .partition(|[_, value, _]| value.is_some());
        held_size = without.iter().find_map(|[size, ..]| *size).or(held_size);
        held_series = without
            .iter()
            .find_map(|[.., series]| *series)
            .unwrap_or(held_series);
        for (place, [size, value, series]) in with_value.into_iter().enumerate() {
            let subject = (size.or(held_size), series.unwrap_or(held_series));
            if place > 0 && subject == (held_size, held_series) {
                continue;
            }
            (held_size, held_series) = subject;
            let size = held_size.ok_or_else(|| {
                format!("row {number} gives a value before any line gives a size")
            })?;
            rows.push(Row::new(
                number,
                [size, value.unwrap_or_default(), held_series],
            ));
        }
    }
    Ok(rows)
}

/// A sentence with a pattern to start from, made of the commonest line that holds two numbers.
pub fn advice(text: &str) -> String {
    let number = Regex::new(r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?").expect("a fixed pattern");
    let lines = text
        .lines()
        .take(10 * TITLE_LINES)
        .filter(|line| line.len() <= LONGEST_EXAMPLE);
    let mut counts: HashMap<Vec<&str>, usize> = HashMap::new();
    for line in lines {
        *counts
            .entry(number.split(line.trim()).collect())
            .or_default() += 1;
    }
    let recurring = counts
        .into_iter()
        .filter(|(words, count)| words.len() > 2 && *count > 2);
    let flags = match recurring.max_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0))) {
        Some((words, _)) => {
            let words = Vec::from_iter(words.into_iter().map(literal));
            let between = words[1..words.len() - 1].join(r"[\d.e+-]+");
            let pattern = format!(
                r"{}(?<size>[\d.]+){between}(?<value>[\d.e+-]+(?:\s?[num]?s\b)?)",
                words[0]
            );
            format!("--pattern '{}'", pattern.replace('\'', r"\x27"))
        }
        None => r"--pattern 'Size (?<size>\d+)' --pattern '(?<series>\w+): (?<value>.+)'".into(),
    };
    format!("To read a log, give a pattern such as {flags}")
}

/// A pattern for the text, with any amount of white space where it has some.
fn literal(text: &str) -> String {
    static BLANK: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"[\s\p{Cc}]+").expect("a fixed pattern"));
    Vec::from_iter(BLANK.split(text).map(regex::escape)).join(r"\s+")
}
