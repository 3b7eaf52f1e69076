//! The limits of a walk: its time, its memory and its stack.

use crate::deadline::TimedOut;

/// The most that one table, or one thread's store, may take.
pub const MEMORY_LIMIT: usize = 2 << 30;

/// Why an enumeration ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("the time limit passed")]
    TimedOut,
    #[error(
        "enumerating this instance needs more than 2 GiB for its {0}; `search` solves it without enumerating"
    )]
    TooLarge(&'static str),
    /// The walk starts again with wider masks. The widest hold every constraint there can be.
    #[error("a cell has more walls than a mask has bits")]
    NarrowMask,
    /// The enumeration starts again with another walk.
    #[error("too many cells end on a limit")]
    ManyTies,
}

impl From<TimedOut> for Halt {
    fn from(_: TimedOut) -> Self {
        Self::TimedOut
    }
}

/// The recursion can be as deep as there are qualities, and runs on the caller's threads, whose
/// stacks may be of any size. So every few levels it makes sure of room for the next few.
#[inline]
pub fn with_stack<T>(depth: usize, work: impl FnOnce() -> T) -> T {
    const LEVELS: usize = 8;
    const NEEDED: usize = 256 << 10;
    if depth.is_multiple_of(LEVELS) {
        stacker::maybe_grow(NEEDED, 8 * NEEDED, work)
    } else {
        work()
    }
}
