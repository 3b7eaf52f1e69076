//! Dey and Gupte's AMPL data: sets of nodes and arcs, and tables of their terms and qualities.

use std::collections::HashMap;

use super::tokens::{self, Fault, Token, Tokens, Value};
use crate::error::quoted;
use crate::model::{Draft, Limit, Network, NodeTerms, Number, Side};

const NODE_SETS: [&str; 4] = ["INPUTS", "POOLS", "BLENDS", "SPECS"];
const ARC_SETS: [&str; 3] = ["INPOOLARCS", "OUTPOOLARCS", "INOUTARCS"];
const NODE_PARAMETERS: [&str; 3] = ["capacity", "varcost", "revenue"];
const TABLES: [&str; 3] = ["speclevel", "minspec", "maxspec"];

#[derive(Default)]
struct Data<'a> {
    sets: HashMap<&'a str, Vec<Token<'a>>>,
    /// By parameter, node and quality, which is empty for a node's own terms. Each is removed as it
    /// is used.
    values: HashMap<[&'a str; 3], Token<'a>>,
    tables: Vec<&'a str>,
}

pub fn parse(text: &str) -> Result<Network, Fault> {
    let mut tokens = Tokens::new(";:=(),", true);
    for (line, content) in (1..).zip(text.lines()) {
        tokens.split(line, content);
    }
    let mut all = tokens.finish()?;
    all.retain(|token| !token.is(","));
    let mut data = Data::default();
    let mut has_ended = false;
    for statement in tokens::statements(&all)? {
        if has_ended {
            return Err(statement[0].unexpected("nothing after `end`"));
        }
        has_ended = statement[0].is("end");
        data.read(statement)?;
    }
    data.network()
}

/// Only arcs may stand in brackets, two ends to each.
fn members<'a>(set: &Token, mut body: &[Token<'a>]) -> Result<Vec<Token<'a>>, Fault> {
    let holds_arcs = ARC_SETS.contains(&set.text);
    let mut members = Vec::new();
    loop {
        body = match body {
            [] => break,
            [open, from, to, close, rest @ ..] if holds_arcs && open.is("(") && close.is(")") => {
                members.extend([*from, *to]);
                rest
            }
            [member, rest @ ..] => {
                members.push(*member);
                rest
            }
        };
    }
    for member in &members {
        member.label()?;
    }
    Ok(members)
}

impl<'a> Data<'a> {
    fn read(&mut self, statement: &[Token<'a>]) -> Result<(), Fault> {
        let assignment = statement
            .array_windows()
            .position(|[colon, equals]| colon.is(":") && equals.is("="));
        let (head, body) = assignment.map_or((statement, &[][..]), |place| {
            (&statement[..place], &statement[place + 2..])
        });
        match head {
            [word] if word.is("data") || word.is("end") => Ok(()),
            [word, name]
                if word.is("set")
                    && NODE_SETS
                        .iter()
                        .chain(&ARC_SETS)
                        .any(|set| *set == name.text) =>
            {
                match self.sets.insert(name.text, members(name, body)?) {
                    Some(_) => Err(name.fault(format!("the set {} is given twice", name.text))),
                    None => Ok(()),
                }
            }
            [word, colon, names @ ..] if word.is("param") && colon.is(":") => {
                self.read_table(None, names, body)
            }
            [word, name] if word.is("param") => self.read_table(None, &[*name], body),
            [word, name, colon, columns @ ..]
                if word.is("param") && colon.is(":") && TABLES.contains(&name.text) =>
            {
                self.tables.push(name.text);
                self.read_table(Some(name.text), columns, body)
            }
            _ => Err(statement[statement.len().min(2) - 1]
                .unexpected("a set or parameter of a pooling network")),
        }
    }

    /// Each row is a node and a value per column. The columns are the qualities of a `table`, or
    /// else parameters.
    fn read_table(
        &mut self,
        table: Option<&'a str>,
        columns: &[Token<'a>],
        body: &[Token<'a>],
    ) -> Result<(), Fault> {
        if let Some(unknown) = columns
            .iter()
            .find(|name| table.is_none() && !NODE_PARAMETERS.contains(&name.text))
        {
            return Err(unknown.unexpected("capacity, varcost or revenue"));
        }
        for row in body.chunks(1 + columns.len()) {
            if row.len() <= columns.len() {
                return Err(row[0].fault("the table's last row is too short"));
            }
            for (column, value) in columns
                .iter()
                .zip(&row[1..])
                .filter(|(_, value)| !value.is("."))
            {
                let key = table.map_or([column.text, row[0].text, ""], |table| {
                    [table, row[0].text, column.text]
                });
                if self.values.insert(key, *value).is_some() {
                    return Err(value.fault(format!(
                        "{} has two values of {}",
                        quoted(row[0].text),
                        key[0]
                    )));
                }
            }
        }
        Ok(())
    }

    fn set(&self, name: &str) -> Result<Vec<Token<'a>>, Fault> {
        self.sets
            .get(name)
            .cloned()
            .ok_or_else(|| Fault::Dialect(format!("there is no set {name}")))
    }

    fn take(
        &mut self,
        key: [&'a str; 3],
        unlimited: Option<Value>,
    ) -> Result<Option<Number>, Fault> {
        let what = || format!("{} of {}", key[0], quoted(key[1]));
        match (self.values.remove(&key), unlimited) {
            (Some(token), Some(unlimited)) => token.value()?.limit(unlimited, what),
            (Some(token), None) => token.value()?.finite(what).map(Some),
            (None, Some(_)) => Ok(None),
            (None, None) => Err(Fault::Network(format!("the {} is missing", what()))),
        }
    }

    fn terminal(&mut self, name: &'a str, price: Option<&'a str>) -> Result<NodeTerms, Fault> {
        let price = price.map_or(Ok(None), |price| self.take([price, name, ""], None))?;
        let capacity = self.take(["capacity", name, ""], Some(Value::PlusInfinity))?;
        Ok(NodeTerms::new(name, price.unwrap_or_default(), capacity))
    }

    fn network(mut self) -> Result<Network, Fault> {
        let [inputs, pools, outputs, qualities] = NODE_SETS.map(|name| self.set(name));
        let qualities = qualities?;
        // The collection's files end on these, so a file without one may have been cut short.
        if let Some(missing) = TABLES.iter().find(|table| !self.tables.contains(table)) {
            return Err(Fault::Dialect(format!(
                "there is no parameter {missing}; is the file cut short?"
            )));
        }
        let at = |&token: &Token<'a>| move |cause: String| token.contradiction(cause);
        let mut draft =
            Draft::new(qualities.iter().map(|quality| quality.text)).map_err(Fault::Network)?;
        for input in inputs? {
            let values = qualities.iter().map(|quality| {
                Ok(self
                    .take(["speclevel", input.text, quality.text], None)?
                    .unwrap_or_default())
            });
            let values = values.collect::<Result<_, Fault>>()?;
            draft
                .input(self.terminal(input.text, Some("varcost"))?, values)
                .map_err(|flaw| input.contradiction(flaw.cause))?;
        }
        for pool in pools? {
            draft
                .pool(self.terminal(pool.text, None)?)
                .map_err(|flaw| pool.contradiction(flaw.cause))?;
        }
        for output in outputs? {
            let mut limits = Vec::new();
            for (table, side, unlimited) in [
                ("minspec", Side::Lower, Value::MinusInfinity),
                ("maxspec", Side::Upper, Value::PlusInfinity),
            ] {
                for (quality, name) in qualities.iter().enumerate() {
                    let value = self.take([table, output.text, name.text], Some(unlimited))?;
                    limits.extend(value.map(|value| Limit::new(quality, side, value)));
                }
            }
            draft
                .output(self.terminal(output.text, Some("revenue"))?, limits)
                .map_err(|flaw| output.contradiction(flaw.cause))?;
        }
        if let Some(([name, node, _], token)) = self
            .values
            .iter()
            .min_by_key(|(_, token)| (token.line, token.column))
        {
            return Err(at(token)(format!(
                "this {name} of {} belongs to no node or quality that has one",
                quoted(node)
            )));
        }
        for name in ARC_SETS {
            for pair in self.set(name)?.chunks(2) {
                let [from, to] = pair else {
                    return Err(pair[0].fault("the last arc has only one end"));
                };
                let arc = draft.between(from.text, to.text);
                arc.and_then(|arc| draft.arc(arc)).map_err(at(from))?;
            }
        }
        draft.finish().map_err(Fault::Network)
    }
}
