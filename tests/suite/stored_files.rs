//! What users stored with a release still opens. Nothing in tests/released is ever edited; a
//! release adds to it.

use std::fs;
use std::path::Path;

use crate::support::*;

/// A scratch folder with a release's experiment, its manifest, and the files that are `named`.
fn copy_of(stored: &Path, named: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("results")).unwrap();
    for name in ["experiment.toml", "results/sweep.json"]
        .iter()
        .chain(named)
    {
        fs::copy(stored.join(name), folder.path().join(name)).unwrap();
    }
    folder
}

#[test]
fn the_files_of_53175af_still_open_report_and_compare() {
    let stored = Path::new("tests/released/53175af");
    let names = [
        "glass.csv",
        "lattice.csv",
        "multipool.json",
        "results/runs.csv",
    ];
    let folder = copy_of(stored, &names);
    let at = folder.path();
    let json = fs::read_to_string(at.join("multipool.json")).unwrap();
    assert_eq!(
        succeeds(at, "export multipool.json --format json", b""),
        json
    );
    assert_eq!(
        succeeds(at, "export lattice.csv --format csv", b""),
        fs::read_to_string(at.join("lattice.csv")).unwrap()
    );

    assert!(succeeds(at, "report results", b"").contains("20 runs: 20 optimal"));
    for name in ["results/fits.csv", "results/crossovers.csv"] {
        let [old, new] = [stored, at].map(|root| fs::read_to_string(root.join(name)).unwrap());
        assert!(
            new.starts_with(old.lines().next().unwrap()),
            "{name} lost a column"
        );
    }
    succeeds(at, "sweep experiment.toml --out again", b"");
    assert!(
        succeeds(at, "compare results again --check", b"")
            .contains("20 runs in common; 0 only in A, 0 only in B")
    );
    // Only the build differs, so the definition still has its fingerprint, and nothing is left to
    // run.
    fails(
        at,
        "sweep experiment.toml --out results",
        b"",
        "another build",
    );
    succeeds(at, "sweep experiment.toml --out results --mix", b"");
    assert_eq!(
        fs::read(at.join("results/runs.csv")).unwrap(),
        fs::read(stored.join("results/runs.csv")).unwrap()
    );
}

#[test]
fn a_folder_of_6fe49c8_resumes_with_the_new_columns() {
    let stored = Path::new("tests/released/6fe49c8");
    let folder = copy_of(stored, &["routes.json", "tree.json"]);
    let at = folder.path();
    // The last row is torn, as after a crash.
    let runs = fs::read_to_string(stored.join("results/runs.csv")).unwrap();
    fs::write(at.join("results/runs.csv"), &runs[..runs.len() - 20]).unwrap();
    assert!(succeeds(at, "report results", b"").contains("7 runs: "));
    fails(
        at,
        "sweep experiment.toml --out results",
        b"",
        "another build",
    );
    assert!(succeeds(at, "sweep experiment.toml --out results --mix", b"").contains("8 runs: "));

    let resumed = fs::read_to_string(at.join("results/runs.csv")).unwrap();
    for (old, new) in runs.lines().zip(resumed.lines()).take(8) {
        assert!(new.starts_with(old), "{new}");
    }
    assert!(!table(&at.join("results/runs.csv"))[7]["best_objective"].is_empty());
    fs::write(at.join("before.csv"), runs).unwrap();
    assert!(succeeds(at, "compare before.csv results --check", b"").contains("8 runs in common"));
}

#[test]
fn a_whole_folder_of_752a884_resumes_and_grows() {
    let flags = "sweep --family anchored -m 2 -q 1 --seeds 1 --methods naive --out . --mix";
    for (sizes, tally) in [("2..3", "2 runs: "), ("2..4", "3 runs: ")] {
        let folder = tempfile::tempdir().unwrap();
        for entry in fs::read_dir("tests/released/752a884/results").unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        assert!(succeeds(folder.path(), &format!("{flags} -n {sizes}"), b"").contains(tally));
    }
}
