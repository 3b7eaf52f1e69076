//! Limits on the LPs that `spatial` takes, which do not depend on the machine.

use crate::network_proofs::{by_spatial, settled};
use crate::planners::spatial;
use crate::support::*;

/// The sheet `text` is solved in at most `most_lps`, and a certificate proves the same `optimum`.
pub fn assert_quick(text: &str, optimum: f64, most_lps: u64) {
    assert_solved_within(text, optimum, most_lps);
    let (proved, _) = settled(&sheet(text), by_spatial());
    assert!(close(cost(&proved), optimum, 1e-6), "{proved:?}");
}

/// The same, whichever row comes first. One order alone can be lucky.
pub fn assert_quick_from_any_row(text: &str, optimum: f64, most_lps: u64) {
    assert_quick(text, optimum, most_lps);
    let mut lines = Vec::from_iter(text.lines());
    for _ in 2..lines.len() {
        lines[1..].rotate_left(1);
        assert_solved_within(&lines.join("\n"), optimum, most_lps);
    }
}

fn assert_solved_within(text: &str, optimum: f64, most_lps: u64) {
    let found = spatial(&sheet(text));
    assert!(close(cost(&found), optimum, 1e-6), "{found:?}");
    assert!(found.lps <= most_lps, "{} LPs for\n{text}", found.lps);
}
