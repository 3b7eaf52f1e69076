//! The memory of an outside solver and all that it starts, sampled while it runs.

use std::collections::{BTreeSet, HashSet};
use std::time::{Duration, Instant};

use super::{FLOOR, Resident};

/// Sampling may take one part in this many of one core.
const PAUSE_PER_SAMPLE: u32 = 50;
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

pub struct ProcessTree {
    /// The solver's process, which leads a process group of its own.
    leader: u32,
    members: BTreeSet<u32>,
    /// Every process of the last sample, so that only new ones are looked at.
    known: HashSet<u32>,
    due: Instant,
    peak: Option<u64>,
}

impl ProcessTree {
    /// Call this before the solver starts.
    pub fn new() -> Self {
        Self {
            leader: 0,
            members: BTreeSet::new(),
            known: processes().collect(),
            due: Instant::now(),
            peak: None,
        }
    }

    pub fn follow(&mut self, leader: u32) {
        self.leader = leader;
        self.members.insert(leader);
    }

    pub fn peak_bytes(&self) -> Option<u64> {
        self.peak.map(|peak| peak.max(FLOOR))
    }

    /// Does nothing if the last sample was too recent.
    pub fn sample(&mut self) {
        let start = Instant::now();
        if start < self.due {
            return;
        }
        let sizes: Vec<Resident> = self.members.iter().filter_map(Resident::of).collect();
        let together = sizes.iter().map(|own| own.now).reduce(|a, b| a + b);
        // Each process also knows its own peak, however brief that was.
        let highest = sizes.iter().map(|own| own.peak).max();
        self.peak = self.peak.max(together).max(highest);
        // A new process shows its parent's memory until it loads its program. So it counts only
        // from the next sample on.
        self.update_members();
        self.due = Instant::now() + (start.elapsed() * PAUSE_PER_SAMPLE).min(LONGEST_PAUSE);
    }

    fn update_members(&mut self) {
        let all: BTreeSet<u32> = processes().collect();
        self.members.retain(|id| all.contains(id));
        // In order of their numbers, parents come before their children.
        for &id in all.iter().filter(|id| !self.known.contains(id)) {
            if let Some([parent, group]) = parent_and_group(id)
                && (group == self.leader || self.members.contains(&parent))
            {
                self.members.insert(id);
            }
        }
        self.known = all.into_iter().collect();
    }
}

fn processes() -> impl Iterator<Item = u32> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}

fn parent_and_group(id: u32) -> Option<[u32; 2]> {
    let stat = std::fs::read(format!("/proc/{id}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    // The program's name, in brackets, may hold anything. Its state comes next.
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace().skip(1);
    Some([fields.next()?.parse().ok()?, fields.next()?.parse().ok()?])
}
