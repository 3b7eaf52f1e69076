//! The methods, against independent answers.

mod agreement;
mod audits;
mod exact_flows;
mod ill_conditioned;
mod known_optima;
mod linked_pools;
mod planners;
mod scales_and_limits;
