use std::path::Path;

use assert_cmd::Command;
use poolbench::{Method, Network, Options, Solution, Status};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub const GLASS: &str = include_str!("../../examples/glass.csv");
pub const EXACT: [Method; 4] = [
    Method::Naive,
    Method::Arrangement,
    Method::Thresholds,
    Method::Search,
];

/// Seeded, so that a failure repeats. PROPTEST_CASES raises the count.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Config::default()
    }
}

pub fn solved(network: &Network, method: Method) -> Solution {
    poolbench::solve(network, Options::default().method(method)).unwrap()
}

pub fn counts(network: &Network) -> (u64, u64) {
    let count = poolbench::count_cells(network, Options::default()).unwrap();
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

pub fn close(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance * a.abs().max(b.abs()).clamp(1.0, f64::MAX)
}

/// Runs the binary in `folder`. Returns success, standard output and standard error.
pub fn run(folder: &Path, arguments: &str, input: &[u8]) -> (bool, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_poolbench"));
    let output = command
        .current_dir(folder)
        .args(arguments.split(' '))
        .write_stdin(input)
        .output()
        .unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!errors.contains("panicked"), "{errors}");
    (output.status.success(), out, errors)
}

pub fn succeeds(folder: &Path, arguments: &str, input: &[u8]) -> String {
    let (success, out, errors) = run(folder, arguments, input);
    assert!(success, "{arguments}: {errors}");
    out
}

pub fn fails(folder: &Path, arguments: &str, input: &[u8], message: &str) {
    let (success, _, errors) = run(folder, arguments, input);
    assert!(
        !success && errors.contains(message),
        "{arguments}: expected {message:?}, got {errors:?}"
    );
}

pub type Edit = (prop::sample::Index, usize, &'static str);

pub fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let pieces = &[
        "",
        "",
        "0",
        "7",
        "-",
        ",",
        ";",
        ".",
        "\"",
        "\n",
        "e99",
        "e-99",
        "99999999999999999999",
        "é",
        "[",
        "}",
        "null",
        "=",
        " ",
    ];
    prop::collection::vec(
        (
            any::<prop::sample::Index>(),
            0..4usize,
            prop::sample::select(&pieces[..]),
        ),
        1..4,
    )
}

pub fn mutated(text: &str, edits: &[Edit]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (place, removed, inserted) in edits {
        let start = place.index(bytes.len());
        bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
    }
    bytes
}

pub fn cost(solution: &Solution) -> f64 {
    match solution.status {
        Status::Optimal => solution.objective.unwrap(),
        Status::Infeasible => f64::INFINITY,
        Status::Unbounded => f64::NEG_INFINITY,
        status => panic!("{} ended with {status}", solution.method),
    }
}

pub type Row = std::collections::BTreeMap<String, String>;

/// The rows of a CSV file, by heading.
pub fn table(path: &std::path::Path) -> Vec<Row> {
    csv::Reader::from_path(path)
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}
