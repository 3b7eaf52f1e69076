//! A second solve of a part whose best flow has no exact flow like it.
//!
//! Either its real flows are irrational, or it only seems feasible, as when two outputs want blends of one
//! pool that differ by a hair. A tree that takes only exact flows tells the second case by its end or by its
//! bound. It may never end in the first, so its work is limited.

use super::tree::Tree;
use crate::deadline::Deadline;
use crate::model::Network;

/// Laps of work that the second tree gets beyond twice the first one's, without long numbers and with them.
const LAPS: u64 = 1;
const LAPS_WITH_LONG_NUMBERS: u64 = 30;

/// Numbers with fewer digits seldom leave a hair between them.
const MANY_DIGITS: u32 = 8;

/// Starts the proved `tree` of `network` again with exact flows only, if that leads to a better answer. Says
/// whether it did.
pub fn recheck(tree: &mut Tree, network: &Network, work_per_lap: u64, deadline: Deadline) -> bool {
    let laps = match has_long_numbers(network) {
        true => LAPS_WITH_LONG_NUMBERS,
        false => LAPS,
    };
    let most_work = 2 * tree.work() + laps * work_per_lap;
    let most_cost = tree.cost() + tree.allowed_gap();
    let is_decided = |twin: &Tree| twin.is_proved() || twin.bound() > most_cost;
    let mut twin = tree.exact_twin();
    while !is_decided(&twin) && !twin.is_exhausted() && twin.work() < most_work {
        if deadline.passed() {
            break;
        }
        twin.advance(deadline);
    }
    tree.count_lps_of(&twin);
    let restarts = is_decided(&twin);
    if restarts {
        tree.start_again_from(twin);
    }
    restarts
}

fn has_long_numbers(network: &Network) -> bool {
    let qualities = network.inputs.iter().flat_map(|own| &own.quality);
    let limits = network.outputs.iter().flat_map(|own| &own.limits);
    let mut numbers = qualities.chain(limits.map(|limit| &limit.value));
    numbers.any(|own| own.significant_digits() >= MANY_DIGITS)
}
