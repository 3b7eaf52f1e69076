//! The network as the solver holds it: scaled, in floats, and as a bilinear model.

pub mod around;
pub mod flows;
pub mod fractions;
pub mod model;
pub mod origins;
pub mod problem;
pub mod product;
pub mod units;
