//! The blends of three inputs, cut into polygons by the quality limits.

use crate::bits;
use crate::deadline::Deadline;
use crate::lp::kernel::{BlendData, SetSolver};
use crate::model::{Network, Side};
use crate::view::{OnePool, Slabs};

/// Each input's share.
pub type Blend = [f64; 3];

/// The blends that meet the same limits.
pub struct Cell {
    /// In order round its edge.
    pub corners: Vec<Blend>,
    /// The most that a blend of this cell earns; `None` if it allows no flow, or none that pays.
    pub profit: Option<f64>,
}

/// The blends of a network that has one pool with three inputs. It is cut in floating point, which
/// is enough for a picture.
pub struct Triangle<'a>(OnePool<'a>);

impl<'a> Triangle<'a> {
    /// The blends of one input each.
    pub const CORNERS: [Blend; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

    /// `None` for any other network.
    pub fn of(network: &'a Network) -> Option<Self> {
        let pool = OnePool::new(network).ok()?;
        (pool.inputs.len() == 3).then_some(Self(pool))
    }

    /// The inputs at the corners.
    pub fn names(&self) -> [&'a str; 3] {
        let pool = &self.0;
        [0, 1, 2].map(|i| pool.network.inputs[pool.inputs[i].node].node.name.as_str())
    }

    /// How many distinct limits there are.
    pub fn limit_count(&self) -> usize {
        self.0.slabs.cuts.iter().map(Vec::len).sum()
    }

    /// For each distinct limit, the points at which it meets the triangle's edge.
    pub fn limits(&self) -> Vec<Vec<Blend>> {
        let data = BlendData::new(&self.0);
        let mut lines = Vec::new();
        for (k, cuts) in self.0.slabs.cuts.iter().enumerate() {
            for depth in 1..=cuts.len() as u32 {
                let beyond = |blend: &Blend| excess(&data, 2 * k, depth, blend);
                let mut ends = clipped(&Self::CORNERS, beyond);
                ends.retain(|blend| beyond(blend).abs() < 1e-12);
                lines.push(ends);
            }
        }
        lines
    }

    /// The cells that have an area.
    pub fn cells(&self) -> Vec<Cell> {
        shaded_cells(&BlendData::new(&self.0))
    }
}

/// How far `blend` is beyond `face` trimmed to `depth`.
fn excess(data: &BlendData, face: usize, depth: u32, blend: &Blend) -> f64 {
    let quality: f64 = (0..3).map(|i| blend[i] * data.quality(face / 2)[i]).sum();
    Slabs::side(face).sign() * quality - data.levels[face][depth as usize]
}

/// The part of a convex polygon where `excess` is at most zero.
fn clipped(corners: &[Blend], excess: impl Fn(&Blend) -> f64) -> Vec<Blend> {
    let mut kept = Vec::new();
    for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let from = excess(a);
        let to = excess(b);
        kept.extend((from <= 0.0).then_some(*a));
        kept.extend(
            (from * to < 0.0)
                .then(|| std::array::from_fn(|i| a[i] + (b[i] - a[i]) * from / (from - to))),
        );
    }
    kept
}

fn area(corners: &[Blend]) -> f64 {
    corners
        .iter()
        .zip(corners.iter().cycle().skip(1))
        .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
        .sum::<f64>()
        .abs()
}

fn shaded_cells(data: &BlendData) -> Vec<Cell> {
    let slabs = &data.pool.slabs;
    let mut pieces = vec![(Triangle::CORNERS.to_vec(), Vec::new())];
    for (k, cuts) in slabs.cuts.iter().enumerate() {
        // A quality that is the same in all inputs has no hyperplanes, only one slab that holds
        // every blend.
        let constant = data
            .pool
            .quality(k)
            .min()
            .filter(|&least| Some(least) == data.pool.quality(k).max());
        let only = constant.map(|value| cuts.partition_point(|&cut| cut <= (value, Side::Lower)));
        let slice = |(corners, region): &(Vec<Blend>, Vec<u32>), slab: usize| {
            let depths = [slab as u32, (cuts.len() - slab) as u32];
            let inside = |corners: Vec<Blend>, side: usize| {
                clipped(&corners, |blend| {
                    excess(data, 2 * k + side, depths[side], blend).max(-9.0)
                })
            };
            let corners = if only.is_some() {
                corners.clone()
            } else {
                (0..2).fold(corners.clone(), inside)
            };
            (area(&corners) > 1e-15 && only.is_none_or(|only| only == slab))
                .then(|| (corners, [&region[..], &depths].concat()))
        };
        pieces = pieces
            .iter()
            .flat_map(|piece| (0..=cuts.len()).filter_map(|slab| slice(piece, slab)))
            .collect();
    }
    let mut solver = SetSolver::new(data, Deadline::NEVER);
    let shade = |(corners, region): (Vec<Blend>, Vec<u32>)| {
        let mut served = bits::full(slabs.outputs);
        bits::retain(&mut served, |j| slabs.accepts(j, &region));
        let solved = solver.solve_within(&region, &served).is_finite();
        Cell {
            corners,
            profit: (solved
                && solver.tableau.total_flow() > solver.kernel.tolerance(&solver.tableau))
            .then(|| -solver.estimate()),
        }
    };
    pieces.into_iter().map(shade).collect()
}
