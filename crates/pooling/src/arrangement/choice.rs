//! Chooses among the walks, which all find the same cells. The thresholds are where their times
//! were measured to cross.

use super::geometry::{Axis, Geometry};
use super::hull::Hull;
use super::lp_walk;
use super::mask::MOST_WORDS;
use crate::deadline::{Deadline, TimedOut};

/// Up to this rank, the vertices of a cell can be fewer than a tie costs in rationals.
const HIGHEST_RANK_FOR_TIES: usize = 12;

pub enum Walk {
    /// Slices vertex lists, starting from this polytope. A cell has up to about 2^rank vertices.
    Vertices(Hull),
    /// Solves each cell's LPs from its parent's, in a few pivots of m·q entries.
    Parents,
    /// Solves them from its neighbour's.
    Neighbours,
}

impl Walk {
    pub fn fastest(geometry: &Geometry, deadline: Deadline) -> Result<Self, TimedOut> {
        let m = geometry.inputs;
        let q = geometry.axes.len();
        if q > lp_walk::MOST_QUALITIES {
            let hull = Hull::new(geometry, 64 * MOST_WORDS - 2 * q, deadline)?;
            return Ok(Self::Vertices(hull.unwrap_or_else(|| Hull::simplex(m))));
        }
        // With about as many levels to a quality as there are qualities, a cell's neighbour is nearer to it
        // than its parent is.
        let levels: usize = geometry.axes.iter().map(|axis| axis.levels.len()).sum();
        let has_near_neighbours = m > q && 5 * levels >= 4 * q * q;
        let most_inputs = if has_near_neighbours && q >= 5 { 5 } else { 6 };
        let has_few_vertices = m <= most_inputs || 1 << m.min(30) < q * q / 2;
        let has_ties = rank(geometry) < 9 && geometry.axes.iter().any(Axis::invites_ties);
        if (has_few_vertices || has_ties)
            && let Some(walk) = Self::on_hull(geometry, deadline)?
        {
            return Ok(walk);
        }
        Ok(if has_near_neighbours {
            Self::Neighbours
        } else {
            Self::Parents
        })
    }

    /// `None` if the inputs' hull has too many facets.
    pub fn on_hull(geometry: &Geometry, deadline: Deadline) -> Result<Option<Self>, TimedOut> {
        let hull = Hull::new(geometry, 512 - 2 * geometry.axes.len(), deadline)?;
        Ok(hull.map(Self::Vertices))
    }

    /// How many cells the vertex walk would find in the time of one tie, which costs a walk by LPs
    /// an LP in rationals. `None` if the vertex walk is no way out.
    pub fn cells_per_tie(&self, geometry: &Geometry) -> Option<u64> {
        let is_an_option =
            !matches!(self, Self::Vertices(_)) && rank(geometry) <= HIGHEST_RANK_FOR_TIES;
        let cells = match rank(geometry) {
            ..=9 => 3,
            10 | 11 => 2,
            _ => 1,
        };
        is_an_option.then_some(cells)
    }
}

fn rank(geometry: &Geometry) -> usize {
    geometry.axes.len().min(geometry.inputs.saturating_sub(1))
}
