//! The builder, the flow check, chosen output sets, and options.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use poolbench_pooling::*;

use crate::support::oracle;
use crate::support::*;

#[test]
fn a_network_is_rebuilt_from_its_own_lists() {
    let several = generate(
        Family::Multipool,
        Shape::new(4, 5, 2).pools(3).two_sided(true),
        1,
    )
    .unwrap();
    for network in [several, from_value(&oracle::awkward(4, 5, 2, 3))] {
        let nodes = network
            .inputs()
            .chain(network.pools())
            .chain(network.outputs());
        assert_eq!(
            Network::builder(network.name())
                .nodes(nodes)
                .links(network.links())
                .build()
                .unwrap(),
            network
        );
    }
}

#[test]
fn the_builder_names_what_is_wrong() {
    let base = || {
        Network::builder("b").nodes([
            Node::input("A", 1.0).quality("s", 1.0),
            Node::pool("P"),
            Node::output("X", 2.0),
        ])
    };
    for (builder, message) in [
        (
            base().nodes([Node::input("B", f64::NAN).quality("s", 1.0)]),
            "node \"B\": \"NaN\" is not a number",
        ),
        (
            base().nodes([Node::input("B", 1.0)]),
            "no value for the quality \"s\"",
        ),
        (
            base().nodes([Node::output("Y", 1.0).at_most("t", 1.0)]),
            "no quality \"t\"",
        ),
        (
            base().nodes([Node::output("Y", 1.0).minimum(2.0).capacity(1.0)]),
            "above the capacity",
        ),
        (base().nodes([Node::pool("A")]), "two nodes"),
        (base().links([Link::new("P", "P")]), "itself"),
        (
            base().links([Link::new("X", "A")]),
            "no arc enters an input",
        ),
        (
            base().links([Link::new("A", "P").max_share(2.0)]),
            "between 0 and 1",
        ),
        (Network::builder("b"), "at least one input"),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn every_kind_of_infeasible_flow_is_caught() {
    let network = Network::builder("b")
        .nodes([
            Node::input("A", 1.0).quality("s", 3.0).capacity(10.0),
            Node::input("B", 2.0).quality("s", 1.0).minimum(1.0),
            Node::input("Unused", 0.0).quality("s", 1e12),
            Node::pool("P").capacity(30.0),
            Node::output("X", 5.0).at_most("s", 2.0).capacity(25.0),
            Node::output("Y", 5.0).at_least("s", 1.5),
        ])
        .links([
            Link::new("A", "P").max_share(0.6),
            Link::new("B", "P").cost(0.5),
            Link::new("P", "X"),
            Link::new("P", "Y"),
            Link::new("B", "X").capacity(4.0),
        ])
        .build()
        .unwrap();
    let check = |[a, b, x, y, direct]: [f64; 5], tolerance| {
        check_flow(
            &network,
            [
                ("A", "P", a),
                ("B", "P", b),
                ("P", "X", x),
                ("P", "Y", y),
                ("B", "X", direct),
            ],
            tolerance,
        )
    };
    assert_eq!(check([5.0, 5.0, 6.0, 4.0, 0.0], 0.0).unwrap(), -32.5);
    assert!(
        check([5.5, 4.5, 10.0, 0.0, 1.0], 0.0).is_ok()
            && check([5.000000001, 4.999999999, 10.0, 0.0, 0.0], 1e-8).is_ok()
    );
    for (flow, message) in [
        ([-1.0, 5.0, 4.0, 0.0, 0.0], "\"A\" -> \"P\" carries -1"),
        ([0.0, 0.0, 0.0, 0.0, 5.0], "\"B\" -> \"X\" carries 5"),
        ([5.0, 5.0, 9.0, 0.0, 0.0], "takes 10 and gives 9"),
        ([10.0, 21.0, 0.0, 31.0, 0.0], "past its capacity"),
        ([7.0, 3.0, 0.0, 10.0, 0.0], "over its share"),
        ([11.0, 11.0, 22.0, 0.0, 0.0], "\"A\" carries 11"),
        ([0.0, 0.0, 0.0, 0.0, 0.0], "\"B\" carries 0"),
        ([6.0, 20.0, 26.0, 0.0, 0.0], "\"X\" carries 26"),
        ([5.00001, 4.99999, 10.0, 0.0, 0.0], "\"X\" breaks its limit"),
        ([1.0, 9.0, 0.0, 10.0, 0.0], "\"Y\" breaks its limit"),
    ] {
        for tolerance in [0.0, 1e-8] {
            let error = check(flow, tolerance).unwrap_err().to_string();
            assert!(error.contains(message), "{flow:?}: {error}");
        }
    }
    assert!(
        check_flow(&network, [("A", "X", 1.0)], 0.0)
            .unwrap_err()
            .to_string()
            .contains("no such arc")
    );
}

#[test]
fn chosen_sets_match_microlp_and_the_cells_sets_give_the_optimum() {
    for seed in 0..30 {
        let json = oracle::awkward(3, 4, 2, seed);
        let network = from_value(&json);
        for set in oracle::subsets(4) {
            let found = cost(
                &solve_sets(&network, std::slice::from_ref(&set), Options::default()).unwrap(),
            );
            assert!(
                close(found, oracle::value(&json, &set), 1e-8),
                "{seed}: {set:?}"
            );
        }
        let sets = output_sets(&network, Options::default()).unwrap();
        assert_eq!(
            solve_sets(&network, &sets, Options::default())
                .unwrap()
                .objective_exact,
            solved(&network, Method::Naive).objective_exact
        );
    }
    assert!(solve_sets(&sheet(GLASS), &[vec![3]], Options::default()).is_err());
}

/// Cancelling from the observer stops a run in its middle, with no clock involved.
#[test]
fn a_cancelled_run_keeps_the_best_flow_and_a_valid_bound() {
    let one_pool = generate(Family::Anchored, Shape::new(10, 100, 10), 1).unwrap();
    let partition = generate(Family::Partition, Shape::new(2, 13, 1), 1).unwrap();
    for network in [one_pool, partition] {
        let optimum = cost(&solved(&network, Method::Auto));
        let (flag, seen) = (AtomicBool::new(false), Mutex::new(Vec::new()));
        let observer = |progress: Progress| {
            seen.lock().unwrap().push(progress);
            flag.store(progress.lps > 300, Ordering::Relaxed);
        };
        let found = solve_with(
            &network,
            Options::default(),
            Hooks::default().cancel(&flag).progress(&observer),
        )
        .unwrap();
        let last = *seen.lock().unwrap().last().unwrap();
        let (objective, bound) = (found.objective.unwrap(), found.lower_bound.unwrap());
        assert_eq!(found.status, Status::Interrupted);
        assert!(
            objective < 0.0
                && (objective < last.objective.unwrap()
                    || close(objective, last.objective.unwrap(), 1e-9))
        );
        assert!(last.lower_bound.unwrap() <= bound && bound < optimum);
    }
}

#[test]
fn a_wide_gap_saves_work_and_is_kept() {
    let one_pool = generate(Family::Anchored, Shape::new(10, 100, 10), 1).unwrap();
    let partition = generate(Family::Partition, Shape::new(2, 13, 1), 1).unwrap();
    for network in [one_pool, partition] {
        let (tight, wide) = (
            solved(&network, Method::Auto),
            solve(&network, Options::default().gap(0.2)).unwrap(),
        );
        let (objective, bound) = (wide.objective.unwrap(), wide.lower_bound.unwrap());
        assert!(wide.status == Status::Optimal && wide.gap == 0.2 && wide.lps < tight.lps);
        assert!(bound <= cost(&tight) && objective - bound <= 0.2 * -objective);
    }
    assert!(solve(&sheet(GLASS), Options::default().gap(f64::NAN)).is_err());
}

#[test]
fn many_qualities_fit_the_stacks_of_a_callers_pool() {
    // Each limit cuts off a little more of the segment, so the recursion goes through all of them.
    let qualities = || (0..1000).map(|k| (format!("q{k}"), f64::from(k)));
    let input = |name, value| {
        qualities().fold(Node::input(name, 1.0), |node, (quality, _)| {
            node.quality(&quality, value)
        })
    };
    let output = qualities().fold(Node::output("X", 2.0), |node, (quality, k)| {
        node.at_most(&quality, k + 0.5)
    });
    let links = [("A", "P"), ("B", "P"), ("P", "X")].map(|(from, to)| Link::new(from, to));
    let network = Network::builder("deep")
        .nodes([input("A", 0.0), input("B", 1000.0), Node::pool("P"), output])
        .links(links)
        .build()
        .unwrap();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .stack_size(128 << 10)
        .build()
        .unwrap();
    assert_eq!(pool.install(|| counts(&network)), (1001, 2));
}
