//! From measurements to what people read.
//!
//! `analysis` turns a sweep's rows into numbers, and `render` knows plots, HTML, LaTeX and the
//! terminal, but nothing of sweeps. The other modules each make one command's output from those two.

mod analysis;
pub mod compare;
pub mod own_table;
mod render;
mod sweep;
pub mod triangle;

pub use crate::growth::statistics::figure;
pub use render::text::text_table;
pub use sweep::write;
