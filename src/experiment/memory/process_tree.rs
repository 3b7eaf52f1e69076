//! The memory of an outside solver and all that it starts, sampled while it runs.

use std::time::{Duration, Instant};

use super::{FLOOR, Resident};
use crate::experiment::descendants::Descendants;

/// Sampling may take one part in this many of one core.
const PAUSE_PER_SAMPLE: u32 = 50;
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

pub struct TreeMemory {
    due: Instant,
    peak: Option<u64>,
}

impl TreeMemory {
    pub fn new() -> Self {
        Self {
            due: Instant::now(),
            peak: None,
        }
    }

    pub fn peak_bytes(&self) -> Option<u64> {
        self.peak.map(|peak| peak.max(FLOOR))
    }

    /// Does nothing if the last sample was too recent.
    pub fn sample(&mut self, processes: &mut Descendants) {
        let start = Instant::now();
        if start < self.due {
            return;
        }
        let sizes: Vec<Resident> = processes.members().filter_map(Resident::of).collect();
        let together = sizes.iter().map(|size| size.now).reduce(|a, b| a + b);
        // Each process also knows its own peak, however brief that was.
        let highest = sizes.iter().map(|size| size.peak).max();
        self.peak = self.peak.max(together).max(highest);
        // A new process shows its parent's memory until it loads its program. So it counts only
        // from the next sample on.
        processes.update();
        self.due = Instant::now() + (start.elapsed() * PAUSE_PER_SAMPLE).min(LONGEST_PAUSE);
    }
}
