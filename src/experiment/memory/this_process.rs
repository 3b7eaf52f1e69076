//! How far one call raises this process's resident size.
//!
//! The allocator keeps what earlier runs have freed, and a call that reused it would seem to need
//! nothing. So that memory is first filled with ballast. Nothing is counted during the call, which
//! therefore runs at its usual speed.

use std::collections::LinkedList;
use std::sync::{Mutex, PoisonError};

use super::{FLOOR, Resident};

/// The large blocks fill most of a heap quickly, and the small ones its holes. Both are below the
/// size at which an allocator maps a block by itself.
const BLOCK_BYTES: [usize; 2] = [60_000, 1_000];
const BLOCKS_PER_LOOK: usize = 32;
/// An allocator that keeps more than these blocks hold is not measured.
const MOST_LOOKS: usize = 1 << 14;

/// A list never moves, which could take new memory while some is still free.
type Ballast = LinkedList<[Vec<u8>; BLOCKS_PER_LOOK]>;

pub struct Baseline {
    start: Resident,
    _ballast: Vec<Ballast>,
}

impl Baseline {
    /// For a call on the current rayon pool. `None` where the platform cannot tell.
    pub fn new() -> Option<Self> {
        reset_peak()?;
        // Each thread has a heap of its own. They take turns, so that each sees only its own grow.
        let turn = Mutex::new(());
        let ballast = rayon::broadcast(|_| {
            let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
            fill_free_memory()
        });
        let ballast = ballast.into_iter().collect::<Option<_>>()?;
        reset_peak()?;
        Some(Self {
            start: Resident::of("self")?,
            _ballast: ballast,
        })
    }

    /// The highest rise so far, without the code that was loaded meanwhile.
    pub fn peak_bytes(&self) -> Option<u64> {
        let end = Resident::of("self")?;
        let loaded = end.files.saturating_sub(self.start.files);
        Some(end.peak.saturating_sub(self.start.now + loaded).max(FLOOR))
    }
}

fn reset_peak() -> Option<()> {
    // The file is opened without creating it, since /proc may be an ordinary folder.
    let mut file = std::fs::File::options()
        .write(true)
        .open("/proc/self/clear_refs")
        .ok()?;
    std::io::Write::write_all(&mut file, b"5").ok()
}

/// Takes blocks until the allocator asks the system for more room. They are never written to.
fn fill_free_memory() -> Option<Ballast> {
    let mut ballast = Ballast::new();
    for bytes in BLOCK_BYTES {
        let before = Resident::of("self")?.mapped;
        (0..MOST_LOOKS).find(|_| {
            let blocks = std::array::from_fn(|_| Vec::with_capacity(bytes));
            ballast.push_back(std::hint::black_box(blocks));
            Resident::of("self").is_none_or(|now| now.mapped > before)
        })?;
    }
    Some(ballast)
}
