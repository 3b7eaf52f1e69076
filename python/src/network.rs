//! Getting a network, and writing it out.

use std::path::PathBuf;
use std::sync::Arc;

use pooling::text::display_name;
use pooling::{Error, Reading, Shape};
use pyo3::prelude::*;

use crate::convert::choice;
use crate::worker;

#[pyclass(frozen, module = "poolbench._native")]
pub struct Network {
    pub inner: Arc<pooling::Network>,
    /// The file that it was read from, which a certificate must not replace.
    pub source: Option<PathBuf>,
}

impl Network {
    pub fn new(inner: impl Into<Arc<pooling::Network>>) -> Self {
        Self {
            inner: inner.into(),
            source: None,
        }
    }
}

#[pymethods]
impl Network {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn known_objective(&self) -> Option<f64> {
        self.inner.known_objective()
    }

    fn inputs(&self) -> Vec<String> {
        self.inner.inputs().map(|node| node.name).collect()
    }

    fn pools(&self) -> Vec<String> {
        self.inner.pools().map(|node| node.name).collect()
    }

    fn outputs(&self) -> Vec<String> {
        self.inner.outputs().map(|node| node.name).collect()
    }

    fn qualities(&self) -> Vec<String> {
        self.inner.qualities().to_vec()
    }

    fn export(&self, py: Python, format: &str) -> PyResult<String> {
        let (network, format) = (self.inner.clone(), choice("format", format)?);
        worker::run(py, Some(1), move |_| pooling::export(&network, format))
    }
}

/// The network, and the reader's warnings.
#[pyfunction]
pub fn read(py: Python, path: PathBuf, sheet: Option<String>) -> PyResult<(Network, Vec<String>)> {
    worker::run(py, Some(1), move |_| {
        let reading = Reading::of_file(&path, sheet.as_deref())?;
        let placed = |warning| format!("{}: {warning}", display_name(&path));
        let warnings = reading.warnings.iter().map(placed).collect();
        let network = Network {
            inner: reading.network.into(),
            source: std::path::absolute(path).ok(),
        };
        Ok((network, warnings))
    })
}

#[pyfunction]
pub fn parse(py: Python, origin: String, text: String) -> PyResult<Network> {
    worker::run(py, Some(1), move |_| {
        pooling::Network::parse(&origin, &text).map(Network::new)
    })
}

#[pyfunction]
pub fn generate(
    py: Python,
    family: &str,
    sizes: [Option<usize>; 3],
    pools: usize,
    two_sided: bool,
    seed: u64,
) -> PyResult<Network> {
    let family = choice("family", family)?;
    worker::run(py, Some(1), move |_| {
        let shape = Shape::given(family, sizes).map_err(Error::Invalid)?;
        let shape = shape.pools(pools).two_sided(two_sided);
        pooling::generate(family, shape, seed).map(Network::new)
    })
}
