//! Lower bounds on a box, and what may be cut from it. All of them are safe under rounding.

pub mod evidence;
pub mod relaxation;
pub mod settle;
pub mod slant;
pub mod tighten;
pub mod vast;
