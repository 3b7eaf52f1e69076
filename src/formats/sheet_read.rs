//! Reads the spreadsheet format: one row per node of a one-pool network.

use std::collections::HashMap;

use super::table::{Record, Table};
use crate::error::quoted;
use crate::model::{Arc, Input, Limit, Network, Number, Output, Pool, Side, Terminal, limits};

const REQUIRED: [&str; 4] = ["kind", "name", "price", "capacity"];
const REMARKS: [&str; 7] = [
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
];

/// What a column holds, by its heading.
pub enum Heading<'a> {
    Fixed,
    Quality,
    Limit(&'a str, Side),
}

/// `name` is in lower case.
pub fn heading(name: &str) -> Heading<'_> {
    let limit = |suffix: &str, side| {
        name.strip_suffix(suffix)?
            .strip_suffix([' ', '_'])
            .map(|quality| Heading::Limit(quality, side))
    };
    if name.is_empty() || name == "minimum" || REQUIRED.contains(&name) || REMARKS.contains(&name) {
        Heading::Fixed
    } else {
        limit("max", Side::Upper)
            .or_else(|| limit("min", Side::Lower))
            .unwrap_or(Heading::Quality)
    }
}

struct Columns {
    kind: usize,
    name: usize,
    price: usize,
    capacity: usize,
    minimum: Option<usize>,
    qualities: Vec<usize>,
    /// Column, side, and the quality if the sheet has it.
    limits: Vec<(usize, Side, Option<usize>)>,
}

pub fn parse(text: &str) -> Result<Network, String> {
    let table = Table::new(text, &REQUIRED, |name| {
        !["kind", "name"].contains(&name) && !REMARKS.contains(&name)
    })?;
    let columns = Columns::new(&table)?;
    let qualities = columns
        .qualities
        .iter()
        .map(|&column| table.header[column].clone())
        .collect();
    let mut network = Network {
        qualities,
        ..Network::default()
    };
    let (mut direct, mut rows_by_name) = (Vec::new(), HashMap::new());
    for row in table.rows() {
        let (kind, name) = (
            row.text(columns.kind).to_lowercase(),
            row.text(columns.name),
        );
        match kind.as_str() {
            "input" | "direct" => {
                direct.push(kind == "direct");
                network.inputs.push(columns.input(&row)?);
            }
            "output" => network.outputs.push(columns.output(&row)?),
            "pool" if network.pools.is_empty() => network.pools.push(columns.pool(&row)?),
            "pool" => {
                return Err(row.fault(columns.kind, "a sheet has one pool; use JSON for several"));
            }
            _ => {
                return Err(row.fault(
                    columns.kind,
                    format!("{} is not input, direct, pool or output", quoted(&kind)),
                ));
            }
        }
        if let Some(earlier) = rows_by_name.insert(name.to_owned(), row.line) {
            return Err(row.fault(
                columns.name,
                format!("{} is already the name in row {earlier}", quoted(name)),
            ));
        }
        let (m, n) = (network.inputs.len().max(1), network.outputs.len().max(1));
        limits::check_shape(m, 1, n, columns.qualities.len())
            .map_err(|cause| format!("row {}: {cause}", row.line))?;
    }
    limits::check_shape(
        network.inputs.len(),
        1,
        network.outputs.len(),
        network.qualities.len(),
    )?;

    if network.pools.is_empty() && direct.contains(&false) {
        network.pools.push(Pool {
            name: String::new(),
            capacity: None,
        });
    }
    for pool in network.pools.iter_mut().filter(|pool| pool.name.is_empty()) {
        pool.name = "pool".into();
        while rows_by_name.contains_key(&pool.name) {
            pool.name.push('_');
        }
    }
    network.connect_all();
    network.feeds.retain(|arc| !direct[arc.from]);
    for input in (0..direct.len()).filter(|&input| direct[input]) {
        network
            .bypasses
            .extend((0..network.outputs.len()).map(|output| Arc::open(input, output)));
        if network.bypasses.len() > limits::ARCS {
            return Err(format!(
                "the direct rows make more than the limit of {} arcs",
                limits::ARCS
            ));
        }
    }
    Ok(network)
}

impl Columns {
    fn new(table: &Table) -> Result<Self, String> {
        let names: Vec<String> = table
            .header
            .iter()
            .map(|name| name.to_lowercase())
            .collect();
        let qualities: Vec<usize> = (0..names.len())
            .filter(|&column| matches!(heading(&names[column]), Heading::Quality))
            .collect();
        let by_name: HashMap<&str, usize> = qualities
            .iter()
            .map(|&column| names[column].as_str())
            .zip(0..)
            .collect();
        let mut limits = Vec::new();
        let mut seen = HashMap::new();
        for (column, name) in names.iter().enumerate() {
            if let Heading::Limit(quality, side) = heading(name) {
                if let Some(other) = seen.insert((quality, side == Side::Upper), name) {
                    return Err(format!(
                        "row {}: the columns {} and {} mean the same",
                        table.header_line,
                        quoted(other),
                        quoted(name)
                    ));
                }
                limits.push((column, side, by_name.get(quality).copied()));
            }
        }
        let [kind, name, price, capacity] =
            REQUIRED.map(|name| table.column(name).expect("the header was found by these"));
        Ok(Self {
            kind,
            name,
            price,
            capacity,
            minimum: table.column("minimum"),
            qualities,
            limits,
        })
    }

    fn amount(row: &Record, column: usize) -> Result<Option<Number>, String> {
        match row.number(column)? {
            Some(amount) if amount < Number::ZERO => {
                Err(row.fault(column, format!("{amount} is negative")))
            }
            amount => Ok(amount),
        }
    }

    fn terminal(&self, row: &Record) -> Result<Terminal, String> {
        let name = Some(row.text(self.name)).filter(|name| !name.is_empty());
        let node = Terminal {
            name: name
                .ok_or_else(|| row.fault(self.name, "the name is empty"))?
                .into(),
            price: row.number(self.price)?.ok_or_else(|| {
                row.fault(self.price, "the price is empty; write 0 if there is none")
            })?,
            minimum: self
                .minimum
                .map_or(Ok(None), |column| Self::amount(row, column))?
                .unwrap_or_default(),
            capacity: Self::amount(row, self.capacity)?,
        };
        node.validate()
            .map_err(|cause| row.fault(self.capacity, cause))?;
        Ok(node)
    }

    fn require_empty(
        row: &Record,
        mut columns: impl Iterator<Item = usize>,
        why: &str,
    ) -> Result<(), String> {
        columns
            .find(|&column| !row.text(column).is_empty())
            .map_or(Ok(()), |column| Err(row.fault(column, why)))
    }

    fn limit_columns(&self) -> impl Iterator<Item = usize> {
        self.limits.iter().map(|&(column, ..)| column)
    }

    fn input(&self, row: &Record) -> Result<Input, String> {
        let node = self.terminal(row)?;
        Self::require_empty(
            row,
            self.limit_columns(),
            "only outputs have quality limits",
        )?;
        let value = |&column: &usize| {
            let advice = |fault: String| match row.text(column).starts_with(char::is_alphabetic) {
                true => {
                    fault
                        + "; this column is read as a quality, so head it \"notes\" if it holds remarks"
                }
                false => fault,
            };
            row.number(column).map_err(advice)?.ok_or_else(|| {
                row.fault(
                    column,
                    "an input needs a value for every quality; write 0 if it has none",
                )
            })
        };
        Ok(Input {
            node,
            quality: self.qualities.iter().map(value).collect::<Result<_, _>>()?,
        })
    }

    fn output(&self, row: &Record) -> Result<Output, String> {
        let node = self.terminal(row)?;
        let why = "an output has limits, not a value; put it under a heading that ends in \" max\" or \" min\"";
        Self::require_empty(row, self.qualities.iter().copied(), why)?;
        let mut limits = Vec::new();
        for &(column, side, quality) in &self.limits {
            if let Some(value) = row.number(column)? {
                let quality = quality
                    .ok_or_else(|| row.fault(column, "this limits a quality that no input has"))?;
                limits.push(Limit {
                    quality,
                    side,
                    value,
                });
            }
        }
        limits.sort_unstable();
        Ok(Output { node, limits })
    }

    fn pool(&self, row: &Record) -> Result<Pool, String> {
        let why = "the pool takes only a name and a capacity";
        for column in self.minimum.into_iter().chain([self.price]) {
            if row.number(column)?.is_some_and(|value| !value.is_zero()) {
                return Err(row.fault(column, why));
            }
        }
        Self::require_empty(
            row,
            self.qualities.iter().copied().chain(self.limit_columns()),
            why,
        )?;
        Ok(Pool {
            name: row.text(self.name).into(),
            capacity: Self::amount(row, self.capacity)?,
        })
    }
}
