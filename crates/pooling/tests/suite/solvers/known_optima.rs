//! Small problems whose answers follow by hand or from the literature.

use std::collections::BTreeMap;

use poolbench_pooling::{Method, Status};
use serde::Deserialize;
use serde_json::json;

use crate::support::*;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    /// The exact cost, or a status.
    answer: String,
    sheet: String,
}

fn one_pool() -> BTreeMap<String, Case> {
    toml::from_str(include_str!("../../networks/one-pool.toml")).unwrap()
}

#[test]
fn every_method_finds_the_answers_for_one_pool() {
    for (name, case) in one_pool() {
        let network = sheet(&case.sheet);
        for method in EXACT {
            let found = solved(&network, method);
            let answer = match (found.status, found.objective_exact) {
                (Status::Optimal, Some(cost)) => cost,
                (status, None) => status.to_string(),
                other => panic!("{name}, {method}: {other:?}"),
            };
            assert_eq!(answer, case.answer, "{name}, {method}");
        }
        let exact = cost(&solved(&network, Method::Naive));
        assert!(close(cost(&spatial(&network)), exact, 1e-6), "{name}");
    }
}

#[test]
fn a_single_blend_is_a_cell() {
    assert_eq!(counts(&sheet(&one_pool()["a-single-blend"].sheet)), (3, 3));
}

/// Haverly (1978), cases 1 to 3.
#[test]
fn haverly_gives_the_published_optima() {
    for (demand, price, optimum) in [(100, 16, -400.0), (600, 16, -600.0), (100, 13, -750.0)] {
        let text = format!(
            "kind,name,price,capacity,s,s max\ninput,A,6,,3,\ninput,B,{price},,1,\ndirect,C,10,,2,\noutput,X,9,{demand},,2.5\noutput,Y,15,200,,1.5"
        );
        let found = solved(&sheet(&text), Method::Auto);
        assert!(found.method == Method::Spatial && found.exact && found.objective_exact.is_some());
        assert!(
            close(found.objective.unwrap(), optimum, 1e-6)
                && found.lower_bound.unwrap() <= optimum + 1e-6
        );
    }
}

#[test]
fn plain_blending_is_one_exact_lp() {
    // Each output gets its own blend: X costs 1.5 a unit, and Y, which A alone satisfies, 1.
    let found = solved(
        &sheet(
            &one_pool()["a-single-blend"]
                .sheet
                .replace(",0.2", ",0.15")
                .replace("input", "direct"),
        ),
        Method::Auto,
    );
    assert_eq!(
        (found.method, found.lps, found.objective_exact.as_deref()),
        (Method::Lp, 1, Some("-125"))
    );
}

#[test]
fn an_empty_pool_neither_breaks_nor_lifts_a_limit() {
    // The pool's inputs are too dear. C alone meets X's minimum of 1.5, and can never meet Y's of
    // 2.5.
    let text = "kind,name,price,capacity,s,s min\ninput,A,99,,3,\ninput,B,99,,1,\ndirect,C,1,,2,\noutput,X,3,10,,1.5\noutput,Y,5,10,,2.5";
    assert!(close(
        solved(&sheet(text), Method::Spatial).objective.unwrap(),
        -20.0,
        1e-9
    ));
}

#[test]
fn a_minimum_flow_without_an_arc_is_infeasible() {
    let mut network = to_value(&sheet(&one_pool()["a-single-blend"].sheet));
    network["products"][1]["lower"] = json!(1);
    network["pool_to_product_bound"]
        .as_array_mut()
        .unwrap()
        .pop();
    for method in EXACT.into_iter().chain([Method::Lp, Method::Spatial]) {
        assert_eq!(
            solved(&from_value(&network), method).status,
            Status::Infeasible,
            "{method}"
        );
    }
}
