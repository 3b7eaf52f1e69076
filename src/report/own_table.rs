//! `poolbench fit`: verdicts and plots for a table of someone's own measurements.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;

use super::finding::predicate;
use super::fit_record::GrowthRecord;
use super::lines::{fitted, local_degree, measured};
use super::outlook::Outlook;
use super::page::{ABOUT_LOCAL_DEGREE, CAVEAT, growth_cells};
use super::plot::{Plot, Section};
use super::text::{text_table, wrapped};
use super::{html, write_pictures};
use crate::error::{Error, Result};
use crate::experiment::folder::{RUNS, replace_file};
use crate::experiment::row::{FILE_BYTES, to_csv};
use crate::formats::table::{Record, Table, as_text, heading_key};
use crate::formats::text;
use crate::growth::{self, Growth, Sample};

const SERIES_PER_PLOT: usize = 6;
const MOST_SERIES_DRAWN: usize = 48;
/// What marks a run that did not finish, as its value or in a column named `status`.
const UNFINISHED: [&str; 6] = [
    "time_limit",
    "timeout",
    "timed_out",
    "skipped",
    "dnf",
    "inf",
];

/// Headings, as the user wrote them.
pub struct Columns {
    pub size: String,
    pub value: String,
    pub by: Vec<String>,
}

struct Series {
    name: String,
    samples: Vec<Sample>,
    growth: Growth,
}

/// The columns of fits.csv that say which series a row is about.
#[derive(Default, Serialize)]
struct Subject {
    series: String,
    axis: String,
    measure: String,
}

/// Writes report.html, the plots and fits.csv into `folder`. Returns a short summary.
pub fn write(file: &Path, columns: &Columns, folder: &Path) -> Result<String> {
    let origin = text::display_name(file);
    let groups =
        read(&text::read(file, FILE_BYTES)?, columns).map_err(|cause| Error::at(&origin, cause))?;
    if folder.join(RUNS).exists() && folder.join("sweep.json").exists() {
        return Err(Error::at(
            folder.display(),
            "this would replace a sweep's report; choose another --out",
        ));
    }
    let judge = |(name, samples): (String, Vec<Sample>)| Series {
        name,
        growth: growth::analyse(&samples),
        samples,
    };
    let all: Vec<Series> = groups.into_par_iter().map(judge).collect();
    let drawn = all[..all.len().min(MOST_SERIES_DRAWN)].chunks(SERIES_PER_PLOT);
    let plots = drawn
        .zip(1..)
        .flat_map(|(series, number)| plots(series, number, columns));
    let pictures = plots
        .map(|plot| plot.picture())
        .collect::<Result<Vec<_>>>()?;
    write_pictures(&pictures, folder)?;

    let record = |series: &Series| {
        let subject = Subject {
            series: as_text(&series.name),
            axis: as_text(&columns.size),
            measure: as_text(&columns.value),
        };
        let outlook = Outlook {
            growth: &series.growth,
            axis: &columns.size,
            unit: "",
            hour: None,
            is_rate: false,
        };
        (subject, GrowthRecord::new(&outlook, None))
    };
    replace_file(&folder.join("fits.csv"), &to_csv(all.iter().map(record)))?;

    let row = |series: &Series| {
        [
            &[series.name.clone()][..],
            &growth_cells(&series.growth, &columns.size),
        ]
        .concat()
    };
    let rows: Vec<Vec<String>> = all.iter().map(row).collect();
    let headings = ["series", "verdict", "estimate", "sizes fitted", "censored"];
    let finding = finding(&all, columns);
    let body = [
        html::paragraph("finding", &finding),
        html::figures(&pictures),
        html::paragraph("about", &format!("{ABOUT_LOCAL_DEGREE} {CAVEAT}")),
        html::folded(
            "All verdicts",
            "Fitting stops before the first size with an unfinished run.",
            &html::table(&headings, &rows),
        ),
    ];
    replace_file(
        &folder.join("report.html"),
        &html::page(&format!("Growth in {origin}"), &body.concat()),
    )?;
    let table = if all.len() > 1 {
        format!("\n{}", text_table(&headings[..3], &rows))
    } else {
        String::new()
    };
    Ok(wrapped(&finding) + &table)
}

fn finding(all: &[Series], columns: &Columns) -> String {
    let clause = |series: &Series| match columns.by.is_empty() {
        true => format!(
            "{} {}",
            columns.value,
            predicate(&series.growth, &columns.size)
        ),
        false => format!(
            "{} for {} {}",
            columns.value,
            series.name,
            predicate(&series.growth, &columns.size)
        ),
    };
    let clauses: Vec<String> = all.iter().take(3).map(clause).collect();
    let rest = if all.len() > 3 {
        format!(" The table has all {} series.", all.len())
    } else {
        String::new()
    };
    format!(
        "As {} grows, {}.{rest}",
        columns.size,
        clauses.join(", and ")
    )
}

fn plots(all: &[Series], number: usize, columns: &Columns) -> [Plot; 2] {
    let suffix = if number > 1 {
        format!("-{number}")
    } else {
        String::new()
    };
    let mut values = Plot {
        section: Section::Time,
        name: format!("growth{suffix}"),
        title: format!("{} against {}", columns.value, columns.size),
        x: (columns.size.clone(), true),
        y: (columns.value.clone(), true),
        lines: Vec::new(),
        leads: true,
    };
    let mut degrees = Plot {
        section: Section::LocalDegree,
        name: format!("local-degree{suffix}"),
        title: format!("Local degree of {}", columns.value),
        y: ("local degree".into(), false),
        ..values.clone()
    };
    for (colour, series) in all.iter().enumerate() {
        values
            .lines
            .push(measured(&series.name, colour, &series.samples));
        values
            .lines
            .extend(fitted(&series.growth, &columns.size, colour));
        degrees
            .lines
            .push(local_degree(&series.name, colour, &series.samples));
    }
    [values, degrees]
}

fn read(text: &str, columns: &Columns) -> Result<Vec<(String, Vec<Sample>)>, String> {
    let named = [&columns.size, &columns.value]
        .into_iter()
        .chain(&columns.by);
    let keys: Vec<String> = named.map(|name| heading_key(name)).collect();
    let required: Vec<&str> = keys.iter().map(String::as_str).collect();
    let table = Table::new(text, &required, |name| {
        keys[..2].contains(&heading_key(name))
    })?;
    let places: Vec<usize> = required
        .iter()
        .filter_map(|key| table.column(key))
        .collect();
    let status = table.column("status");
    let mut groups: BTreeMap<String, Vec<(f64, Option<f64>)>> = BTreeMap::new();
    for row in table.rows() {
        let says_unfinished =
            |column: usize| UNFINISHED.contains(&heading_key(row.text(column)).as_str());
        let unfinished = row.text(places[1]).is_empty()
            || says_unfinished(places[1])
            || status.is_some_and(says_unfinished);
        let value = if unfinished {
            None
        } else {
            Some(positive(&row, places[1])?)
        };
        let parts: Vec<&str> = places[2..].iter().map(|&column| row.text(column)).collect();
        let name = if parts.is_empty() {
            columns.value.clone()
        } else {
            parts.join(", ")
        };
        groups
            .entry(name)
            .or_default()
            .push((positive(&row, places[0])?, value));
    }
    if groups.is_empty() {
        return Err("there is no row below the header".into());
    }
    Ok(groups
        .into_iter()
        .map(|(name, measurements)| (name, growth::by_size(measurements)))
        .collect())
}

fn positive(row: &Record, column: usize) -> Result<f64, String> {
    match row.number(column)?.map(|number| number.float()) {
        Some(number) if number > 0.0 => Ok(number),
        Some(number) => Err(row.fault(
            column,
            format!("{number} is not positive, and growth is fitted to logarithms"),
        )),
        None => Err(row.fault(column, "the cell is empty")),
    }
}
