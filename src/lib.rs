//! Exact solvers and complexity experiments for the pooling problem.

mod error;
mod model;
mod formats;
mod generate;
mod lp;
mod arrangement;
mod solve;
mod export;
mod experiment;
mod report;
