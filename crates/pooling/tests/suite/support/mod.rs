//! Helpers, networks and independent answers.

mod common;
pub mod oracle;
pub mod planners;
pub mod proofs;
pub mod python;

use std::fs;
use std::path::Path;
use std::time::Duration;

use poolbench_pooling::{
    Error, Family, Method, Network, Options, Reading, Solution, Status, check_flow, solve,
};
use serde_json::Value;

pub use common::*;

pub const EXACT: [Method; 4] = [
    Method::Naive,
    Method::Arrangement,
    Method::Thresholds,
    Method::Search,
];

pub fn solved(network: &Network, method: Method) -> Solution {
    poolbench_pooling::solve(network, Options::default().method(method)).unwrap()
}

pub fn counts(network: &Network) -> (u64, u64) {
    let count = poolbench_pooling::count_cells(network, Options::default()).unwrap();
    (count.cells.unwrap(), count.output_sets.unwrap())
}

pub fn sheet(text: &str) -> Network {
    Network::parse("test.csv", text).unwrap()
}

pub fn to_value(network: &Network) -> Value {
    serde_json::from_str(&network.to_json()).unwrap()
}

pub fn from_value(value: &Value) -> Network {
    Network::parse("test.json", &value.to_string()).unwrap()
}

pub fn cost(solution: &Solution) -> f64 {
    match solution.status {
        Status::Optimal => solution.objective.unwrap(),
        Status::Infeasible => f64::INFINITY,
        Status::Unbounded => f64::NEG_INFINITY,
        status => panic!("{} ended with {status}", solution.method),
    }
}

/// The limit only ends a test that would otherwise hang.
pub fn by_spatial() -> Options {
    let options = Options::default().method(Method::Spatial);
    options.time_limit(Duration::from_secs(60))
}

/// The answer of `spatial`, whose flow must be feasible and cost what it says.
pub fn spatial(network: &Network) -> Solution {
    let solution = solve(network, by_spatial()).unwrap();
    if solution.status == Status::Optimal {
        let flows = solution
            .flows
            .iter()
            .map(|arc| (&*arc.from, &*arc.to, arc.flow));
        let checked = check_flow(network, flows, 1e-8).unwrap();
        assert!(
            close(checked, cost(&solution), 1e-6),
            "{checked}, but {solution:?}"
        );
    }
    solution
}

/// Has `read` read a file that holds `bytes`. Its messages call the file `file`.
fn from_file(
    bytes: &[u8],
    read: impl Fn(&Path) -> Result<Reading, Error>,
) -> Result<Reading, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, bytes).unwrap();
    read(&path).map_err(|error| error.to_string().replace(path.to_str().unwrap(), "file"))
}

pub fn read_bytes(bytes: &[u8], sheet: Option<&str>) -> Result<Reading, String> {
    from_file(bytes, |path| Reading::of_file(path, sheet))
}

pub fn read_graph(bytes: &[u8], family: Family) -> Result<Reading, String> {
    from_file(bytes, |path| Reading::of_graph(path, family))
}

/// All that the reader warns of in a text that it accepts.
pub fn warnings(text: &str) -> String {
    read_bytes(text.as_bytes(), None)
        .unwrap()
        .warnings
        .join("\n")
}

#[track_caller]
pub fn assert_refused(outcome: Result<Reading, String>, message: &str) {
    let error = outcome.expect_err(message);
    assert!(
        error.contains(message),
        "expected {message:?}, got {error:?}"
    );
}
