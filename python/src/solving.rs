//! Solving, counting cells and checking certificates.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use poolbench::host::Writer;
use pooling::{Error, Hooks, Options, count_cells_with, explain_with, solve_with};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::json;

use crate::convert::{self, choice, json};
use crate::network::Network;
use crate::worker::{self, Caller};

#[derive(FromPyObject)]
pub enum Certificate {
    /// Whether to return one.
    InMemory(bool),
    File(PathBuf),
}

#[derive(FromPyObject)]
pub enum Proof {
    Bytes(PyBackedBytes),
    File(PathBuf),
}

fn within(time_limit: Option<Duration>) -> Options {
    let options = Options::default();
    time_limit.map_or(options, |limit| options.time_limit(limit))
}

/// The solution, the explanation and the certificate.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn solve(
    py: Python,
    network: &Network,
    method: &str,
    threads: Option<usize>,
    time_limit: Option<f64>,
    gap: Option<f64>,
    certificate: Certificate,
    explain: bool,
) -> PyResult<(String, Option<String>, Option<Vec<u8>>)> {
    let time_limit = convert::time_limit(time_limit)?;
    let options = within(time_limit).method(choice("method", method)?);
    let options = gap.map_or(options, |gap| options.gap(gap));
    let writer = Writer::sparing(&network.source);
    let network = network.inner.clone();
    worker::run(py, threads, move |caller| {
        let prove = |out: &mut (dyn Write + Send)| {
            let hooks = Hooks::default().cancel(&caller.cancel).certificate(out);
            let solution = solve_with(&network, options, hooks)?;
            // Nobody gets this answer, so an earlier certificate stays.
            caller.check_not_cancelled().map(|()| solution)
        };
        let mut proof = None;
        let solution = match certificate {
            Certificate::InMemory(false) => {
                solve_with(&network, options, Hooks::default().cancel(&caller.cancel))
            }
            Certificate::InMemory(true) => prove(proof.insert(Vec::new())),
            Certificate::File(path) => writer.write_with(&path, prove),
        }?;
        let spent = Duration::from_secs_f64(solution.seconds);
        let left = within(time_limit.map(|limit| limit.saturating_sub(spent)));
        let why = || {
            json(&explain_with(
                &network,
                &solution,
                left,
                &caller.cancel,
                &|_| {},
            )?)
        };
        Ok((json(&solution)?, explain.then(why).transpose()?, proof))
    })
}

#[pyfunction]
pub fn count_cells(
    py: Python,
    network: &Network,
    threads: Option<usize>,
    time_limit: Option<f64>,
) -> PyResult<String> {
    let (network, options) = (
        network.inner.clone(),
        within(convert::time_limit(time_limit)?),
    );
    worker::run(py, threads, move |caller| {
        json(&count_cells_with(&network, options, &caller.cancel)?)
    })
}

#[pyfunction]
pub fn verify(py: Python, network: &Network, proof: Proof) -> PyResult<String> {
    let network = network.inner.clone();
    worker::run(py, None, move |caller| {
        let (name, source): (_, Box<dyn Read>) = match proof {
            Proof::Bytes(bytes) => ("the certificate".into(), Box::new(Cursor::new(bytes))),
            Proof::File(path) => {
                let file = File::open(&path).map_err(Error::io(&path))?;
                (path.display().to_string(), Box::new(file))
            }
        };
        let proved = pooling::verify(&network, BufReader::new(Cancellable { source, caller }));
        let place = format!("{name} proves nothing of {}", network.name());
        let proved = proved.map_err(|cause| Error::at(place, cause))?;
        json(&json!({
            "claim": proved.claim.word(),
            "answer": proved.answer,
            "objective": proved.objective,
            "objective_exact": proved.objective_exact,
            "lower_bound": proved.lower_bound,
            "sentence": proved.to_string(),
        }))
    })
}

struct Cancellable<'a> {
    source: Box<dyn Read>,
    caller: &'a Caller,
}

impl Read for Cancellable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.caller
            .check_not_cancelled()
            .map_err(io::Error::other)?;
        self.source.read(buffer)
    }
}
