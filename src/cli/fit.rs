use std::path::{Path, PathBuf};

use anyhow::Result;

use super::gate::Gate;
use super::report;
use crate::measurements::{self, Format, Pattern, Request, Tables, Tool};
use crate::report::fit_page;

const EXAMPLES: &str = r"Examples:
  poolbench fit times.csv
  poolbench fit times.csv --size n --value seconds --by method --predict 100
  go test -bench . | poolbench fit -
  cargo bench && poolbench fit target/criterion
  poolbench fit run.log --pattern 'n=(?<size>\d+) time=(?<value>\S+)'";

/// Judge the growth in a table, a benchmark tool's output or a log, and plot it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A table or workbook, a tool's output, a log, or criterion's folder; - reads standard input
    file: PathBuf,
    /// The tool that wrote the file [default: the one whose mark it has, or else table]
    #[arg(long, value_name = "TOOL")]
    from: Option<Tool>,
    /// Read a log by a regular expression with the groups size, value and perhaps series; may be
    /// repeated. A size or series holds until a later line gives another
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, conflicts_with_all = ["from", "size", "value", "by", "tables"])]
    pattern: Vec<Pattern>,
    /// The sheet of a workbook [default: the only one with a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The column or parameter that holds the sizes [default: the only one that can]
    #[arg(long, value_name = "NAME")]
    size: Option<String>,
    /// A column of times or counts, or a tool's measure; may be repeated. An empty cell, NA or -1 is
    /// a run that did not finish [default: the tool's time and memory, or every column that can be]
    #[arg(long, value_name = "NAME")]
    value: Vec<String>,
    /// Judge each value of this column apart; may be repeated [default: a column of methods]
    #[arg(long, value_name = "COLUMN")]
    by: Vec<String>,
    /// How to judge several tables in one file
    #[arg(long, value_name = "HOW")]
    tables: Option<Tables>,
    /// The values are throughputs: judge their reciprocals
    #[arg(long)]
    rate: bool,
    /// Give each series' value at this size, with an interval
    #[arg(long, value_name = "SIZE", value_parser = measurements::size, allow_negative_numbers = true)]
    predict: Option<f64>,
    /// Where to write report.html, the plots and fits.csv [default: runs/FILE-fit]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    gate: Gate,
}

impl Arguments {
    pub fn run(self) -> Result<u8> {
        let stem = self.file.file_stem().filter(|stem| *stem != "-");
        let name = format!("{}-fit", stem.unwrap_or("input".as_ref()).display());
        let out = self.out.unwrap_or_else(|| Path::new("runs").join(name));
        let request = Request {
            size: self.size,
            values: self.value,
            by: self.by,
            rate: self.rate,
            tables: self.tables,
        };
        let format = Format {
            tool: self.from,
            patterns: self.pattern,
            sheet: self.sheet,
        };
        let findings = fit_page::write(&self.file, &format, &request, self.predict, &out)?;
        report::show(&findings, &out)?;
        self.gate.judge(&findings)
    }
}
