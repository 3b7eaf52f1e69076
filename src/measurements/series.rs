//! What is asked of a table, and what is read from it.

use growth::Sample;

use super::headings;
use super::unit::Unit;

/// What the user said about a table. Whatever is missing is worked out from the table.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Headings, as the user wrote them.
    pub size: Option<String>,
    pub values: Vec<String>,
    pub by: Vec<String>,
    /// The values are throughputs.
    pub rate: bool,
}

/// One method's measurements along one axis.
#[derive(Debug)]
pub struct Series {
    /// Series of one group share a plot. A table is one group, with no name.
    pub group: String,
    pub name: String,
    pub axis: String,
    pub measure: String,
    pub unit: Option<Unit>,
    /// If so, `samples` hold the reciprocals of what was measured.
    pub is_rate: bool,
    pub samples: Vec<Sample>,
}

impl Series {
    /// What an hour is among the samples' values, unless they are known not to be times. With no
    /// unit, they are taken for seconds.
    pub fn hour(&self) -> Option<f64> {
        let seconds = match &self.unit {
            Some(unit) => unit.seconds(self.is_rate)?,
            None if headings::is_count(&self.measure) => return None,
            None => 1.0,
        };
        Some(3600.0 / seconds)
    }
}

#[derive(Debug)]
pub struct Measurements {
    /// At least one.
    pub series: Vec<Series>,
    /// How the input was understood, and what was left out, in whole sentences.
    pub notes: Vec<String>,
}
