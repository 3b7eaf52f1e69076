//! What a report hands back to its caller.

use growth::{Growth, Sample};

pub struct Findings {
    /// A few lines for the terminal.
    pub summary: String,
    pub series: Vec<Finding>,
}

/// One series, with its verdict.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Finding {
    /// The method, or the series of a table.
    pub name: String,
    /// What was measured, of what.
    pub subject: String,
    /// What the sizes count.
    pub axis: String,
    /// As fits.csv names it.
    pub measure: String,
    /// Whether it is what the report leads with for its method.
    pub is_main: bool,
    /// The measurements.
    pub samples: Vec<Sample>,
    /// Their verdict.
    pub growth: Growth,
}
