//! Exact reasons why pools cannot serve outputs, which are the splits where floats see nothing wrong.
//!
//! If a blend fits an output in no amounts, then by Farkas's lemma some weighted sum of the output's limits has an
//! excess that is positive for that blend, and not negative for anything else that can arrive. So the pool must
//! bring that excess down to zero, or send the output nothing. That split needs no amount to be seen and no range
//! to be narrow, so it holds however small the miss is.
//!
//! Such a sum is a *misfit*. A *clash* is a set of arcs from one pool that never all flow, because no blend suits all
//! their outputs.

mod clash;
mod search;
mod weights;

pub use clash::Clash;
pub use search::{Misfit, at_exact_point};
pub use weights::Reason;
