//! Lemma 3's recursion with no vertices: two small LPs give the range of the next quality over a cell.
//!
//! Each cell costs a few pivots of m × rank entries, however many vertices it has. Where a level lies too near an end
//! of the range for floating point to place it, an LP in rationals decides.

use super::geometry::{Axis, Geometry};
use super::tally::{Breadth, Tally};
use super::{Cells, Halt};
use crate::lp::exact::{self, Exact, Row};
use crate::lp::extreme::{Extreme, Walls};
use crate::model::{Rational, Side, to_f64};

/// Each quality keeps two inverses of up to q² entries.
pub const MOST_QUALITIES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum End {
    Low,
    High,
}

struct LpWalk<'a> {
    geometry: &'a Geometry,
    /// Per quality: the LPs for its low and high ends, and the first and last slabs that the inputs reach.
    extremes: Vec<[Extreme<'a>; 2]>,
    reach: Vec<[usize; 2]>,
    /// The current cell: one slab for each of the first qualities.
    slabs: Vec<usize>,
    walls: Vec<Walls>,
    tally: Tally<'a>,
}

pub fn run(geometry: &Geometry, tally: Tally) -> Result<Cells, Halt> {
    let coordinates: Vec<Vec<f64>> = geometry
        .axes
        .iter()
        .map(|axis| axis.inputs.iter().map(to_f64).collect())
        .collect();
    let extremes = |k: usize| {
        [1.0, -1.0].map(|sign| {
            Extreme::new(
                &coordinates[..k],
                coordinates[k].iter().map(|own| sign * own).collect(),
            )
        })
    };
    let reach = |axis: &Axis| {
        [axis.inputs.iter().min(), axis.inputs.iter().max()].map(|end| {
            end.map_or(0, |end| {
                axis.slab_at[axis.position_of(end) as usize] as usize
            })
        })
    };
    let (extremes, reach) = (
        (0..coordinates.len()).map(extremes).collect(),
        geometry.axes.iter().map(reach).collect(),
    );
    let mut walk = LpWalk {
        geometry,
        extremes,
        reach,
        slabs: Vec::new(),
        walls: Vec::new(),
        tally,
    };
    walk.enter(Breadth::ROOT)?;
    walk.tally.finish()
}

impl LpWalk<'_> {
    fn enter(&mut self, breadth: Breadth) -> Result<(), Halt> {
        let k = self.slabs.len();
        let Some(breadth) = self.tally.claim(k, breadth) else {
            return Ok(());
        };
        self.tally.spend(self.geometry.inputs * (k + 1))?;
        // A cell is convex, so it meets every slab between its first and its last.
        let run = self.end_slab(End::Low)?..self.end_slab(End::High)? + 1;
        if k + 1 == self.geometry.axes.len() {
            return self.tally.record(k, run);
        }
        let (axis, breadth) = (&self.geometry.axes[k], breadth.times(run.len()));
        // Every blend lies in [0, 1], so clamping moves no wall that matters.
        let wall = |cut: usize| {
            axis.cuts
                .get(cut)
                .map(|&(level, _)| axis.levels[level as usize].clamp(-1.0, 2.0))
        };
        for slab in run {
            self.tally.narrow_outputs(k, slab);
            self.slabs.push(slab);
            self.walls.push((
                slab.checked_sub(1).and_then(wall).unwrap_or(-1.0),
                wall(slab).unwrap_or(2.0),
            ));
            self.enter(breadth)?;
            self.slabs.pop();
            self.walls.pop();
        }
        Ok(())
    }

    /// The first or last slab of the next quality that the current cell meets.
    fn end_slab(&mut self, end: End) -> Result<usize, Halt> {
        let k = self.slabs.len();
        let (axis, [first, last]) = (&self.geometry.axes[k], self.reach[k]);
        let extreme = &mut self.extremes[k][end as usize];
        let slab = |height: f64| {
            let value = if end == End::Low { height } else { -height };
            (axis.slab_at[2 * axis.levels.partition_point(|&level| level < value)] as usize)
                .clamp(first, last)
        };
        // The answer lies between these two. Both heights have room to spare, so neither needs to be on a level.
        let (mut outer, mut inner) = if end == End::Low {
            (first, last)
        } else {
            (last, first)
        };
        for afresh in [false, true] {
            if outer != inner {
                if afresh {
                    extreme.restart();
                }
                inner = slab(extreme.inner(&self.walls));
            }
            if outer != inner {
                outer = slab(extreme.outer(&self.walls));
            }
        }
        // The outer bound is usually right or one off, even where no blend could be proved inside.
        while outer != inner && !self.reaches(outer, end)? {
            outer = if end == End::Low {
                outer + 1
            } else {
                outer - 1
            };
        }
        Ok(outer)
    }

    /// Whether the current cell has a blend in `slab` of the next quality, or further towards `end`. In rationals, the
    /// LP maximises a margin, variable m, by which all the strict walls must hold.
    #[cold]
    fn reaches(&self, slab: usize, end: End) -> Result<bool, Halt> {
        let (m, k) = (self.geometry.inputs, self.slabs.len());
        let total = |sign: i8| Row {
            terms: (0..m).map(|i| (i, sign.into())).collect(),
            rhs: sign.into(),
        };
        let mut rows = vec![
            total(1),
            total(-1),
            Row {
                terms: vec![(m, Rational::ONE)],
                rhs: Rational::ONE,
            },
        ];
        let sides = self
            .slabs
            .iter()
            .flat_map(|&slab| [(slab, End::Low), (slab, End::High)])
            .enumerate();
        for (index, (slab, towards)) in sides.chain([(2 * k, (slab, end))]) {
            let (axis, below) = (&self.geometry.axes[index / 2], towards == End::Low);
            if let Some(&(level, side)) = slab
                .checked_sub(usize::from(!below))
                .and_then(|cut| axis.cuts.get(cut))
            {
                let level = &axis.exact_levels[level as usize];
                let excess = axis
                    .inputs
                    .iter()
                    .map(|own| if below { own - level } else { level - own });
                let strict = u8::from(below == (side == Side::Lower));
                rows.push(Row {
                    terms: exact::terms(excess.chain([strict.into()]).enumerate()),
                    rhs: Rational::ZERO,
                });
            }
        }
        let (mut cost, mut guess) = (vec![Rational::ZERO; m + 1], vec![0.0; m + 1]);
        cost[m] = -Rational::ONE;
        self.extremes[k][end as usize]
            .blend()
            .for_each(|(input, share)| guess[input] = share.min(1.0));
        let found = exact::minimise(&cost, rows, &guess, self.tally.deadline)?;
        Ok(matches!(found, Exact::Optimal(point) if !point[m].is_zero()))
    }
}
