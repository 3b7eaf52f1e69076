//! Networks as planners write them: round numbers and ties, minimum flows, equal limits, vast or
//! missing capacities, negative prices, dead ends and several parts.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

const LISTS: [&str; 5] = [
    "components",
    "products",
    "component_to_pool_fraction",
    "pool_to_product_bound",
    "component_to_product_bound",
];

/// What people write for "no limit".
pub fn no_limit() -> [Value; 3] {
    [json!(1e9), json!(1e20), Value::Null]
}

/// A seed gives the same network whatever stands for `unlimited`. Names end in the seed.
pub fn planned(pools: usize, seed: u64, unlimited: &Value) -> Value {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let openness = *[0.3, 0.6, 0.9].choose(random).unwrap();
    let capacity = |random: &mut ChaCha8Rng| {
        let amount = json!([50, 100, 200, 300, 500].choose(random));
        if random.random_bool(openness) {
            unlimited.clone()
        } else {
            amount
        }
    };
    let node = |random: &mut ChaCha8Rng, name: String, prices: &[i32]| {
        let lower = if random.random_bool(0.12) { 20 } else { 0 };
        json!({"name": name, "price": prices.choose(random), "lower": lower, "upper": capacity(random)})
    };
    let level = |random: &mut ChaCha8Rng| f64::from(random.random_range(2..=8)) / 2.0;

    let mut inputs = Vec::new();
    for i in 0..random.random_range(2..=5) {
        let mut input = node(
            random,
            format!("i{i}-{seed}"),
            &[-1, 4, 5, 6, 8, 10, 10, 12, 15, 16],
        );
        input["quality"] = json!({"S": level(random), "N": level(random)});
        inputs.push(input);
    }
    let cheapest = inputs
        .iter()
        .filter_map(|input| input["price"].as_i64())
        .min();
    let mut outputs = Vec::new();
    for j in 0..random.random_range(2..=4) {
        let mut output = node(random, format!("j{j}-{seed}"), &[9, 10, 12, 15, 18, 20]);
        // A dump that just breaks even.
        if random.random_bool(0.8) && output["upper"] == *unlimited {
            output["price"] = json!(cheapest);
        }
        for quality in ["S", "N"] {
            let limit = level(random);
            if random.random_bool(0.7) {
                output["quality_upper"][quality] = json!(limit);
            }
            if random.random_bool(0.15) {
                output["quality_lower"][quality] =
                    json!(limit - [0.0, 1.0].choose(random).unwrap());
            }
        }
        outputs.push(output);
    }

    let mut network = json!({"components": inputs, "products": outputs});
    let [mut feeds, mut deliveries, mut bypasses] = [const { Vec::new() }; 3];
    for pool in (0..pools).map(|l| format!("l{l}-{seed}")) {
        network["pool_size"][&pool] = capacity(random);
        // One feed is certain, as `naive` needs.
        let fed = inputs[1..].iter().filter(|_| random.random_bool(0.8));
        for input in fed.chain(&inputs[..1]) {
            feeds.push(json!({"component": input["name"], "pool": pool}));
        }
        for output in outputs.iter().filter(|_| random.random_bool(0.8)) {
            deliveries.push(json!({"pool": pool, "product": output["name"]}));
        }
    }
    for input in inputs.iter().filter(|_| pools > 1) {
        for output in outputs.iter().filter(|_| random.random_bool(0.08)) {
            bypasses.push(json!({"component": input["name"], "product": output["name"]}));
        }
    }
    for (list, arcs) in LISTS[2..].iter().zip([feeds, deliveries, bypasses]) {
        network[list] = arcs.into();
    }
    network
}

pub fn side_by_side(mut first: Value, second: &Value) -> Value {
    for list in LISTS {
        let more = second[list].as_array().unwrap().clone();
        first[list].as_array_mut().unwrap().extend(more);
    }
    let more = second["pool_size"].as_object().unwrap().clone();
    first["pool_size"].as_object_mut().unwrap().extend(more);
    first
}

/// Haverly's first network, whose optimum earns 400, with a dump for the cheapest input.
pub fn haverly(unlimited: &Value, offset: f64, scale: f64) -> Value {
    let price = |plain: f64| plain * scale + offset;
    let input = |name, plain, sulfur| {
        let quality = json!({"S": sulfur});
        json!({"name": name, "price": price(plain), "upper": unlimited, "quality": quality})
    };
    let output = |name, plain, upper, sulfur| {
        let limits = json!({"S": sulfur});
        json!({"name": name, "price": price(plain), "upper": upper, "quality_upper": limits})
    };
    json!({
        "components": [input("a", 6.0, 3), input("b", 16.0, 1), input("c", 10.0, 2)],
        "products": [
            output("x", 9.0, &json!(100), 2.5),
            output("y", 15.0, &json!(200), 1.5),
            output("dump", 6.0, unlimited, 3.0),
        ],
        "pool_size": {"tank": unlimited},
        "component_to_pool_fraction": (["a", "b"].map(|name| json!({"component": name, "pool": "tank"}))),
        "pool_to_product_bound": (["x", "y", "dump"].map(|name| json!({"pool": "tank", "product": name}))),
        "component_to_product_bound": (["x", "y"].map(|name| json!({"component": "c", "product": name}))),
    })
}
