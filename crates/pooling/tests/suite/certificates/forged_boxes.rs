//! One forged proof for each rule on boxes, groups, and rays through several pools.

use serde_json::{Value, json};

use super::forging::*;
use crate::support::proofs::both_accept;
use crate::support::python::python_accepts;
use crate::support::*;

/// With at most 0.6 of `sour`, `plain` does not pay. With more, `fine` gets nothing.
const SWEETER: &str = "leaf upper:1:1=2 output:1=1 part:1:1*least-delivery:1:2=1.25";
const NO_FINE: &str = "narrow delivery:1:1 0 upper:1:1=5 least-part:1:1*least-delivery:1:1=10";
const SOURER: &str = "leaf output:2=0.5";

fn honest() -> String {
    format!("boxes 1 2; split part:1:1 0.6; {SWEETER}; {NO_FINE}; {SOURER}; {BEST}; claim optimal")
}

/// A proof that does nothing but move one wall.
fn narrows(record: &str) -> String {
    format!("boxes 1 2; narrow {record}; claim bound none")
}

/// `sour` also reaches the tank by way of the vat.
fn linked(changes: &[(&str, Value)]) -> Value {
    let transfer = ("pool_to_pool_bound", json!([{"from": "vat", "to": "tank"}]));
    changed(&[&second_pool()[..], &[transfer], changes].concat())
}

#[test]
fn every_box_needs_a_leaf_that_is_true_of_it() {
    holds(&blend(), &honest());
    holds(
        &blend(),
        &honest().replace(
            "part:1:1*least-delivery:1:2",
            "part:01:01*least-delivery:01:2",
        ),
    );
    for (from, to, reason) in [
        (&format!("; {SOURER}")[..], "", "no leaf"),
        (SOURER, "defer a", "no leaf"),
        (SOURER, "leaf output:2=0.5; leaf", "no node is left"),
        (SOURER, "empty", "falls short"),
        (SOURER, "serve 1", "wrong fields"),
        (&format!("{NO_FINE}; "), "", "falls short"),
        ("split part:1:1", "split least-part:1:1", "do not move"),
        ("part:1:1 0.6", "part:1:1 0.61", "falls short"),
        ("part:1:1 0.6", "part:1:1 0.59", "do not move"),
        ("=1.25", "=1.24", "falls short"),
        ("=1.25", "=-1.25", "negative"),
        ("boxes 1 2", "boxes 1 3", "not a position"),
    ] {
        is_refused(&blend(), &honest().replace(from, to), reason);
    }
    let as_version_1 = proof(&honest()).replace("certificate 2", "certificate 1");
    assert!(!both_accept(&from_value(&blend()), &as_version_1));
}

#[test]
fn a_wall_moves_only_as_far_as_its_multipliers_show() {
    for record in [
        "delivery:1:1 10 output:1=1",
        "pool:1 20 output:1=1 output:2=1",
        "least-delivery:1:1 0",
        "part:1:1 1 parts:1=1",
        // Each of the two routes is at most the output's capacity.
        "delivery:1:1 20",
    ] {
        holds(&blend(), &narrows(record));
    }
    for record in [
        "delivery:1:1 9.999 output:1=1",
        "delivery:1:1 19.999",
        "pool:1 10 output:1=1",
        "least-delivery:1:1 1e-30",
        "least-part:1:1 1e-30 least-parts:1=1",
    ] {
        is_refused(&blend(), &narrows(record), "do not move");
    }
    is_refused(&endless(&[]), &narrows("delivery:1:2 1e99"), "do not move");
}

/// `fine` needs at most half of `sour`.
#[test]
fn an_arc_is_shut_only_strictly_beyond_a_split() {
    let shut = |split: &str, record: &str| {
        format!("boxes 1 2; split {split}; shut {record}; narrow delivery:1:1 0; claim bound none")
    };
    let fine = "delivery:1:1 upper:1:1=0.5";
    holds(&blend(), &shut("part:1:1 0.5; leaf", fine));
    holds(
        &blend(),
        &shut("least-part:2:1 0.5; leaf; split pool:1 7", fine),
    );
    for (split, record, reason) in [
        ("least-part:1:1 0.5", fine, "beyond no split"),
        ("least-part:1:1 0.5; leaf", fine, "do not shut"),
        ("part:1:1 0.499; leaf", fine, "do not shut"),
        ("part:1:1 0.5; leaf", "delivery:1:1", "do not shut"),
        (
            "part:1:1 0.5; leaf",
            "delivery:1:2 upper:1:1=0.5",
            "do not shut",
        ),
        (
            "part:1:1 0.5; leaf",
            "output:1 upper:1:1=0.5",
            "not a pool's blend",
        ),
        (
            "part:1:1 0.5; leaf",
            "least-delivery:1:1 upper:1:1=0.5",
            "wrong fields",
        ),
        ("pool:1 5; leaf", fine, "not a pool's blend"),
    ] {
        is_refused(&blend(), &shut(split, record), reason);
    }
}

#[test]
fn a_bound_passes_only_to_the_boxes_within_its_own() {
    let bound = "bound upper:1:1=2 output:1=1 output:2=0.5";
    holds(
        &blend(),
        &format!("boxes 1 2; {bound}; split pool:1 5; leaf; leaf; claim bound -15"),
    );
    let late = format!("boxes 1 2; split pool:1 5; {bound}; leaf; leaf; claim bound -15");
    is_refused(&blend(), &late, "falls short");
    is_refused(
        &blend(),
        &format!("boxes 1 2; {bound}; claim bound -15"),
        "no leaf",
    );
}

/// With no multipliers, `sour` is charged −35 and `sweet` nothing.
#[test]
fn each_input_is_in_exactly_one_tree() {
    holds(&blend(), "boxes 2; leaf; boxes 1; leaf; claim bound -35");
    holds(
        &blend(),
        "boxes 1 2; empty; boxes 1 2; leaf; claim bound -35",
    );
    is_refused(
        &blend(),
        "boxes 2; leaf; boxes 1; leaf; claim bound -34",
        "falls short",
    );
    for trees in [
        "boxes 2; leaf",
        "boxes 1 2; leaf; boxes 2; leaf",
        "boxes 1 2 2; leaf",
    ] {
        is_refused(
            &blend(),
            &format!("{trees}; claim bound -99"),
            "exactly one tree",
        );
    }
}

#[test]
fn a_product_is_a_pools_blend_times_what_leaves_it() {
    let instance = changed(&second_pool());
    let using = |term: &str| {
        format!(
            "boxes 1 2; blend part:1:1=1 part:1:2=1; blend part:2:1=3; leaf {term}=1; claim bound none"
        )
    };
    for term in [
        "part:1:1*least-pool:1",
        "least-blend:2*least-delivery:1:2",
        "parts:2*least-delivery:2:2",
    ] {
        holds(&instance, &using(term));
    }
    for term in [
        "part:1:1*least-delivery:2:2",
        "part:1:1*least-pool:2",
        "least-blend:1*least-pool:1",
        "part:1:1*output:1",
        "part:1:1*input:1",
        "part:1:1*least-feed:1:1",
        "part:1:1*part:2:1",
        "least-pool:1*least-delivery:1:1",
        "least-pool:1*part:1:1",
    ] {
        is_refused(&instance, &using(term), "not a pool's blend");
    }
    for term in [
        "part:1:1*pool:1",
        "blend:2",
        "least-blend:3",
        "part:2:2",
        "part:1:1*least-pool:1*parts:1",
    ] {
        is_refused(&instance, &using(term), "no constraint");
    }
    is_refused(
        &instance,
        "boxes 1 2; blend pool:1=1; claim bound none",
        "no part",
    );
    is_refused(
        &instance,
        "boxes 1 2; blend part:1:1=-1; claim bound none",
        "negative",
    );
}

/// The empty flow is feasible in all of these.
#[test]
fn an_empty_pool_gives_no_contradiction() {
    let shares = |sour: f64, sweet: f64| {
        changed(&[
            ("component_to_pool_fraction/0/fraction", json!(sour)),
            ("component_to_pool_fraction/1/fraction", json!(sweet)),
        ])
    };
    holds(&shares(0.3, 0.7), &narrows("part:1:1 0.3"));
    is_refused(
        &shares(0.3, 0.69),
        "boxes 1 2; empty least-parts:1=1; claim infeasible",
        "falls short",
    );

    let dry = [("pool_size/vat", Value::Null)];
    let shut = [
        &second_pool()[..],
        &[("component_to_pool_fraction/2/bound", json!(0))],
    ]
    .concat();
    for changes in [&dry[..], &shut] {
        is_refused(
            &changed(changes),
            "boxes 1 2; empty least-parts:2=1; claim infeasible",
            "no constraint",
        );
    }
}

#[test]
fn a_feed_limits_only_what_no_other_pool_brings() {
    for (change, record) in [
        (
            ("component_to_pool_fraction/0/bound", json!(1)),
            "delivery:1:1 11",
        ),
        (
            ("component_to_pool_fraction/0/fraction", json!(0.5)),
            "part:1:1 0.5",
        ),
    ] {
        let change = [change];
        holds(&changed(&change), &narrows(record));
        is_refused(&linked(&change), &narrows(record), "do not move");
    }
    // What arrives from the vat must leave the tank, but only the feed's wall says so.
    holds(
        &linked(&[]),
        &narrows("transfer:2:1 20 output:1=1 output:2=1 least-feed:1:1=1"),
    );
    let small = [
        ("products/0/upper", json!(1)),
        ("products/1/upper", json!(1)),
    ];
    holds(
        &linked(&small),
        &narrows("transfer:2:1 2 output:1=1 output:2=1 least-feed:1:1=1"),
    );
    is_refused(
        &linked(&small),
        &narrows("transfer:2:1 2 output:1=1 output:2=1"),
        "do not move",
    );
}

/// The tank holds 5 of `sweet` and 10 from the vat, which holds 5 of `sour` and 5 from the tank. So the
/// tank's S is 2, and the vat's 2.5.
#[test]
fn a_flow_round_a_cycle_has_its_true_blends() {
    let back = ("pool_to_pool_bound/1", json!({"from": "tank", "to": "vat"}));
    let flow = "flow feed:2:1=5 feed:1:2=5 transfer:2:1=10 transfer:1:2=5 delivery:1:1=10; claim bound none";
    holds(&linked(std::slice::from_ref(&back)), flow);
    for limit in [
        ("products/0/quality_upper/S", json!(1.999)),
        ("products/0/quality_lower/S", json!(2.001)),
    ] {
        is_refused(&linked(&[back.clone(), limit]), flow, "breaks its limit");
    }
    let paying = linked(&[back, ("pool_to_pool_bound/1/cost", json!(-0.001))]);
    assert_ne!(
        python_accepts(&paying.to_string(), &proof("claim bound none"), &[]),
        Some(true)
    );
}

#[test]
fn a_ray_through_several_pools_keeps_every_limit() {
    let lifted = ["components/0/upper", "products/1/upper"].map(|path| (path, Value::Null));
    let by_vat = "direction feed:1:2=1 delivery:2:2=1";
    holds(
        &linked(&lifted),
        &format!("{BEST}; {by_vat}; claim unbounded"),
    );
    // The vat keeps its blend, so it may feed the tank. The tank then drifts towards `sour`.
    let through_both = "direction feed:1:2=1 transfer:2:1=1 delivery:1:2=1";
    let start = "flow feed:1:2=5 delivery:2:2=5";
    holds(
        &linked(&lifted),
        &format!("{start}; {through_both}; claim unbounded"),
    );
    is_refused(
        &linked(&lifted),
        &format!("{BEST}; {through_both}; claim unbounded"),
        "breaks a limit",
    );

    // Here the tank's drift would reach `fine` by way of the vat.
    let onward = [
        ("pool_to_pool_bound/1", json!({"from": "tank", "to": "vat"})),
        (
            "pool_to_product_bound/3",
            json!({"pool": "vat", "product": "fine"}),
        ),
    ];
    let instance = linked(&[&lifted[..], &onward].concat());
    let start = "flow feed:1:1=5 feed:2:1=5 transfer:1:2=10 delivery:2:1=10";
    is_refused(
        &instance,
        &format!("{start}; {RAY}; claim unbounded"),
        "sends to another",
    );
    let circling = "flow transfer:1:2=1 transfer:2:1=1";
    holds(&instance, &format!("{circling}; claim bound none"));
    is_refused(
        &instance,
        &format!("{circling}; {RAY}; claim unbounded"),
        "no input's flow",
    );
}

/// At the price 1 no trade pays, and beyond it `fine` earns 30 and `plain` 5.
#[test]
fn a_group_holds_only_outputs_that_conflict() {
    let apart = |changes: &[(&str, Value)]| {
        changed(&[&[("products/1/quality_lower/S", json!(2.5))], changes].concat())
    };
    let claim = |leaf: &str, bound: f64| format!("tree; groups {leaf}; claim bound {bound}");
    holds(&apart(&[]), &claim("1 1,2", -30.0));
    holds(&apart(&[]), &claim("1", -35.0));
    holds(&apart(&[]), &claim("2 02,1 share:1=0", -40.0));
    let required = [("products/1/lower", json!(4))];
    holds(&apart(&required), &claim("1 1,2", -32.0));
    for (changes, leaf, bound, reason) in [
        (&[][..], "1 1,2", -29.9, "falls short"),
        (&[], "1", -34.9, "falls short"),
        (&[], "1 1 2", -34.9, "falls short"),
        (&[], "2 1,2", -39.9, "falls short"),
        (&required, "1 1,2", -31.9, "falls short"),
        (&[], "1 1,2 2", -99.0, "named twice"),
        (&[], "1 1,1", -99.0, "named twice"),
        (&[], "1 1,3", -99.0, "not a position"),
        (&[], "1 1,", -99.0, "not a position"),
        (
            &[("products/1/quality_lower/S", json!(2))],
            "1 1,2",
            -99.0,
            "cross",
        ),
        (
            &[("products/1/upper", Value::Null)],
            "1 1,2",
            -1e99,
            "no bound",
        ),
    ] {
        is_refused(&apart(changes), &claim(leaf, bound), reason);
    }
    let as_version_1 = proof(&claim("1 1,2", -30.0)).replace("certificate 2", "certificate 1");
    assert!(!both_accept(&from_value(&apart(&[])), &as_version_1));
}
