use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::console::print;
use super::gate::Gate;
use crate::experiment::folder::RUNS;
use crate::experiment::manifest::Manifest;
use crate::experiment::row::{self, Row};
use crate::report;
use crate::report::findings::Findings;
use crate::writer::Writer;

/// Write report.html, the plots and fits.csv from a folder's runs.csv
#[derive(clap::Args)]
pub struct Arguments {
    /// A result folder, or a runs.csv by any name; - reads one from standard input
    #[arg(value_name = "DIR")]
    source: PathBuf,
    /// Write here instead of beside the rows
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    gate: Gate,
}

impl Arguments {
    pub fn run(self) -> Result<u8> {
        if self.source == Path::new("-") && self.out.is_none() {
            bail!("a report on standard input needs --out");
        }
        let (rows, manifest) = read(&self.source)?;
        let beside = if self.source.is_dir() {
            self.source.clone()
        } else {
            self.source.with_file_name(".")
        };
        let writer = Writer::sparing([&self.source]);
        let findings = publish(
            &rows,
            manifest.as_ref(),
            &self.out.unwrap_or(beside),
            &writer,
        )?;
        self.gate.judge(&findings)
    }
}

/// The results in a folder, or in a CSV file alone.
pub fn read(source: &Path) -> Result<(Vec<Row>, Option<Manifest>)> {
    Ok(if source.is_dir() {
        (row::read(&source.join(RUNS))?, Manifest::read(source)?)
    } else {
        (row::read(source)?, None)
    })
}

pub fn publish(
    rows: &[Row],
    manifest: Option<&Manifest>,
    folder: &Path,
    writer: &Writer,
) -> Result<Findings> {
    let findings = report::write(rows, manifest, folder, writer)?;
    show(&findings, folder)?;
    Ok(findings)
}

pub fn show(findings: &Findings, folder: &Path) -> Result<()> {
    let page = folder.join("report.html");
    print(&format!(
        "{}\nReport: {}\n",
        findings.summary,
        page.display()
    ))
}
