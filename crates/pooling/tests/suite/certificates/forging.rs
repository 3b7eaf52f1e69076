//! A small network, and hand-made proofs about it.

use poolbench_pooling::verify;
use serde_json::{Value, json};

use crate::support::proofs::both_accept;
use crate::support::*;

/// Half of `sour` and half of `sweet` earn 10 as `fine`, which is the optimum. `sour` alone earns 5
/// as `plain`.
pub fn blend() -> Value {
    json!({
        "components": [
            {"name": "sour", "price": 1, "upper": 20, "quality": {"S": 3}},
            {"name": "sweet", "price": 5, "upper": 10, "quality": {"S": 1}},
        ],
        "products": [
            {"name": "fine", "price": 4, "upper": 10, "quality_upper": {"S": 2}},
            {"name": "plain", "price": 1.5, "upper": 10},
        ],
        "pool_size": {"tank": null},
        "component_to_pool_fraction": [
            {"component": "sour", "pool": "tank"},
            {"component": "sweet", "pool": "tank"},
        ],
        "pool_to_product_bound": [
            {"pool": "tank", "product": "fine"},
            {"pool": "tank", "product": "plain"},
        ],
    })
}

/// Records are separated by semicolons here.
pub const TREE: &str = "tree; serve 1; leaf upper:1=2; leaf";

pub const BEST: &str = "flow feed:1:1=5 feed:2:1=5 delivery:1:1=10";

pub const WORSE: &str = "flow feed:1:1=10 delivery:1:2=10";

pub const RAY: &str = "direction feed:1:1=1 delivery:1:2=1";

/// [`blend`] with a value at each path, such as `products/0/lower`.
pub fn changed(changes: &[(&str, Value)]) -> Value {
    let mut instance = blend();
    for (path, value) in changes {
        let mut place = &mut instance;
        for step in path.split('/') {
            place = match (step.parse::<usize>(), place) {
                (Ok(index), Value::Array(list)) => {
                    list.resize(list.len().max(index + 1), Value::Null);
                    &mut list[index]
                }
                (_, object) => &mut object[step],
            };
        }
        *place = value.clone();
    }
    instance
}

/// With `sour` and `plain` unlimited, the cost falls for ever.
pub fn endless(changes: &[(&str, Value)]) -> Value {
    let lifted = ["components/0/upper", "products/1/upper"].map(|path| (path, Value::Null));
    changed(&[&lifted, changes].concat())
}

/// `sour` can also reach `plain` through a vat of its own.
pub fn second_pool() -> [(&'static str, Value); 3] {
    [
        ("pool_size/vat", Value::Null),
        (
            "component_to_pool_fraction/2",
            json!({"component": "sour", "pool": "vat"}),
        ),
        (
            "pool_to_product_bound/2",
            json!({"pool": "vat", "product": "plain"}),
        ),
    ]
}

/// In the earliest version that has these records.
pub fn proof(records: &str) -> String {
    let version = if records.contains("boxes") || records.contains("groups") {
        2
    } else {
        1
    };
    let lines = records.replace("; ", "\n");
    format!("poolbench certificate {version}\n{lines}\nend\n")
}

#[track_caller]
pub fn holds(instance: &Value, records: &str) {
    assert!(
        both_accept(&from_value(instance), &proof(records)),
        "{records}"
    );
}

#[track_caller]
pub fn is_refused(instance: &Value, records: &str, reason: &str) {
    let (network, proof) = (from_value(instance), proof(records));
    assert!(!both_accept(&network, &proof), "{records}");
    let error = verify(&network, proof.as_bytes()).unwrap_err().to_string();
    assert!(error.contains(reason), "{records}: {error}");
}
