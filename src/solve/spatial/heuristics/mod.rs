//! Feasible flows: how they are found, and which of them are believed.

mod around;
mod columns;
pub mod exact_flow;
pub mod inward;
mod linearised;
pub mod local_search;
pub mod near_miss;
mod patterns;
pub mod rays;
pub mod restrict;
mod restrictions;
mod tangent;
pub mod vouch;
