//! One row of runs.csv.

use std::path::Path;

use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, quoted};
use crate::formats::table::{self, Table, as_text};
use crate::formats::text;
use crate::solve::Status;

/// Above the limit for instances, so that a sweep of the most runs allowed can be read back.
pub const FILE_BYTES: u64 = 2 << 30;

/// Instance, method, threads and repeat.
pub type Key = (String, String, usize, usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RunStatus {
    Optimal,
    Infeasible,
    Unbounded,
    /// The `cells` method finished.
    Counted,
    TimeLimit,
    /// An outside solver passed `memory_limit`.
    MemoryLimit,
    /// A smaller size of the series passed a limit.
    Skipped,
    NotApplicable,
    /// The answer contradicts a known optimum or a bound.
    Wrong,
    #[default]
    Error,
}

impl RunStatus {
    pub fn is_finished(self) -> bool {
        matches!(
            self,
            Self::Optimal | Self::Infeasible | Self::Unbounded | Self::Counted
        )
    }

    pub fn is_past_limit(self) -> bool {
        matches!(self, Self::TimeLimit | Self::MemoryLimit)
    }

    /// The run needs more than its limits allow, or is presumed to.
    pub fn is_censored(self) -> bool {
        self.is_past_limit() || self == Self::Skipped
    }

    pub fn is_failure(self) -> bool {
        matches!(self, Self::Wrong | Self::Error)
    }
}

impl From<Status> for RunStatus {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => Self::Optimal,
            Status::Infeasible => Self::Infeasible,
            Status::Unbounded => Self::Unbounded,
            Status::TimeLimit | Status::Interrupted => Self::TimeLimit,
            Status::NumericalTrouble => Self::Error,
        }
    }
}

impl std::fmt::Display for RunStatus {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// The fields are the columns, in order.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Row {
    pub family: String,
    pub m: usize,
    pub n: usize,
    pub q: usize,
    pub seed: Option<u64>,
    pub method: String,
    pub threads: usize,
    pub repeat: usize,
    pub status: RunStatus,
    pub objective: Option<f64>,
    pub seconds: Option<f64>,
    pub cpu_seconds: Option<f64>,
    pub lps: Option<u64>,
    pub cells: Option<u64>,
    pub output_sets: Option<u64>,
    /// Decimal digits, or empty: the bounds pass 64 bits.
    pub cell_bound: String,
    pub sharper_bound: String,
    pub pools: usize,
    /// 1 or 0, like `side_by_side`: spreadsheets translate `true`.
    pub two_sided: u8,
    pub side_by_side: u8,
    pub time_limit: Option<f64>,
    pub order: usize,
    pub instance: String,
    pub instance_hash: String,
    pub host: String,
    pub note: String,
    /// Unlike `objective`, these two are kept from a run that did not finish.
    pub best_objective: Option<f64>,
    pub lower_bound: Option<f64>,
    /// Whole kibibytes.
    pub peak_bytes: Option<u64>,
}

/// Keeps every row on one line, which is how a torn row is recognised.
pub fn one_line(text: &str) -> String {
    text.split(|c: char| c.is_control() || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn header() -> String {
    to_csv::<Row>([])
}

/// The header of the releases whose rows ended on their note.
pub fn earlier_header() -> String {
    header().replace(",best_objective,lower_bound,peak_bytes", "")
}

/// Flat records as CSV, under a header even if there are none.
pub fn to_csv<T: Serialize + Default>(records: impl IntoIterator<Item = T>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut records = records.into_iter().peekable();
    // The writer learns the columns from a record.
    let stand_in = records.peek().is_none().then(T::default);
    let header_only = stand_in.is_some();
    for record in records.chain(stand_in) {
        writer
            .serialize(record)
            .expect("a flat record serializes into memory");
    }
    let bytes = writer.into_inner().expect("memory needs no flush");
    let text = String::from_utf8_lossy(&bytes);
    let lines = text.split_inclusive('\n');
    lines
        .take(if header_only { 1 } else { usize::MAX })
        .collect()
}

impl Row {
    pub fn key(&self) -> Key {
        (
            self.instance.clone(),
            self.method.clone(),
            self.threads,
            self.repeat,
        )
    }

    pub fn to_line(&self) -> String {
        let mut row = self.clone();
        for field in [
            &mut row.family,
            &mut row.method,
            &mut row.instance,
            &mut row.host,
            &mut row.note,
        ] {
            *field = as_text(&one_line(field));
        }
        to_csv([row])
            .split_once('\n')
            .map_or_else(String::new, |(_, line)| line.to_owned())
    }

    /// The family, told apart from its two-sided form.
    pub fn family_label(&self) -> String {
        format!(
            "{}{}",
            self.family,
            if self.two_sided == 1 {
                " (two-sided)"
            } else {
                ""
            }
        )
    }

    /// The cost of the run's best flow, unless that is known to be wrong. Earlier releases kept
    /// only an optimum.
    pub fn best_flow(&self) -> Option<f64> {
        let optimum = self.objective.filter(|_| self.status == RunStatus::Optimal);
        self.best_objective
            .or(optimum)
            .filter(|_| self.status != RunStatus::Wrong)
    }

    /// What the run claims that no flow can beat.
    pub fn claimed_bound(&self) -> Option<f64> {
        match self.status {
            RunStatus::Optimal => self.objective,
            RunStatus::Infeasible => Some(f64::INFINITY),
            RunStatus::Wrong => None,
            _ => self.lower_bound,
        }
    }

    /// The time of a finished run that had the machine to itself.
    pub fn timing(&self) -> Option<f64> {
        self.seconds
            .filter(|&seconds| self.status.is_finished() && self.side_by_side == 0 && seconds > 0.0)
    }
}

/// The rows of a runs.csv, however it was last saved.
pub fn read(path: &Path) -> Result<Vec<Row>> {
    let mut bytes = text::read_bytes(path, FILE_BYTES)?;
    bytes.truncate(whole_rows(&bytes));
    text::decode(bytes)
        .and_then(|text| parse(&text))
        .map_err(|cause| Error::at(text::display_name(path), cause))
}

/// The length of `bytes` without a last row that a sweep did not finish writing.
fn whole_rows(bytes: &[u8]) -> usize {
    let headers = [header(), earlier_header()];
    let Some(header) = headers.iter().find(|own| bytes.starts_with(own.as_bytes())) else {
        return bytes.len();
    };
    let end = bytes
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |last| last + 1);
    let tail = String::from_utf8_lossy(&bytes[end..]);
    // An editor may have dropped the final newline. The last cell is then empty, or is a peak in
    // whole kibibytes, which a part of one seldom is.
    let last = tail.rsplit(',').next().unwrap_or("");
    let is_whole = (last.is_empty()
        || last
            .parse()
            .is_ok_and(|peak: u64| peak.is_multiple_of(1024)))
        && !tail.contains('"')
        && tail.matches(',').count() == header.matches(',').count();
    if is_whole { bytes.len() } else { end }
}

pub fn parse(text: &str) -> Result<Vec<Row>, String> {
    const WORDS: [&str; 7] = [
        "family",
        "method",
        "status",
        "instance",
        "instance_hash",
        "host",
        "note",
    ];
    let table = Table::new(
        text,
        &["family", "m", "n", "q", "method", "status", "seconds"],
        |name| !WORDS.contains(&name),
    )?;
    let last_number = ["status", "seconds", "order"]
        .iter()
        .filter_map(|name| table.column(name))
        .max()
        .unwrap_or(0);
    let parse = |row: table::Record| match row.len() <= last_number {
        true => Err(format!(
            "row {}: it has only {} cells; is the file cut short?",
            row.line,
            row.len()
        )),
        false => Cells { table: &table, row }.parse(),
    };
    table.rows().map(parse).collect()
}

struct Cells<'a> {
    table: &'a Table<'a>,
    row: table::Record<'a>,
}

impl Cells<'_> {
    fn text(&self, name: &str) -> String {
        self.table
            .column(name)
            .map_or("", |column| self.row.text(column))
            .to_owned()
    }

    /// `None` if the column is absent or the cell empty.
    fn value<T>(
        &self,
        name: &str,
        what: &str,
        convert: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let Some(column) = self.table.column(name) else {
            return Ok(None);
        };
        let converted = |digits: String| {
            convert(&digits).ok_or_else(|| {
                self.row.fault(
                    column,
                    format!("{} is not {what}", quoted(self.row.text(column))),
                )
            })
        };
        self.row.digits(column)?.map(converted).transpose()
    }

    fn number(&self, name: &str, least: f64) -> Result<Option<f64>, String> {
        let what = if least == 0.0 { "a time" } else { "a number" };
        self.value(name, what, |digits| {
            digits
                .parse()
                .ok()
                .filter(|value| (least..=f64::MAX).contains(value))
        })
    }

    /// Spreadsheets may write a count as 12.0 or 1.2E+10.
    fn count(&self, name: &str) -> Result<Option<u64>, String> {
        let whole = |digits: &str| {
            digits
                .parse::<f64>()
                .ok()
                .filter(|v| v.fract() == 0.0 && (0.0..1.8e19).contains(v))
                .map(|v| v as u64)
        };
        self.value(name, "a whole number", |digits| {
            digits.parse().ok().or_else(|| whole(digits))
        })
    }

    fn size(&self, name: &str, default: Option<usize>) -> Result<usize, String> {
        let missing = || {
            format!(
                "row {}, column {}: the cell is empty",
                self.row.line,
                quoted(name)
            )
        };
        self.count(name)?
            .map(|count| count as usize)
            .or(default)
            .ok_or_else(missing)
    }

    fn bound(&self, name: &str) -> Result<String, String> {
        let positive = |digits: &str| {
            digits
                .parse::<f64>()
                .is_ok_and(|bound| bound >= 1.0)
                .then(|| digits.to_owned())
        };
        Ok(self.value(name, "a bound", positive)?.unwrap_or_default())
    }

    fn parse(self) -> Result<Row, String> {
        let status = RunStatus::deserialize(self.text("status").to_lowercase().into_deserializer());
        let mut row = Row {
            family: self.text("family").to_lowercase(),
            m: self.size("m", None)?,
            n: self.size("n", None)?,
            q: self.size("q", None)?,
            seed: self.count("seed")?,
            method: self.text("method"),
            threads: self.size("threads", Some(1))?,
            repeat: self.size("repeat", Some(0))?,
            status: status.map_err(|cause: serde::de::value::Error| {
                format!("row {}, column \"status\": {cause}", self.row.line)
            })?,
            objective: self.number("objective", f64::MIN)?,
            seconds: self.number("seconds", 0.0)?,
            cpu_seconds: self.number("cpu_seconds", 0.0)?,
            lps: self.count("lps")?,
            cells: self.count("cells")?,
            output_sets: self.count("output_sets")?,
            cell_bound: self.bound("cell_bound")?,
            sharper_bound: self.bound("sharper_bound")?,
            pools: self.size("pools", Some(1))?,
            two_sided: u8::from(self.size("two_sided", Some(0))? > 0),
            side_by_side: u8::from(self.size("side_by_side", Some(0))? > 0),
            time_limit: self.number("time_limit", 0.0)?,
            order: self.size("order", Some(0))?,
            instance: self.text("instance"),
            instance_hash: self.text("instance_hash"),
            host: self.text("host"),
            note: self.text("note"),
            best_objective: self.number("best_objective", f64::MIN)?,
            lower_bound: self.number("lower_bound", f64::MIN)?,
            peak_bytes: self.count("peak_bytes")?,
        };
        if row.instance.is_empty() {
            row.instance = format!(
                "{}-m{}-n{}-q{}-s{}",
                row.family,
                row.m,
                row.n,
                row.q,
                row.seed.unwrap_or(0)
            );
        }
        Ok(row)
    }
}
