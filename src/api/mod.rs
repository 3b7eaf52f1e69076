//! What the library adds to the two crates that it re-exports.

mod sweep;
mod verdicts;

pub use sweep::{Experiment, ExperimentResults};
pub use verdicts::{fit_growth, fit_growth_with_timeouts};
