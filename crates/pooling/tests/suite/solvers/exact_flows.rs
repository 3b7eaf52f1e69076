//! `optimal` means an exactly feasible flow, whatever floats make of the network and however large it is.

use poolbench_pooling::instruments::{Audit, Instrumented};
use poolbench_pooling::{Family, Hooks, Network, Shape, Status, generate, solve_with, verify};

use crate::support::proofs::{both_accept, certified, settled};
use crate::support::*;

/// A tank blends S + T = 4 at a cost of 10 − 2·S. A second pool makes it more than one.
fn grades(outputs: &str) -> String {
    format!(
        "kind,name,price,capacity,minimum,to,S,T,S min,S max,T max
input,a,8,500,,tank; side,1,3,,,
input,b,4,500,,tank,3,1,,,
pool,tank,,,,x; y; z,,,,,
pool,side,,,,rest,,,,,
output,rest,8,10,,,,,,,
{outputs}"
    )
}

/// With a pool of 2,550 routes that no optimum uses.
fn with_an_idle_tank(text: &str) -> String {
    let waste = Vec::from_iter((0..50).map(|number| format!("waste{number}")));
    let mut text = text.replace("tank; side", "tank; side; idle");
    text += &format!("pool,idle,,100,,{},,,,,\n", waste.join("; "));
    for name in waste {
        text += &format!("input,dear {name},99,10,,idle,2,2,,,\noutput,{name},0,10,,,,,,,\n");
    }
    text
}

/// Plainly, under audit, and to both checkers.
#[track_caller]
fn assert_costs(text: &str, optimum: f64) {
    for network in [sheet(text), sheet(&with_an_idle_tank(text))] {
        let found = spatial(&network);
        assert!(
            found.exact && close(cost(&found), optimum, 1e-6),
            "{found:?}"
        );
        if optimum.is_finite() {
            let audit = Audit::new(&network, &found.flows, optimum);
            solve_with(&network, by_spatial(), Hooks::default().audit(&audit)).unwrap();
        }
        let (proved, proof) = settled(&network, by_spatial());
        assert!(close(cost(&proved), optimum, 1e-6) && both_accept(&network, &proof));
    }
}

/// At S = 2, a unit earns 14 at `x` and 9 at `y`. Any tolerance would serve both, and earn 2,300.
#[test]
fn limits_that_miss_each_other_by_a_rounding_are_not_both_met() {
    for limits_of_y in ["2.0000000000000004,,", ",,1.9999999999999998"] {
        let outputs = format!(
            "output,x,20,100,,,,,,2,\noutput,y,15,100,,,,,{limits_of_y}\noutput,z,0,1,,,,,,,\n"
        );
        assert_costs(&grades(&outputs), -1400.0);
        assert_costs(&grades(&outputs.replace("100,,", "100,5,")), f64::INFINITY);
    }
}

/// `x` has no blend at all. `y` then takes 100 of pure `b`.
#[test]
fn an_output_whose_limits_cross_by_a_rounding_gets_nothing() {
    let outputs =
        "output,x,90,100,,,,,,2,1.9999999999999998\noutput,y,15,100,,,,,,,\noutput,z,0,1,,,,,,,\n";
    assert_costs(&grades(outputs), -1100.0);
}

/// Each two of the outputs have a common blend, and all three miss one by a rounding. `x` and `y` earn 10 and 9 a unit.
#[test]
fn three_outputs_can_clash_where_no_two_do() {
    let text = "kind,name,price,capacity,minimum,to,S,T,V,S max,T max,V max
input,a,5,,,tank; side,3,0,0,,,
input,b,5,,,tank,0,3,0,,,
input,c,5,,,tank,0,0,3,,,
pool,tank,,,,x; y; z,,,,,,
pool,side,,,,rest,,,,,,
output,rest,5,1,,,,,,,,
output,x,15,100,,,,,,1,,
output,y,14,100,,,,,,,1,
output,z,13,100,,,,,,,,0.9999999999999999
";
    let network = sheet(text);
    assert!(close(cost(&spatial(&network)), -1900.0, 1e-6));
    let [(found, proof), (_, on_several)] =
        [1, 5].map(|threads| settled(&network, by_spatial().threads(threads)));
    assert!(close(cost(&found), -1900.0, 1e-6));
    assert!(proof == on_several && both_accept(&network, &proof));
    let (_, tree) = proof.split_once("\nresume").unwrap();
    assert!(tree.contains("\nblend "), "no wall was needed: {proof}");
}

/// `x` has no capacity, and pays for any blend with an S of at most 2.
#[test]
fn a_ray_is_found_beside_an_idle_tank() {
    let outputs = "output,x,7,,,,,,,2,\noutput,y,15,100,,,,,2.5,,\noutput,z,0,1,,,,,,,\n";
    assert_costs(&grades(outputs).replace("500", ""), f64::NEG_INFINITY);
}

#[test]
fn full_nodes_are_exactly_full() {
    let mut full = 0;
    for seed in 0..30 {
        let network = generate(Family::Multipool, Shape::new(4, 4, 2).pools(3), seed).unwrap();
        let found = spatial(&network);
        let json = to_value(&network);
        let nodes = ["components", "products"].map(|list| json[list].as_array().unwrap());
        for node in nodes.into_iter().flatten() {
            let arcs = found
                .flows
                .iter()
                .filter(|arc| node["name"] == arc.from || node["name"] == arc.to);
            let (total, capacity) = (
                arcs.map(|arc| arc.flow).sum::<f64>(),
                node["upper"].as_f64().unwrap(),
            );
            if close(total, capacity, 1e-7) {
                assert!(
                    close(total, capacity, 1e-15),
                    "seed {seed}: {total} of {capacity}"
                );
                full += 1;
            }
        }
    }
    assert!(full > 50, "{full}");
}

/// The pool takes 1 of `plain` and s of `sour`, and sends 1 to Y and so s to X, which `top` fills up to 1.
/// X's limits make s²/(1 + s) = 1/4, so the only such flow has s = (1 + √17)/8.
const IRRATIONAL: &str = include_str!("../../networks/irrational.csv");

fn assert_is_within_tolerance(network: &Network, best_exact: Option<f64>) {
    let optimum = (1.0 + 17f64.sqrt()) / 8.0;
    let (found, proof) = certified(network, by_spatial());
    assert_eq!(found.status, Status::WithinTolerance);
    assert!(close(found.objective.unwrap(), optimum, 1e-6));
    assert!(!found.exact && found.tolerance == 1e-8 && found.objective_exact.is_none());
    assert!(found.flows.iter().all(|arc| arc.flow_exact.is_none()));
    assert_eq!(found.best_exact_objective, best_exact);
    let proved = verify(network, proof.as_bytes()).unwrap();
    assert!(
        proved.answer.is_none() && proved.objective == best_exact && both_accept(network, &proof)
    );
    assert!(close(proved.lower_bound.unwrap(), optimum, 2e-6));
}

#[test]
fn an_irrational_optimum_is_only_within_tolerance() {
    assert_is_within_tolerance(&sheet(IRRATIONAL), None);
}

/// R must send `half` somewhere. Alone it goes to Z. With as much of `dear` it fills X, and then s is 0.
#[test]
fn a_dearer_exact_flow_is_named_beside_it() {
    let text = "kind,name,price,capacity,minimum,to,S,U,S min,S max,U min,U max
input,sour,1,,,P,1,0,,,,
input,plain,0,1,1,P,0,0,,,,
input,top,0,,,X,0,0,,,,
input,half,0,0.5,0.5,R,0.25,1,,,,
input,dear,10,,,R,0.25,-1,,,,
pool,P,,,,X; Y,,,,,,
pool,R,,,,X; Z,,,,,,
output,X,0,1,1,,,,0.25,0.25,0,0
output,Y,0,1,1,,,,,,,
output,Z,0,,,,,,,,1,
";
    assert_is_within_tolerance(&sheet(text), Some(5.0));
}
