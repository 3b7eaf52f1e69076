//! Solves pooling problems, and proves the answers.
//!
//! Inputs are blended in pools, and sold to outputs that limit the blend's qualities. Floating point
//! only ever suggests: a flow counts once it is feasible in rationals, and a bound once rounding is
//! allowed for. So [`Status::Optimal`] means an exactly feasible flow within a stated gap of the optimum.
//!
//! ```
//! use poolbench_pooling::{Hooks, Network, Options, solve_with, verify};
//!
//! let sheet = "\
//! kind,name,price,capacity,sulfur,sulfur max
//! input,sour,6,,3,
//! input,sweet,16,,1,
//! output,premium,15,200,,1.5";
//! let network = Network::parse("refinery", sheet)?;
//!
//! let mut proof = Vec::new();
//! let best = solve_with(&network, Options::default(), Hooks::default().certificate(&mut proof))?;
//! assert_eq!(best.objective_exact.as_deref(), Some("-300")); // a cost: profit is negative
//! assert_eq!(verify(&network, &proof[..])?.answer, Some("optimal"));
//! # Ok::<(), poolbench_pooling::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | get a network | [`Network::builder`], [`Network::read`], [`generate()`] |
//! | solve it | [`solve()`], [`solve_with`], [`count_cells`] |
//! | learn why the answer is so | [`explain()`] |
//! | check an answer | [`verify`], [`check_flow`] |
//! | hand it to another solver | [`export()`] |
//! | write a method | [`output_sets`], [`solve_sets`] |
//!
//! The `poolbench` crate re-exports these, and adds experiments, reports and the command. The
//! [modules](#modules) serve that crate, and may change in any release.

#![forbid(unsafe_code)]

mod arrangement;
mod bits;
mod certificate;
mod deadline;
mod error;
mod explain;
mod export;
mod formats;
mod generate;
mod groups;
pub mod inspect;
pub mod instruments;
mod lp;
mod model;
mod solve;
mod view;

pub use certificate::{ClaimKind, Proved, verify};
pub use error::{Error, Result};
pub use explain::{Binding, Clash, Explanation, Jump, Named, Route, Unused, explain, explain_with};
pub use export::{Format, export};
pub use formats::Reading;
pub use generate::{Family, Shape, generate};
pub use groups::group_by;
pub use model::{Kind, Link, Network, NetworkBuilder, Node, limits};
pub use solve::{
    ArcFlow, CellCount, Hooks, Method, Options, Progress, Solution, Status, check_flow,
    count_cells, count_cells_with, output_sets, solve, solve_sets, solve_with, thread_pool,
};

/// Text and tables as people save them, for readers of other files than instances.
pub mod text {
    pub use crate::error::quoted;
    pub use crate::formats::digits::{could_be_thousands, decimal_mark, ungrouped};
    #[cfg(feature = "workbooks")]
    pub use crate::formats::sheets;
    pub use crate::formats::table::{
        Record, TITLE_LINES, Table, Undecorated, as_text, heading_key, numbered_cells, undecorated,
    };
    pub use crate::formats::text::{decode, display_name, is_workbook, read, read_bytes};
    pub use crate::formats::without_infinity;
}
