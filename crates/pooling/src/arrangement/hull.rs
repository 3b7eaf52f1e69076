//! The polytope that the vertex walk starts from, as vertices and the facets through each.
//!
//! Usually that is the simplex of blends. With m > q + 1, many blends share their qualities, and
//! the convex hull of the inputs in quality space has the same cells in a dimension that is the
//! arrangement's rank.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::geometry::Geometry;
use crate::bits;
use crate::deadline::{Deadline, TimedOut};
use crate::model::Rational;

#[derive(Debug)]
pub struct Hull {
    pub dimension: usize,
    pub facets: usize,
    /// Each vertex's input, and the set of facets through it.
    pub vertices: Vec<(usize, Vec<u64>)>,
}

impl Hull {
    /// `None` if the convex hull is needed and passes `room` facets on the way.
    pub fn new(
        geometry: &Geometry,
        room: usize,
        deadline: Deadline,
    ) -> Result<Option<Self>, TimedOut> {
        let m = geometry.inputs;
        let limited: Vec<&[Rational]> = geometry
            .axes
            .iter()
            .filter(|a| !a.cuts.is_empty())
            .map(|a| &a.inputs[..])
            .collect();
        if m > limited.len() + 1 {
            Self::projected(m, &limited, room, deadline)
        } else {
            Ok(Some(Self::simplex(m)))
        }
    }

    pub fn simplex(m: usize) -> Self {
        let all_but = |i: usize| {
            let mut facets = bits::full(m);
            bits::remove(&mut facets, i);
            (i, facets)
        };
        Self {
            dimension: m - 1,
            facets: m,
            vertices: (0..m).map(all_but).collect(),
        }
    }

    fn projected(
        m: usize,
        axes: &[&[Rational]],
        room: usize,
        deadline: Deadline,
    ) -> Result<Option<Self>, TimedOut> {
        let unit = |axis: usize| {
            (0..=axes.len())
                .map(|other| IBig::from(u8::from(other == axis)))
                .collect()
        };
        let mut cone = Cone {
            lines: (0..=axes.len()).map(unit).collect(),
            facets: Vec::new(),
            seen: bits::empty(m),
        };
        let columns: Vec<Vec<IBig>> = axes.iter().map(|axis| integers(axis)).collect();
        for i in 0..m {
            let point: Vec<IBig> = columns
                .iter()
                .map(|column| column[i].clone())
                .chain([IBig::ONE])
                .collect();
            cone.add(i, &point, deadline)?;
            if cone.facets.len() > room {
                return Ok(None);
            }
        }
        let mut through = vec![bits::empty(cone.facets.len()); m];
        for (index, facet) in cone.facets.iter().enumerate() {
            bits::members(&facet.points).for_each(|i| bits::insert(&mut through[i], index));
        }
        // A vertex lies on a maximal set of facets. Of equal points, the first stands for all.
        let covers = |other: usize, i: usize| {
            bits::is_subset(&through[i], &through[other])
                && (other < i || through[other] != through[i])
        };
        let vertices = (0..m)
            .filter(|&i| !(0..m).any(|other| covers(other, i)))
            .map(|i| (i, through[i].clone()))
            .collect();
        Ok(Some(Self {
            dimension: axes.len() - cone.lines.len(),
            facets: cone.facets.len(),
            vertices,
        }))
    }
}

fn integers(values: &[Rational]) -> Vec<IBig> {
    let grid = values.iter().fold(UBig::ONE, |grid, value| {
        &grid / (&grid).gcd(value.denominator()) * value.denominator()
    });
    values
        .iter()
        .map(|value| value.numerator() * (&grid / value.denominator()))
        .collect()
}

struct Facet {
    normal: Vec<IBig>,
    points: Vec<u64>,
}

/// The linear functions that are non-negative on the points so far, by the double description
/// method.
struct Cone {
    /// Functions that vanish on every point.
    lines: Vec<Vec<IBig>>,
    facets: Vec<Facet>,
    seen: Vec<u64>,
}

impl Cone {
    fn add(&mut self, index: usize, point: &[IBig], deadline: Deadline) -> Result<(), TimedOut> {
        deadline.check()?;
        match self
            .lines
            .iter()
            .position(|line| !dot(line, point).is_zero())
        {
            Some(line) => self.raise_dimension(line, index, point),
            None => self.widen(index, point, deadline)?,
        }
        bits::insert(&mut self.seen, index);
        Ok(())
    }

    fn raise_dimension(&mut self, line: usize, index: usize, point: &[IBig]) {
        let mut normal = self.lines.swap_remove(line);
        if dot(&normal, point) < IBig::ZERO {
            normal.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        for other in self
            .lines
            .iter_mut()
            .chain(self.facets.iter_mut().map(|facet| &mut facet.normal))
        {
            *other = vanishing_on(point, &normal, other);
        }
        self.facets
            .iter_mut()
            .for_each(|facet| bits::insert(&mut facet.points, index));
        self.facets.push(Facet {
            normal,
            points: self.seen.clone(),
        });
    }

    fn widen(&mut self, index: usize, point: &[IBig], deadline: Deadline) -> Result<(), TimedOut> {
        let heights: Vec<IBig> = self
            .facets
            .iter()
            .map(|facet| dot(&facet.normal, point))
            .collect();
        let ridge_size = (point.len() - self.lines.len()).saturating_sub(2) as u32;
        let with_height = |order| {
            self.facets
                .iter()
                .zip(&heights)
                .filter(move |(_, h)| (*h).cmp(&IBig::ZERO) == order)
        };
        let mut added = Vec::new();
        for (hidden, _) in with_height(std::cmp::Ordering::Less) {
            deadline.check()?;
            for (kept, _) in with_height(std::cmp::Ordering::Greater) {
                let shared = hidden.points.iter().zip(&kept.points).map(|(a, b)| a & b);
                if shared.clone().map(u64::count_ones).sum::<u32>() < ridge_size {
                    continue;
                }
                let mut points: Vec<u64> = shared.collect();
                if self
                    .facets
                    .iter()
                    .filter(|facet| bits::is_subset(&points, &facet.points))
                    .count()
                    == 2
                {
                    bits::insert(&mut points, index);
                    added.push(Facet {
                        normal: vanishing_on(point, &kept.normal, &hidden.normal),
                        points,
                    });
                }
            }
        }
        for (mut facet, height) in std::mem::replace(&mut self.facets, added)
            .into_iter()
            .zip(heights)
        {
            if height.is_zero() {
                bits::insert(&mut facet.points, index);
            }
            if height >= IBig::ZERO {
                self.facets.push(facet);
            }
        }
        Ok(())
    }
}

fn dot(a: &[IBig], b: &[IBig]) -> IBig {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A positive multiple of `other`, plus the multiple of `positive` that makes it vanish on `point`.
fn vanishing_on(point: &[IBig], positive: &[IBig], other: &[IBig]) -> Vec<IBig> {
    let a = dot(positive, point);
    let b = dot(other, point);
    let combined: Vec<IBig> = other
        .iter()
        .zip(positive)
        .map(|(other, positive)| &a * other - &b * positive)
        .collect();
    let sizes = combined
        .iter()
        .filter(|entry| !entry.is_zero())
        .map(|entry| entry.unsigned_abs());
    let divisor = sizes.reduce(|a, b| a.gcd(b)).unwrap_or(UBig::ONE);
    combined.into_iter().map(|entry| entry / &divisor).collect()
}
