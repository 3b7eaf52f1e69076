//! Lemma 3's recursion with no vertices: two small LPs give the range of the next quality over a
//! cell.
//!
//! Each cell costs a few pivots of m × q entries, however many vertices it has. The blends at which
//! the two LPs end lie in the cell's first and last child, and so start those children's LPs.

use super::Halt;
use super::dictionary::Dictionary;
use super::geometry::{Geometry, RangeEnd, count_below};
use super::halt::with_stack;
use super::reach::{LEAST_SHARE, MARGIN, Reach};
use super::tally::{Breadth, Cells, Tally};

/// A pivot costs q rows, where the vertex walk looks only at the qualities that still cut a cell.
pub const MOST_QUALITIES: usize = 64;

struct LpWalk<'a> {
    geometry: &'a Geometry,
    reach: Reach<'a>,
    spares: Vec<Dictionary>,
    tally: Tally<'a>,
}

pub fn run(geometry: &Geometry, tally: Tally) -> Result<Cells, Halt> {
    let reach = Reach::new(geometry);
    let mut start = Dictionary::new(geometry.inputs, &reach.coordinates);

    let mut walk = LpWalk {
        geometry,
        reach,
        spares: Vec::new(),
        tally,
    };
    walk.enter(&mut start, Breadth::ROOT)?;
    Ok(walk.tally.finish())
}

impl LpWalk<'_> {
    /// Visits the current cell, unless another thread does. `low` holds a blend of it, and is used
    /// up.
    fn enter(&mut self, low: &mut Dictionary, breadth: Breadth) -> Result<(), Halt> {
        let k = self.reach.depth();
        let is_last = k + 1 == self.geometry.axes.len();
        let Some(breadth) = self.tally.claim(breadth, is_last) else {
            return Ok(());
        };
        self.tally.spend(self.geometry.inputs * (k + 1))?;
        let mut high = self.copy_of(low);
        let first = self.end_slab(low, RangeEnd::Low, self.reach.last_possible(RangeEnd::High))?;
        let last = self.end_slab(&mut high, RangeEnd::High, first)?;
        // A cell is convex, so it meets every slab between its first and its last.
        if is_last {
            self.tally.record(k, k, first..last + 1)?;
        } else {
            let breadth = breadth.times(last + 1 - first);
            for slab in first..last {
                if slab > first {
                    let walls = self.reach.walls_of(slab);
                    low.descend(k, -1.0, -0.5 * (walls.low + walls.high), |_, _| false);
                }
                if slab + 1 == last {
                    self.enter_slab(slab, low, breadth)?;
                } else {
                    let mut slice = self.copy_of(low);
                    self.enter_slab(slab, &mut slice, breadth)?;
                    self.spares.push(slice);
                }
            }
            self.enter_slab(last, &mut high, breadth)?;
        }
        self.spares.push(high);
        Ok(())
    }

    fn copy_of(&mut self, dictionary: &Dictionary) -> Dictionary {
        let mut copy = self.spares.pop().unwrap_or_default();
        copy.copy_from(dictionary);
        copy
    }

    fn enter_slab(
        &mut self,
        slab: usize,
        dictionary: &mut Dictionary,
        breadth: Breadth,
    ) -> Result<(), Halt> {
        let k = self.reach.depth();
        dictionary.confine(k, self.reach.inner_walls(slab));
        self.tally.descend(k, k, slab);
        self.reach.push(slab);
        with_stack(k, || self.enter(dictionary, breadth))?;
        self.reach.pop();

        Ok(())
    }

    /// The slab of the next quality in which the current cell ends. It is `known` to get that far.
    fn end_slab(
        &mut self,
        dictionary: &mut Dictionary,
        end: RangeEnd,
        known: usize,
    ) -> Result<usize, Halt> {
        let k = self.reach.depth();
        let sign = end.sign();
        let levels = &self.geometry.axes[k].levels;
        let lowest = sign.min(0.0);
        let mut outer = self.reach.last_possible(end);
        let mut inner = known;
        for may_stop_early in [true, false] {
            // The optimum is not needed once no level lies between the height and its bound.
            let is_enough = |height: f64, bound: f64| {
                let bound = bound.max(lowest);
                let [low, high] = if end == RangeEnd::Low {
                    [bound, height]
                } else {
                    [-height, -bound]
                };
                let next = count_below(levels, low - MARGIN);
                may_stop_early && levels.get(next).is_none_or(|&level| level > high + MARGIN)
            };
            dictionary.descend(k, sign, lowest, is_enough);
            if outer != inner {
                let multipliers = || dictionary.multipliers(k).map(|(j, rate)| (j, sign * rate));
                let least = self.reach.least_height(multipliers(), end);
                outer = self.reach.outer(multipliers(), least, end);
            }
            if outer != inner {
                inner = self
                    .reach
                    .inner(dictionary.shares(LEAST_SHARE), end)
                    .unwrap_or(inner);
            }
            if outer == inner {
                return Ok(outer);
            }
        }
        self.reach.decide(outer, inner, end, &mut self.tally)
    }
}
