//! From runs.csv to fits, plots and a page.

mod analysis;
mod charts;
pub mod compare;
mod crossover;
mod growth;
mod page;
mod panel;
mod plot;
mod ranking;
mod statistics;
pub mod triangle;

use std::fs;
use std::path::Path;

use crate::error::{Error, Result};
use crate::experiment::folder::replace_file;
use crate::experiment::manifest::Manifest;
use crate::experiment::row::{Row, to_csv};
use analysis::Analysis;
pub use page::text_table;
pub use statistics::figure;

/// Writes report.html, the plots and the CSV tables into `folder`. Returns a short summary.
pub fn write(rows: &[Row], manifest: Option<&Manifest>, folder: &Path) -> Result<String> {
    fs::create_dir_all(folder).map_err(Error::io(folder))?;
    let analysis = Analysis::new(rows);
    let plots = charts::all(&analysis)
        .into_iter()
        .map(|plot| Ok((plot.svg()?, plot)))
        .collect::<Result<Vec<_>>>()?;
    remove_old_plots(folder)?;
    for (svg, plot) in &plots {
        replace_file(&folder.join(format!("{}.svg", plot.name)), svg)?;
    }
    replace_file(&folder.join("fits.csv"), &to_csv(analysis.fit_records()))?;
    replace_file(
        &folder.join("crossovers.csv"),
        &to_csv(analysis.crossovers.iter().map(crossover::Crossover::record)),
    )?;
    replace_file(
        &folder.join("report.html"),
        &page::html(&analysis, manifest, &plots),
    )?;
    Ok(page::summary(&analysis, manifest))
}

/// A plot of rows that are gone would pass for a current one. Other SVG files are left alone.
fn remove_old_plots(folder: &Path) -> Result<()> {
    for entry in fs::read_dir(folder).map_err(Error::io(folder))? {
        let path = entry.map_err(Error::io(folder))?.path();
        let is_ours = |text: String| {
            text.ends_with(&plot::signature(
                &path.file_stem().unwrap_or_default().to_string_lossy(),
            ))
        };
        if path.extension().is_some_and(|extension| extension == "svg")
            && fs::read_to_string(&path).is_ok_and(is_ours)
        {
            fs::remove_file(&path).map_err(Error::io(&path))?;
        }
    }
    Ok(())
}
