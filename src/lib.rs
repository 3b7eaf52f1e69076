//! Exact solvers and complexity experiments for the pooling problem.
//!
//! Inputs are blended in pools and sold to outputs that limit the blend's qualities. With one pool, [`solve`]
//! returns an exactly feasible flow and its cost as a fraction; with several, a flow within a stated gap.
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
//! [`generate()`] makes seeded instances, and [`export()`] writes LP files for other solvers. Sweeps and reports
//! belong to the `poolbench` command.

mod arrangement;
mod certificate;
mod cli;
mod error;
mod experiment;
mod export;
mod formats;
mod generate;
mod growth;
mod lp;
mod model;
mod report;
mod solve;

pub use certificate::{Proved, verify};
pub use error::Error;
pub use export::{Format, export};
pub use generate::{Family, Shape, generate};
pub use growth::{Estimate, Growth, Verdict, fit_growth};
pub use model::Network;
pub use solve::{
    ArcFlow, CellCount, Hooks, Method, Options, Progress, Solution, Status, count_cells, solve,
    solve_with,
};

/// For this package's own binary and benchmarks. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::lp::with_kernel;
}
