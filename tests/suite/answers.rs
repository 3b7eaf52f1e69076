//! What `solve`, `inspect` and `draw` show of a network.

use std::path::Path;

use crate::support::*;

/// At the optimum Y gets 200, half from B and half from C, which is just at its limit.
#[test]
fn the_answer_marks_the_limits_that_bind() {
    let answer = here("solve -", &HAVERLY_TANK.replace("15,200", "15,200.5"));
    let row = |start: &str| {
        let mut rows = answer
            .lines()
            .map(|line| Vec::from_iter(line.split_whitespace()).join(" "));
        rows.find(|row| row.starts_with(start)).unwrap()
    };
    assert_eq!(row("Y (flow)"), "Y (flow) 200.5 200.5 *");
    assert_eq!(row("Y sulfur"), "Y sulfur 1.5 1.5 *");
    let slack = here(
        "solve -",
        &HAVERLY_TANK.replace("15,200,,,1.5", "15,200,,,3.5"),
    );
    assert!(
        slack.contains("3.5\n") && !slack.contains("3.5 *"),
        "{slack}"
    );
}

#[test]
fn a_diagram_shows_flows_by_width_and_keeps_names_as_text() {
    let svg = here(
        "draw -",
        &HAVERLY_TANK.replace("input,B", "input,</text><script>"),
    );
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script"));
    assert!(svg.contains("sulfur: 1.5 (≤ 1.5*)") && svg.contains("a profit of 400"));
    // Three arcs carry 100 each, and three are idle.
    assert_eq!(svg.matches("stroke-width=\"36.0\"").count(), 3, "{svg}");
    assert_eq!(svg.matches("<path class=\"idle\"").count(), 3, "{svg}");
}

#[test]
fn a_pool_without_a_row_is_pointed_out_where_it_matters() {
    let answer = |text: &str| succeeds(Path::new("."), "solve -", text.as_bytes());
    assert!(answer(&format!("{ORE}output,Dump,50,100,,\n")).contains("the kind `direct`"));
    assert!(!answer(GLASS).contains("direct"));
}

#[test]
fn a_triangle_keeps_names_as_text() {
    let hostile = GLASS
        .replace("Cullet", "<script>")
        .replace("input,Soda ash,150,80,,0.002,,0,\n", "");
    let svg = succeeds(Path::new("."), "draw -", hostile.as_bytes());
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script"));
}

#[test]
fn a_readers_columns_and_warnings_are_shown() {
    assert!(here("inspect -", ORE).contains("an output's lower limit on Fe"));
    for (arguments, text, warning) in [
        (
            "inspect -",
            &*ORE.replace("40,500", "40,-"),
            "a dash is read as no limit",
        ),
        (
            "generate mis --graph -",
            "p edge 2 2\ne 1 2\ne 2 2",
            "self-loops are dropped",
        ),
    ] {
        let (success, _, errors) = run(Path::new("."), arguments, text.as_bytes());
        assert!(success && errors.contains(warning), "{errors}");
    }
    assert_eq!(run(Path::new("."), "inspect -", ORE.as_bytes()).2, "");
}

#[test]
fn a_workbooks_sheet_is_chosen_by_its_flag() {
    let book = include_bytes!("../../crates/pooling/tests/workbooks/two-tables.xlsx");
    fails(Path::new("."), "solve -", book, "error: standard input");
    assert!(succeeds(Path::new("."), "solve - --sheet May", book).contains("-18000,"));
}

#[test]
fn inspect_places_each_family_in_its_rows() {
    for (family, expected) in [
        ("two-inputs", &[4, 8, 11, 13][..]),
        ("two-outputs", &[4, 9, 11, 12]),
        ("partition", &[4, 8, 9, 10, 11]),
        ("stars", &[14]),
    ] {
        let json = succeeds(Path::new("."), &format!("generate {family} -n 12"), b"");
        let findings: serde_json::Value = serde_json::from_str(&succeeds(
            Path::new("."),
            "inspect - --json",
            json.as_bytes(),
        ))
        .unwrap();
        let rows: Vec<u64> = findings["table_2"]
            .as_array()
            .unwrap()
            .iter()
            .map(|class| class["row"].as_u64().unwrap())
            .collect();
        assert_eq!(rows, expected, "{family}");
    }
}
