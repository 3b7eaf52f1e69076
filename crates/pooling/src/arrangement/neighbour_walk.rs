//! The walk by LPs for many inputs and few qualities: each LP starts from the last cell's, not from
//! its parent's.
//!
//! A cell then has many siblings, and neighbours mostly share their basis and their multipliers. So
//! most cells cost a few products of rank × rank entries, however many inputs there are.

use super::Halt;
use super::extreme::Extreme;
use super::geometry::{Geometry, RangeEnd};
use super::halt::with_stack;
use super::reach::{LEAST_SHARE, Reach};
use super::tally::{Breadth, Cells, Tally};
use crate::lp::sparse::Range;

/// The LP for one end of one quality.
struct Probe<'a> {
    lp: Extreme<'a>,
    /// [`Reach::least_height`] for its multipliers, unless they have changed.
    least_height: Option<f64>,
}

struct NeighbourWalk<'a> {
    geometry: &'a Geometry,
    reach: Reach<'a>,
    /// By quality, then by end.
    probes: Vec<[Probe<'a>; 2]>,
    /// The current cell's [`Reach::inner_walls`].
    walls: Vec<Range>,
    tally: Tally<'a>,
}

pub fn run(geometry: &Geometry, tally: Tally) -> Result<Cells, Halt> {
    let reach = Reach::new(geometry);
    let coordinates = reach.coordinates.clone();
    let probe = |k: usize, end: RangeEnd| {
        let heights = coordinates[k]
            .iter()
            .map(|coordinate| end.sign() * coordinate);
        Probe {
            lp: Extreme::new(&coordinates[..k], heights.collect()),
            least_height: None,
        }
    };
    let probes =
        (0..coordinates.len()).map(|k| [probe(k, RangeEnd::Low), probe(k, RangeEnd::High)]);
    let mut walk = NeighbourWalk {
        geometry,
        reach,
        probes: probes.collect(),
        walls: Vec::new(),
        tally,
    };
    walk.enter(Breadth::ROOT)?;
    Ok(walk.tally.finish())
}

impl NeighbourWalk<'_> {
    /// Visits the current cell, unless another thread does.
    fn enter(&mut self, breadth: Breadth) -> Result<(), Halt> {
        let k = self.reach.depth();
        let is_last = k + 1 == self.geometry.axes.len();
        let Some(breadth) = self.tally.claim(breadth, is_last) else {
            return Ok(());
        };
        self.tally.spend(self.geometry.inputs * (k + 1))?;
        let first = self.end_slab(RangeEnd::Low, self.reach.last_possible(RangeEnd::High))?;
        let last = self.end_slab(RangeEnd::High, first)?;
        // A cell is convex, so it meets every slab between its first and its last.
        let slabs = first..last + 1;
        if is_last {
            return self.tally.record(k, k, slabs);
        }
        let breadth = breadth.times(slabs.len());
        for slab in slabs {
            self.tally.descend(k, k, slab);
            self.walls.push(self.reach.inner_walls(slab));
            self.reach.push(slab);
            with_stack(k, || self.enter(breadth))?;
            self.reach.pop();
            self.walls.pop();
        }
        Ok(())
    }

    /// The slab of the next quality in which the current cell ends. It is `known` to get that far.
    #[inline]
    fn end_slab(&mut self, end: RangeEnd, known: usize) -> Result<usize, Halt> {
        let probe = &mut self.probes[self.reach.depth()][end as usize];
        let mut outer = self.reach.last_possible(end);
        let mut inner = known;
        for afresh in [false, true] {
            if outer == inner {
                return Ok(outer);
            } else if afresh {
                probe.lp.restart();
            }
            if probe.lp.solve(&self.walls) || afresh {
                probe.least_height = None;
            }
            let shares = probe.lp.shares(LEAST_SHARE);
            inner = self.reach.inner(shares, end).unwrap_or(inner);
            if outer != inner {
                let multipliers = probe.lp.multipliers();
                let least = || self.reach.least_height(multipliers.clone(), end);
                let least = *probe.least_height.get_or_insert_with(least);
                outer = self.reach.outer(multipliers, least, end);
            }
        }
        self.reach.decide(outer, inner, end, &mut self.tally)
    }
}
