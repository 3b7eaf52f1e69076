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
//! | learn why an answer is so | [`explain()`] |
//! | write a method | [`output_sets`], [`solve_sets`], [`check_flow`] |
//! | race it against ours | [`Experiment`], and examples/race.rs |
//! | judge any measurements | [`fit_growth`], [`fit_growth_with_timeouts`], [`Growth::predict`], [`Growth::at_most`] |
//!
//! The features `cli`, `reports` and `workbooks` are on by default. Without them, clap, plotters
//! and the workbook reader are not compiled. The solvers come from the crate `poolbench-pooling`, and
//! the verdicts from `poolbench-growth`. Either can be used alone.

#![forbid(unsafe_code)]

mod api;
#[cfg(feature = "cli")]
mod cli;
mod experiment;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod host;
#[cfg(feature = "cli")]
mod measurements;
#[cfg(feature = "reports")]
mod report;
mod writer;

pub use api::{Experiment, ExperimentResults, fit_growth, fit_growth_with_timeouts};
pub use experiment::closure::Answer;
pub use experiment::row::{Row as RunRecord, RunStatus};
#[doc(inline)]
pub use growth::{
    Caveat, Ceiling, Compliance, Estimate, Forecast, Growth, NamedLaw, UnknownLaw, Verdict,
};
#[doc(inline)]
pub use pooling::{
    ArcFlow, Binding, CellCount, ClaimKind, Clash, Error, Explanation, Family, Format, Hooks, Jump,
    Kind, Link, Method, Named, Network, NetworkBuilder, Node, Options, Progress, Proved, Reading,
    Route, Shape, Solution, Status, Unused, check_flow, count_cells, explain, explain_with, export,
    generate, output_sets, solve, solve_sets, solve_with, verify,
};
