//! The families, and the sizes that each can take.

use serde::de::value::StrDeserializer;
use serde::{Deserialize, Serialize};

use crate::model::limits;

/// Of `stars`.
pub const STAR_QUALITIES: usize = 2;

/// A recipe for random instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// Each output accepts a neighbourhood of its own random blend: typical growth
    Anchored,
    /// Limits near the simplex's centre: the cells equal Lemma 3's bound
    Tight,
    /// Independent limits: far fewer cells than the bound
    Uniform,
    /// A few decimal values, so that hyperplanes coincide and meet
    Lattice,
    /// Maximum independent set in a random graph, with m = n = q vertices
    Mis,
    /// Several pools and bypass arcs
    Multipool,
    /// Maximum independent set in a random cubic graph of n vertices, with one pool
    SparseMis,
    /// The same with two inputs, one quality, and a pool for each of n vertices
    TwoInputs,
    /// The same with two outputs, one quality, and a pool for each of n vertices
    TwoOutputs,
    /// Partition with two inputs, two outputs, and a pool for each of n items
    Partition,
    /// n inputs, outputs and pools, each of which only mixes or only splits
    Stars,
    /// Layers of two pools, each feeding the next: the depth is half the pools
    Layered,
    /// Nearly one polytope of blends for every output: the output sets grow with q too
    Corners,
}

impl Family {
    /// The family that displays as `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::deserialize(StrDeserializer::<serde::de::value::Error>::new(name)).ok()
    }

    /// Whether a shape's n is the number of pools, and decides every other dimension.
    pub fn is_sized_by_pools(self) -> bool {
        matches!(
            self,
            Self::TwoInputs | Self::TwoOutputs | Self::Partition | Self::Stars
        )
    }

    /// Whether a shape gives the number of pools.
    fn takes_pools(self) -> bool {
        matches!(self, Self::Multipool | Self::Layered)
    }

    /// Whether n alone gives the shape.
    pub fn has_one_size(self) -> bool {
        self.is_sized_by_pools() || matches!(self, Self::Mis | Self::SparseMis)
    }
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// The size of a generated instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// Inputs.
    pub m: usize,
    /// Outputs; or the vertices, items or pools of a family that has one size.
    pub n: usize,
    /// Qualities.
    pub q: usize,
    /// Pools.
    pub pools: usize,
    /// Whether outputs have lower quality limits too.
    pub two_sided: bool,
}

impl Shape {
    /// `m` inputs, `n` outputs and `q` qualities, with one pool and upper limits only.
    ///
    /// The families that have a pool per vertex or item take their number from `n`, and ignore `m`
    /// and `q`.
    pub fn new(m: usize, n: usize, q: usize) -> Self {
        Self {
            m,
            n,
            q,
            pools: 1,
            two_sided: false,
        }
    }

    /// From those of m, n and q that a user gave for `family`. One is enough if it has one size.
    pub fn given(family: Family, [m, n, q]: [Option<usize>; 3]) -> Result<Self, String> {
        let refused = |why: &str| Err(format!("`{family}` {why}"));
        let tied = n.or(m).or(q).filter(|_| family.has_one_size());
        match [m, n, q].map(|size| size.or(tied)) {
            _ if family.is_sized_by_pools() && m.or(q).is_some() => {
                refused("takes only -n, which decides its other sizes")
            }
            [Some(m), Some(n), Some(q)] => Ok(Self::new(m, n, q)),
            _ if matches!(family, Family::Partition | Family::Stars) => refused("needs -n"),
            _ if family.has_one_size() => refused("needs -n or --graph"),
            _ => refused("needs -m, -n and -q"),
        }
    }

    /// The number of pools, for [`Family::Multipool`] and [`Family::Layered`].
    pub fn pools(self, pools: usize) -> Self {
        Self { pools, ..self }
    }

    /// Whether outputs have lower quality limits too.
    pub fn two_sided(self, two_sided: bool) -> Self {
        Self { two_sided, ..self }
    }

    /// The dimensions of `family`'s instances of this shape.
    pub fn dimensions(self, family: Family) -> Self {
        let size = self.n;
        let edges = cubic_edges(size);
        let (m, n, q) = match family {
            Family::TwoInputs => (2, edges.saturating_add(size), 1),
            Family::TwoOutputs => (edges.saturating_add(size), 2, 1),
            Family::Partition => (2, 2, 1),
            Family::Stars => (size, size, STAR_QUALITIES),
            _ => return self,
        };
        Self::new(m, n, q).pools(size)
    }

    /// Whether `family` has instances of this shape.
    pub fn check(self, family: Family) -> Result<(), String> {
        if family.has_one_size() && self.n == 0 {
            return Err(format!("`{family}` needs n ≥ 1"));
        }
        let Self { m, n, q, pools, .. } = self.dimensions(family);
        limits::check_shape(m, pools, n, q)?;
        let one_sided = family.has_one_size() || matches!(family, Family::Tight | Family::Corners);
        match family {
            Family::Mis | Family::SparseMis if m != n || n != q => {
                Err(format!("`{family}` has m = n = q, the number of vertices"))
            }
            Family::Corners if m < 2 => Err(format!("`{family}` needs m ≥ 2")),
            _ if one_sided && self.two_sided => Err(format!("`{family}` has no two-sided form")),
            _ if family.takes_pools() && pools == 0 => {
                Err(format!("`{family}` needs at least one pool"))
            }
            _ if family.takes_pools() && (pools + 1) * (m + n) > limits::ARCS => Err(format!(
                "this shape is past the limit of {} arcs",
                limits::ARCS
            )),

            _ if family.takes_pools() || self.pools == 1 => Ok(()),
            _ if family.is_sized_by_pools() => {
                Err(format!("`{family}` takes its number of pools from n"))
            }
            _ => Err(format!(
                "`{family}` has one pool; `multipool` and `layered` have several"
            )),
        }
    }

    /// The name of the instance, from which its random draws are seeded.
    pub fn instance_name(self, family: Family, seed: u64) -> String {
        if family.is_sized_by_pools() {
            return format!("{family}-n{}-s{seed}", self.n);
        }
        let pools = if family.takes_pools() {
            format!("-p{}", self.pools)
        } else {
            String::new()
        };
        format!(
            "{family}-m{}-n{}-q{}{pools}-s{seed}{}",
            self.m,
            self.n,
            self.q,
            if self.two_sided { "-2s" } else { "" }
        )
    }
}

/// The number of edges that a random cubic graph has.
pub fn cubic_edges(vertices: usize) -> usize {
    vertices.saturating_mul(vertices.saturating_sub(1).min(3)) / 2
}
