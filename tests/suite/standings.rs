//! Sweeps in which not every run finishes: best flows, bounds, memory, and who wins.

use std::fs;
use std::path::Path;

use poolbench::{Answer, Experiment, Status};
use tempfile::TempDir;

use crate::support::*;

/// Its optimum is −450.
const BLEND: &str = "kind,name,price,capacity,S,S max\ninput,sour,6,,3,\ninput,sweet,16,,1,\noutput,X,15,300,,1.5\n";

/// A folder with the blend, and an experiment that has a solver for each of the shell `scripts`.
fn with_solvers(keys: &str, scripts: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("blend.csv"), BLEND).unwrap();
    let names: Vec<&str> = scripts.iter().map(|&(name, _)| name).collect();
    let mut definition = format!("{keys}\nmethods = {names:?}\n[solvers]\n");
    for (name, script) in scripts {
        definition += &format!("{name} = ['sh', '-c', {script:?}]\n");
    }
    fs::write(folder.path().join("e.toml"), definition).unwrap();
    folder
}

fn cells<const N: usize>(folder: &Path, method: &str, columns: [&str; N]) -> [String; N] {
    let rows = table(&folder.join("runs.csv"));
    let row = rows.iter().find(|row| row["method"] == method).unwrap();
    columns.map(|column| row[column].clone())
}

const PROGRESS: [&str; 4] = ["status", "objective", "best_objective", "lower_bound"];

#[cfg(unix)]
#[test]
fn an_outside_solver_keeps_its_flow_and_bound_but_not_a_false_clock() {
    let folder = with_solvers(
        "files = ['blend.csv']\ntime_limit = 1",
        &[
            (
                "stops",
                r#"echo '{"status": "time_limit", "objective": -400, "lower_bound": -500}'"#,
            ),
            (
                "killed",
                r#"echo '{"status": "time_limit", "objective": -3, "lower_bound": -Infinity}'; echo log; sleep 99"#,
            ),
            (
                "hasty",
                r#"echo '{"status": "optimal", "objective": -450, "seconds": 1500}'"#,
            ),
            (
                "muddled",
                r#"echo '{"status": "time_limit", "objective": -400, "lower_bound": -300}'"#,
            ),
        ],
    );
    fails(
        folder.path(),
        "sweep e.toml --out a",
        b"",
        "cannot have measured 1500 s",
    );
    let out = folder.path().join("a");
    assert_eq!(
        cells(&out, "stops", PROGRESS),
        ["time_limit", "", "-400.0", "-500.0"]
    );
    assert_eq!(
        cells(&out, "killed", PROGRESS),
        ["time_limit", "", "-3.0", ""]
    );
    assert_eq!(cells(&out, "hasty", PROGRESS), ["error", "", "", ""]);
    assert_eq!(cells(&out, "muddled", ["status"]), ["wrong"]);
}

#[test]
fn a_flow_below_another_methods_bound_fails_the_sweep() {
    let folder = tempfile::tempdir().unwrap();
    let unfinished = |cost, bound| Answer::new(Status::TimeLimit, Some(cost)).lower_bound(bound);
    let race = |first: Answer, second: Answer| {
        let definition = "family = 'anchored'\nm = 2\nn = 2\nq = 1\nmethods = ['a', 'b']";
        let experiment = Experiment::parse("e", definition).unwrap().overwrite();
        let experiment = experiment
            .method("a", move |_, _| Ok(first))
            .method("b", move |_, _| Ok(second));
        experiment
            .run(folder.path())
            .map_err(|error| error.to_string())
    };
    let honest = unfinished(-90.0, -100.0);
    race(honest, unfinished(-100.00001, -120.0)).unwrap();
    assert_eq!(
        cells(folder.path(), "a", PROGRESS),
        ["time_limit", "", "-90.0", "-100.0"]
    );
    for (other, message) in [
        (
            unfinished(-101.0, -120.0),
            "b has a flow that costs -101, but a has the lower bound -100",
        ),
        (
            Answer::new(Status::Optimal, Some(-80.0)),
            "a has a flow that costs -90, but b has the lower bound -80",
        ),
        (
            Answer::new(Status::Infeasible, None),
            "but b gives infeasible",
        ),
        (
            Answer::new(Status::Unbounded, None),
            "b gives unbounded, but a has",
        ),
    ] {
        let error = race(honest, other).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_unfinished_run_is_checked_against_a_known_optimum() {
    let folder = tempfile::tempdir().unwrap();
    // This graph is complete, so its optimum is −1.
    let definition = "family = 'sparse-mis'\nn = 4\nmethods = ['a']";
    for (cost, bound, message) in [
        (-2.0, -3.0, "but a flow costs -2"),
        (0.0, -0.5, "but the bound is -0.5"),
    ] {
        let answer = Answer::new(Status::TimeLimit, Some(cost)).lower_bound(bound);
        let experiment = Experiment::parse("e", definition).unwrap().overwrite();
        let error = experiment
            .method("a", move |_, _| Ok(answer))
            .run(folder.path())
            .unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_solvers_children_count_towards_its_memory_and_its_limit() {
    // Each child holds 20 MB while the one after it in the pipe does not read.
    let child = "dd if=/dev/zero bs=20M count=1 | sleep";
    let answer = r#"echo '{"status": "time_limit", "objective": 0}'"#;
    let folder = with_solvers(
        "family = 'anchored'\nm = 2\nn = [2, 3]\nq = 1\nmemory_limit = 60\ntime_limit = 60",
        &[
            ("two", &format!("{child} 1 & {child} 1; wait; {answer}")),
            (
                "four",
                &format!("{answer}; for _ in 1 2 3 4; do {child} 99 & done; wait"),
            ),
        ],
    );
    let summary = succeeds(folder.path(), "sweep e.toml --out a", b"");
    assert!(
        summary.contains("1 time_limit, 1 memory_limit, 2 skipped"),
        "{summary}"
    );
    let rows = table(&folder.path().join("a/runs.csv"));
    for (status, least, most) in [("time_limit", 40, 60), ("memory_limit", 60, 120)] {
        let row = rows.iter().find(|row| row["status"] == status).unwrap();
        let mebibytes = row["peak_bytes"].parse::<u64>().unwrap() >> 20;
        assert!((least..most).contains(&mebibytes), "{status}: {mebibytes}");
        assert_eq!(row["best_objective"], "0.0");
    }
}

/// What earlier runs have freed must neither hide a run's memory nor add to it.
#[cfg(target_os = "linux")]
#[test]
fn a_runs_peak_is_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let definition = "family = 'anchored'\nm = 2\nq = 5\nn = [4, 8000]\nrepeats = 2\nseeds = 2\nmethods = ['cells']";
    succeeds(folder.path(), "sweep - --out a", definition.as_bytes());
    for row in table(&folder.path().join("a/runs.csv")) {
        let is_above_floor = row["peak_bytes"].parse::<u64>().unwrap() > 3 << 20;
        assert_eq!(is_above_floor, row["n"] == "8000", "{row:?}");
    }
}

#[test]
fn memory_gets_a_verdict_from_the_sizes_above_its_floor() {
    let folder = tempfile::tempdir().unwrap();
    let mut rows = "family,m,n,q,method,status,objective,seconds,peak_bytes\n".to_owned();
    for n in (0..12).map(|power| 1u64 << power) {
        let peak = (1024 * n * n).max(1 << 20);
        rows += &format!("anchored,3,{n},2,mine,optimal,0,1,{peak}\n");
    }
    rows += "anchored,3,4096,2,mine,memory_limit,,1,5000000000\n";
    succeeds(folder.path(), "report - --out a", rows.as_bytes());
    let fits = table(&folder.path().join("a/fits.csv"));
    let fit = fits
        .iter()
        .find(|row| row["measure"] == "peak_bytes")
        .unwrap();
    let found = ["verdict", "smallest", "censored"].map(|column| fit[column].as_str());
    assert_eq!(found, ["polynomial", "64", "1"]);
    assert!(close(fit["degree"].parse().unwrap(), 2.0, 0.01));
}

#[test]
fn the_standings_agree_with_a_reckoning_by_hand() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "family,m,n,q,time_limit,instance,method,status,seconds,objective,best_objective,lower_bound
        file,1,1,1,15,in/a_1.json,R&D,optimal,3,-10,-10,-10
        file,1,1,1,15,in/a_1.json,slow,optimal,8,-10,-10,
        file,1,1,1,15,in/<b>.json,R&D,time_limit,15.2,,-80,-100
        file,1,1,1,15,in/<b>.json,slow,memory_limit,2,,-60,
        file,1,1,1,15,in/c.json,slow,optimal,1,5,5,5\n";
    let summary = succeeds(folder.path(), "report - --out a", rows.as_bytes());
    assert!(
        summary.starts_with("On 2 files, R&D wins: it solves 1"),
        "{summary}"
    );
    assert!(summary.contains("left out: 1") && !summary.contains("no growth"));

    // √(4·16) − 1 and √(9·16) − 1 seconds; gaps of 20% and 100%, and a distance of 25%, on one of two.
    let standings = table(&folder.path().join("a/standings.csv"));
    for (row, expected) in standings.iter().zip([[7.0, 0.1, 0.0], [11.0, 0.5, 0.125]]) {
        for (column, value) in ["shifted_seconds", "mean_gap", "mean_distance"]
            .iter()
            .zip(expected)
        {
            assert!(
                close(row[*column].parse().unwrap(), value, 1e-12),
                "{row:?}"
            );
        }
    }
    let read = |name: &str| fs::read_to_string(folder.path().join("a").join(name)).unwrap();
    let page = read("report.html");
    assert!(page.contains("<td>&lt;b&gt;</td><td>limit</td><td><b>−80.00000</b></td>"));
    assert!(
        page.contains("<td>memory</td><td>−60.00000</td>") && page.contains("solved-by-time.svg")
    );
    assert!(read("instances.tex").contains("a\\_1 & \\textbf{\\boldmath 3.00}"));
    assert!(read("standings.tex").contains("R\\&D & 1 &"));
}

#[test]
fn a_trifle_of_time_decides_no_rank() {
    let folder = tempfile::tempdir().unwrap();
    for (flow, finding) in [
        (-9, "On 2 files, late wins"),
        (-5, "On 2 files, early and late tie"),
    ] {
        let rows = format!(
            "family,m,n,q,time_limit,instance,method,status,seconds,objective,best_objective,lower_bound
            file,1,1,1,9,easy,early,optimal,0.01,0,0,0
            file,1,1,1,9,easy,late,optimal,0.02,0,0,0
            file,1,1,1,9,hard,early,time_limit,9,,-5,-10
            file,1,1,1,9,hard,late,time_limit,9,,{flow},-10\n"
        );
        assert!(succeeds(folder.path(), "report - --out a", rows.as_bytes()).starts_with(finding));
    }
}

#[cfg(unix)]
#[test]
fn flags_sweep_files_and_the_saved_definition_finds_them_again() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path();
    for name in ["a.csv", "b[1].csv", "c.txt"] {
        fs::write(at.join(name), BLEND).unwrap();
    }
    fs::write(at.join("ours.sh"), r#""$POOLBENCH" solve "$1" --json"#).unwrap();
    let flags = "--files b[1].csv a.cs? --methods search --solver ours=sh\tours.sh";
    assert!(succeeds(at, &format!("sweep {flags}"), b"").starts_with("On 2 files, "));
    let out = at.join("runs/files");
    assert_eq!(cells(&out, "ours", ["best_objective"]), ["-450.0"]);
    let (success, _, errors) = run(at, "sweep runs/files/experiment.toml --out runs/files", b"");
    assert!(success && errors.contains("4 of them already"), "{errors}");
    fails(at, "sweep --files a.csv -n 3", b"", "cannot be used with");
    fails(at, "sweep --files a.csv --solver ours", b"", "NAME=COMMAND");
}

/// The standings of runs on one file, each given as method, status, seconds, flow and bound.
fn standings_of(runs: &[&str]) -> (String, Vec<Row>) {
    let folder = tempfile::tempdir().unwrap();
    let header = "family,m,n,q,time_limit,instance,method,status,seconds,objective,lower_bound,best_objective";
    let rows = runs.iter().map(|run| format!("\nfile,1,1,1,9,a.csv,{run}"));
    let rows = header.to_owned() + &String::from_iter(rows);
    let summary = succeeds(folder.path(), "report - --out a", rows.as_bytes());
    let standings = table(&folder.path().join("a/standings.csv"));
    (summary.replace('\n', " "), standings)
}

#[test]
fn a_refuted_run_is_unsolved_and_has_no_best_flow() {
    let truth = "search,optimal,5,-450,-450,-450";
    for (lie, reason) in [
        (
            "liar,optimal,0.1,-1e9,,",
            "liar has a flow that costs -1000000000, but search has the lower bound -450",
        ),
        (
            "liar,time_limit,9,,,-451",
            "liar has a flow that costs -451",
        ),
        (
            "liar,optimal,0.1,-400,,",
            "but liar has the lower bound -400",
        ),
        ("liar,infeasible,0.1,,,", "but liar gives infeasible"),
        ("liar,unbounded,0.1,,,", "liar gives unbounded"),
        ("spatial,optimal,0.1,-460,,", "spatial is wrong on a.csv"),
    ] {
        for runs in [[truth, lie], [lie, truth]] {
            let (summary, standings) = standings_of(&runs);
            assert!(summary.starts_with("On 1 file, search wins"), "{summary}");
            assert!(
                summary.contains("is wrong on a.csv: ") && summary.contains(reason),
                "{summary}"
            );
            let figures =
                |row: &Row| ["solved", "wrong", "mean_distance"].map(|column| row[column].clone());
            assert_eq!(figures(&standings[0]), ["1", "0", "0.0"]);
            assert_eq!(figures(&standings[1]), ["0", "1", "1.0"]);
        }
    }
    let (summary, _) =
        standings_of(&["spatial,time_limit,9,,-500,-400", "liar,optimal,0.1,-1e9,,"]);
    assert!(summary.starts_with("On 1 file, spatial wins"), "{summary}");
    let (summary, _) = standings_of(&[truth, "quick,optimal,0.1,-450.0001,,"]);
    assert!(
        summary.starts_with("On 1 file, quick wins") && !summary.contains("wrong"),
        "{summary}"
    );
}

#[test]
fn nobody_wins_a_file_that_no_checked_answer_decides() {
    let (summary, _) = standings_of(&["one,optimal,5,-450,,-450", "other,optimal,0.1,-1e9,,"]);
    assert!(
        summary.starts_with("The methods contradict each other"),
        "{summary}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn no_descendant_outlives_its_solver() {
    // Each notes its number, and the solver goes on only once it has.
    let sleeper = "sh -c 'echo $$ >>ids; exec sleep 99'";
    let started = "until test -s ids; do sleep 0.01; done";
    for (script, ending) in [
        (
            format!("timeout 99 {sleeper} & {started}"),
            "kill $PPID; wait",
        ),
        (format!("setsid {sleeper} & {started}"), "wait"),
        (format!("timeout 99 setsid {sleeper} & {started}"), "wait"),
        (
            format!("(setsid {sleeper} >/dev/null 2>&1 &); {started}"),
            "true",
        ),
        (format!("(setsid env -i {sleeper} &); {started}"), "true"),
    ] {
        let keys = "files = ['blend.csv']\ntime_limit = 2";
        let folder = with_solvers(keys, &[("wrapped", &format!("{script}; {ending}"))]);
        run(folder.path(), "sweep e.toml --out a", b"");
        let id = fs::read_to_string(folder.path().join("ids")).unwrap();
        let stat = fs::read_to_string(format!("/proc/{}/stat", id.trim())).unwrap_or_default();
        assert!(stat.is_empty() || stat.contains(") Z "), "{script}: {stat}");
        let is_interrupted = ending.starts_with("kill");
        assert_eq!(
            table(&folder.path().join("a/runs.csv")).is_empty(),
            is_interrupted
        );
    }
}

#[test]
fn an_answer_within_tolerance_is_not_solved() {
    let folder = tempfile::tempdir().unwrap();
    let irrational = include_str!("../../crates/pooling/tests/networks/irrational.csv");
    fs::write(folder.path().join("root.csv"), irrational).unwrap();
    let answer: serde_json::Value =
        serde_json::from_str(&succeeds(folder.path(), "solve root.csv --json", b"")).unwrap();
    assert!(answer["status"] == "within_tolerance" && answer["best_exact_objective"].is_null());
    succeeds(
        folder.path(),
        "sweep --files root.csv --methods spatial --out runs",
        b"",
    );
    let [runs, standings] =
        ["runs", "standings"].map(|name| table(&folder.path().join(format!("runs/{name}.csv"))));
    assert_eq!(runs[0]["status"], "within_tolerance");
    assert!(runs[0]["objective"].is_empty() && runs[0]["best_objective"].is_empty());
    assert!(close(
        runs[0]["lower_bound"].parse().unwrap(),
        0.640388,
        1e-5
    ));
    assert_eq!(standings[0]["solved"], "0");
}
