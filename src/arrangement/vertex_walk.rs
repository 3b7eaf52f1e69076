//! Lemma 3's recursion, depth first: a cell of the first k qualities is sliced by the levels of the next.
//!
//! A cell is held as the vertices of its closure, each with the mask of constraints tight there, and a mask of the
//! constraints that are strict. The masks decide which vertices share an edge and which faces belong to the cell, so
//! degenerate input needs no perturbation. The cells of the last quality are a run of slabs, and need no slicing.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::geometry::Geometry;
use super::hull::Hull;
use super::mask::Mask;
use super::vertices::Vertices;
use super::{Acceptance, Cells, Halt, MEMORY_LIMIT, OutputSets};
use crate::model::{Deadline, Side, bits};

/// Subtrees are handed out once there are about this many per thread.
const TASKS_PER_THREAD: usize = 128;

/// Units of work, each a few nanoseconds, between looks at the clock.
const WORK_PER_CHECK: usize = 1 << 14;

#[derive(Clone, Copy)]
struct Corner<const W: usize> {
    tight: Mask<W>,
    vertex: u32,
    /// On the axis being sliced.
    position: u32,
}

#[derive(Clone)]
struct Cell<const W: usize> {
    /// A range of the walk's `corners`.
    corners: Range<usize>,
    strict: Mask<W>,
    /// An estimate of how many cells the tree has at this depth, or `None` inside a subtree that this thread owns.
    breadth: Option<usize>,
}

/// One thread's share. Every thread walks the top of the tree alike and numbers the subtrees below it; drawing a
/// number from `tickets` claims one. So no polytope ever crosses threads.
pub struct Walk<'a, const W: usize> {
    geometry: &'a Geometry,
    hull: &'a Hull,
    acceptance: &'a Acceptance,
    vertices: Vertices<'a>,
    /// Stacks, which the recursion pushes to and truncates. An edge is two places in `corners`, lower end first.
    corners: Vec<Corner<W>>,
    edges: Vec<(u32, u32)>,
    /// Row k: the outputs that accept the current slabs of the first k qualities.
    reachable: Vec<u64>,
    found: Cells,
    found_empty_set: bool,
    tickets: &'a AtomicU64,
    ticket: u64,
    next_subtree: u64,
    enough_breadth: usize,
    deadline: Deadline,
    work: usize,
}

impl<'a, const W: usize> Walk<'a, W> {
    pub fn run(
        geometry: &'a Geometry,
        hull: &'a Hull,
        acceptance: &'a Acceptance,
        tickets: &'a AtomicU64,
        threads: usize,
        deadline: Deadline,
    ) -> Result<Cells, Halt> {
        let corner = |(input, facets): &(usize, Vec<u64>)| Corner {
            tight: Mask::of(bits::members(facets)),
            vertex: *input as u32,
            position: 0,
        };
        let mut walk = Self {
            geometry,
            hull,
            acceptance,
            vertices: Vertices::new(geometry),
            corners: hull.vertices.iter().map(corner).collect(),
            edges: Vec::new(),
            reachable: bits::full(acceptance.outputs).repeat(geometry.axes.len() + 1),
            found: Cells { count: 0, output_sets: OutputSets::new(acceptance.words) },
            found_empty_set: false,
            tickets,
            ticket: tickets.fetch_add(1, Ordering::Relaxed),
            next_subtree: 0,
            enough_breadth: TASKS_PER_THREAD * threads,
            deadline,
            work: 0,
        };
        walk.enter(0, Cell { corners: 0..hull.vertices.len(), strict: Mask::EMPTY, breadth: Some(1) })?;
        if walk.found_empty_set {
            walk.found.output_sets.insert(&bits::empty(acceptance.outputs))?;
        }
        Ok(walk.found)
    }

    /// Visits `cell`, a cell of the first `k` qualities, unless another thread does.
    fn enter(&mut self, k: usize, cell: Cell<W>) -> Result<(), Halt> {
        if cell.breadth.is_none_or(|breadth| breadth < self.enough_breadth && k + 1 < self.geometry.axes.len()) {
            return self.visit(k, cell);
        }
        self.next_subtree += 1;
        if self.next_subtree - 1 == self.ticket {
            self.visit(k, Cell { breadth: None, ..cell })?;
            self.ticket = self.tickets.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    }

    fn visit(&mut self, k: usize, cell: Cell<W>) -> Result<(), Halt> {
        self.spend(cell.corners.len())?;
        if self.geometry.axes.is_empty() {
            self.found.count += 1;
            return self.found.output_sets.insert(&self.reachable);
        }
        let is_last = k + 1 == self.geometry.axes.len();
        let slabs = self.slabs_met(k, &cell, is_last);
        if is_last {
            self.record(k, slabs.met)
        } else if slabs.whole {
            self.narrow_outputs(k, slabs.met.start);
            self.enter(k + 1, cell)
        } else {
            self.slice(k, &cell, slabs.met)
        }
    }

    /// Unless the cell lies in one slab, or only the range is wanted and is clear, sets the corners' positions too.
    fn slabs_met(&mut self, k: usize, cell: &Cell<W>, range_only: bool) -> SlabsMet {
        let axis = &self.geometry.axes[k];
        let (mut low, mut high, mut width) = (f64::MAX, f64::MIN, 0.0);
        for corner in &self.corners[cell.corners.clone()] {
            let (from, to) = self.vertices.interval(corner.vertex, k);
            low = if from < low { from } else { low };
            high = if to > high { to } else { high };
            width = if to - from > width { to - from } else { width };
        }
        let first = axis.levels.partition_point(|&level| level < low);
        let between = |level: usize| axis.slab_at[2 * level] as usize;
        if axis.levels.get(first).is_none_or(|&level| level > high) {
            return SlabsMet { met: between(first)..between(first) + 1, whole: true };
        }
        let end = first + count_up_to(&axis.levels[first..], high);
        if range_only && axis.levels[first] > low + 2.0 * width && axis.levels[end - 1] < high - 2.0 * width {
            return SlabsMet { met: between(first)..between(end) + 1, whole: false };
        }

        let (mut least, mut most) = (u32::MAX, 0);
        let corners = &mut self.corners[cell.corners.clone()];
        for corner in corners.iter_mut() {
            corner.position = self.vertices.position(corner.vertex, k, first..end);
            (least, most) = (least.min(corner.position), most.max(corner.position));
        }
        let slab = |position: u32| axis.slab_at[position as usize] as usize;
        if slab(least) == slab(most) {
            return SlabsMet { met: slab(least)..slab(least) + 1, whole: true };
        }
        // An end slab may only touch the closure. It then counts unless a strict constraint removes that whole face.
        let misses = |position: u32, inwards: u32| {
            let face = corners.iter().filter(|corner| corner.position == position);
            position % 2 == 1
                && slab(position) != slab(inwards)
                && face.fold(cell.strict, |all, c| all & c.tight) != Mask::EMPTY
        };
        let met =
            slab(least) + usize::from(misses(least, least + 1))..slab(most) + usize::from(!misses(most, most - 1));
        SlabsMet { met, whole: false }
    }

    fn slice(&mut self, k: usize, cell: &Cell<W>, slabs: Range<usize>) -> Result<(), Halt> {
        let (vertices, corners, edges) = (self.vertices.len(), self.corners.len(), self.edges.len());
        self.push_edges(cell.corners.clone())?;
        let edges = edges..self.edges.len();
        let cuts = &self.geometry.axes[k].cuts;
        let (floor_bit, ceiling_bit) = (Mask::of([self.hull.facets + 2 * k]), Mask::of([self.hull.facets + 2 * k + 1]));
        let breadth = cell.breadth.map(|breadth| breadth.saturating_mul(slabs.len()));

        // Each section is made once: it is one slab's ceiling, then the next one's floor. It stays at `corners..`.
        let mut floor = slabs.start.checked_sub(1).map(|cut| cuts[cut]);
        if let Some((level, _)) = floor {
            self.push_section(k, level, edges.clone());
        }
        for slab in slabs {
            let ceiling = cuts.get(slab).copied();
            let (from, to) =
                (floor.map_or(0, |(level, _)| 2 * level + 1), ceiling.map_or(u32::MAX, |(level, _)| 2 * level + 1));
            let floor_end = self.corners.len();
            let section = match ceiling {
                Some((level, _)) if from != to => self.push_section(k, level, edges.clone()),
                _ => corners..floor_end,
            };
            let child = self.corners.len();
            for index in cell.corners.clone().chain(corners..child) {
                let mut corner = self.corners[index];
                if (from..=to).contains(&corner.position) {
                    if floor.is_some() && corner.position == from {
                        corner.tight = corner.tight | floor_bit;
                    }
                    if corner.position == to {
                        corner.tight = corner.tight | ceiling_bit;
                    }
                    self.corners.push(corner);
                }
            }
            let mut strict = cell.strict;
            if matches!(floor, Some((_, Side::Upper))) {
                strict = strict | floor_bit;
            }
            if matches!(ceiling, Some((_, Side::Lower))) {
                strict = strict | ceiling_bit;
            }
            self.spend(edges.len())?;
            self.narrow_outputs(k, slab);
            self.enter(k + 1, Cell { corners: child..self.corners.len(), strict, breadth })?;

            self.corners.copy_within(section.clone(), corners);
            self.corners.truncate(corners + section.len());
            floor = ceiling;
        }
        self.vertices.truncate(vertices);
        self.corners.truncate(corners);
        self.edges.truncate(edges.start);
        Ok(())
    }

    /// Pushes the edges whose ends differ in position.
    fn push_edges(&mut self, range: Range<usize>) -> Result<(), Halt> {
        let dimension = self.hull.dimension;
        self.corners[range.clone()].sort_unstable_by_key(|corner| corner.position);
        let mut higher = range.start;
        for a in range.clone() {
            let Corner { tight, position, .. } = self.corners[a];
            while higher < range.end && self.corners[higher].position <= position {
                higher += 1;
            }
            self.spend(range.end - higher)?;
            let candidates = self.corners[higher..range.end].iter().zip(higher as u32..);
            // The constraints at a simple vertex are independent, so all but one of them define an edge.
            if tight.count() == dimension {
                self.edges.extend(
                    candidates.filter(|(other, _)| tight.nearly_within(&other.tight)).map(|(_, b)| (a as u32, b)),
                );
                continue;
            }
            let all = &self.corners[range.clone()];
            let mut tests = 0;
            for (other, b) in candidates {
                let shared = tight & other.tight;
                if shared.count() + 1 >= dimension {
                    tests += 1;
                    if all.iter().filter(|third| third.tight.contains(&shared)).nth(2).is_none() {
                        self.edges.push((a as u32, b));
                    }
                }
            }
            self.spend(tests * range.len())?;
        }
        Ok(())
    }

    /// Pushes the points where `edges` cross `level`.
    fn push_section(&mut self, k: usize, level: u32, edges: Range<usize>) -> Range<usize> {
        let (start, position) = (self.corners.len(), 2 * level + 1);
        for &(a, b) in &self.edges[edges] {
            let (a, b) = (&self.corners[a as usize], &self.corners[b as usize]);
            if a.position >= position {
                break;
            }
            if position < b.position {
                let vertex = self.vertices.crossing(a.vertex, b.vertex, k, level);
                self.corners.push(Corner { tight: a.tight & b.tight, vertex, position });
            }
        }
        start..self.corners.len()
    }

    /// Fills row k + 1 of `reachable`, and says whether that changed it.
    #[inline]
    fn narrow_outputs(&mut self, k: usize, slab: usize) -> bool {
        let words = self.acceptance.words;
        let (before, after) = self.reachable[k * words..][..2 * words].split_at_mut(words);
        let mut changed = 0;
        for ((after, before), accepting) in after.iter_mut().zip(before).zip(self.acceptance.accepting(k, slab)) {
            changed |= *after ^ (*before & accepting);
            *after = *before & accepting;
        }
        changed != 0
    }

    /// Counts a run of cells of the last quality, and stores their output sets.
    fn record(&mut self, k: usize, slabs: Range<usize>) -> Result<(), Halt> {
        let words = self.acceptance.words;
        self.found.count += slabs.len() as u64;
        if bits::is_empty(&self.reachable[k * words..][..words]) {
            self.found_empty_set = true;
            return Ok(());
        }
        for slab in slabs {
            self.spend(words)?;
            // The last row still holds the set stored last, and neighbours mostly share theirs.
            if self.narrow_outputs(k, slab) || self.found.output_sets.count() == 0 {
                self.found.output_sets.insert(&self.reachable[(k + 1) * words..])?;
            }
        }
        Ok(())
    }

    #[inline]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.work += work;
        if self.work > WORK_PER_CHECK {
            self.work = 0;
            self.deadline.check()?;
            if self.vertices.bytes() + size_of_val(&self.corners[..]) + size_of_val(&self.edges[..]) > MEMORY_LIMIT {
                return Err(Halt::TooLarge("cells' vertices"));
            }
        }
        Ok(())
    }
}

struct SlabsMet {
    met: Range<usize>,
    /// The cell's closure lies in that one slab.
    whole: bool,
}

/// How many of the sorted `levels` are at most `high`. The answer is usually small, so this gallops.
fn count_up_to(levels: &[f64], high: f64) -> usize {
    let mut reach = 2;
    while reach < levels.len() && levels[reach] <= high {
        reach *= 2;
    }
    levels[..reach.min(levels.len())].partition_point(|&level| level <= high)
}
