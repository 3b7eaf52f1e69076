//! The sets and parameters of a GAMS data file, from the few statements that Alfaki and Haugland's
//! tables use.

use std::collections::{HashMap, HashSet};

use super::gams_text::{self, check_alias, check_head};
use super::tokens::{self, Fault, Token, Value};
use crate::error::quoted;
use crate::model::{Number, limits};

const SETS: [&str; 4] = ["i", "s", "t", "k"];
const PARAMETERS: [&str; 7] = ["c", "a", "q", "qu", "ql", "bl", "bu"];
/// Ranges and tuples list many entries in few characters, so a file may list only this many in all.
const MOST_ENTRIES: usize = 4 * limits::ARCS;

/// The labels of an entry. The second is empty if there is one only.
pub type Key = (String, String);

#[derive(Default)]
pub struct Parameter {
    pub entries: HashMap<Key, Value>,
    /// Of every other entry.
    pub default: Option<Value>,
}

#[derive(Default)]
pub struct Data {
    pub sets: HashMap<String, Vec<String>>,
    pub parameters: HashMap<String, Parameter>,
    pub warnings: Vec<String>,
    /// The line of each name's list or table.
    defined: HashMap<&'static str, usize>,
    entries: usize,
}

impl Data {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut data = Self::default();
        let all = gams_text::tokens(text, &mut data.warnings)?;
        for statement in tokens::statements(&all)? {
            data.read(statement)?;
        }
        Ok(data)
    }

    fn read(&mut self, statement: &[Token]) -> Result<(), Fault> {
        let first = statement[0];
        if first.is("alias") {
            return check_alias(statement);
        }
        if statement.iter().any(|token| token.is("=")) {
            return self.assign(statement);
        }
        let is_set = first.is("set") || first.is("sets");
        let is_table = first.is("table");
        if !is_set && !is_table && !first.is("parameter") && !first.is("parameters") {
            return Err(first.unexpected("a set, a table or a parameter"));
        }
        let name = statement.get(1).unwrap_or(&first);
        let known = if is_set { &SETS[..] } else { &PARAMETERS[..] };
        let Some(&name) = known.iter().find(|symbol| name.is(symbol)) else {
            return Err(name.unexpected(&format!("one of the names {}", known.join(", "))));
        };
        if is_table {
            let body = statement
                .iter()
                .position(|token| token.line > first.line)
                .unwrap_or(statement.len());
            check_head(name, &statement[..body])?;
            self.define(name, &first)?;
            return self.read_table(name, &statement[body..]);
        }
        let parts: Vec<&[Token]> = statement.split(|token| token.is("/")).collect();
        let body = match parts[..] {
            [_] => &[][..],
            [_, body, []] => body,
            _ => return Err(first.fault("expected one list between two `/`")),
        };
        check_head(name, parts[0])?;
        if !body.is_empty() {
            self.define(name, &first)?;
        }
        if is_set {
            self.read_set(name, body)
        } else {
            self.read_list(name, body)
        }
    }

    /// GAMS takes one list or table for a name.
    fn define(&mut self, name: &'static str, place: &Token) -> Result<(), Fault> {
        match self.defined.insert(name, place.line) {
            Some(earlier) => {
                Err(place.contradiction(format!("{name} already has its data from line {earlier}")))
            }
            None => Ok(()),
        }
    }

    fn spend(&mut self, entries: usize, place: &Token) -> Result<(), Fault> {
        self.entries = self.entries.saturating_add(entries);
        if self.entries > MOST_ENTRIES {
            return Err(place.contradiction(format!(
                "the file is past the limit of {MOST_ENTRIES} entries"
            )));
        }
        Ok(())
    }

    /// An entry of a list or table. Unlike an assignment, it may not replace another.
    fn add(&mut self, name: &str, labels: [&str; 2], value: &Token) -> Result<(), Fault> {
        if self.insert(name, labels, value.value()?).is_none() {
            return Ok(());
        }
        let entry = quoted(labels.join(".").trim_end_matches('.'));
        Err(value.contradiction(format!("{name} has a second value for {entry}")))
    }

    /// Returns the value that was there.
    fn insert(&mut self, name: &str, labels: [&str; 2], value: Value) -> Option<Value> {
        let key = (labels[0].to_lowercase(), labels[1].to_lowercase());
        self.parameters
            .entry(name.into())
            .or_default()
            .entries
            .insert(key, value)
    }

    /// Labels, and ranges of whole numbers such as `1*6`, with commas or line breaks between them.
    fn read_set(&mut self, name: &str, body: &[Token]) -> Result<(), Fault> {
        let lines = body.chunk_by(|a, b| a.line == b.line);
        let mut members = Vec::new();
        let mut seen = HashSet::new();
        for entry in lines.flat_map(|line| line.split(|token| token.is(","))) {
            let (labels, text) = match entry {
                [] => continue,
                [from, star, to, text @ ..] if star.is("*") => (self.range(from, to)?, text),
                [label, text @ ..] => (vec![label.label()?.to_lowercase()], text),
            };
            // GAMS takes the rest for a description, where the writer may have meant more members.
            if let Some(word) = text.iter().find(|word| !word.is_quoted) {
                return Err(word.fault(format!(
                    "{} follows a member of {name}; put a description in quotes, or a comma between members",
                    quoted(word.text)
                )));
            }
            if let Some(twice) = labels.iter().find(|&label| !seen.insert(label.clone())) {
                return Err(entry[0].contradiction(format!("{name} lists {} twice", quoted(twice))));
            }
            members.extend(labels);
        }
        self.sets.entry(name.into()).or_default().extend(members);
        Ok(())
    }

    fn range(&mut self, from: &Token, to: &Token) -> Result<Vec<String>, Fault> {
        let whole = |token: &Token| {
            let number = token.text.parse::<u32>().ok();
            let number = number.filter(|number| number.to_string() == token.text);
            number.ok_or_else(|| token.unexpected("a whole number"))
        };
        let range = whole(from)?..=whole(to)?;
        if range.is_empty() {
            return Err(from.fault("this range runs backwards"));
        }
        self.spend(range.size_hint().0, from)?;
        Ok(range.map(|member| member.to_string()).collect())
    }

    /// Entries such as `3 0.5`, `3.4 0.5`, `3.(4,5) 0.5` and `(2,3).4 0.5`.
    fn read_list(&mut self, name: &str, body: &[Token]) -> Result<(), Fault> {
        self.parameters.entry(name.into()).or_default();
        let mut tokens = body.iter().peekable();
        while let Some(first) = tokens.find(|token| !token.is(",")) {
            let mut labels: Vec<Vec<&str>> = Vec::new();
            let mut token = first;
            // The labels go on for as long as a dot joins them.
            loop {
                if token.is("(") {
                    let group = tokens
                        .by_ref()
                        .take_while(|token| !token.is(")"))
                        .filter(|token| !token.is(","));
                    labels.push(group.map(|token| token.text).collect());
                } else {
                    labels.extend(
                        token
                            .text
                            .split('.')
                            .filter(|label| !label.is_empty())
                            .map(|label| vec![label]),
                    );
                }
                let wanted = if name.starts_with('b') { 1 } else { 2 };
                match tokens.next_if(|next| {
                    labels.len() < wanted
                        && (token.text.ends_with('.') || next.text.starts_with('.'))
                }) {
                    Some(next) => token = next,
                    None if labels.len() == wanted => break,
                    None => {
                        return Err(first.unexpected(&format!("{wanted} labels joined by dots")));
                    }
                }
            }
            let value = tokens
                .next()
                .ok_or_else(|| first.fault("the last entry has no value"))?;
            labels.resize(2, vec![""]);
            self.spend(labels[0].len().saturating_mul(labels[1].len()), first)?;
            for row in &labels[0] {
                for column in &labels[1] {
                    self.add(name, [row, column], value)?;
                }
            }
        }
        Ok(())
    }

    /// A line of column labels, then rows. A row with blanks is read by where its values stand.
    fn read_table(&mut self, name: &str, body: &[Token]) -> Result<(), Fault> {
        self.parameters.entry(name.into()).or_default();
        let mut columns: &[Token] = &[];
        for line in body.chunk_by(|a, b| a.line == b.line) {
            if columns.is_empty() || line[0].is("+") {
                columns = &line[usize::from(line[0].is("+"))..];
                continue;
            }
            let is_full = line.len() == columns.len() + 1;
            for (place, value) in line[1..].iter().enumerate() {
                let above = columns
                    .partition_point(|heading| heading.column + heading.text.len() <= value.column);
                let overlapping = columns
                    .get(above)
                    .filter(|heading| heading.column < value.column + value.text.len());
                let column = if is_full {
                    Some(&columns[place])
                } else {
                    overlapping
                };
                let column = column.ok_or_else(|| {
                    value.fault(format!("{} stands under no column", quoted(value.text)))
                })?;
                self.add(name, [line[0].text, column.text], value)?;
            }
        }
        Ok(())
    }

    /// One entry, every entry, or the arcs as wherever there is a cost.
    fn assign(&mut self, statement: &[Token]) -> Result<(), Fault> {
        let first = statement[0];
        let words: Vec<String> = statement
            .iter()
            .map(|token| token.text.to_lowercase())
            .collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let is_index = |place: usize| {
            ["i", "j", "k", "s", "t"]
                .iter()
                .any(|set| statement[place].is(set))
        };
        let last = statement[statement.len() - 1];
        match words[..] {
            ["a", ..] if words.concat() == "a(i,j)=1$(c(i,j)ne0)" => {
                let costs = self
                    .parameters
                    .get("c")
                    .into_iter()
                    .flat_map(|costs| &costs.entries);
                let arcs = costs
                    .filter(|(_, cost)| **cost != Value::ZERO)
                    .map(|(key, _)| (key.clone(), Value::Finite(Number::ONE)));
                let arcs = Parameter {
                    entries: arcs.collect(),
                    default: None,
                };
                self.spend(
                    self.parameters
                        .get("c")
                        .map_or(0, |costs| costs.entries.len()),
                    &first,
                )?;
                self.parameters.insert("a".into(), arcs);
            }
            [name @ ("bl" | "bu"), "(", "i", ")", "=", _] if is_index(2) => {
                self.parameters.insert(
                    name.into(),
                    Parameter {
                        entries: HashMap::new(),
                        default: Some(last.value()?),
                    },
                );
            }
            [name @ ("bl" | "bu"), "(", node, ")", "=", _] if !is_index(2) => {
                self.insert(name, [node, ""], last.value()?);
            }
            [
                name @ ("a" | "c" | "q" | "qu" | "ql"),
                "(",
                row,
                ",",
                column,
                ")",
                "=",
                _,
            ] if !is_index(2) && !is_index(4) => {
                self.insert(name, [row, column], last.value()?);
            }
            _ => {
                return Err(first.fault(format!(
                    "the assignment to {} is a formula, and none is run",
                    quoted(first.text)
                )));
            }
        }
        Ok(())
    }
}
