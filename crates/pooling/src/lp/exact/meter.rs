//! Counts the work of LPs in rationals, in the unit of the sparse simplex's own count.
//!
//! One such LP can take a thousand times as long as another of its size, so no estimate will do. The count
//! is kept by thread, because these LPs lie many calls below those who share out the time.

use std::cell::Cell;

/// These two are fitted to the times of the LPs of small networks, which they mostly give within a factor
/// of two. They affect only how time is shared out.
const PER_ENTRY: u64 = 170;
const PER_WORD: u64 = 500;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// The result of `task`, and the work of its LPs in rationals. It must not hand work to other threads.
pub fn metered<T>(task: impl FnOnce() -> T) -> (T, u64) {
    let before = WORK.get();
    let result = task();
    (result, WORK.get() - before)
}

pub(super) fn count_lp(entries: usize) {
    count(PER_ENTRY * entries as u64);
}

/// Each of the `unknowns` was lifted to so many `words`.
pub(super) fn count_system(unknowns: usize, words: usize) {
    count(PER_WORD * (unknowns * words) as u64);
}

fn count(work: u64) {
    WORK.set(WORK.get() + work);
}
