//! Sweeps and probes, with Python's functions among ours. The package has wrapped those, so that they
//! time themselves and answer for their own exceptions.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use poolbench::Experiment;
use poolbench::host::{self, Hosting};
use pooling::{Error, Shape};
use pyo3::prelude::*;

use crate::convert::json;
use crate::finding::Finding;
use crate::network::Network;
use crate::worker::{self, Caller};

/// Each function comes after its name and its version.
#[derive(FromPyObject)]
pub struct Request {
    name: String,
    /// Those of a definition, as JSON.
    keys: String,
    folder: PathBuf,
    overwrite: bool,
    mix: bool,
    generator: Option<Py<PyAny>>,
    methods: Vec<(String, String, Py<PyAny>)>,
    renamed_methods: Vec<(String, String)>,
    functions: Vec<(String, String, Py<PyAny>)>,
}

#[derive(IntoPyObject)]
pub struct Outcome {
    /// As JSON.
    rows: String,
    faults: Vec<String>,
    warnings: Vec<String>,
    summary: String,
    findings: Vec<Finding>,
}

#[pyfunction]
pub fn run_experiment(py: Python, request: Request) -> PyResult<Outcome> {
    worker::run(py, None, move |caller| {
        let folder = request.folder.clone();
        let results = request.experiment(caller)?.run(folder)?;
        Ok(Outcome {
            rows: json(&results.runs)?,
            faults: results.faults.clone(),
            warnings: results.warnings.clone(),
            summary: results.summary.clone(),
            findings: host::findings(results).into_iter().map(Finding).collect(),
        })
    })
}

impl Request {
    fn experiment(self, caller: &Caller) -> Result<Experiment, Error> {
        let experiment = Experiment::from_json(&self.name, &self.keys)?;
        let mut experiment = experiment.allow_faults().cancel(caller.cancel.clone());
        if self.overwrite {
            experiment = experiment.overwrite();
        } else if self.mix {
            experiment = experiment.mix();
        }
        if let Some(generator) = self.generator {
            let generator = Callback::new(generator, caller);
            experiment = experiment.generator(&self.name, move |shape, seed| {
                generator.generate(shape, seed)
            });
        }
        for (name, ours) in self.renamed_methods {
            experiment = experiment.renamed_method(&name, ours);
        }
        for (name, version, method) in self.methods {
            let method = Callback::new(method, caller);
            let call = move |network, limit| method.solve(network, limit);
            experiment = experiment.hosted_method(&name, version, Arc::new(call));
        }
        for (name, version, function) in self.functions {
            let function = Callback::new(function, caller);
            let call = move |size, seed, limits| function.probe(size, seed, limits);
            experiment = experiment.function(&name, version, Arc::new(call));
        }
        Ok(experiment)
    }
}

struct Callback {
    function: Arc<Py<PyAny>>,
    caller: Caller,
}

impl Callback {
    fn new(function: Py<PyAny>, caller: &Caller) -> Self {
        Self {
            function: function.into(),
            caller: caller.clone(),
        }
    }

    /// The function returns a network, or why it has none.
    fn generate(&self, shape: Shape, seed: u64) -> Result<pooling::Network, Error> {
        let function = self.function.clone();
        let made = self.caller.call(move |py| {
            let made = function
                .bind(py)
                .call1((shape.m, shape.n, shape.q, shape.pools, seed))?;
            Ok(match made.cast::<Network>() {
                Ok(network) => Ok(network.get().inner.clone()),
                Err(_) => Err(Error::Failed(made.to_string())),
            })
        });
        made?.map(Arc::unwrap_or_clone)
    }

    fn solve(&self, network: Arc<pooling::Network>, limit: Duration) -> Result<String, Error> {
        let function = self.function.clone();
        let arguments = (Network::new(network), limit.as_secs_f64());
        self.caller
            .call(move |py| function.bind(py).call1(arguments)?.extract())
    }

    fn probe(&self, size: usize, seed: u64, limits: [Duration; 2]) -> Result<String, Error> {
        let function = self.function.clone();
        let [preparation_limit, time_limit] = limits.map(|limit| limit.as_secs_f64());
        let arguments = (size, seed, preparation_limit, time_limit);
        self.caller
            .call(move |py| function.bind(py).call1(arguments)?.extract())
    }
}
