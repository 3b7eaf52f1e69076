//! Limits on the LPs that `spatial` takes, which do not depend on the machine.

use poolbench::{Network, Status};

use crate::network_proofs::{by_spatial, settled};
use crate::planners::spatial;
use crate::support::*;

/// The sheet `text` is solved in at most `most_lps`, and a certificate proves the same `optimum`.
pub fn assert_quick(text: &str, optimum: f64, most_lps: u64) {
    assert_proved_and_quick(&sheet(text), optimum, most_lps);
}

/// The same, whichever row comes first. One order alone can be lucky.
pub fn assert_quick_from_any_row(text: &str, optimum: f64, most_lps: u64) {
    assert_quick(text, optimum, most_lps);
    let mut lines = Vec::from_iter(text.lines());
    for _ in 2..lines.len() {
        lines[1..].rotate_left(1);
        assert_solved_within(&sheet(&lines.join("\n")), optimum, most_lps);
    }
}

/// The same in one order, [`with_bounds`].
pub fn assert_quick_with_bounds(
    text: &str,
    bounds: &[(&str, &str, u32)],
    optimum: f64,
    most_lps: u64,
) {
    assert_proved_and_quick(&with_bounds(text, bounds), optimum, most_lps);
}

/// The sheet `text` [`with_bounds`] ends with `status` in at most `most_lps`, and a certificate proves the same.
pub fn assert_ends_as(text: &str, bounds: &[(&str, &str, u32)], status: Status, most_lps: u64) {
    let network = with_bounds(text, bounds);
    let found = spatial(&network);
    assert_eq!(found.status, status);
    assert!(found.lps <= most_lps, "{found:?}");
    assert_eq!(settled(&network, by_spatial()).0.status, status);
}

/// The sheet `text` with capacities on some arcs into outputs, which a sheet cannot hold.
fn with_bounds(text: &str, bounds: &[(&str, &str, u32)]) -> Network {
    let mut network = to_value(&sheet(text));
    for &(from, to, bound) in bounds {
        let (list, key) = match network["pool_size"].get(from) {
            Some(_) => ("pool_to_product_bound", "pool"),
            None => ("component_to_product_bound", "component"),
        };
        let mut arcs = network[list].as_array_mut().unwrap().iter_mut();
        let arc = arcs.find(|arc| arc[key] == from && arc["product"] == to);
        arc.unwrap()["bound"] = bound.into();
    }
    from_value(&network)
}

fn assert_proved_and_quick(network: &Network, optimum: f64, most_lps: u64) {
    assert_solved_within(network, optimum, most_lps);
    let (proved, _) = settled(network, by_spatial());
    assert!(close(cost(&proved), optimum, 1e-6), "{proved:?}");
}

fn assert_solved_within(network: &Network, optimum: f64, most_lps: u64) {
    let found = spatial(network);
    assert!(close(cost(&found), optimum, 1e-6), "{found:?}");
    assert!(found.exact, "{found:?}");
    assert!(found.lps <= most_lps, "{found:?}");
}
