//! Exact flows and certificates from `spatial`, on networks of any shape.

use std::time::Duration;

use poolbench_pooling::{Family, Method, Options, Shape, Status, generate, verify};
use proptest::prelude::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::oracle;
use crate::support::planners::{haverly, no_limit, planned, side_by_side};
use crate::support::proofs::{both_accept, certified, field_edits, settled, with_edits};
use crate::support::*;

/// A planner's network with some arcs between its pools, share limits and closed arcs.
fn plumbed(pools: usize, seed: u64, unlimited: &Value) -> Value {
    let random = &mut ChaCha8Rng::seed_from_u64(!seed);
    let mut network = planned(pools, seed, unlimited);
    let names = Vec::from_iter(network["pool_size"].as_object().unwrap().keys().cloned());
    let pairs = names
        .iter()
        .flat_map(|from| names.iter().map(move |to| (from, to)));
    let mut transfers = Vec::new();
    for (from, to) in pairs.filter(|(from, to)| from != to) {
        let bound = [json!(0), json!(30), Value::Null].choose(random).cloned();
        let arc =
            json!({"from": from, "to": to, "bound": bound, "cost": random.random_range(0..2)});
        transfers.extend(random.random_bool(0.4).then_some(arc));
    }
    network["pool_to_pool_bound"] = transfers.into();
    for feed in network["component_to_pool_fraction"]
        .as_array_mut()
        .unwrap()
    {
        match random.random_range(0..12) {
            0 => feed["fraction"] = json!(0.6),
            1 => (feed["bound"], feed["cost"]) = (json!(0), json!(-7)),
            _ => {}
        }
    }
    network
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn one_pool_is_proved_at_the_optimum_of_naive(m in 1..5usize, n in 1..6usize, q in 0..3usize, seed: u64) {
        let network = from_value(&oracle::awkward(m, n, q, seed));
        let (found, proof) = settled(&network, by_spatial());
        prop_assert!(close(cost(&found), cost(&solved(&network, Method::Naive)), 1e-6));
        prop_assert!(both_accept(&network, &proof));
    }

    #[test]
    fn planners_networks_get_an_exact_flow_and_a_proof(pools in 1..4usize, seed: u32, has_second_part: bool) {
        for (place, unlimited) in no_limit().iter().enumerate() {
            let mut json = plumbed(pools, seed.into(), unlimited);
            if has_second_part {
                json = side_by_side(json, &planned(1, u64::from(seed) << 32, unlimited));
            }
            let network = from_value(&json);
            let plain = poolbench_pooling::solve(&network, by_spatial()).unwrap();
            prop_assert!(plain.exact && plain.tolerance == 0.0, "{json}");
            prop_assert!(plain.flows.iter().all(|arc| arc.flow_exact.is_some()));
            let method = if place == 0 { Method::Spatial } else { Method::Auto };
            let (found, proof) = settled(&network, by_spatial().method(method));
            prop_assert!(close(cost(&found), cost(&plain), 2e-6), "{json}");
            prop_assert!(place != seed as usize % 3 || both_accept(&network, &proof));
        }
    }

    /// Whatever is still accepted must be true.
    #[test]
    fn no_proof_passes_for_a_network_that_it_is_false_of(seed: u32, other: u32) {
        let [mut json, donor] = [seed, other].map(|drawn| plumbed(2, drawn.into(), &json!(1000)));
        let (_, proof) = certified(&from_value(&json), by_spatial());
        let list = ["components", "products"][other as usize % 2];
        let key = ["price", "upper", "lower", ["quality", "quality_upper"][other as usize % 2]][other as usize / 2 % 4];
        json[list][0][key] = donor[list][0][key].clone();
        let changed = from_value(&json);
        if both_accept(&changed, &proof) {
            let proved = verify(&changed, proof.as_bytes()).unwrap();
            let best = cost(&solved(&changed, Method::Spatial));
            prop_assert!(proved.lower_bound.is_none_or(|bound| bound <= best));
            prop_assert!(proved.claim != poolbench_pooling::ClaimKind::Infeasible || best == f64::INFINITY);
        }
    }

    #[test]
    fn the_checkers_agree_on_mutated_boxes(seed: u32, edits in field_edits()) {
        let network = from_value(&plumbed(2, seed.into(), &json!(1000)));
        let (solution, proof) = certified(&network, by_spatial());
        let proof = with_edits(&proof, edits);
        if both_accept(&network, &proof) {
            let proved = verify(&network, proof.as_bytes()).unwrap();
            prop_assert!(proved.answer.is_none_or(|answer| answer == solution.status.to_string()));
            prop_assert!(proved.lower_bound.is_none_or(|bound| bound <= cost(&solution)));
        }
    }

    #[test]
    fn conflicting_outputs_are_proved_by_groups(m in 2..5usize, n in 4..12usize, seed: u64) {
        let network = generate(Family::Uniform, Shape::new(m, n, 2).two_sided(true), seed).unwrap();
        let (found, proof) = settled(&network, Options::default());
        prop_assert_eq!(found.objective_exact, solved(&network, Method::Naive).objective_exact);
        prop_assert!(!proof.contains("groups") || both_accept(&network, &proof));
    }
}

#[test]
fn haverlys_published_optimum_is_proved_exactly() {
    for unlimited in no_limit() {
        let network = from_value(&haverly(&unlimited, 0.0, 1.0));
        let (found, proof) = settled(&network, Options::default());
        assert_eq!(found.objective_exact.as_deref(), Some("-400"));
        assert!(proof.starts_with("poolbench certificate 2\n") && both_accept(&network, &proof));
    }
}

#[test]
fn a_proof_takes_no_more_nodes_for_independent_set() {
    let network = generate(Family::Mis, Shape::new(30, 30, 30), 1).unwrap();
    let (found, proof) = settled(&network, Options::default());
    assert_eq!(found.lps, solved(&network, Method::Search).lps);
    assert!(proof.contains("\ngroups ") && both_accept(&network, &proof));
}

#[test]
fn a_proof_is_the_same_on_any_threads() {
    for family in [Family::Multipool, Family::Layered] {
        let network = generate(family, Shape::new(6, 6, 2).pools(4), 1).unwrap();
        let [one, several] =
            [1, 5].map(|threads| settled(&network, by_spatial().threads(threads)).1);
        assert!(one == several, "{family}");
    }
}

#[test]
fn an_unfinished_run_proves_the_bound_that_it_reports() {
    let network = generate(Family::Multipool, Shape::new(12, 12, 5).pools(6), 1).unwrap();
    let limited = |milliseconds| by_spatial().time_limit(Duration::from_millis(milliseconds));
    for options in [limited(0), limited(3), limited(300), by_spatial().gap(0.3)] {
        let (solution, proof) = certified(&network, options);
        let proved = verify(&network, proof.as_bytes()).unwrap();
        assert!(
            proved.lower_bound
                >= solution
                    .lower_bound
                    .map(|bound| bound.next_down().next_down())
        );
        assert!(proved.objective_exact == solution.objective_exact && proved.answer.is_none());
    }
}

/// Both pools' blends are held by limits from several sides, so no rounded split or blend keeps the cost.
#[test]
fn an_optimum_at_many_limits_steps_inside_them() {
    let network = generate(Family::Multipool, Shape::new(3, 16, 2).pools(2), 1).unwrap();
    let solution = solved(&network, Method::Spatial);
    assert!(solution.exact && solution.status == Status::Optimal);
    assert!(close(cost(&solution), -7597.0552955, 1e-6));
}

#[test]
fn a_large_flow_is_exact_and_short() {
    let network = generate(Family::Multipool, Shape::new(30, 40, 3).pools(10), 1).unwrap();
    let (solution, proof) = certified(&network, by_spatial().gap(0.2));
    let digits = solution
        .flows
        .iter()
        .map(|arc| arc.flow_exact.as_ref().unwrap().len());
    assert!(
        solution.flows.len() > 50 && digits.max() < Some(500),
        "{}",
        solution.flows.len()
    );
    assert_eq!(
        verify(&network, proof.as_bytes()).unwrap().objective_exact,
        solution.objective_exact
    );
}
