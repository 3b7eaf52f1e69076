//! Answers and bounds hold at any scale of the numbers, and at any time limit.

use std::time::Duration;

use poolbench_pooling::{
    Family, Format, Method, Network, Options, Shape, Status, export, generate, solve,
};
use serde_json::json;

use crate::support::*;

const HAVERLY: &str = "kind,name,price,capacity,s,s max\ninput,A,6,,3,\ninput,B,16,,1,\ndirect,C,10,,2,\noutput,X,9,100,,2.5\noutput,Y,15,200,,1.5\n";

fn assert_proved(network: &Network, optimum: f64) {
    let found = solved(network, Method::Spatial);
    let (objective, bound) = (found.objective.unwrap(), found.lower_bound.unwrap());
    let allowed = (1e-6 * optimum.abs()).max(if optimum == 0.0 { 1e-9 } else { 0.0 });
    assert!(
        found.status == Status::Optimal && bound <= optimum,
        "{found:?}"
    );
    assert!(
        (objective - optimum).abs() <= allowed && objective - bound <= allowed,
        "{found:?}"
    );
}

#[test]
fn no_unused_node_changes_the_answer_of_spatial() {
    for size in ["1e-30", "1e-9", "1e6", "1e12", "1e13", "1e18", "1e40"] {
        for unused in [
            "output,D,1,#,,\noutput,E,2,#,,",
            "output,D,99,#,,0.5\noutput,E,#,1,,0.5",
            "output,D,-#,5,,\noutput,E,-#,#,,",
            "input,D,1e41,#,#,\ndirect,E,1e3,#,0,",
            "input,D,-#,0,1,\ndirect,E,-#,0,0,",
        ] {
            assert_proved(
                &sheet(&(HAVERLY.to_owned() + &unused.replace('#', size))),
                -400.0,
            );
        }
    }
}

#[test]
fn the_gap_of_spatial_follows_the_cost_in_any_units() {
    for (price, flow) in [(-12, 0), (0, -12), (-20, -20), (15, 15), (-9, 9)] {
        let text = format!(
            "kind,name,price,capacity,s,s max\ninput,A,6e{price},,3,\ninput,B,16e{price},,1,\ndirect,C,10e{price},,2,\n\
             output,X,9e{price},100e{flow},,2.5\noutput,Y,15e{price},200e{flow},,1.5"
        );
        assert_proved(
            &sheet(&text),
            format!("-400e{}", price + flow).parse().unwrap(),
        );
    }
    assert_proved(
        &sheet(&HAVERLY.replace("X,9", "X,8").replace("Y,15", "Y,13")),
        0.0,
    );
    assert_proved(
        &sheet(
            &HAVERLY
                .replace("A,6", "A,100000006")
                .replace("B,16", "B,100000016")
                .replace("C,10", "C,100000010")
                .replace("X,9", "X,100000009")
                .replace("Y,15", "Y,100000015"),
        ),
        -400.0,
    );
}

#[test]
fn unlimited_outputs_beside_a_bypass_are_bounded_or_not() {
    assert_proved(&sheet(&HAVERLY.replace("X,9,100", "X,8,")), -400.0);
    assert_eq!(
        solved(
            &sheet(&HAVERLY.replace("Y,15,200", "Y,15,")),
            Method::Spatial
        )
        .status,
        Status::Unbounded
    );
}

#[test]
fn a_time_limit_keeps_the_flow_that_was_found() {
    let network = generate(Family::Anchored, Shape::new(60, 30, 60).two_sided(true), 0).unwrap();
    for method in [Method::Naive, Method::Search] {
        // Long enough for a first flow on any machine, and far too short for 2³⁰ LPs.
        let found = solve(
            &network,
            Options::default()
                .method(method)
                .time_limit(Duration::from_millis(1500)),
        )
        .unwrap();
        assert!(
            found.objective.unwrap() < 0.0 && found.lower_bound.unwrap() < found.objective.unwrap(),
            "{method}"
        );
        assert!(method == Method::Search || found.status == Status::TimeLimit);
    }
}

#[test]
fn plain_blending_of_some_size_is_exact() {
    let text = export(
        &generate(Family::Anchored, Shape::new(20, 30, 8), 1).unwrap(),
        Format::Csv,
    )
    .unwrap();
    let direct: String = text
        .replace("input,", "direct,")
        .lines()
        .filter(|line| !line.starts_with("pool"))
        .map(|line| format!("{line}\n"))
        .collect();
    let (exact, floats) = (
        solved(&sheet(&direct), Method::Auto),
        solved(&sheet(&direct), Method::Spatial),
    );
    assert!(exact.method == Method::Lp && exact.exact && close(cost(&exact), cost(&floats), 1e-6));
}

#[test]
fn a_thin_margin_keeps_its_bound_without_time() {
    for kind in ["direct", "input"] {
        let network = sheet(&format!(
            "kind,name,price,capacity\n{kind},A,100000000.01,\noutput,X,100000000.02,1000"
        ));
        for method in EXACT
            .into_iter()
            .filter(|_| kind == "input")
            .chain([Method::Lp, Method::Spatial])
        {
            let found = solve(
                &network,
                Options::default().method(method).time_limit(Duration::ZERO),
            )
            .unwrap();
            assert!(
                found.lower_bound.unwrap() <= -10.0
                    && close(cost(&solved(&network, method)), -10.0, 1e-9),
                "{found:?}"
            );
        }
    }
}

#[test]
fn an_answer_too_large_for_a_float_is_refused_by_its_limit() {
    let text = "kind,name,price,capacity,minimum,s,s max\ninput,A,1,,1e80,1e80,\ninput,B,1e80,,,0,\noutput,X,1,,,,1e-80";
    for method in EXACT.into_iter().chain([Method::Lp]) {
        let error = solve(&sheet(text), Options::default().method(method))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("past the limit of 1e300"),
            "{method}: {error}"
        );
        // A second outlet makes that flow needless.
        if method != Method::Lp {
            assert_eq!(
                solved(&sheet(&format!("{text}\noutput,Y,1,,,,")), method)
                    .objective_exact
                    .as_deref(),
                Some("0")
            );
        }
    }
}

#[test]
fn conflicting_outputs_are_bounded_whatever_their_prices() {
    for seed in 0..40 {
        let mut json = to_value(
            &generate(Family::Lattice, Shape::new(3, 12, 3).two_sided(true), seed).unwrap(),
        );
        json["products"][0]["lower"] = json!(seed % 2);
        json["products"][1]["upper"] = json!(null);
        let network = from_value(&json);
        assert_eq!(
            solved(&network, Method::Search).objective_exact,
            solved(&network, Method::Naive).objective_exact
        );
    }
    // Twelve disjoint cliques of four: without the bound, 4¹² sets tie.
    let edges =
        (0..48).flat_map(|v| (v / 4 * 4..v).map(move |u| format!("e {} {}\n", u + 1, v + 1)));
    let graph = format!("p edge 48 72\n{}", edges.collect::<String>());
    let cliques = read_graph(graph.as_bytes(), Family::Mis).unwrap().network;
    let found = solved(&cliques, Method::Search);
    assert!(
        found.objective == Some(-12.0) && found.lps < 1000,
        "{}",
        found.lps
    );
}
