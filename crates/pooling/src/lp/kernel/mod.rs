//! The engine for one pool. LP(J') has m + 1 variables however many outputs J' holds, because they
//! fill in price order. So a dense tableau is small, and an LP takes about a microsecond.

mod blend;
mod lend;
mod port;
mod revenue;
mod safe_bound;
mod simplex;
mod tableau;

pub use blend::BlendData;
pub use lend::with_kernel;
pub use revenue::{Piece, Revenue, Summed};
pub use simplex::{Kernel, MANY_INPUTS, SetSolver, Stop};
pub use tableau::Tableau;
