//! The spreadsheet format: one row per node of a network with at most one pool.

mod cells;
mod columns;
mod heading;
mod nodes;
pub mod write;

use std::collections::HashMap;

use super::Reading;
use super::table::{Record, Table};
use crate::error::quoted;
use crate::model::{Arc, Network, Number, Pool, limits};
use cells::Survey;
use columns::{Columns, Role};
use heading::{Field, Heading};
use nodes::NodeReader;

/// A limit this many times beyond all the inputs is probably in another unit.
const SUSPICIOUS_RATIO: f64 = 20.0;

/// A workbook's cell may be shown as 25% and hold 0.25, where a text file holds what is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Text,
    #[cfg_attr(not(feature = "workbooks"), allow(dead_code))]
    Workbook,
}

#[derive(Clone, Copy, PartialEq)]
enum RowKind {
    Input,
    Direct,
    Pool,
    Output,
    Totals,
}

/// The columns that say which node a row is.
#[derive(Clone, Copy)]
struct Labels {
    kind: usize,
    name: usize,
}

fn column_of(field: Field, header: &[String]) -> Option<usize> {
    let own = header
        .iter()
        .position(|cell| cell.eq_ignore_ascii_case(field.headings()[0]));
    own.or_else(|| {
        header
            .iter()
            .position(|cell| Heading::new(cell).field() == Some(field))
    })
}

fn table_with<'a>(text: &'a str, fields: &[Field]) -> Result<Table<'a>, String> {
    let names: Vec<&str> = fields.iter().map(|field| field.headings()[0]).collect();
    Table::with_header(text, &names, |header, place| {
        column_of(fields[place], header).is_some()
    })
}

pub fn has_header(text: &str) -> bool {
    table_with(text, &Field::REQUIRED).is_ok()
}

pub fn parse(text: &str, source: Source) -> Result<Reading, String> {
    let table = table_with(text, &Field::REQUIRED)
        .map_err(|cause| advice_for_ingredients(text).unwrap_or(cause))?;
    let is_numeric = |name: &str| {
        !matches!(
            Heading::new(name).field(),
            Some(Field::Kind | Field::Name | Field::Remarks)
        )
    };
    let table = table.surveyed(is_numeric)?;
    let [kind, name] =
        [Field::Kind, Field::Name].map(|field| column_of(field, &table.header).unwrap_or(0));
    let labels = Labels { kind, name };
    let mut headings: Vec<Heading> = table.header.iter().map(|cell| Heading::new(cell)).collect();
    let units = table.rows().next().filter(|row| labels.is_units(row));
    for (column, heading) in headings
        .iter_mut()
        .enumerate()
        .filter(|(_, heading)| heading.unit.is_empty())
    {
        heading.unit = units.as_ref().map_or(String::new(), |row| {
            row.text(column)
                .trim_matches(['(', ')', '[', ']'])
                .to_lowercase()
        });
    }
    let rows = || {
        table
            .rows()
            .skip(usize::from(units.is_some()))
            .filter(|row| labels.kind_of(row) != Ok(RowKind::Totals))
    };
    let survey = Survey::new(
        headings.len(),
        rows().map(|row| {
            let is_output = labels.kind_of(&row) == Ok(RowKind::Output);
            (row, is_output)
        }),
    );
    let columns = Columns::new(&table.header, headings, &survey)
        .map_err(|cause| format!("row {}: {cause}", table.header_line))?;
    if let Some(lost) = Field::REQUIRED
        .into_iter()
        .find(|&field| columns.of(Role::Field(field)).is_empty())
    {
        return Err(format!(
            "row {}: the header has no column {}",
            table.header_line,
            quoted(lost.headings()[0])
        ));
    }
    let mut reader = NodeReader::new(&columns, &survey, source);
    let qualities = reader
        .qualities
        .iter()
        .map(|&column| table.header[column].clone())
        .collect();
    let mut reading = read_nodes(rows(), labels, &mut reader, qualities)?;
    reading.warnings = [
        &columns.warnings[..],
        &reader.warnings,
        &suspicious_limits(&reading.network),
    ]
    .concat();
    let headed = table
        .header
        .iter()
        .enumerate()
        .filter(|(_, heading)| !heading.is_empty());
    reading.columns = headed
        .map(|(column, heading)| (heading.clone(), columns.meaning(column, &table.header)))
        .collect();
    Ok(reading)
}

impl Labels {
    fn is_units(self, row: &Record) -> bool {
        let is_unnamed = |column: usize| {
            ["", "-", "unit", "units"].contains(&row.text(column).to_lowercase().as_str())
        };
        is_unnamed(self.kind)
            && is_unnamed(self.name)
            && !(0..row.len()).any(|column| cells::looks_numeric(row.text(column)))
    }

    fn kind_of(self, row: &Record) -> Result<RowKind, String> {
        let is_totals = |text: &str| {
            ["total", "totals", "sum", "grand total"].contains(&text.trim_end_matches(':'))
        };
        let kind = row.text(self.kind).to_lowercase();
        match kind.strip_suffix('s').unwrap_or(&kind) {
            "input" | "ingredient" => Ok(RowKind::Input),
            "direct" => Ok(RowKind::Direct),
            "pool" => Ok(RowKind::Pool),
            "output" | "product" => Ok(RowKind::Output),
            "" if is_totals(&row.text(self.name).to_lowercase()) => Ok(RowKind::Totals),
            _ if is_totals(&kind) => Ok(RowKind::Totals),
            _ => Err(row.fault(
                self.kind,
                format!("{} is not input, direct, pool or output", quoted(&kind)),
            )),
        }
    }
}

fn read_nodes<'a>(
    rows: impl Iterator<Item = Record<'a>>,
    labels: Labels,
    reader: &mut NodeReader,
    qualities: Vec<String>,
) -> Result<Reading, String> {
    let mut network = Network {
        qualities,
        ..Network::default()
    };
    // By input: its largest share of the pool, or `None` if it is direct.
    let mut shares = Vec::new();
    let mut rows_by_name = HashMap::new();
    for row in rows {
        match labels.kind_of(&row)? {
            kind @ (RowKind::Input | RowKind::Direct) => {
                let (input, share) = reader.input(&row, kind == RowKind::Direct)?;
                network.inputs.push(input);
                shares.push((kind == RowKind::Input).then_some(share));
            }
            RowKind::Output => network.outputs.push(reader.output(&row)?),
            RowKind::Pool if network.pools.is_empty() => network.pools.push(reader.pool(&row)?),
            RowKind::Pool => {
                return Err(row.fault(labels.kind, "a sheet has one pool; use JSON for several"));
            }
            RowKind::Totals => continue,
        }
        let name = row.text(labels.name);
        if let Some(earlier) = rows_by_name.insert(name.to_owned(), row.line) {
            return Err(row.fault(
                labels.name,
                format!("{} is already the name in row {earlier}", quoted(name)),
            ));
        }
        limits::check_shape(
            network.inputs.len().max(1),
            1,
            network.outputs.len().max(1),
            network.qualities.len(),
        )
        .map_err(|cause| format!("row {}: {cause}", row.line))?;
    }
    network.check_shape()?;
    let has_implied_pool = network.pools.is_empty() && shares.iter().any(Option::is_some);
    if has_implied_pool {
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
    connect(&mut network, &shares)?;
    Ok(Reading {
        has_implied_pool,
        ..network.into()
    })
}

fn connect(network: &mut Network, shares: &[Option<Number>]) -> Result<(), String> {
    network.connect_all();
    network
        .feeds
        .iter_mut()
        .for_each(|arc| arc.share = shares[arc.from].unwrap_or_default());
    network.feeds.retain(|arc| !arc.share.is_zero());
    for input in (0..shares.len()).filter(|&input| shares[input].is_none()) {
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
    Ok(())
}

/// One warning for each quality that has a limit far from all its inputs, as 62 is from 0.58.
fn suspicious_limits(network: &Network) -> Vec<String> {
    let sizes = |k: usize| {
        let values = network
            .inputs
            .iter()
            .map(|input| input.quality[k].float().abs());
        Some((
            values.clone().fold(f64::MAX, f64::min),
            values.fold(0.0, f64::max),
        ))
    };
    let mut unwarned: Vec<Option<(f64, f64)>> = (0..network.qualities.len()).map(sizes).collect();
    let mut warnings = Vec::new();
    for output in &network.outputs {
        for limit in output.limits.iter().filter(|limit| !limit.value.is_zero()) {
            let size = limit.value.float().abs();
            let is_far = |&mut (least, most): &mut (f64, f64)| {
                most > 0.0 && most <= 1.0 && size > 1.0 && size > SUSPICIOUS_RATIO * most
                    || size <= 1.0 && SUSPICIOUS_RATIO * size < least
            };
            if unwarned[limit.quality].take_if(is_far).is_some() {
                warnings.push(format!(
                    "the limit {} of {} on {} is far from every input's value; is one a fraction and the other in per cent?",
                    limit.value,
                    quoted(&output.node.name),
                    quoted(&network.qualities[limit.quality])
                ));
            }
        }
    }
    warnings
}

/// For a table that has prices but does not say which row is what.
fn advice_for_ingredients(text: &str) -> Option<String> {
    let table = table_with(text, &[Field::Price]).ok()?;
    if column_of(Field::Kind, &table.header).is_some() {
        return None;
    }
    let headings: Vec<Heading> = table.header.iter().map(|cell| Heading::new(cell)).collect();
    let name = column_of(Field::Name, &table.header).unwrap_or(0);
    let price = column_of(Field::Price, &table.header)?;
    let capacity = column_of(Field::Capacity, &table.header);
    let first = table
        .rows()
        .find(|row| cells::looks_numeric(row.text(price)))?;
    let is_quality = |&column: &usize| {
        column != name
            && headings[column].field().is_none()
            && cells::looks_numeric(first.text(column))
    };
    let quality = (0..headings.len())
        .find(is_quality)
        .map_or("QUALITY", |column| &table.header[column]);
    let cell = |column: usize| first.text(column);
    let capacity = capacity.map_or("", cell);
    Some(format!(
        "row {}: this table lists ingredients, but has no column \"kind\" and no output to blend for. Add that column, \
         with \"input\" on every row, and a row for each product with its price, the most that can be sold, and its limits:\n  \
         kind,name,price,capacity,{quality},{quality} min,{quality} max\n  \
         input,{},{},{capacity},VALUE,,\n  \
         output,My blend,PRICE,AMOUNT,,LEAST,MOST",
        table.header_line,
        cell(name).escape_debug(),
        cell(price).escape_debug(),
    ))
}
