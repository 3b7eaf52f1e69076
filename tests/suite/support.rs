//! Runs the real binary, and reads what it wrote.

#[path = "../../crates/pooling/tests/suite/support/common.rs"]
mod common;

use std::path::Path;

use assert_cmd::Command;

pub use common::*;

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

/// The output of a command that succeeds in the repository's root.
pub fn here(arguments: &str, input: &str) -> String {
    succeeds(Path::new("."), arguments, input.as_bytes())
}

pub fn fails(folder: &Path, arguments: &str, input: &[u8], message: &str) {
    let (success, _, errors) = run(folder, arguments, input);
    assert!(
        !success && errors.contains(message),
        "{arguments}: expected {message:?}, got {errors:?}"
    );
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
