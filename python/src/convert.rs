//! Arguments, results and errors, from one language to the other.

use std::io::ErrorKind;
use std::time::Duration;

use clap::ValueEnum;
use pooling::Error;
use pooling::text::quoted;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, PyResult, import_exception};

import_exception!(poolbench._errors, FileError);
import_exception!(poolbench._errors, MissingFileError);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Invalid(_) | Error::NotApplicable(_) => PyValueError::new_err(message),
        Error::Io { cause, .. } if cause.kind() == ErrorKind::NotFound => {
            MissingFileError::new_err(message)
        }
        Error::Io { .. } => FileError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// The method, family or format that the command knows by `name`.
pub fn choice<T: ValueEnum>(what: &str, name: &str) -> PyResult<T> {
    T::from_str(name, true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let known = Vec::from_iter(values.map(|value| value.get_name().to_owned())).join(", ");
        PyValueError::new_err(format!("unknown {what} {}; expected {known}", quoted(name)))
    })
}

/// Infinity is no limit.
pub fn time_limit(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let finite = seconds.filter(|&seconds| seconds != f64::INFINITY);
    let limit = finite.map(Duration::try_from_secs_f64).transpose();
    limit.map_err(|_| PyValueError::new_err("time_limit: expected a number of seconds, 0 or more"))
}

pub fn json(value: &impl serde::Serialize) -> Result<String, Error> {
    serde_json::to_string(value).map_err(|cause| Error::Failed(cause.to_string()))
}
