//! The solvers' parts, for tests and benchmarks: the LP engines alone, `spatial` with a technique
//! switched off, and a check of each step of a tree against a known flow.

pub use crate::deadline::Deadline;
pub use crate::lp::kernel::with_kernel;
pub use crate::lp::sparse::{Basis, BasisStatus, Packed, Program, Range, Simplex};
pub use crate::solve::spatial::node_lps;
pub use crate::solve::{Audit, Effort, Instrumented};
