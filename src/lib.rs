//! Exact solvers and complexity experiments for the pooling problem.
//!
//! Inputs are blended in pools and sold to outputs that limit the blend's qualities. [`solve()`]
//! returns a flow within a stated gap of the optimum, and its cost as a fraction. That flow is exactly
//! feasible, unless the status is [`Status::WithinTolerance`].
//!
//! ```
//! use poolbench::{Method, Network, Options, Status, count_cells, solve};
//!
//! let sheet = "\
//! kind,name,price,capacity,sulfur,sulfur max
//! input,sour,6,,3,
//! input,sweet,16,,1,
//! output,regular,9,100,,2.5
//! output,premium,15,200,,1.5";
//! let network = Network::parse("refinery", sheet)?;
//!
//! let best = solve(&network, Options::default())?;
//! assert_eq!(best.status, Status::Optimal);
//! assert_eq!(best.objective_exact.as_deref(), Some("-300")); // a cost: profit is negative
//!
//! // Two limits cut the blends into three cells, so Theorem 1 needs three LPs where the naive method needs 2².
//! assert_eq!(count_cells(&network, Options::default())?.cells, Some(3));
//! assert_eq!(solve(&network, Options::default().method(Method::Naive))?.lps, 4);
//! # Ok::<(), poolbench::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | get a network | [`Network::builder`], [`Network::read`], [`generate()`] |
//! | look into one | [`Network::inputs`], [`Network::outputs`], [`Network::links`], [`export()`] |
//! | cancel, watch or certify a solve | [`solve_with`], [`Hooks`], [`verify`] |
//! | write a method | [`output_sets`], [`solve_sets`], [`check_flow`] |
//! | race it against ours | [`Experiment`], and examples/race.rs |
//! | judge any measurements | [`fit_growth`], [`fit_growth_with_timeouts`], [`Growth::predict`] |
//!
//! The features `cli`, `reports` and `workbooks` are on by default. Without them, clap, plotters
//! and the workbook reader are not compiled.

#![forbid(unsafe_code)]

mod api;
mod arrangement;
mod bits;
mod certificate;
#[cfg(feature = "cli")]
mod cli;
mod deadline;
mod error;
mod experiment;
mod export;
mod formats;
mod generate;
mod groups;
mod inspect;
mod lp;
#[cfg(feature = "cli")]
mod measurements;
mod model;
#[cfg(feature = "reports")]
mod report;
mod solve;
mod view;
mod writer;

pub use api::{
    Experiment, ExperimentResults, Link, NetworkBuilder, Node, check_flow, fit_growth,
    fit_growth_with_timeouts, output_sets, solve_sets,
};
pub use certificate::{ClaimKind, Proved, verify};
pub use error::Error;
pub use experiment::closure::Answer;
pub use experiment::row::{Row as RunRecord, RunStatus};
pub use export::{Format, export};
pub use formats::Reading;
pub use generate::{Family, Shape, generate};
pub use growth::{Caveat, Estimate, Forecast, Growth, Verdict};
pub use model::{Kind, Network};
pub use solve::{
    ArcFlow, CellCount, Hooks, Method, Options, Progress, Solution, Status, count_cells, solve,
    solve_with,
};

/// The `poolbench` command, for this package's own binary. It is no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command;

/// For this package's own tests and benchmarks. It is no part of the API, and may change in any
/// release.
#[cfg(feature = "internal")]
#[doc(hidden)]
pub mod internal {
    pub use crate::deadline::Deadline;
    pub use crate::lp::kernel::with_kernel;
    pub use crate::lp::sparse::{Basis, BasisStatus, Packed, Program, Range, Simplex};
    pub use crate::solve::spatial::node_lps;
    pub use crate::solve::{Audit, Effort};
}
