//! Alfaki and Haugland's GAMS tables, and Gupte's variant of them.
//!
//! The nodes are the set i, of which s are inputs, t outputs and the rest pools; k are the
//! qualities. a holds the arcs and c their costs, bl and bu the nodes' bounds. q or qu holds the
//! inputs' qualities and the outputs' upper limits, and ql their lower ones. As in GAMS, an entry
//! that is not given is zero.

use std::collections::{HashMap, HashSet};

use super::gams_data::{Data, Parameter};
use super::tokens::{Fault, Value};
use crate::error::quoted;
use crate::formats::Reading;
use crate::model::{Arc, Draft, Limit, NodeTerms, Number, Side};

struct Tables<'a> {
    nodes: &'a [String],
    qualities: &'a [String],
    data: &'a Data,
}

pub fn parse(text: &str) -> Result<Reading, Fault> {
    let data = Data::parse(text)?;
    let set = |name: &str| {
        data.sets
            .get(name)
            .ok_or_else(|| Fault::Dialect(format!("there is no set {name}")))
    };
    let tables = Tables {
        nodes: set("i")?,
        qualities: set("k")?,
        data: &data,
    };
    if ["q", "qu"]
        .iter()
        .all(|name| data.parameters.contains_key(*name))
    {
        return Err(Fault::Dialect(
            "q and qu mean the same, and both are given".into(),
        ));
    }
    let inputs: HashSet<&String> = set("s")?.iter().collect();
    let outputs: HashSet<&String> = set("t")?.iter().collect();
    tables.check_labels(inputs.iter().chain(&outputs).copied())?;
    let mut draft = Draft::new(tables.qualities).map_err(Fault::Network)?;
    for name in tables.nodes {
        let node = tables.terminal(name)?;
        let added = match (inputs.contains(name), outputs.contains(name)) {
            (true, true) => {
                return Err(Fault::Network(format!(
                    "{} is both an input and an output",
                    quoted(name)
                )));
            }
            (true, false) => draft.input(node, tables.values(name)?),
            (false, true) => draft.output(node, tables.limits(name)?),
            (false, false) => draft.pool(node),
        };
        added.map_err(|flaw| Fault::Network(flaw.cause))?;
    }
    tables.add_arcs(&mut draft)?;
    let network = draft.finish().map_err(Fault::Network)?;
    Ok(Reading {
        warnings: data.warnings,
        ..network.into()
    })
}

impl Parameter {
    fn get(&self, row: &str, column: &str) -> Value {
        self.entries
            .get(&(row.into(), column.into()))
            .copied()
            .or(self.default)
            .unwrap_or(Value::ZERO)
    }
}

impl Tables<'_> {
    fn required(&self, name: &str) -> Result<&Parameter, Fault> {
        let missing = || {
            Fault::Dialect(format!(
                "there is no parameter {name}; is the file cut short?"
            ))
        };
        self.data.parameters.get(name).ok_or_else(missing)
    }

    fn upper(&self) -> Result<&Parameter, Fault> {
        self.required("qu").or_else(|_| self.required("q"))
    }

    /// A value under a misspelt label must not vanish.
    fn check_labels<'l>(&self, members: impl Iterator<Item = &'l String>) -> Result<(), Fault> {
        let nodes: HashSet<&String> = self.nodes.iter().collect();
        let qualities: HashSet<&String> = self.qualities.iter().collect();
        let mut strays: Vec<(&str, &String)> = members
            .filter(|member| !nodes.contains(member))
            .map(|member| ("s or t", member))
            .collect();
        for (name, parameter) in &self.data.parameters {
            let columns = if name.starts_with('q') {
                &qualities
            } else {
                &nodes
            };
            for (row, column) in parameter.entries.keys() {
                strays.extend((!nodes.contains(row)).then_some((name.as_str(), row)));
                strays.extend(
                    (!column.is_empty() && !columns.contains(column))
                        .then_some((name.as_str(), column)),
                );
            }
        }
        match strays.into_iter().min() {
            Some((name, label)) => Err(Fault::Network(format!(
                "{name} has the label {}, which is no node or quality",
                quoted(label)
            ))),
            None => Ok(()),
        }
    }

    fn terminal(&self, name: &str) -> Result<NodeTerms, Fault> {
        let what = || format!("a bound of {}", quoted(name));
        let minimum = self
            .data
            .parameters
            .get("bl")
            .map_or(Value::ZERO, |parameter| parameter.get(name, ""));
        Ok(NodeTerms {
            name: name.into(),
            price: Number::ZERO,
            minimum: minimum.finite(what)?,
            capacity: self
                .required("bu")?
                .get(name, "")
                .limit(Value::PlusInfinity, what)?,
        })
    }

    fn values(&self, input: &str) -> Result<Vec<Number>, Fault> {
        let upper = self.upper()?;
        let value = |k: &String| {
            upper
                .get(input, k)
                .finite(|| format!("a quality of {}", quoted(input)))
        };
        self.qualities.iter().map(value).collect()
    }

    fn limits(&self, output: &str) -> Result<Vec<Limit>, Fault> {
        let lower = self
            .data
            .parameters
            .get("ql")
            .map(|table| (table, Side::Lower, Value::MinusInfinity));
        let mut limits = Vec::new();
        for (table, side, unlimited) in
            lower
                .into_iter()
                .chain([(self.upper()?, Side::Upper, Value::PlusInfinity)])
        {
            for (quality, k) in self.qualities.iter().enumerate() {
                let value = table
                    .get(output, k)
                    .limit(unlimited, || format!("a limit of {}", quoted(output)))?;
                limits.extend(value.map(|value| Limit::new(quality, side, value)));
            }
        }
        Ok(limits)
    }

    fn add_arcs(&self, draft: &mut Draft) -> Result<(), Fault> {
        let places: HashMap<&String, usize> = self.nodes.iter().zip(0..).collect();
        let present = self
            .required("a")?
            .entries
            .iter()
            .filter(|(_, value)| **value != Value::ZERO);
        let mut arcs: Vec<_> = present.map(|(ends, _)| ends).collect();
        arcs.sort_by_cached_key(|(from, to)| (places.get(from), places.get(to)));
        let costs = self.required("c")?;
        for (from, to) in arcs {
            let cost = costs
                .get(from, to)
                .finite(|| format!("the cost from {} to {}", quoted(from), quoted(to)))?;
            let arc = draft.between(from, to).map_err(Fault::Network)?;
            draft.arc(Arc { cost, ..arc }).map_err(Fault::Network)?;
        }
        Ok(())
    }
}
