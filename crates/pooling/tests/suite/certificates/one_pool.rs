//! Certificates from the exact methods.

use std::time::Duration;

use poolbench_pooling::{Family, Method, Network, Options, Shape, Status, generate, verify};
use proptest::prelude::*;

use crate::support::oracle;
use crate::support::proofs::{both_accept, certified};
use crate::support::*;

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn every_random_instance_gets_a_valid_certificate(m in 1..6usize, n in 1..7usize, q in 0..4usize, seed: u64) {
        let network = from_value(&oracle::awkward(m, n, q, seed));
        for method in EXACT.into_iter().chain((m == 1 || n == 1).then_some(Method::Lp)) {
            let (solution, proof) = certified(&network, Options::default().method(method));
            let proved = verify(&network, proof.as_bytes()).map_err(|error| TestCaseError::fail(format!("{method}: {error}\n{proof}")))?;
            prop_assert_eq!(proved.claim.word(), solution.status.to_string());
            prop_assert!(solution.status != Status::Optimal || proved.objective_exact == solution.objective_exact);
            prop_assert!(![Method::Search, Method::Lp].contains(&method) || both_accept(&network, &proof));
        }
    }

    /// A proof is kept while the instance changes under it. Whatever is still accepted must be
    /// true.
    #[test]
    fn no_proof_passes_for_an_instance_that_it_is_false_of(m in 1..5usize, n in 1..5usize, seed: u64, other: u64) {
        let mut json = oracle::awkward(m, n, 2, seed);
        let (_, proof) = certified(&from_value(&json), Options::default().method(if m == 1 { Method::Lp } else { Method::Search }));
        let donor = oracle::awkward(m, n, 2, other);
        let list = ["components", "products"][other as usize % 2];
        let key = ["price", "upper", "lower", ["quality", "quality_upper"][other as usize % 2]][other as usize / 2 % 4];
        json[list][0][key] = donor[list][0][key].clone();
        let Ok(changed) = Network::parse("changed", &json.to_string()) else { return Ok(()) };
        if both_accept(&changed, &proof) {
            let (proved, truth) = (verify(&changed, proof.as_bytes()).unwrap(), solved(&changed, Method::Naive));
            prop_assert_eq!(proved.claim.word(), truth.status.to_string());
            prop_assert!(truth.status != Status::Optimal || proved.objective_exact == truth.objective_exact);
        }
    }
}

#[test]
fn large_trees_are_proved_alike_on_any_threads() {
    let shapes = [
        Shape::new(5, 60, 6),
        Shape::new(4, 40, 4).two_sided(true),
        Shape::new(18, 22, 18),
    ];
    let networks = shapes.map(|shape| generate(Family::Anchored, shape, 2).unwrap());
    for network in
        networks
            .into_iter()
            .chain([generate(Family::SparseMis, Shape::new(12, 12, 12), 1).unwrap()])
    {
        let [one, several] =
            [1, 5].map(|threads| certified(&network, Options::default().threads(threads)).1);
        assert!(
            one == several && both_accept(&network, &one),
            "{}",
            network.name()
        );
    }
}

#[test]
fn several_linear_pools_and_unfinished_runs_are_proved() {
    let stars = generate(Family::Stars, Shape::new(12, 12, 2), 1).unwrap();
    let one_pool = generate(Family::Anchored, Shape::new(8, 30, 8), 1).unwrap();
    let no_time = Options::default().time_limit(Duration::ZERO);
    for (network, options, claim) in [
        (&stars, Options::default(), "optimal"),
        (&stars, no_time, "bound"),
        (&one_pool, no_time, "bound"),
        (&one_pool, no_time.method(Method::Naive), "bound"),
        (&one_pool, Options::default().gap(0.1), "bound"),
    ] {
        let (solution, proof) = certified(network, options);
        let proved = verify(network, proof.as_bytes()).unwrap();
        assert!(proved.claim.word() == claim && both_accept(network, &proof));
        assert!(
            proved.lower_bound.unwrap() >= solution.lower_bound.unwrap().next_down().next_down()
        );
    }
}

#[test]
fn damaged_proofs_fail_and_a_renamed_instance_passes() {
    let network = generate(Family::Anchored, Shape::new(3, 12, 3), 1).unwrap();
    let (_, proof) = certified(&network, Options::default());
    let renamed = network
        .to_json()
        .replace("\"c1\"", "\"x\"")
        .replace("\"q2\"", "\"y\"")
        .replace("anchored", "z");
    assert!(both_accept(
        &Network::parse("renamed", &renamed).unwrap(),
        &proof
    ));
    let mut richer = to_value(&network);
    richer["products"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|product| product["upper"] = 1000.into());
    assert!(!both_accept(&from_value(&richer), &proof));

    let line = |start: &str| {
        format!(
            "{}\n",
            proof.lines().find(|line| line.starts_with(start)).unwrap()
        )
    };
    let without_multipliers: String = proof
        .lines()
        .map(|line| {
            if line.starts_with("leaf") {
                "leaf\n".into()
            } else {
                format!("{line}\n")
            }
        })
        .collect();
    for (damaged, message) in [
        (proof.replacen(&line("leaf "), "", 1), ""),
        (proof.replacen(&line("split"), "", 1), ""),
        (
            proof.replacen(&line("leaf "), &line("leaf ").replacen('=', "=-", 1), 1),
            "negative",
        ),
        (without_multipliers, "falls short"),
        (
            proof.replace(&line("flow"), &line("flow").replacen('=', "=1", 1)),
            "not feasible",
        ),
        (proof.replace(&line("flow"), "flow\n"), "falls short"),
        (
            proof.replace("claim optimal", "claim infeasible"),
            "falls short",
        ),
        (
            proof.replace("claim optimal", "direction\nclaim unbounded"),
            "does not lower",
        ),
        (
            proof.replace("claim optimal", "tree\nclaim optimal"),
            "no leaf",
        ),
        (proof.replace("certificate 1", "certificate 3"), "expected"),
        (proof[..proof.len() / 2].to_owned(), ""),
        (proof.replace("end\n", ""), "cut short"),
        (String::new(), "cut short"),
    ] {
        assert!(!both_accept(&network, &damaged), "{damaged}");
        assert!(
            verify(&network, damaged.as_bytes())
                .unwrap_err()
                .to_string()
                .contains(message),
            "{message}"
        );
    }
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn a_mutated_proof_proves_nothing_false(edits in edits()) {
        let network = sheet(GLASS);
        if let Ok(proved) = verify(&network, &mutated(&certified(&network, Options::default()).1, &edits)[..]) {
            prop_assert!(proved.lower_bound.is_some_and(|bound| bound <= -11800.0) && close(proved.objective.unwrap(), -11800.0, 1e-9));
        }
    }
}

#[test]
fn an_empty_claim_settles_nothing() {
    let network = generate(Family::Anchored, Shape::new(2, 3, 1), 1).unwrap();
    let proved = verify(
        &network,
        &b"poolbench certificate 1\nclaim bound none\nend"[..],
    )
    .unwrap();
    assert_eq!(
        (proved.claim, proved.answer),
        (poolbench_pooling::ClaimKind::Bound, None)
    );
}
