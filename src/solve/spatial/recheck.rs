//! A second solve of a part whose best flow has no exact flow like it.
//!
//! Either its real flows are irrational, or it only seems feasible, as when two outputs want blends of one
//! pool that differ by a hair. A tree that takes only exact flows tells the second case by its end or by its
//! bound. It may never end in the first, so its work is limited.

use super::formulation::problem::Problem;
use super::tree::Tree;
use crate::deadline::Deadline;

/// Laps of work that the second tree gets beyond twice the first one's. Few will do where no hair is likely.
const LAPS: u64 = 1;
const LAPS_WITH_HAIRS: u64 = 30;

/// Has the proved `tree` of `problem` go on with exact flows only, if that leads to a better answer. Says
/// whether it did.
pub fn recheck(tree: &mut Tree, problem: &Problem, deadline: Deadline) -> bool {
    let laps = match problem.may_have_hairs {
        true => LAPS_WITH_HAIRS,
        false => LAPS,
    };
    let most_work = 2 * tree.work() + laps * problem.effort.work_per_lap;
    let most_cost = tree.cost() + tree.allowed_gap();
    let is_decided = |twin: &Tree| twin.is_proved() || twin.bound() > most_cost;
    let mut twin = tree.exact_twin();
    let is_spent = |twin: &Tree| twin.is_exhausted() || twin.work() >= most_work;
    while !is_decided(&twin) && !is_spent(&twin) && !deadline.passed() {
        twin.advance(deadline);
    }
    tree.count_lps_of(&twin);
    let goes_on = is_decided(&twin);
    if goes_on {
        tree.go_on_from(twin);
    }
    goes_on
}
