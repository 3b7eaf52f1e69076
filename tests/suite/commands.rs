//! Flags, help, errors and exit codes.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

fn as_json(arguments: &str, input: &str) -> Value {
    serde_json::from_str(&here(arguments, input)).unwrap()
}

#[test]
fn solve_prints_the_blend_and_the_fixed_json_keys() {
    let text = here("solve examples/glass.csv", "");
    assert!(
        [
            "optimal",
            "Blend in Silo",
            "iron",
            "Outputs served",
            "Bottles"
        ]
        .iter()
        .all(|part| text.contains(part)),
        "{text}"
    );
    let answer = as_json("solve - --json --method naive --threads 2", GLASS);
    assert_eq!(
        (&answer["status"], &answer["method"], &answer["lps"]),
        (&json!("optimal"), &json!("naive"), &json!(8))
    );
    assert!(
        ["objective", "lower_bound", "seconds"]
            .iter()
            .all(|key| answer[key].is_f64())
            && answer["objective_exact"].is_string()
    );
    assert_eq!(
        (
            &answer["flows"][0]["to"],
            answer["flows"][0]["flow"].is_f64()
        ),
        (&json!("Silo"), true)
    );
}

#[test]
fn the_cell_bound_may_pass_64_bits() {
    let text = here(
        "cells - --json --time-limit 0",
        &here("generate anchored -m 30 -n 9 -q 29", ""),
    );
    assert!(
        text.contains(&format!("\"cell_bound\":1{},", "0".repeat(29)))
            && text.contains("\"cells\":null"),
        "{text}"
    );
}

#[test]
fn inspect_counts_bypass_arcs_as_pools() {
    let rows = |findings: &Value| {
        findings["table_2"]
            .as_array()
            .unwrap()
            .iter()
            .map(|class| class["row"].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    let haverly = as_json(
        "inspect - --json",
        "kind,name,price,capacity,s,s max\ninput,A,6,,3,\ninput,B,16,,1,\ndirect,C,10,,2,\noutput,X,9,100,,2.5\noutput,Y,15,200,,1.5",
    );
    assert_eq!(
        (rows(&haverly), &haverly["pools"], &haverly["auto"]),
        (vec![4, 9, 11, 12, 13], &json!(3), &json!("spatial"))
    );
    let one_pool = as_json(
        "inspect - --json",
        &here("generate tight -m 3 -n 10 -q 4", ""),
    );
    assert_eq!(rows(&one_pool), [2, 5, 6, 7]);
    assert_eq!(
        [0, 1, 2].map(|method| one_pool["methods"][method]["most_lps"].clone()),
        [json!("1024"), json!("641"), json!("14641")]
    );
    assert!(
        rows(&as_json(
            "inspect - --json",
            &here("generate anchored -m 1 -n 1 -q 2", "")
        ))
        .ends_with(&[14])
    );
}

#[test]
fn bad_requests_get_a_clear_error() {
    let (wide, pools) = (
        here("generate anchored -m 2 -n 200 -q 2", ""),
        here("generate multipool -m 4 -n 4 -q 2 --pools 2", ""),
    );
    let crowded = here("generate anchored -m 200 -n 200 -q 2", "");
    let experiment = include_str!("../../examples/experiment.toml");
    for (arguments, input, message) in [
        ("solve - --method naive", wide.as_str(), "2^200"),
        ("solve - --method search", &pools, "exactly one pool"),
        ("solve - --method lp", GLASS, "not linear"),
        ("export - --format milp", &pools, "exactly one pool"),
        ("solve - --threads 0", GLASS, "threads"),
        ("solve - --time-limit -1", GLASS, "seconds"),
        ("solve absent.json", "", "absent.json"),
        ("solve -", "", "empty"),
        ("draw -", &crowded, "a picture can show"),
        ("generate anchored -m 0 -n 2 -q 2", "", "m ≥ 1"),
        ("generate anchored -m 2 -n 99999999999 -q 2", "", "limit"),
        ("sweep quik", "", "built-in"),
        ("sweep quick --shard 3/3", "", "I/N"),
        (
            "sweep - --dry-run",
            &experiment.replace("seeds", "seads"),
            "line 5",
        ),
        (
            "sweep - --dry-run",
            &experiment.replace("naive", "nave"),
            "unknown method",
        ),
        (
            "sweep - --dry-run",
            &experiment.replace("m = [3]", "m = [0]"),
            "m ≥ 1",
        ),
        (
            "sweep - --dry-run",
            &experiment.replace("from = 4, to = 16", "from = 200, to = 200"),
            "2^200",
        ),
        (
            "sweep - --dry-run",
            &experiment.replace("seeds = 3", "seeds = 999999999"),
            "limit",
        ),
        (
            "sweep - --dry-run",
            &format!("m = {}", "[".repeat(50_000)),
            "line 1",
        ),
    ] {
        fails(Path::new("."), arguments, input.as_bytes(), message);
    }
}

#[test]
fn help_lists_what_there_is_and_every_built_in_experiment_plans() {
    let help = here("--help", "");
    assert!(
        ["Examples:", "lattice", "thresholds"]
            .iter()
            .all(|part| help.contains(part))
            && !help.contains('\u{1b}')
    );
    for file in std::fs::read_dir("generators").unwrap() {
        let name = file
            .unwrap()
            .path()
            .file_stem()
            .unwrap()
            .to_string_lossy()
            .into_owned();
        assert!(
            help.contains(&format!("\n  {name} "))
                && here(&format!("sweep {name} --dry-run"), "").contains(" runs into ")
        );
    }
    assert!(here("completions bash", "").contains("--time-limit"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_poolbench"));
    let mut child = command
        .args("generate anchored -m 3 -n 5000 -q 3".split(' '))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_commands_write_and_check_a_proof_and_a_refusal_keeps_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path();
    succeeds(at, "solve - --certificate proof", GLASS.as_bytes());
    assert!(
        succeeds(at, "verify - proof", GLASS.as_bytes())
            .starts_with("Proved optimal: a feasible flow costs -11800")
    );
    fails(
        at,
        "verify - proof",
        GLASS.replace(",61,", ",610,").as_bytes(),
        "proof proves nothing of standard input",
    );
    let before = fs::read(at.join("proof")).unwrap();
    fails(
        at,
        "solve - --method lp --certificate proof",
        GLASS.as_bytes(),
        "not linear",
    );
    assert!(fs::read(at.join("proof")).unwrap() == before && !at.join("proof.part").exists());

    let tanks = include_bytes!("../../examples/two-tanks.csv");
    succeeds(at, "solve - --certificate proof", tanks);
    assert!(
        succeeds(at, "verify - proof --expect optimal", tanks)
            .starts_with("Proved optimal to 1e-6: ")
    );
}

#[test]
fn verify_fails_unless_the_expected_answer_is_proved() {
    let folder = tempfile::tempdir().unwrap();
    let proves = |expected: &str| {
        let arguments = format!("verify - proof --expect {expected}");
        run(folder.path(), &arguments, GLASS.as_bytes()).0
    };
    succeeds(
        folder.path(),
        "solve - --certificate proof",
        GLASS.as_bytes(),
    );
    assert!(proves("optimal") && !proves("infeasible") && !proves("unbounded"));
    let empty = "poolbench certificate 1\nclaim bound none\nend\n";
    fs::write(folder.path().join("proof"), empty).unwrap();
    succeeds(folder.path(), "verify - proof", GLASS.as_bytes());
    assert!(!proves("optimal"));
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn other_mutated_files_are_used_or_refused_cleanly(edits in edits()) {
        let folder = tempfile::tempdir().unwrap();
        let runs = (1..6).fold("family,m,n,q,seed,method,status,seconds,cells,cell_bound\n".to_owned(), |text, n| {
            format!("{text}tight,2,{n},1,0,cells,counted,0.0{n},{n},9\ntight,2,{n},1,0,naive,optimal,0.{n},,9\n")
        });
        for (arguments, text) in [
            ("sweep - --dry-run", include_str!("../../examples/experiment.toml")),
            ("generate mis --graph -", include_str!("../../examples/petersen.col")),
            ("report - --out report", &runs),
        ] {
            let (success, _, errors) = run(folder.path(), arguments, &mutated(text, &edits));
            prop_assert!(success || errors.starts_with("error: standard input"), "{errors}");
        }
    }
}
