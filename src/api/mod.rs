//! The parts of the library that exist only for its users: building and reading networks, the steps
//! of a one-pool method, and sweeps with a method of one's own.

mod builder;
mod steps;
mod sweep;
mod verdicts;

pub use builder::{Link, NetworkBuilder, Node};
pub use steps::{check_flow, output_sets, solve_sets};
pub use sweep::{Experiment, ExperimentResults};
pub use verdicts::{fit_growth, fit_growth_with_timeouts};

use crate::model::Number;

/// A float means its shortest decimal, so 0.1 is 1/10, as it is in a file.
fn decimal(value: f64) -> Result<Number, String> {
    format!("{value:e}").parse()
}
