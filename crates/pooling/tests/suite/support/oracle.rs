//! Awkward one-pool instances, and their LP(J') as the paper writes it, on microlp.

use microlp::{
    ComparisonOp::{Eq, Ge, Le},
    OptimizationDirection, Problem,
};
use poolbench_pooling::{Family, Shape, generate};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::to_value;

/// A `lattice` instance with minimum flows, unlimited and zero capacities, shares, arc terms and
/// odd prices.
pub fn awkward(m: usize, n: usize, q: usize, seed: u64) -> Value {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut network = to_value(
        &generate(
            Family::Lattice,
            Shape::new(m, n, q).two_sided(seed.is_multiple_of(3)),
            seed,
        )
        .unwrap(),
    );
    let unlimited = if seed.is_multiple_of(4) { 0.6 } else { 0.1 };
    for (list, key, value, chance) in [
        ("components", "upper", json!(null), unlimited),
        ("products", "upper", json!(null), unlimited),
        ("components", "lower", json!(1), 0.08),
        ("products", "lower", json!(2.5), 0.08),
        ("components", "price", json!(-1), 0.1),
        ("components", "price", json!(10), 0.2),
        ("products", "price", json!(10), 0.2),
        ("products", "price", json!(-2), 0.1),
        ("component_to_pool_fraction", "fraction", json!(0.6), 0.15),
        ("component_to_pool_fraction", "bound", json!(7), 0.15),
        ("component_to_pool_fraction", "cost", json!(0.3), 0.2),
        ("pool_to_product_bound", "bound", json!(0), 0.04),
        ("pool_to_product_bound", "bound", json!(12), 0.15),
        ("pool_to_product_bound", "cost", json!(-1.7), 0.2),
    ] {
        network[list]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(|_| random.random_bool(chance))
            .for_each(|entry| entry[key] = value.clone());
    }
    if random.random_bool(unlimited) {
        network["pool_size"]["o1"] = json!(null);
    }
    network
}

/// Infinite if infeasible, minus infinity if unbounded.
pub fn value(network: &Value, outputs: &[usize]) -> f64 {
    let or = |value: &Value, default: f64| value.as_f64().unwrap_or(default);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut variables = |nodes: &str, arcs: &str, sign: f64| {
        let pairs = network[nodes]
            .as_array()
            .unwrap()
            .iter()
            .zip(network[arcs].as_array().unwrap());
        let add = |(index, (node, arc)): (usize, (&Value, &Value))| {
            let open = sign > 0.0 || outputs.contains(&index);
            let most = if open {
                or(&node["upper"], f64::INFINITY).min(or(&arc["bound"], f64::INFINITY))
            } else {
                0.0
            };
            let variable = problem.add_var(
                sign * or(&node["price"], 0.0) + or(&arc["cost"], 0.0),
                (0.0, most),
            );
            problem.add_constraint([(variable, 1.0)], Ge, or(&node["lower"], 0.0));
            variable
        };
        pairs.enumerate().map(add).collect::<Vec<_>>()
    };
    let (x, y) = (
        variables("components", "component_to_pool_fraction", 1.0),
        variables("products", "pool_to_product_bound", -1.0),
    );
    problem.add_constraint(
        x.iter()
            .map(|&x| (x, 1.0))
            .chain(y.iter().map(|&y| (y, -1.0))),
        Eq,
        0.0,
    );
    problem.add_constraint(
        x.iter().map(|&x| (x, 1.0)),
        Le,
        or(&network["pool_size"]["o1"], f64::INFINITY),
    );
    for (i, &part) in x.iter().enumerate() {
        let share = or(&network["component_to_pool_fraction"][i]["fraction"], 1.0);
        problem.add_constraint(
            x.iter()
                .map(|&other| (other, f64::from(u8::from(other == part)) - share)),
            Le,
            0.0,
        );
    }
    for (&j, (side, comparison)) in outputs
        .iter()
        .flat_map(|j| [(j, ("quality_upper", Le)), (j, ("quality_lower", Ge))])
    {
        for (k, limit) in network["products"][j][side]
            .as_object()
            .into_iter()
            .flatten()
        {
            let excess =
                |i: usize| or(&network["components"][i]["quality"][k], 0.0) - or(limit, 0.0);
            problem.add_constraint(
                x.iter().enumerate().map(|(i, &x)| (x, excess(i))),
                comparison,
                0.0,
            );
        }
    }
    let mut options = microlp::SolveOptions::default();
    // The tightest that microlp allows. At its default, optima come out up to 2e-6 too good.
    options.tolerances.feasibility = 1e-10;
    match problem.solve_with(options) {
        Ok(outcome) => outcome.into_solution().unwrap().objective(),
        Err(microlp::Error::Infeasible) => f64::INFINITY,
        Err(microlp::Error::Unbounded) => f64::NEG_INFINITY,
        Err(error) => panic!("microlp: {error}"),
    }
}

pub fn subsets(n: usize) -> Vec<Vec<usize>> {
    (0..1 << n)
        .map(|set| (0..n).filter(|j| set >> j & 1 == 1).collect())
        .collect()
}

/// The optimum of a `multipool` network with two inputs, when the first has these shares of its two
/// pools.
pub fn with_fixed_shares(network: &Value, first_shares: [f64; 2]) -> f64 {
    let number = |value: &Value| value.as_f64().unwrap_or(0.0);
    let list = |key: &str| network[key].as_array().unwrap().iter();
    let place = |name: &Value| name.as_str().unwrap()[1..].parse::<usize>().unwrap() - 1;
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    // Each stream into an output: its variable, output, pool, and the share of each input.
    let mut streams = Vec::new();
    for arc in list("pool_to_product_bound").chain(list("component_to_product_bound")) {
        let pool = arc.get("pool").map(place);
        let first = pool.map_or_else(
            || 1.0 - place(&arc["component"]) as f64,
            |pool| first_shares[pool],
        );
        let (shares, output) = ([first, 1.0 - first], place(&arc["product"]));
        let mut cost = number(&arc["cost"]) - number(&network["products"][output]["price"]);
        cost += list("components")
            .zip(shares)
            .map(|(input, share)| share * number(&input["price"]))
            .sum::<f64>();
        let feeds =
            list("component_to_pool_fraction").filter(|feed| Some(place(&feed["pool"])) == pool);
        cost += feeds
            .map(|feed| shares[place(&feed["component"])] * number(&feed["cost"]))
            .sum::<f64>();
        streams.push((
            problem.add_var(cost, (0.0, f64::INFINITY)),
            output,
            pool,
            shares,
        ));
    }
    for (i, input) in list("components").enumerate() {
        problem.add_constraint(
            streams.iter().map(|stream| (stream.0, stream.3[i])),
            Le,
            number(&input["upper"]),
        );
        let through = streams
            .iter()
            .filter(|stream| stream.2 == Some(i))
            .map(|stream| (stream.0, 1.0));
        problem.add_constraint(
            through,
            Le,
            number(&network["pool_size"][format!("o{}", i + 1)]),
        );
    }
    for (j, output) in list("products").enumerate() {
        let arriving = || streams.iter().filter(|stream| stream.1 == j);
        problem.add_constraint(
            arriving().map(|stream| (stream.0, 1.0)),
            Le,
            number(&output["upper"]),
        );
        for (side, comparison) in [("quality_upper", Le), ("quality_lower", Ge)] {
            for (k, limit) in output[side].as_object().into_iter().flatten() {
                let blend = |shares: [f64; 2]| {
                    list("components")
                        .zip(shares)
                        .map(|(input, share)| share * number(&input["quality"][k]))
                        .sum::<f64>()
                };
                problem.add_constraint(
                    arriving().map(|stream| (stream.0, blend(stream.3) - number(limit))),
                    comparison,
                    0.0,
                );
            }
        }
    }
    problem
        .solve()
        .unwrap()
        .into_solution()
        .unwrap()
        .objective()
}
