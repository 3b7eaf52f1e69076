//! Seeded instance families. A family, shape and seed gives the same bytes on every platform and in every release:
//! the draws use integers and IEEE arithmetic only, and tests/suite/generators.rs pins them.

mod anchored;
mod draw;
mod lattice;
pub mod mis;
mod multipool;
mod tight;
mod uniform;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::{Network, limits};
use draw::Draw;

/// A recipe for random instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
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
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// The size of a generated instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub(crate) m: usize,
    pub(crate) n: usize,
    pub(crate) q: usize,
    pub(crate) pools: usize,
    pub(crate) two_sided: bool,
}

impl Shape {
    /// `m` inputs, `n` outputs and `q` qualities, with one pool and upper limits only.
    pub fn new(m: usize, n: usize, q: usize) -> Self {
        Self {
            m,
            n,
            q,
            pools: 1,
            two_sided: false,
        }
    }

    /// The number of pools, for [`Family::Multipool`].
    pub fn pools(self, pools: usize) -> Self {
        Self { pools, ..self }
    }

    /// Whether outputs have lower quality limits too.
    pub fn two_sided(self, two_sided: bool) -> Self {
        Self { two_sided, ..self }
    }

    /// Whether `family` has instances of this shape.
    pub(crate) fn check(self, family: Family) -> Result<(), String> {
        let Self {
            m,
            n,
            q,
            pools,
            two_sided,
        } = self;
        limits::check_shape(m, pools, n, q)?;
        match family {
            Family::Mis if m != n || n != q => {
                Err("`mis` has m = n = q, the number of vertices".into())
            }
            Family::Mis | Family::Tight if two_sided => {
                Err(format!("`{family}` has no two-sided form"))
            }
            Family::Multipool if pools == 0 => Err("`multipool` needs at least one pool".into()),
            Family::Multipool if (pools + 1) * (m + n) > limits::ARCS => Err(format!(
                "this shape is past the limit of {} arcs",
                limits::ARCS
            )),
            _ if pools != 1 && family != Family::Multipool => {
                Err(format!("`{family}` has one pool; `multipool` has several"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn instance_name(self, family: Family, seed: u64) -> String {
        let pools = if family == Family::Multipool {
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

/// The instance that `family`, `shape` and `seed` stand for.
pub fn generate(family: Family, shape: Shape, seed: u64) -> Result<Network, Error> {
    shape.check(family).map_err(Error::Invalid)?;
    let name = shape.instance_name(family, seed);
    let mut draw = Draw::named(&name);
    let network = match family {
        Family::Anchored => anchored::network(shape, &mut draw),
        Family::Tight => tight::network(shape, &mut draw),
        Family::Uniform => uniform::network(shape, &mut draw),
        Family::Lattice => lattice::network(shape, &mut draw),
        Family::Mis => mis::network(&mis::random_graph(shape.n, &mut draw)),
        Family::Multipool => multipool::network(shape, &mut draw),
    };
    Ok(Network { name, ..network })
}
