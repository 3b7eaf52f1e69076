//! Every step of a tree, checked against a known optimum. The answer alone hides a wrong bound or
//! cut, because the optimum is found long before it is proved.

use poolbench_pooling::instruments::{Audit, Effort, Instrumented};
use poolbench_pooling::{
    Family, Hooks, Method, Network, Options, Shape, Solution, Status, generate, solve_with,
};
use serde_json::{Value, json};

use crate::support::oracle;
use crate::support::planners::planned;
use crate::support::*;

fn audit_of(network: &Network, known: &Solution) -> Audit {
    Audit::new(network, &known.flows, cost(known))
}

/// Solves each network by `reference`, and then by `method` under audit.
fn audit_all(networks: impl Iterator<Item = Network>, reference: Method, method: Method) {
    let mut checks = 0;
    let mut audited = 0;
    for network in networks {
        let known = solved(&network, reference);
        if known.status != Status::Optimal {
            continue;
        }
        let audit = audit_of(&network, &known);
        let found = solve_with(
            &network,
            Options::default().method(method),
            Hooks::default().audit(&audit),
        );
        let found = found.unwrap_or_else(|error| panic!("{error}\n{}", network.to_json()));
        assert!(close(cost(&found), cost(&known), 1e-6));
        checks += audit.checks();
        audited += 1;
    }
    assert!(
        audited >= 50 && checks > audited,
        "{checks} checks of {audited} networks"
    );
}

fn one_pool(seeds: u64, m: usize, n: usize, q: usize) -> impl Iterator<Item = Network> {
    (0..seeds).flat_map(move |seed| {
        let shape = Shape::new(m, n, q).two_sided(seed.is_multiple_of(3));
        [
            generate(Family::Anchored, shape, seed).unwrap(),
            generate(Family::Lattice, shape, seed).unwrap(),
            from_value(&oracle::awkward(m, n, q, seed)),
            from_value(&planned(1, seed, &json!(1e9))),
        ]
    })
}

#[test]
fn search_never_excludes_the_optimum() {
    let graphs =
        (0..20).map(|seed| generate(Family::SparseMis, Shape::new(10, 10, 10), seed).unwrap());
    audit_all(
        one_pool(60, 5, 10, 4).chain(graphs),
        Method::Naive,
        Method::Search,
    );
}

#[test]
fn spatial_never_excludes_the_optimum_of_one_pool() {
    audit_all(one_pool(60, 4, 4, 2), Method::Naive, Method::Spatial);
}

/// Few blends for many outputs change how `spatial` branches.
#[test]
fn spatial_never_excludes_the_optimum_of_a_wide_pool() {
    let wide = |seed| generate(Family::Anchored, Shape::new(3, 48, 2), seed).unwrap();
    audit_all((0..50).map(wide), Method::Arrangement, Method::Spatial);
}

/// No exact method solves these, but the audit holds for any feasible flow.
#[test]
fn spatial_never_excludes_its_own_answer_on_several_pools() {
    let networks = (0..60).flat_map(|seed| {
        [
            generate(Family::Multipool, Shape::new(4, 3, 2).pools(2), seed).unwrap(),
            from_value(&planned(2, seed, &json!(1e20))),
            from_value(&planned(3, seed, &Value::Null)),
        ]
    });
    audit_all(networks, Method::Spatial, Method::Spatial);
}

/// Half of these have cycles, and inputs that feed one pool, which brings the tables by origin.
#[test]
fn spatial_never_excludes_its_own_answer_on_linked_pools() {
    let exchanging = |seed| {
        let mut network = planned(2, seed, &json!(400));
        let [first, second] = [0, 1].map(|pool| format!("l{pool}-{seed}"));
        let feeds = network["component_to_pool_fraction"]
            .as_array_mut()
            .unwrap();
        feeds.retain(|arc| {
            let is_odd = arc["component"].as_str().unwrap()[1..].starts_with(['1', '3']);
            is_odd == (arc["pool"] == first)
        });
        network["pool_to_pool_bound"] =
            json!([{"from": first, "to": second}, {"from": second, "to": first}]);
        from_value(&network)
    };
    let layered = |seed| generate(Family::Layered, Shape::new(4, 3, 2).pools(4), seed).unwrap();
    let networks = (0..80).flat_map(|seed| [exchanging(seed), layered(seed)]);
    audit_all(networks, Method::Spatial, Method::Spatial);
}

/// A technique may save time, but no answer may rest on it.
#[test]
fn spatial_is_right_with_any_technique_off() {
    for (technique, effort) in Effort::without_each_technique() {
        for network in one_pool(6, 3, 3, 2) {
            let known = solved(&network, Method::Naive);
            if known.status != Status::Optimal {
                continue;
            }
            let audit = audit_of(&network, &known);
            let hooks = Hooks::default().audit(&audit).effort(&effort);
            let found = solve_with(&network, Options::default().method(Method::Spatial), hooks);
            assert!(
                close(cost(&found.unwrap()), cost(&known), 1e-6),
                "{technique}"
            );
        }
    }
}

/// A flow that claims to cost less than the optimum is excluded by any true bound.
#[test]
fn an_audit_can_fail() {
    let network = generate(Family::Anchored, Shape::new(4, 8, 3), 1).unwrap();
    let known = solved(&network, Method::Naive);
    let audit = Audit::new(&network, &known.flows, 2.0 * cost(&known));
    let error = solve_with(
        &network,
        Options::default().method(Method::Search),
        Hooks::default().audit(&audit),
    );
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("excludes the known flow")
    );
}

#[test]
fn a_box_that_is_given_up_still_limits_the_bound() {
    let mut unproved = 0;
    for network in one_pool(20, 4, 6, 3) {
        let known = solved(&network, Method::Naive);
        if known.status != Status::Optimal {
            continue;
        }
        let shallow = Effort {
            deepest: 0,
            ..Effort::USUAL
        };
        let hooks = Hooks::default().effort(&shallow);
        let found =
            solve_with(&network, Options::default().method(Method::Spatial), hooks).unwrap();
        assert!(
            found.lower_bound.is_none_or(|bound| bound <= cost(&known)),
            "{found:?}"
        );
        unproved += usize::from(found.status == Status::NumericalTrouble);
    }
    assert!(unproved > 0, "no box was given up");
}
