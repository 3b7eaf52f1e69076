//! Small problems whose answers follow by hand or from the literature.

use poolbench::{Method, Status};
use serde_json::json;

use crate::support::*;

/// With z the share of B, X needs z ≥ 1/4, and Y needs z ≤ (limit − 0.1) / 0.4.
fn two_outputs(limit: &str) -> String {
    format!(
        "kind,name,price,capacity,minimum,a,a max,b,b max\ninput,A,1,,,0.5,,0.1,\ninput,B,3,,,0.1,,0.5,\noutput,X,9,10,,,0.4,,\noutput,Y,6,10,,,,,{limit}"
    )
}

fn assert_all(text: &str, status: Status, exact: Option<&str>) {
    for method in EXACT {
        let found = solved(&sheet(text), method);
        assert_eq!(
            (found.status, found.objective_exact.as_deref()),
            (status, exact),
            "{method}"
        );
    }
}

#[test]
fn a_single_blend_can_be_the_optimum() {
    assert_all(&two_outputs("0.2"), Status::Optimal, Some("-120"));
    assert_eq!(counts(&sheet(&two_outputs("0.2"))), (3, 3));
}

#[test]
fn a_hairline_gap_loses_an_output() {
    for limit in ["0.199999999999", "0.1999999999999999999999999"] {
        assert_all(&two_outputs(limit), Status::Optimal, Some("-75"));
    }
}

#[test]
fn infeasible_and_unbounded_are_statuses() {
    let conflict = two_outputs("0.15").replace(",10,,", ",10,1,");
    assert_all(&conflict, Status::Infeasible, None);
    assert_eq!(
        solved(&sheet(&conflict), Method::Spatial).status,
        Status::Infeasible
    );
    let unlimited = two_outputs("0.2").replace("9,10,", "9,,");
    assert_all(&unlimited, Status::Unbounded, None);
    assert_eq!(
        solved(&sheet(&unlimited), Method::Spatial).status,
        Status::Unbounded
    );
}

/// C's share and Y's both tend to zero as profit grows, so no fixed blend or split shows that it is
/// unbounded.
#[test]
fn spatial_finds_unbounded_profit_that_grows_only_along_a_curve() {
    let text = "kind,name,price,capacity,minimum\ninput,A,10,,\ninput,C,9,7,1\noutput,X,23,,\noutput,Y,18,64,2.5";
    assert_all(text, Status::Unbounded, None);
    assert_eq!(
        solved(&sheet(text), Method::Spatial).status,
        Status::Unbounded
    );
}

#[test]
fn huge_capacities_are_still_capacities() {
    assert_all(
        &two_outputs("0.15").replace("9,10,", "9,1e20,"),
        Status::Optimal,
        Some("-750000000000000000000"),
    );
}

#[test]
fn a_contract_is_served_at_a_loss() {
    assert_all(
        &two_outputs("0.15").replace("Y,6,10,,", "Y,-1,10,4,"),
        Status::Optimal,
        Some("8"),
    );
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
        &sheet(&two_outputs("0.15").replace("input", "direct")),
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
    let mut network = to_value(&sheet(&two_outputs("0.2")));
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
