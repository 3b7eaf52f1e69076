//! Tests through the public API and the real binary. They share one executable, which keeps linking
//! short.

mod audits;
mod certificates;
mod cli;
mod collections;
mod corner_cases;
mod faults;
mod field_files;
mod fits;
mod forgeries;
mod forgeries_2;
mod formats;
mod generators;
mod layouts;
mod library;
mod network_proofs;
mod oracle;
mod planners;
mod properties;
mod released;
mod support;
mod sweeps;
mod tanks;
mod transfers;
mod typed_sheets;
mod workbooks;
