//! The network as the solver holds it: scaled, in floats, and as a bilinear model.

pub mod barred;
pub mod exclusions;
pub mod flows;
pub mod fractions;
pub mod model;
pub mod origins;
pub mod problem;
pub mod product;
pub mod units;
