//! One forged proof for each rule on trees, flows and claims, and proofs on which the two must agree.

use poolbench_pooling::{Method, Network, Options, verify};
use proptest::prelude::*;
use serde_json::{Value, json};

use super::forging::*;
use crate::support::oracle;
use crate::support::proofs::{both_accept, certified, field_edits, with_edits};
use crate::support::python::python_accepts;
use crate::support::*;

#[test]
fn every_branch_needs_exactly_one_leaf() {
    holds(
        &blend(),
        &format!("tree; serve 1; defer a; leaf; resume a; leaf upper:1=2; {BEST}; claim optimal"),
    );
    for (tree, reason) in [
        ("tree", "no leaf"),
        ("tree; serve 1; defer a; leaf", "no leaf"),
        ("tree; serve 1; defer a; leaf; resume a", "no leaf"),
        (
            "tree; serve 1; defer a; defer a; resume a; leaf",
            "wrong fields",
        ),
        ("tree; resume a", "is deferred"),
        ("tree; leaf; leaf", "no node is left"),
        ("leaf", "before `tree`"),
    ] {
        is_refused(&blend(), &format!("{tree}; {WORSE}; claim optimal"), reason);
    }
}

#[test]
fn a_leaf_uses_only_what_is_true_of_its_node() {
    for (tree, reason) in [
        ("tree; leaf upper:1=2", "no wall"),
        ("tree; serve 1; leaf upper:1=2; leaf upper:1=0", "no wall"),
        ("tree; serve 1; leaf lower:1=2; leaf", "no wall"),
        ("tree; serve 1; leaf upper:1=3 upper:1=-1; leaf", "negative"),
        (
            "tree; serve 1; leaf upper:1=2 share:3=0; leaf",
            "not a position",
        ),
        ("tree; serve 1; leaf upper:1=2 input:1=0; leaf", "no side"),
        ("tree; serve 1; leaf share:1=2; leaf", "falls short"),
        ("tree; serve 1; leaf; leaf", "falls short"),
        ("tree; serve 1; empty upper:1=2; leaf", "falls short"),
        ("tree; serve 1; leaf upper:1=2; empty", "falls short"),
        ("tree; serve 3; leaf; leaf", "not a position"),
    ] {
        is_refused(&blend(), &format!("{tree}; {BEST}; claim optimal"), reason);
    }
    is_refused(&blend(), "tree; empty; claim infeasible", "falls short");
    is_refused(
        &endless(&[]),
        &format!("{TREE}; {BEST}; claim optimal"),
        "no bound",
    );
}

/// `fine` takes a blend of exactly 2. Each split leaves it in one child, whose bound is then poor.
#[test]
fn a_split_withdraws_only_the_outputs_that_it_rules_out() {
    let instance = changed(&[("products/0/quality_lower/S", json!(2))]);
    let just_below = "199999999999999999999/100000000000000000000";
    for split in [
        "split upper:1 2",
        "split lower:1 2",
        "split upper:1 1.5",
        "split lower:1 2.5",
        &format!("split upper:1 {just_below}"),
        &format!("split lower:1 {just_below}"),
        "serve 2",
    ] {
        let records = format!("tree; {split}; leaf; leaf; {WORSE}; claim optimal");
        is_refused(&instance, &records, "falls short");
    }
    let honest = format!("tree; split lower:1 {just_below}; serve 1; leaf upper:1=2; leaf; leaf");
    holds(&instance, &format!("{honest}; {BEST}; claim optimal"));
}

/// With a second way to `plain`, the optimum earns 15.
#[test]
fn a_tree_is_for_one_pool_without_a_bypass() {
    let records = format!("{TREE}; {BEST}; claim optimal");
    let bypass = |bound: u32| {
        let arcs = json!([{"component": "sour", "product": "plain", "bound": bound}]);
        changed(&[("component_to_product_bound", arcs)])
    };
    holds(&bypass(0), &records);
    is_refused(&bypass(10), &records, "one pool and no bypass");
    is_refused(&changed(&second_pool()), &records, "one pool and no bypass");
}

#[test]
fn a_flow_meets_every_constraint() {
    let records = format!("{BEST}; claim bound none");
    holds(&blend(), &records);
    for (path, value, reason) in [
        ("components/0/upper", json!(4.999), "past its capacity"),
        ("components/0/lower", json!(5.001), "below its minimum"),
        ("products/0/upper", json!(9.999), "past its capacity"),
        ("products/1/lower", json!(0.001), "below its minimum"),
        (
            "products/0/quality_upper/S",
            json!(1.999),
            "breaks its limit",
        ),
        (
            "products/0/quality_lower/S",
            json!(2.001),
            "breaks its limit",
        ),
        ("pool_size/tank", json!(9.999), "past its capacity"),
        (
            "component_to_pool_fraction/0/bound",
            json!(4.999),
            "carries 5",
        ),
        (
            "component_to_pool_fraction/0/fraction",
            json!(0.499),
            "over its share",
        ),
        (
            "component_to_pool_fraction/0/fraction",
            json!(0),
            "is no arc",
        ),
        ("pool_to_product_bound/0/bound", json!(9.999), "carries 10"),
    ] {
        is_refused(&changed(&[(path, value)]), &records, reason);
    }
    for (extra, reason) in [
        ("delivery:1:2=1e-30", "takes 10 and gives"),
        ("feed:2:1=1e-30", "and gives 10"),
        ("bypass:1:2=0", "is no arc"),
        ("feed:1:1=-1 delivery:1:1=-1", "negative"),
    ] {
        is_refused(
            &blend(),
            &format!("{BEST} {extra}; claim bound none"),
            reason,
        );
    }
}

#[test]
fn a_claim_is_no_stronger_than_its_bound() {
    holds(&blend(), &format!("{TREE}; claim bound -10"));
    for (ending, reason) in [
        ("claim bound -9.999999999999999999999", "falls short"),
        ("claim infeasible", "falls short"),
        ("claim optimal", "needs a flow"),
        ("claim best", "no claim"),
        ("claim bound -10; leaf", "only `end`"),
        (
            &format!("{}; claim optimal", nearly_best("4.99999999")),
            "falls short",
        ),
    ] {
        is_refused(&blend(), &format!("{TREE}; {ending}"), reason);
    }
    is_refused(&blend(), "claim bound -1e9", "no bound");
}

fn nearly_best(half: &str) -> String {
    format!("flow feed:1:1={half} feed:2:1={half} delivery:1:1={half} delivery:1:1={half}")
}

#[test]
fn multipliers_on_routes_prove_only_weak_duality() {
    // As routes, both products can be served at once.
    holds(
        &blend(),
        "routes leaf upper:1:1=2 output:1=1 output:2=0.5; claim bound -15",
    );
    for (records, reason) in [
        (
            "routes leaf upper:1:1=2 output:1=1 output:2=0.5; claim bound -14.9",
            "falls short",
        ),
        ("routes leaf; claim bound -34", "falls short"),
        ("routes empty; claim infeasible", "falls short"),
        ("routes empty upper:1:1=1; claim infeasible", "falls short"),
        ("routes empty; claim bound 0", "falls short"),
        ("routes leaf output:1=-1; claim bound none", "negative"),
        ("routes full; claim bound none", "no record"),
    ] {
        is_refused(&blend(), records, reason);
    }
    for key in [
        "pool:1",
        "feed:1:1",
        "least-upper:1:1",
        "share:1:1",
        "lower:1:1",
        "upper:2:1",
        "input:3",
    ] {
        is_refused(
            &blend(),
            &format!("routes leaf {key}=0; claim bound none"),
            "no constraint",
        );
    }
    is_refused(&endless(&[]), "routes leaf; claim bound -1e99", "no bound");

    let needing = |sweet: u32| {
        changed(&[
            ("products/0/lower", json!(10)),
            ("components/1/upper", json!(sweet)),
        ])
    };
    let contradiction = "routes empty least-output:1=1 upper:1:1=1 input:2=2; claim infeasible";
    holds(&needing(4), contradiction);
    is_refused(&needing(5), contradiction, "falls short");
}

#[test]
fn a_ray_must_go_on_for_ever() {
    holds(&endless(&[]), &format!("flow; {RAY}; claim unbounded"));
    let required = ("products/0/lower", json!(10));
    let sweet_required = ("components/1/lower", json!(5));
    let only_sour_is_plain = ("products/1/quality_lower/S", json!(3));
    let anything_is_fine = ("products/0/quality_upper", Value::Null);
    for (changes, flow, reason) in [
        // Flow and direction are each feasible, but their sum is not.
        (vec![required.clone()], BEST, "along the direction"),
        (
            vec![sweet_required, only_sour_is_plain, anything_is_fine],
            BEST,
            "along the direction",
        ),
        (vec![required], "flow", "not feasible"),
        (vec![], "", "needs a flow"),
        (
            vec![("products/1/price", json!(1))],
            "flow",
            "does not lower",
        ),
        (
            vec![("products/1/quality_upper/S", json!(2))],
            "flow",
            "for ever",
        ),
        (
            vec![("components/0/upper", json!(1e20))],
            "flow",
            "for ever",
        ),
        (vec![("products/1/upper", json!(1e20))], "flow", "for ever"),
        (vec![("pool_size/tank", json!(1e20))], "flow", "for ever"),
        (
            vec![("pool_to_product_bound/1/bound", json!(1e20))],
            "flow",
            "for ever",
        ),
    ] {
        is_refused(
            &endless(&changes),
            &format!("{flow}; {RAY}; claim unbounded"),
            reason,
        );
    }
}

#[test]
fn both_checkers_read_one_grammar() {
    let honest = format!(
        "tree; split upper:1 2; serve 1; leaf upper:1=2; leaf; leaf; {BEST}; claim optimal"
    );
    for (from, to, is_read) in [
        ("serve 1", "serve 01", true),
        ("feed:1:1", "feed:01:001", true),
        ("upper:1 2", "upper:01 40/20", true),
        ("upper:1 2", "upper:1\t+.2E1\r", true),
        ("upper:1=2", "upper:1=1. upper:1=1e0 upper:1=-0", true),
        ("tree", "tree 1", false),
        ("serve 1", "serve 1 1", false),
        ("serve 1", "serve +1", false),
        ("serve 1", "serve \u{661}", false),
        ("serve 1", "serve\u{a0}1", false),
        ("serve 1", "\u{feff}serve 1", false),
        ("serve 1; ", "serve 1\r", false),
        ("serve 1", "defer a b; resume a; serve 1", false),
        ("serve 1", "defer a; resume a b; serve 1", false),
        ("upper:1 2", "upper:1 2 2", false),
        ("upper:1 2", "upper:1 2/+1", false),
        ("upper:1 2", "upper:1 2/0", false),
        ("upper:1 2", "upper:1 0_2", false),
        ("upper:1=2", "upper:1=2 upper:1=0e1001", false),
        ("upper:1=2", "upper:1=2=2", false),
        ("tree", "direction feed:9:9=1; tree", false),
        ("claim optimal", "claim optimal 1", false),
    ] {
        let records = honest.replace(from, to);
        assert_eq!(
            both_accept(&from_value(&blend()), &proof(&records)),
            is_read,
            "{to:?}"
        );
    }
    let blank_first = format!("\n{}", proof(&honest));
    assert!(!both_accept(&from_value(&blend()), &blank_first));
}

#[test]
fn neither_checker_reads_an_instance_that_it_does_not_understand() {
    let arc = json!({"pool": "tank", "product": "fine"});
    let mut texts: Vec<String> = [
        ("products/1/quality_uper/S", json!(0)),
        ("components/0/quality_upper/S", json!(0)),
        ("component_to_pool_fraction/0/lower", json!(1)),
        ("pool_to_product_bound/0/fraction", json!(0.5)),
        ("arcs", json!([])),
        ("pool_to_product_bound", Value::Null),
        ("objective", json!({"sense": "max"})),
        (
            "pool_to_pool_bound",
            json!([{"from": "tank", "to": "tank"}]),
        ),
        ("pool_to_pool", json!([{"from": "tank", "to": "tank"}])),
        ("pool_to_product_bound/2", arc),
        ("pool_to_product_bound/1/pool", json!("sour")),
        ("products/1/quality_upper/N", json!(0)),
        ("components/1/quality", json!({})),
        ("components/1/quality/S", Value::Null),
        ("components/1/upper", json!("10")),
        ("components/1/lower", json!(false)),
        ("components/1/lower", json!(-1)),
        ("components/1/price", Value::Null),
        ("component_to_pool_fraction/0/fraction", json!(2)),
        ("pool_size/sour", json!(1)),
    ]
    .map(|change| changed(&[change]).to_string())
    .into();
    let honest = blend().to_string();
    for (from, to) in [
        ("\"price\":4", "\"price\":9,\"price\":4"),
        ("\"upper\":20", "\"upper\":NaN"),
        ("\"S\":2", "\"S\":-Infinity"),
    ] {
        texts.push(honest.replace(from, to));
    }
    let proof = proof("claim bound none");
    assert_ne!(python_accepts(&honest, &proof, &[]), Some(false));
    for text in texts {
        assert!(Network::parse("forged.json", &text).is_err(), "{text}");
        assert_ne!(python_accepts(&text, &proof, &[]), Some(true), "{text}");
    }
}

#[test]
fn a_proof_settles_only_the_answer_that_it_shows() {
    let short = changed(&[
        ("products/0/lower", json!(10)),
        ("components/1/upper", json!(4)),
    ]);
    for (instance, records, answer) in [
        (blend(), format!("{TREE}; {BEST}; claim optimal"), "optimal"),
        (
            blend(),
            format!("{TREE}; {}; claim bound -10", nearly_best("4.999996")),
            "optimal",
        ),
        (
            blend(),
            format!("{TREE}; {}; claim bound -10", nearly_best("4.999994")),
            "",
        ),
        (blend(), format!("{TREE}; claim bound -10"), ""),
        (blend(), format!("{BEST}; claim bound none"), ""),
        (
            endless(&[]),
            format!("flow; {RAY}; claim unbounded"),
            "unbounded",
        ),
        (
            short,
            "tree; serve 1; empty upper:1=1; empty; claim infeasible".into(),
            "infeasible",
        ),
    ] {
        holds(&instance, &records);
        let proved = verify(&from_value(&instance), proof(&records).as_bytes()).unwrap();
        let text = instance.to_string();
        for expected in ["optimal", "infeasible", "unbounded"] {
            let success = proved.answer == Some(expected);
            assert_eq!(success, expected == answer, "{records}");
            let python = python_accepts(&text, &proof(&records), &["--expect", expected]);
            assert_ne!(python, Some(!success), "{records}");
        }
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn the_checkers_agree_on_mutated_proofs(m in 1..4usize, n in 2..5usize, seed: u64, edits in field_edits()) {
        let network = from_value(&oracle::awkward(m, n, 2, seed));
        let method = if m == 1 { Method::Lp } else { Method::Search };
        let (solution, proof) = certified(&network, Options::default().method(method));
        let proof = with_edits(&proof, edits);
        if both_accept(&network, &proof) {
            let proved = verify(&network, proof.as_bytes()).unwrap();
            prop_assert!(proved.answer.is_none_or(|answer| answer == solution.status.to_string()));
            prop_assert!(proved.lower_bound.is_none_or(|bound| bound <= cost(&solution)));
        }
    }
}
