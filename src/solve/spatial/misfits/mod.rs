//! Pools whose blends *misfit* an output: in no amounts can they be part of a blend that meets its limits.
//!
//! By Farkas's lemma, some weighted sum of the limits then has an excess that is positive for each of these blends,
//! and not negative for anything else that can reach the output. So one of the pools must bring that excess down
//! to zero, or none of them serves the output.
//!
//! That split needs no amount to be seen, and no range to be narrow. So it also cuts off a point at which the
//! output gets a faint minimum, or at which a blend is wrong by a hair.

mod estimate;
mod point;
mod weights;

pub use point::{Misfit, Point};
