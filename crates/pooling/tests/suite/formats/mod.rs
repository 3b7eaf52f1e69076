//! Reading and writing files.

mod benchmark_sets;
mod graphs;
mod instances;
mod lp_files;
mod sheet_cells;
mod sheet_layouts;
mod sheet_pools;
mod workbooks;
