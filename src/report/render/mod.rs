//! Plots, pages and tables. Users' text stays text in each of them.

pub mod html;
pub mod latex;
pub mod lines;
pub mod plot;
pub mod tabular;
pub mod text;
pub mod verdict;
