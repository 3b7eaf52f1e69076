//! Lemma 3's recursion, depth first: a cell of the first k qualities is sliced by the levels of the next.
//!
//! A cell is held as the vertices of its closure, each with the mask of constraints tight there, and a mask of the
//! constraints that are strict. The masks decide which vertices share an edge and which faces belong to the cell, so
//! degenerate input needs no perturbation. The cells of the last quality are a run of slabs, and need no slicing.

use std::ops::Range;

use super::geometry::Geometry;
use super::hull::Hull;
use super::mask::{MOST_WORDS, Mask};
use super::tally::{Breadth, Tally};
use super::vertices::Vertices;
use super::{Cells, Halt, MEMORY_LIMIT};
use crate::model::{Side, bits};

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
    breadth: Breadth,
}

struct VertexWalk<'a, const W: usize> {
    geometry: &'a Geometry,
    hull: &'a Hull,
    vertices: Vertices<'a>,
    /// Stacks, which the recursion pushes to and truncates. An edge is two places in `corners`, lower end first.
    corners: Vec<Corner<W>>,
    edges: Vec<(u32, u32)>,
    tally: Tally<'a>,
}

pub fn run(geometry: &Geometry, hull: &Hull, tally: Tally) -> Result<Cells, Halt> {
    match hull.facets + 2 * geometry.axes.len() {
        0..=64 => VertexWalk::<1>::run(geometry, hull, tally),
        65..=128 => VertexWalk::<2>::run(geometry, hull, tally),
        129..=512 => VertexWalk::<8>::run(geometry, hull, tally),
        _ => VertexWalk::<MOST_WORDS>::run(geometry, hull, tally),
    }
}

impl<'a, const W: usize> VertexWalk<'a, W> {
    fn run(geometry: &'a Geometry, hull: &'a Hull, tally: Tally<'a>) -> Result<Cells, Halt> {
        let corner = |(input, facets): &(usize, Vec<u64>)| Corner {
            tight: Mask::of(bits::members(facets)),
            vertex: *input as u32,
            position: 0,
        };
        let (vertices, corners) = (
            Vertices::new(geometry),
            hull.vertices.iter().map(corner).collect(),
        );
        let mut walk = Self {
            geometry,
            hull,
            vertices,
            corners,
            edges: Vec::new(),
            tally,
        };
        walk.enter(
            0,
            Cell {
                corners: 0..hull.vertices.len(),
                strict: Mask::EMPTY,
                breadth: Breadth::ROOT,
            },
        )?;
        walk.tally.finish()
    }

    /// Visits `cell`, a cell of the first `k` qualities, unless another thread does.
    fn enter(&mut self, k: usize, mut cell: Cell<W>) -> Result<(), Halt> {
        let Some(breadth) = self.tally.claim(k, cell.breadth) else {
            return Ok(());
        };
        cell.breadth = breadth;
        self.spend(cell.corners.len())?;
        let is_last = k + 1 == self.geometry.axes.len();
        let slabs = self.slabs_met(k, &cell, is_last);
        if is_last {
            self.tally.record(k, slabs.met)
        } else if slabs.whole {
            self.tally.narrow_outputs(k, slabs.met.start);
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
            return SlabsMet {
                met: between(first)..between(first) + 1,
                whole: true,
            };
        }
        let end = first + count_up_to(&axis.levels[first..], high);
        if range_only
            && axis.levels[first] > low + 2.0 * width
            && axis.levels[end - 1] < high - 2.0 * width
        {
            return SlabsMet {
                met: between(first)..between(end) + 1,
                whole: false,
            };
        }

        let (mut least, mut most) = (u32::MAX, 0);
        let corners = &mut self.corners[cell.corners.clone()];
        for corner in corners.iter_mut() {
            corner.position = self.vertices.position(corner.vertex, k, first..end);
            (least, most) = (least.min(corner.position), most.max(corner.position));
        }
        let slab = |position: u32| axis.slab_at[position as usize] as usize;
        if slab(least) == slab(most) {
            return SlabsMet {
                met: slab(least)..slab(least) + 1,
                whole: true,
            };
        }
        // An end slab may only touch the closure. It then counts unless a strict constraint removes that whole face.
        let misses = |position: u32, inwards: u32| {
            let face = corners.iter().filter(|corner| corner.position == position);
            position % 2 == 1
                && slab(position) != slab(inwards)
                && face.fold(cell.strict, |all, c| all & c.tight) != Mask::EMPTY
        };
        let met = slab(least) + usize::from(misses(least, least + 1))
            ..slab(most) + usize::from(!misses(most, most - 1));
        SlabsMet { met, whole: false }
    }

    fn slice(&mut self, k: usize, cell: &Cell<W>, slabs: Range<usize>) -> Result<(), Halt> {
        let (vertices, corners, edges) =
            (self.vertices.len(), self.corners.len(), self.edges.len());
        self.push_edges(cell.corners.clone())?;
        let edges = edges..self.edges.len();
        let cuts = &self.geometry.axes[k].cuts;
        let (floor_bit, ceiling_bit) = (
            Mask::of([self.hull.facets + 2 * k]),
            Mask::of([self.hull.facets + 2 * k + 1]),
        );
        let breadth = cell.breadth.times(slabs.len());

        // Each section is made once: it is one slab's ceiling, then the next one's floor. It stays at `corners..`.
        let mut floor = slabs.start.checked_sub(1).map(|cut| cuts[cut]);
        if let Some((level, _)) = floor {
            self.push_section(k, level, edges.clone());
        }
        for slab in slabs {
            let ceiling = cuts.get(slab).copied();
            let (from, to) = (
                floor.map_or(0, |(level, _)| 2 * level + 1),
                ceiling.map_or(u32::MAX, |(level, _)| 2 * level + 1),
            );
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
            self.tally.narrow_outputs(k, slab);
            self.enter(
                k + 1,
                Cell {
                    corners: child..self.corners.len(),
                    strict,
                    breadth,
                },
            )?;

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
            let Corner {
                tight, position, ..
            } = self.corners[a];
            while higher < range.end && self.corners[higher].position <= position {
                higher += 1;
            }
            self.spend(range.end - higher)?;
            let candidates = self.corners[higher..range.end].iter().zip(higher as u32..);
            // The constraints at a simple vertex are independent, so all but one of them define an edge.
            if tight.count() == dimension {
                self.edges.extend(
                    candidates
                        .filter(|(other, _)| tight.nearly_within(&other.tight))
                        .map(|(_, b)| (a as u32, b)),
                );
                continue;
            }
            let all = &self.corners[range.clone()];
            let mut tests = 0;
            for (other, b) in candidates {
                let shared = tight & other.tight;
                if shared.count() + 1 >= dimension {
                    tests += 1;
                    if all
                        .iter()
                        .filter(|third| third.tight.contains(&shared))
                        .nth(2)
                        .is_none()
                    {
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
                self.corners.push(Corner {
                    tight: a.tight & b.tight,
                    vertex,
                    position,
                });
            }
        }
        start..self.corners.len()
    }

    #[inline]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        let bytes = || {
            self.vertices.bytes() + size_of_val(&self.corners[..]) + size_of_val(&self.edges[..])
        };
        if self.tally.spend(work)? && bytes() > MEMORY_LIMIT {
            Err(Halt::TooLarge("cells' vertices"))
        } else {
            Ok(())
        }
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
