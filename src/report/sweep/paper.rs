//! The report's main tables, as files for a paper.

use std::fs;
use std::path::Path;

use super::border::Border;
use super::standings_tables;
use crate::error::{Error, Result};
use crate::experiment::folder::replace_file;
use crate::growth::{Growth, Verdict};
use crate::report::analysis::{Analysis, Trend};
use crate::report::render::latex;
use crate::report::render::tabular::Tabular;

/// How such a file begins. One that lacks this is the user's own.
const SIGNATURE: &str = "% Written by poolbench report, which replaces this file.\n";

/// Returns the names of the files.
pub fn write_tables(
    analysis: &Analysis,
    border: Option<&Border>,
    folder: &Path,
) -> Result<Vec<String>> {
    let standings = analysis.standings.as_ref();
    let all = [
        ("standings.tex", standings.map(standings_tables::standings)),
        ("instances.tex", standings.map(standings_tables::instances)),
        ("verdicts.tex", verdicts(analysis)),
        (
            "border.tex",
            border.map(|own| own.table(|trend| measured(&trend.growth))),
        ),
    ];
    let mut written = Vec::new();
    for (name, table) in all {
        let path = folder.join(name);
        let is_ours = fs::read(&path).map(|bytes| bytes.starts_with(SIGNATURE.as_bytes()));
        match (table, is_ours) {
            (_, Ok(false)) | (None, Err(_)) => {}
            // A table of rows that are gone would pass for a current one.
            (None, Ok(true)) => fs::remove_file(&path).map_err(Error::io(&path))?,
            (Some(table), _) => {
                replace_file(&path, &format!("{SIGNATURE}{}", latex::table(&table)))?;
                written.push(name.into());
            }
        }
    }
    Ok(written)
}

fn verdicts(analysis: &Analysis) -> Option<Tabular> {
    let row = |trend: &Trend| {
        let panel = &analysis.panels[trend.panel];
        [
            format!("{} by {}", panel.label(), panel.axis()),
            format!("{} {}", trend.method, trend.measure.name()),
            trend.growth.verdict.to_string(),
            estimate(&trend.growth),
        ]
    };
    let headings = ["series", "measure", "verdict", "estimate"];
    let caption = "Growth over the sizes measured. Brackets are 95% intervals.";
    let table = Tabular::of_words(headings, analysis.trends.iter().map(row), caption);
    (!table.rows.is_empty()).then_some(table)
}

/// The one figure that goes with the verdict, and its interval.
fn estimate(growth: &Growth) -> String {
    let figure = match growth.verdict {
        Verdict::Polynomial => growth.degree.map(|own| format!("degree {own}")),
        Verdict::Exponential => growth.base.map(|own| format!("base {own}")),
        _ => growth.power.map(|own| format!("power {own}")),
    };
    let figure = figure.filter(|_| growth.verdict.is_growth());
    let warning = growth
        .caveat
        .filter(|_| growth.verdict == Verdict::Polynomial);
    figure.unwrap_or_default() + &warning.map_or(String::new(), |own| format!(", {}", own.reason()))
}

fn measured(growth: &Growth) -> String {
    match estimate(growth) {
        none if none.is_empty() => growth.verdict.to_string(),
        estimate => format!("{}, {estimate}", growth.verdict),
    }
}
