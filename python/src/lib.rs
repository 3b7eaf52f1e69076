//! `poolbench._native`, which the Python package wraps. Results cross as the JSON that the command
//! prints, so the two have the same names. `_native.pyi` declares all that is here.

mod convert;
mod experiment;
mod finding;
mod network;
mod solving;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use poolbench::host;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::experiment::run_experiment;
    #[pymodule_export]
    use crate::finding::{Finding, fit};
    #[pymodule_export]
    use crate::network::{Network, generate, parse, read};
    #[pymodule_export]
    use crate::solving::{count_cells, solve, verify};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| host::command(arguments))
    }

    #[pyfunction]
    fn locate_command(path: PathBuf) {
        host::locate_command(path);
    }
}
