//! The second checker of certificates, scripts/verify.py.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

const CHECKER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/verify.py");

/// The interpreter itself. `python3` is often a launcher, such as pyenv's, that takes as long as a check.
static PYTHON: LazyLock<Option<String>> = LazyLock::new(|| {
    let mut launcher = Command::new("python3");
    launcher.args(["-c", "import sys; print(sys.executable, end='')"]);
    let output = launcher
        .output()
        .ok()
        .filter(|finished| finished.status.success())?;
    Some(String::from_utf8(output.stdout).unwrap())
});

/// The verdict of scripts/verify.py, or `None` where there is no Python.
pub fn python_accepts(instance: &str, proof: &str, flags: &[&str]) -> Option<bool> {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["instance.json", "proof"].map(|name| folder.path().join(name));
    fs::write(&paths[0], instance).unwrap();
    fs::write(&paths[1], proof).unwrap();
    let mut python = Command::new(PYTHON.as_ref()?);
    python.args(["-S", CHECKER]).args(&paths).args(flags);
    let output = python.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        !errors.contains("Traceback"),
        "{errors}\n{proof}\n{instance}"
    );
    Some(output.status.success())
}
