//! The report of a sweep: from runs.csv to fits, plots, tables and a page.

mod border;
mod charts;
mod finding;
mod page;
mod paper;
mod standings_curves;
mod standings_tables;
mod summary;

use std::path::Path;

use super::analysis::{Analysis, crossover, ratios, standings};
use super::render::pictures::write_pictures;
use crate::error::Result;
use crate::experiment::folder::replace_file;
use crate::experiment::manifest::Manifest;
use crate::experiment::row::{Row, to_csv};
use border::Border;

/// Writes report.html, the plots, and the CSV and LaTeX tables into `folder`. Returns a short summary.
pub fn write(rows: &[Row], manifest: Option<&Manifest>, folder: &Path) -> Result<String> {
    let analysis = Analysis::new(rows);
    let border = Border::find(&analysis);
    let border = border.as_ref();
    let mut pictures = border.map_or(Ok(Vec::new()), Border::pictures)?;
    for mut plot in charts::all(&analysis) {
        plot.leads &= border.is_none();
        pictures.push(plot.picture()?);
    }
    write_pictures(&pictures, folder)?;
    let latex_files = paper::write_tables(&analysis, border, folder)?;
    let standings = folder.join("standings.csv");
    // One from earlier rows must not stay as it is.
    if analysis.standings.is_some() || standings.exists() {
        let records = analysis
            .standings
            .iter()
            .flat_map(standings::Standings::records);
        replace_file(&standings, &to_csv(records))?;
    }
    let crossovers = analysis.crossovers.iter().map(crossover::Crossover::record);
    let files = [
        ("fits.csv", to_csv(analysis.fit_records())),
        ("crossovers.csv", to_csv(crossovers)),
        ("ratios.csv", to_csv(ratios::records(rows))),
        (
            "report.html",
            page::html(&analysis, border, manifest, &pictures, &latex_files),
        ),
    ];
    for (name, text) in files {
        replace_file(&folder.join(name), &text)?;
    }
    Ok(summary::summary(&analysis, border, manifest))
}
