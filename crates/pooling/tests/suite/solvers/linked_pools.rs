//! Arcs between pools.

use poolbench_pooling::{
    Family, Link, Method, Network, Node, Options, Shape, Status, check_flow, generate, solve,
};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::planners::{no_limit, planned};
use crate::support::*;

/// The one pool of `network`, drawn out into a chain of three. Each holds the same blend, so the optimum
/// stays, with or without an arc from the last back to the first.
fn drawn_out(mut network: Value, has_cycle: bool) -> Value {
    let feeds = network["component_to_pool_fraction"]
        .as_array_mut()
        .unwrap();
    let last = std::mem::replace(&mut feeds[0]["pool"], json!("first"));
    feeds[1..]
        .iter_mut()
        .for_each(|arc| arc["pool"] = json!("middle"));
    network["pool_size"]["first"] = Value::Null;
    network["pool_size"]["middle"] = Value::Null;
    let mut arcs = vec![
        json!({"from": "first", "to": "middle"}),
        json!({"from": "middle", "to": last}),
    ];
    arcs.extend(has_cycle.then(|| json!({"from": last, "to": "first"})));
    network["pool_to_pool_bound"] = arcs.into();
    network
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn a_pool_drawn_out_into_a_chain_keeps_its_optimum(seed: u32, has_cycle: bool) {
        for unlimited in no_limit() {
            let plain = planned(1, seed.into(), &unlimited);
            let expected = cost(&solved(&from_value(&plain), Method::Naive));
            let chain = drawn_out(plain, has_cycle);
            let found = spatial(&from_value(&chain));
            prop_assert!(close(cost(&found), expected, 1e-6), "{found:?}, not {expected}\n{chain}");
            prop_assert!(found.lower_bound.is_none_or(|bound| bound <= expected.next_up()));
        }
    }
}

fn built(nodes: Vec<Node>, links: Vec<Link>) -> Result<Network, poolbench_pooling::Error> {
    Network::builder("test").nodes(nodes).links(links).build()
}

/// A → P ⇄ Q ← B, with P → X and Q → Y.
fn exchange(limit: f64, transfer_costs: [f64; 2]) -> Result<Network, poolbench_pooling::Error> {
    let nodes = vec![
        Node::input("A", 1.0).quality("s", 0.0).capacity(1.0),
        Node::input("B", 1.0).quality("s", 3.0).capacity(1.0),
        Node::pool("P"),
        Node::pool("Q"),
        Node::output("X", 3.0).at_most("s", limit).capacity(1.0),
        Node::output("Y", 2.0),
    ];
    let plain = [("A", "P"), ("B", "Q"), ("P", "X"), ("Q", "Y")];
    let mut links = plain.map(|(from, to)| Link::new(from, to)).to_vec();
    links.push(Link::new("P", "Q").cost(transfer_costs[0]));
    links.push(Link::new("Q", "P").cost(transfer_costs[1]));
    built(nodes, links)
}

/// With 2 going each way, 3p = 2q and 3q = 3 + 2p. So P holds 6/5.
#[test]
fn the_blends_of_a_cycle_are_exact() {
    let flow = [
        ("A", "P", 1.0),
        ("B", "Q", 1.0),
        ("P", "Q", 2.0),
        ("Q", "P", 2.0),
        ("P", "X", 1.0),
        ("Q", "Y", 1.0),
    ];
    let checked = |limit| check_flow(&exchange(limit, [0.25, 0.0]).unwrap(), flow, 0.0);
    assert_eq!(checked(1.2).unwrap(), -2.5);
    assert!(checked(1.199999999999999).is_err());
}

#[test]
fn a_loop_and_a_cycle_that_pays_are_refused_by_name() {
    let error = exchange(1.0, [1.0, -1.5]).unwrap_err().to_string();
    assert!(
        ["\"P\"", "\"Q\"", "cycle"]
            .iter()
            .all(|word| error.contains(word)),
        "{error}"
    );
    // One that breaks even is fine: all of A goes to X, and all of B earns 1 on its way to P and Y.
    let even = exchange(0.0, [1.0, -1.0]).unwrap();
    assert!(close(cost(&spatial(&even)), -3.0, 1e-6));

    let nodes = vec![
        Node::input("A", 0.0),
        Node::pool("P"),
        Node::output("X", 1.0),
    ];
    let error = built(nodes, vec![Link::new("P", "P")])
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("\"P\" -> \"P\"") && error.contains("itself"),
        "{error}"
    );
}

#[test]
fn a_cycle_that_no_input_reaches_delivers_nothing() {
    let nodes = vec![
        Node::input("A", 1.0).capacity(5.0),
        Node::pool("P"),
        Node::pool("Q"),
        Node::output("X", 3.0),
    ];
    let links = [("A", "X"), ("P", "Q"), ("Q", "P"), ("Q", "X")];
    let network = built(nodes, links.map(|(from, to)| Link::new(from, to)).into()).unwrap();
    for method in [Method::Lp, Method::Spatial] {
        assert!(close(cost(&solved(&network, method)), -10.0, 1e-9));
    }
    let conjured = [("P", "Q", 2.0), ("Q", "P", 1.0), ("Q", "X", 1.0)];
    assert!(check_flow(&network, conjured, 1e-8).is_err());
}

/// A pool can split a blend that only its upstream pool mixed.
#[test]
fn lp_takes_only_what_is_linear() {
    let chain = |outputs: &str| {
        sheet(&format!(
            "kind,name,price,capacity,to,s,s max\ninput,A,1,4,P,3,\ninput,B,2,4,P,1,\npool,P,,,Q,,\n\
             pool,Q,,,{outputs},,\noutput,X,5,,,,2\noutput,Y,4,,,,3\n"
        ))
    };
    let merging = solved(&chain("X"), Method::Auto);
    assert_eq!(
        (merging.method, merging.objective),
        (Method::Lp, Some(-28.0))
    );
    for (method, reason) in [
        (Method::Lp, "\"Q\" mixes"),
        (Method::Search, "exactly one pool"),
    ] {
        let error = solve(&chain("X;Y"), Options::default().method(method)).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn threads_do_not_change_an_answer() {
    for seed in 0..4 {
        let network = generate(Family::Layered, Shape::new(5, 4, 2).pools(4), seed).unwrap();
        let [one, three] =
            [1, 3].map(|threads| solve(&network, Options::default().threads(threads)).unwrap());
        assert_eq!(one.status, Status::Optimal);
        assert_eq!(
            (one.flows, one.lower_bound, one.lps),
            (three.flows, three.lower_bound, three.lps)
        );
    }
}

#[test]
fn json_holds_transfers_only_where_there_are_some() {
    let network = exchange(1.0, [0.25, 0.0]).unwrap();
    assert_eq!(from_value(&to_value(&network)), network);
    assert!(!sheet(GLASS).to_json().contains("pool_to_pool_bound"));
}
