//! What is asked of a file, and what is read from it.

use growth::{Sample, Scale};

use super::unit::Unit;

/// What the user said about the measurements. Whatever is missing is worked out from them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Headings, parameters or measures, as the user wrote them.
    pub size: Option<String>,
    pub values: Vec<String>,
    pub by: Vec<String>,
    /// The values are throughputs.
    pub rate: bool,
    pub tables: Option<Tables>,
}

impl Request {
    /// All that it names.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        let all = self.size.iter().chain(&self.values).chain(&self.by);
        all.map(String::as_str)
    }
}

/// How several tables in one file are judged.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Tables {
    /// Each has series of its own
    Apart,
    /// They are repeats of the same series
    Together,
}

/// One method's measurements along one axis.
#[derive(Debug)]
pub struct Series {
    /// Series of one group may share a plot. A file is one group, with no name.
    pub group: String,
    pub name: String,
    pub axis: String,
    pub measure: String,
    /// False for the bytes and allocations that a tool reports beside its times.
    pub is_main: bool,
    /// Whether values with no unit are taken for seconds.
    pub may_be_seconds: bool,
    pub unit: Option<Unit>,
    /// If so, `samples` hold the reciprocals of what was measured.
    pub is_rate: bool,
    pub scale: Scale,
    pub samples: Vec<Sample>,
}

impl Series {
    /// What an hour is among the samples' values, unless they are known not to be times.
    pub fn hour(&self) -> Option<f64> {
        let seconds = match &self.unit {
            _ if self.scale != Scale::Plain => None,
            Some(unit) => unit.seconds(self.is_rate),
            None => self.may_be_seconds.then_some(1.0),
        };
        Some(3600.0 / seconds?)
    }
}

#[derive(Debug)]
pub struct Measurements {
    /// At least one.
    pub series: Vec<Series>,
    /// How the input was understood, and what was left out, in whole sentences.
    pub notes: Vec<String>,
}
