//! Whether some blend lies behind a set of walls, decided in rationals. A walk by LPs asks this
//! where a cell ends on a limit, or too near one for floats to tell.
//!
//! Neighbouring cells mostly tie for one reason, so each LP's evidence is kept for a while: the
//! blend that it found, or the walls that its multipliers show to exclude each other. The latter are
//! what a SAT solver calls a conflict.

use std::collections::{HashMap, VecDeque};

use super::geometry::{Geometry, RangeEnd};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Optimum};
use crate::model::{Rational, Side};

/// Looking through this many blends and conflicts takes a small part of one LP's time.
const MEMORY: usize = 64;
/// Rows are kept until they hold this many entries, a few megabytes.
const MOST_ENTRIES: usize = 1 << 16;

/// The `quality` lies in `slab`, or beyond it `towards` that end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wall {
    pub quality: usize,
    pub slab: usize,
    pub towards: RangeEnd,
}

impl Wall {
    fn admits(self, slab: usize) -> bool {
        match self.towards {
            RangeEnd::Low => slab <= self.slab,
            RangeEnd::High => slab >= self.slab,
        }
    }

    /// `None` if every blend lies behind the wall.
    fn row(self, geometry: &Geometry) -> Option<Inequality> {
        let axis = &geometry.axes[self.quality];
        let is_below = self.towards == RangeEnd::Low;
        let cut = self.slab.checked_sub(usize::from(!is_below))?;
        let &(level, side) = axis.cuts.get(cut)?;
        let level = &axis.exact_levels[level as usize];
        let excess = axis.inputs.iter().map(|value| {
            if is_below {
                value - level
            } else {
                level - value
            }
        });
        let is_strict = is_below == (side == Side::Lower);
        let terms = exact::terms(excess.chain([u8::from(is_strict).into()]).enumerate());
        Some(Inequality {
            terms,
            rhs: Rational::ZERO,
        })
    }
}

pub struct Ties<'a> {
    geometry: &'a Geometry,
    /// Each has its slab for every quality.
    blends: VecDeque<Vec<usize>>,
    /// No blend lies behind all the walls of any one of these.
    conflicts: VecDeque<Vec<Wall>>,
    /// Writing its rows anew would be a third of an LP's time.
    rows: HashMap<Wall, Option<Inequality>>,
}

impl<'a> Ties<'a> {
    pub fn new(geometry: &'a Geometry) -> Self {
        Self {
            geometry,
            blends: VecDeque::new(),
            conflicts: VecDeque::new(),
            rows: HashMap::new(),
        }
    }

    /// What earlier LPs show of [`Self::reaches`].
    pub fn recall(&self, cell: &[usize], goal: Wall) -> Option<bool> {
        let is_inside =
            |slabs: &Vec<usize>| slabs.starts_with(cell) && goal.admits(slabs[goal.quality]);
        if self.blends.iter().any(is_inside) {
            return Some(true);
        }
        let is_implied = |wall: &Wall| match cell.get(wall.quality) {
            Some(&slab) => wall.admits(slab),
            None => {
                (wall.quality, wall.towards) == (goal.quality, goal.towards)
                    && wall.admits(goal.slab)
            }
        };
        let applies = |conflict: &Vec<Wall>| conflict.iter().all(is_implied);
        self.conflicts.iter().any(applies).then_some(false)
    }

    /// Whether the `cell`, a slab for each of the first qualities, has a blend behind `goal`, a wall
    /// on the next one. The LP maximises a margin, variable m, by which all strict walls must hold.
    #[cold]
    pub fn reaches(
        &mut self,
        cell: &[usize],
        goal: Wall,
        deadline: Deadline,
    ) -> Result<bool, TimedOut> {
        let both_walls = |(quality, &slab)| {
            [RangeEnd::Low, RangeEnd::High].map(|towards| Wall {
                quality,
                slab,
                towards,
            })
        };
        let walls = cell.iter().enumerate().flat_map(both_walls).chain([goal]);
        let with_row = |wall| Some((wall, self.row(wall)?));
        let (walls, mut rows): (Vec<Wall>, Vec<Inequality>) = walls.filter_map(with_row).unzip();

        let m = self.geometry.inputs;
        let total = |sign: i8| Inequality {
            terms: (0..m).map(|i| (i, sign.into())).collect(),
            rhs: sign.into(),
        };
        let margin = Inequality {
            terms: vec![(m, Rational::ONE)],
            rhs: Rational::ONE,
        };
        rows.extend([total(1), total(-1), margin]);
        let mut cost = vec![Rational::ZERO; m + 1];
        cost[m] = -Rational::ONE;
        let multipliers = match exact::minimise(&cost, &rows, deadline)? {
            Exact::Optimal(optimum) if optimum.cost.is_zero() => optimum.multipliers,
            Exact::Infeasible { multipliers } => multipliers,
            Exact::Optimal(Optimum { point, .. }) | Exact::Unbounded { point, .. } => {
                let slabs = self.slabs_of(&point[..m]);
                remember(&mut self.blends, slabs);
                return Ok(true);
            }
        };
        let used = multipliers.iter().filter_map(|&(row, _)| walls.get(row));
        remember(&mut self.conflicts, used.copied().collect());
        Ok(false)
    }

    fn slabs_of(&self, shares: &[Rational]) -> Vec<usize> {
        let used = exact::terms(shares.iter().cloned().enumerate());
        let axes = self.geometry.axes.iter();
        axes.map(|axis| axis.slab_of(&exact::dot(&used, &axis.inputs)))
            .collect()
    }

    fn row(&mut self, wall: Wall) -> Option<Inequality> {
        if self.rows.len() * self.geometry.inputs > MOST_ENTRIES {
            self.rows.clear();
        }
        let write = || wall.row(self.geometry);
        self.rows.entry(wall).or_insert_with(write).clone()
    }
}

fn remember<T>(recent: &mut VecDeque<T>, newest: T) {
    recent.truncate(MEMORY - 1);
    recent.push_front(newest);
}
