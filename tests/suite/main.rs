//! Tests through the public API and the real binary. They share one executable, which keeps linking
//! short.

mod cli;
mod corner_cases;
mod formats;
mod generators;
mod oracle;
mod properties;
mod support;
mod sweeps;
mod certificates;
mod faults;
mod field_files;
mod typed_sheets;
mod library;
mod released;
