//! From runs.csv to fits, plots and a page.

mod analysis;
mod border;
mod charts;
pub mod compare;
mod crossover;
mod finding;
mod fit_record;
mod html;
mod latex;
mod lines;
mod outlook;
pub mod own_table;
mod page;
mod panel;
mod paper;
mod plot;
mod ranking;
mod ratios;
mod standings;
mod summary;
mod tabular;
mod text;
pub mod triangle;

use std::fs;
use std::path::Path;

use crate::error::{Error, Result};
use crate::experiment::folder::replace_file;
use crate::experiment::manifest::Manifest;
use crate::experiment::row::{Row, to_csv};
pub use crate::growth::statistics::figure;
use analysis::Analysis;
use border::Border;
use plot::Picture;
pub use text::text_table;

/// Writes report.html, the plots, and the CSV and LaTeX tables into `folder`. Returns a short summary.
pub fn write(rows: &[Row], manifest: Option<&Manifest>, folder: &Path) -> Result<String> {
    let analysis = Analysis::new(rows);
    let border = Border::find(&analysis);
    let mut pictures = border.as_ref().map_or(Ok(Vec::new()), Border::pictures)?;
    for mut plot in charts::all(&analysis) {
        plot.leads &= border.is_none();
        pictures.push(plot.picture()?);
    }
    write_pictures(&pictures, folder)?;
    let latex_files = paper::write_tables(&analysis, border.as_ref(), folder)?;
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
            page::html(&analysis, manifest, &pictures, &latex_files),
        ),
    ];
    for (name, text) in files {
        replace_file(&folder.join(name), &text)?;
    }
    Ok(summary::summary(&analysis, manifest))
}

fn write_pictures(pictures: &[Picture], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::io(folder))?;
    remove_old_plots(folder)?;
    for picture in pictures {
        replace_file(&folder.join(format!("{}.svg", picture.name)), &picture.svg)?;
    }
    Ok(())
}

/// A plot of rows that are gone would pass for a current one. Other SVG files are left alone.
fn remove_old_plots(folder: &Path) -> Result<()> {
    for entry in fs::read_dir(folder).map_err(Error::io(folder))? {
        let path = entry.map_err(Error::io(folder))?.path();
        let signature = plot::signature(&path.file_stem().unwrap_or_default().to_string_lossy());
        let is_svg = path.extension().is_some_and(|extension| extension == "svg");
        if is_svg && fs::read_to_string(&path).is_ok_and(|text| text.ends_with(&signature)) {
            fs::remove_file(&path).map_err(Error::io(&path))?;
        }
    }
    Ok(())
}
