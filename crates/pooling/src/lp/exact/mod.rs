//! The engine that has the last word: the simplex in rationals, and the two LPs that it is given.

mod euclid;
mod gaps;
mod lifting;
mod meter;
pub mod one_pool;
mod program;
mod reconstruction;
mod residual;
mod residues;
mod routes;
mod scaling;
mod simplex;
mod start;
mod word_pair;

pub use meter::metered;
pub use program::{Exact, Inequality, Optimum, Terms, check_if_long, dot, terms};
pub use routes::{RouteLp, surcharge};
pub use simplex::minimise;
