//! Feasible flows: how they are found, and which of them are believed.

mod around;
pub mod linearised;
pub mod local_search;
pub mod restrict;
pub mod vouch;
