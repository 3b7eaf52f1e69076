//! No command destroys a file of the user's.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::support::*;

const SWEEP: &str = "sweep --family anchored -m 2 -n 2..5 -q 1 --seeds 1 --methods naive,search";
const TIMES: &str = "n,seconds\n1,1\n2,4\n3,9\n4,16\n5,25\n";
const OWN_INPUT: &str = "would replace an input";
const NOT_OURS: &str = "this is not a file as poolbench wrote it";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap();
    let paths = paths.map(|entry| entry.unwrap().path());
    paths
        .map(|path| (path.clone(), fs::read(path).unwrap_or_default()))
        .collect()
}

/// The command fails, and leaves the folder just as it was.
fn is_refused(folder: &Path, arguments: &str, message: &str) {
    let before = contents(folder);
    fails(folder, arguments, b"", message);
    assert!(contents(folder) == before, "{arguments}");
}

/// In the script, `$0` is poolbench.
#[cfg(unix)]
fn shell(folder: &Path, script: &str) -> Output {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_poolbench")]);
    command.current_dir(folder).output().unwrap()
}

#[test]
fn no_command_replaces_its_input() {
    let rows = include_str!("../released/53175af/results/runs.csv");
    let folder = folder_with(&[
        ("g.csv", GLASS),
        ("p.col", include_str!("../../examples/petersen.col")),
        ("fits.csv", TIMES),
        ("ratios.csv", rows),
    ]);
    let at = folder.path();
    fs::hard_link(at.join("g.csv"), at.join("twin.csv")).unwrap();
    for arguments in [
        "export g.csv --out ./g.csv",
        "export g.csv --out twin.csv",
        "draw g.csv --out g.csv",
        "solve g.csv --certificate twin.csv",
        "generate mis --graph p.col --out p.col",
        "fit fits.csv --out .",
    ] {
        is_refused(at, arguments, OWN_INPUT);
    }
    fs::remove_file(at.join("fits.csv")).unwrap();
    is_refused(at, "report ratios.csv", OWN_INPUT);

    succeeds(at, &format!("{SWEEP} --out a"), b"");
    is_refused(&at.join("a"), "merge . --out ../a --overwrite", OWN_INPUT);
}

#[cfg(unix)]
#[test]
fn links_pipes_and_descriptors_are_written_through() {
    let folder = folder_with(&[("g.csv", GLASS), ("old.lp", "old")]);
    let at = folder.path();
    let lp = succeeds(at, "export g.csv", b"");
    let logged = format!("log\n{lp}");
    for (script, expected) in [
        (r#""$0" export g.csv --out /dev/stdout | cat"#, &lp),
        (
            r#"echo log >f; "$0" export g.csv --out /dev/stdout >>f; cat f"#,
            &logged,
        ),
        (
            r#"echo log >f; "$0" export g.csv --out /dev/fd/3 3>>f; cat f"#,
            &logged,
        ),
        (
            r#"mkfifo p; "$0" export g.csv --out p & cat p; wait; test -p p"#,
            &lp,
        ),
        (
            r#"ln -s old.lp a; "$0" export g.csv --out a && test -L a && cat old.lp"#,
            &lp,
        ),
        (
            r#"mkdir d; ln -s new d/b; "$0" export g.csv --out d/b && cat d/new"#,
            &lp,
        ),
        (
            r#"chmod 600 f; "$0" export g.csv --out f; find f -perm 600 -exec cat {} +"#,
            &lp,
        ),
    ] {
        let output = shell(at, script);
        assert!(output.status.success(), "{script}: {output:?}");
        assert_eq!(output.stdout, expected.as_bytes(), "{script}");
    }
    for script in [
        r#"ln -s g.csv l; "$0" export g.csv --out l"#,
        r#""$0" export l --out g.csv"#,
        r#""$0" export - --out g.csv <g.csv"#,
        r#""$0" export /dev/stdin --out g.csv <g.csv"#,
        r#""$0" export g.csv --out /dev/stdout >>g.csv"#,
    ] {
        let errors = String::from_utf8(shell(at, script).stderr).unwrap();
        assert!(errors.contains(OWN_INPUT), "{script}: {errors}");
        assert_eq!(fs::read_to_string(at.join("g.csv")).unwrap(), GLASS);
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let folder = folder_with(&[("g.csv", GLASS), ("old", "kept"), ("old.part", "mine")]);
    let tanks = include_str!("../../examples/two-tanks.csv");
    fs::write(folder.path().join("tanks.csv"), tanks).unwrap();
    let before = contents(folder.path());
    for arguments in [
        "generate anchored -m 3 -n 50 -q 3 --out old",
        "draw g.csv --out old",
        "solve tanks.csv --certificate old",
    ] {
        let output = shell(folder.path(), &format!("ulimit -f 1; \"$0\" {arguments}"));
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        assert!(contents(folder.path()) == before, "{arguments}");
    }
}

#[test]
fn a_users_file_in_the_folder_is_refused_before_any_work() {
    let sweeps = [
        "experiment.toml",
        "sweep.json",
        "runs.csv",
        "report.html",
        "fits.csv",
        "crossovers.csv",
        "ratios.csv",
        "time-anchored-m2-q1-by-n.svg",
    ];
    for name in sweeps {
        let folder = folder_with(&[(name, "{\"mine\": 1}\n")]);
        let arguments = format!("{SWEEP} --out . --overwrite");
        is_refused(folder.path(), &arguments, &format!("{name}: {NOT_OURS}"));
    }
    for name in ["report.html", "fits.csv", "growth.svg"] {
        let folder = folder_with(&[(name, "series,axis\n"), ("times.csv", TIMES)]);
        let message = format!("{name}: {NOT_OURS}");
        is_refused(folder.path(), "fit times.csv --out .", &message);
    }
}

#[test]
fn our_own_files_are_replaced_until_the_user_makes_them_theirs() {
    let folder = folder_with(&[("time-line.svg", "mine"), ("verdicts.tex", "mine")]);
    let at = folder.path();
    let again = format!("{SWEEP} --out . --overwrite");
    succeeds(at, &format!("{SWEEP} --two-sided --out ."), b"");
    succeeds(at, "sweep experiment.toml --out .", b"");
    succeeds(at, &again, b"");
    for name in ["time-line.svg", "verdicts.tex"] {
        assert_eq!(fs::read_to_string(at.join(name)).unwrap(), "mine");
    }

    // Every plot that the report has is one that a sweep looks for before it runs.
    for (path, ours) in contents(at) {
        let text = String::from_utf8(ours).unwrap();
        let edited = match path.file_name().unwrap().to_str().unwrap() {
            "experiment.toml" => format!("{text}repeats = 2\n"),
            "fits.csv" => text.replacen('\n', ",my note\n", 1),
            _ if text.starts_with("<svg") => format!("{text}<!-- mine -->"),
            _ => continue,
        };
        fs::write(&path, edited).unwrap();
        is_refused(at, &again, NOT_OURS);
        fs::write(&path, text).unwrap();
    }
}

#[test]
fn a_definition_that_the_folder_ran_is_still_the_users() {
    let definition = "family = \"anchored\"\nm = 2\nn = 2\nq = 1\nmethods = [\"search\"]\n";
    let folder = folder_with(&[("experiment.toml", definition)]);
    succeeds(folder.path(), "sweep experiment.toml --out .", b"");
    let by_flags = format!("{SWEEP} --out . --overwrite");
    is_refused(folder.path(), &by_flags, NOT_OURS);
}

#[cfg(target_os = "linux")]
#[test]
fn a_request_to_terminate_prints_the_best_so_far() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path();
    succeeds(at, "generate mis -n 400 --out hard.json", b"");
    // Once the program catches signal 15, it gets it twice, as `timeout` sends it.
    let script = r#""$0" solve hard.json --json --time-limit 100 --certificate proof &
        until [ $((0x$(sed -n 's/^SigCgt:.*\(....\)$/\1/p' /proc/$!/status) & 0x4000)) != 0 ]; do :; done
        kill $! $!; wait $!"#;
    let output = shell(at, script);
    assert_eq!(output.status.code(), Some(143), "{output:?}");
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(answer["status"], "interrupted");
    assert!(
        contents(at)
            .into_keys()
            .eq(["hard.json", "proof"].map(|name| at.join(name)))
    );
}
