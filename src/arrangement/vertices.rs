//! Vertices, and the vertex walk's only predicate: where a vertex lies among one quality's levels.
//!
//! A vertex is an input, or the point where the segment between two earlier vertices meets a level. It carries its
//! qualities in floating point with a bound on their error. When that bound cannot decide, the same construction is
//! repeated in rationals. Coordinates lie in [0, 1], so the bounds are absolute.

use std::collections::BTreeMap;

use super::geometry::Geometry;
use crate::model::{Rational, to_f64};

/// Covers the rounding of one interpolation, or of one conversion from rationals.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A vertex this uncertain is recomputed, so that it does not pass its error on.
const REFRESH_ERROR: f64 = 1e-10;

#[derive(Clone, Copy, Debug, Default)]
struct Origin {
    ends: (u32, u32),
    axis: u32,
    level: u32,
}

/// A stack of vertices. The first m are the inputs.
pub struct Vertices<'a> {
    geometry: &'a Geometry,
    /// Per vertex: q coordinates, then their error. A vertex made on axis k has only those beyond k.
    floats: Vec<f64>,
    stride: usize,
    origins: Vec<Origin>,
    /// By vertex and axis. The entry for a vertex's own axis is its place along its segment.
    exact: BTreeMap<(u32, u32), Rational>,
}

impl<'a> Vertices<'a> {
    pub fn new(geometry: &'a Geometry) -> Self {
        let input = |i: usize| {
            geometry
                .axes
                .iter()
                .map(move |axis| to_f64(&axis.inputs[i]))
                .chain([ROUNDING])
        };
        let floats = (0..geometry.inputs).flat_map(input).collect();
        let origins = vec![Origin::default(); geometry.inputs];
        Self {
            geometry,
            floats,
            stride: geometry.axes.len() + 1,
            origins,
            exact: BTreeMap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn bytes(&self) -> usize {
        8 * self.floats.len() + 16 * self.origins.capacity()
    }

    pub fn truncate(&mut self, len: usize) {
        self.origins.truncate(len);
        while let Some(last) = self
            .exact
            .last_entry()
            .filter(|last| last.key().0 as usize >= len)
        {
            last.remove();
        }
    }

    /// An interval that holds quality `k` of `vertex`, wide enough to compare with rounded levels.
    #[inline]
    pub fn interval(&self, vertex: u32, k: usize) -> (f64, f64) {
        let own = &self.floats[vertex as usize * self.stride..][..self.stride];
        let error = own[self.stride - 1] + ROUNDING;
        (own[k] - error, own[k] + error)
    }

    /// Adds the point where the segment from `below` to `above` meets a level of axis `k` strictly between them.
    #[inline]
    pub fn crossing(&mut self, below: u32, above: u32, k: usize, level: u32) -> u32 {
        let (stride, vertex) = (self.stride, self.len());
        self.origins.push(Origin {
            ends: (below, above),
            axis: k as u32,
            level,
        });
        if self.floats.len() < (vertex + 1) * stride {
            self.floats.resize((vertex + 1) * stride, 0.0);
        }
        let (older, own) = self.floats.split_at_mut(vertex * stride);
        let tail = |vertex: u32| &older[vertex as usize * stride..][k..stride];
        let (a, b, own) = (tail(below), tail(above), &mut own[k..stride]);
        let last = own.len() - 1;

        let (rise, blur) = (b[0] - a[0], a[last] + b[last] + ROUNDING);
        let t = (self.geometry.axes[k].levels[level as usize] - a[0]) / rise;
        let mut longest = 0.0;
        for j in 1..last {
            let step = b[j] - a[j];
            own[j] = a[j] + t * step;
            longest = if step.abs() > longest {
                step.abs()
            } else {
                longest
            };
        }
        // The point at t on the true segment is within `drift` of ours, and so of the level. Sliding it onto the
        // level moves the other coordinates by at most the segment's steepest slope times that.
        let drift = a[last] + t * (b[last] - a[last]) + ROUNDING;
        let error = drift * (1.001 + 1.001 * (longest + blur) / (rise - blur));
        if rise > 2.0 * blur && (0.0..=1.0).contains(&t) && error < 1.0 {
            own[last] = error;
        } else {
            own.fill(0.5);
        }
        vertex as u32
    }

    /// The position of `vertex` on axis `k`, given that only the levels in `candidates` can be near it.
    #[inline]
    pub fn position(&mut self, vertex: u32, k: usize, candidates: std::ops::Range<usize>) -> u32 {
        let axis = &self.geometry.axes[k];
        let (low, high) = self.interval(vertex, k);
        let next = candidates.start + axis.levels[candidates].partition_point(|&level| level < low);
        if axis.levels.get(next).is_none_or(|&level| level > high) {
            2 * next as u32
        } else if high - low < axis.resolution {
            2 * next as u32 + 1
        } else {
            self.exact_position(vertex, k)
        }
    }

    #[cold]
    fn exact_position(&mut self, vertex: u32, k: usize) -> u32 {
        let (start, last) = (vertex as usize * self.stride, self.stride - 1);
        if self.floats[start + last] > REFRESH_ERROR {
            for j in self.origins[vertex as usize].axis as usize + 1..last {
                self.floats[start + j] = to_f64(&self.exact(vertex, j as u32));
            }
            self.floats[start + last] = ROUNDING;
        }
        self.geometry.axes[k].position_of(&self.exact(vertex, k as u32))
    }

    fn exact(&mut self, vertex: u32, k: u32) -> Rational {
        let axis = &self.geometry.axes[k as usize];
        if let Some(known) = axis
            .inputs
            .get(vertex as usize)
            .or_else(|| self.exact.get(&(vertex, k)))
        {
            return known.clone();
        }
        let origin = self.origins[vertex as usize];
        let (a, b) = (self.exact(origin.ends.0, k), self.exact(origin.ends.1, k));
        let value = if k == origin.axis {
            (&axis.exact_levels[origin.level as usize] - &a) / (b - a)
        } else if a == b {
            a
        } else {
            self.exact(vertex, origin.axis) * (b - &a) + a
        };
        self.exact.insert((vertex, k), value.clone());
        value
    }
}
