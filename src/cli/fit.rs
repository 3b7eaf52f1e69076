use std::path::{Path, PathBuf};

use anyhow::Result;

use super::print;
use crate::report::own_table::{self, Columns};

/// Judge the growth in any table of measurements, and plot it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poolbench fit times.csv --size n --value seconds --by method")]
pub struct Arguments {
    /// A CSV file with one measurement per row; - reads standard input
    file: PathBuf,
    /// The column of sizes
    #[arg(long, value_name = "COLUMN")]
    size: String,
    /// The column of times or counts; an empty cell is a run that did not finish
    #[arg(long, value_name = "COLUMN")]
    value: String,
    /// Judge each value of this column apart; may be repeated
    #[arg(long, value_name = "COLUMN")]
    by: Vec<String>,
    /// Where to write report.html, the plots and fits.csv [default: runs/FILE-fit]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let stem = self.file.file_stem().filter(|stem| *stem != "-");
        let name = format!("{}-fit", stem.unwrap_or("input".as_ref()).display());
        let out = self.out.unwrap_or_else(|| Path::new("runs").join(name));
        let columns = Columns {
            size: self.size,
            value: self.value,
            by: self.by,
        };
        let summary = own_table::write(&self.file, &columns, &out)?;
        print(&format!(
            "{summary}\nReport: {}\n",
            out.join("report.html").display()
        ))
    }
}
