//! The instances of one grid: generated shapes and seeds, or files.

use std::path::Path;
use std::sync::Arc as Shared;

use pooling::text::quoted;
use pooling::{Family, Network, Reading, Result, Shape, generate};

use super::axis::Axis;
use super::definition::Grid;
use super::fingerprint;
use super::limits;

#[derive(Clone, Debug)]
pub enum Source {
    Generated {
        family: Family,
        seed: u64,
    },
    File {
        network: Shared<Network>,
        hash: String,
        warnings: Vec<String>,
    },
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub shape: Shape,
    pub source: Source,
}

impl Instance {
    pub fn network(&self) -> Result<Shared<Network>> {
        match &self.source {
            Source::Generated { family, seed } => {
                generate(*family, self.shape, *seed).map(Shared::new)
            }
            Source::File { network, .. } => Ok(network.clone()),
        }
    }

    /// The network's own sizes, which for some families are not the shape that names it.
    pub fn dimensions(&self) -> Shape {
        match self.source {
            Source::Generated { family, .. } => self.shape.dimensions(family),
            Source::File { .. } => self.shape,
        }
    }

    /// The family and seed, as runs.csv shows them.
    pub fn origin(&self) -> (String, Option<u64>) {
        match &self.source {
            Source::Generated { family, seed } => (family.to_string(), Some(*seed)),
            Source::File { .. } => ("file".into(), None),
        }
    }
}

/// The grid's instances, as chains that grow along one axis: n if it varies, otherwise q, m or
/// pools.
pub fn chains(grid: &Grid, folder: &Path) -> Result<Vec<Vec<Shared<Instance>>>, String> {
    match (grid.family, &grid.files) {
        (Some(family), None) => generated(grid, family),
        (None, Some(patterns)) => Ok(files(patterns, folder)?
            .into_iter()
            .map(|file| vec![Shared::new(file)])
            .collect()),
        _ => Err("give either `family` or `files`; use a [[grid]] for each to have both".into()),
    }
}

fn generated(grid: &Grid, family: Family) -> Result<Vec<Vec<Shared<Instance>>>, String> {
    const NAMES: [&str; 4] = ["n", "q", "m", "pools"];
    let follow_n = Axis::Named("n".into());
    let one = Axis::Values(vec![1]);
    let tied = family.has_one_size().then_some(&follow_n);
    // Such a family may share a file with others, and inherit their m and q.
    let [q, m] = [&grid.q, &grid.m].map(|axis| {
        axis.as_ref()
            .filter(|_| !family.is_sized_by_pools())
            .or(tied)
    });
    let given = [grid.n.as_ref(), q, m, grid.pools.as_ref().or(Some(&one))];

    // Each axis takes its value from a leader: itself, or the axis that it names.
    let mut leaders = [0, 1, 2, 3];
    let mut values = [&[0][..]; 4];
    for (axis, name) in NAMES.iter().enumerate() {
        match given[axis].ok_or_else(|| format!("`{name}` is missing"))? {
            Axis::Values(listed) => values[axis] = listed,
            Axis::Named(other) => {
                let leader = (0..4).find(|&leader| {
                    NAMES[leader] == other && matches!(given[leader], Some(Axis::Values(_)))
                });
                leaders[axis] = leader.ok_or_else(|| {
                    format!(
                        "`{name}` follows {}, which is no axis with values of its own",
                        quoted(other)
                    )
                })?;
            }
        }
    }
    let seeds = grid.seeds.unwrap_or(1);
    let shapes = values
        .iter()
        .fold(1usize, |count, axis| count.saturating_mul(axis.len()));
    if seeds == 0 {
        return Err("`seeds` must be at least 1".into());
    } else if shapes.saturating_mul(seeds) > limits::RUNS {
        return Err(format!(
            "the grid is past the limit of {} runs",
            limits::RUNS
        ));
    }

    let shape = |mut index: usize| {
        let sizes = values.map(|axis| {
            let value = axis[index % axis.len()];
            index /= axis.len();
            value
        });
        let [n, q, m, pools] = leaders.map(|leader| sizes[leader]);
        let shape = Shape::new(m, n, q)
            .pools(pools)
            .two_sided(grid.two_sided.unwrap_or(false));
        shape.check(family).map(|()| shape)
    };
    let shapes = (0..shapes).map(shape).collect::<Result<Vec<_>, _>>()?;
    let length = values
        .iter()
        .map(|axis| axis.len())
        .find(|&length| length > 1)
        .unwrap_or(1);
    let first = u64::from(grid.first_seed.unwrap_or(0));
    let chain = |shapes: &[Shape], seed: u64| {
        let instance = |&shape: &Shape| Instance {
            name: shape.instance_name(family, seed),
            shape,
            source: Source::Generated { family, seed },
        };
        shapes.iter().map(instance).map(Shared::new).collect()
    };
    Ok(shapes
        .chunks(length)
        .flat_map(|shapes| (first..first + seeds as u64).map(move |seed| chain(shapes, seed)))
        .collect())
}

fn files(patterns: &[String], folder: &Path) -> Result<Vec<Instance>, String> {
    let mut found = Vec::new();
    for pattern in patterns {
        let rooted = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let paths = glob::glob(&rooted.to_string_lossy())
            .map_err(|error| format!("files: {}: {error}", quoted(pattern)))?;
        let before = found.len();
        for path in paths {
            let path = path.map_err(|error| error.to_string())?;
            let Reading {
                network, warnings, ..
            } = Reading::of_file(&path, None).map_err(|error| error.to_string())?;
            let shape = Shape::new(
                network.inputs().len(),
                network.outputs().len(),
                network.qualities().len(),
            )
            .pools(network.pools().len());
            // Named as the definition sees it, so that the sweep resumes from any working
            // directory.
            let shown = if Path::new(pattern).is_absolute() {
                &path
            } else {
                path.strip_prefix(folder.strip_prefix(".").unwrap_or(folder))
                    .unwrap_or(&path)
            };
            let source = Source::File {
                hash: fingerprint(&network.to_json()),
                network: Shared::new(network),
                warnings,
            };
            found.push(Instance {
                name: super::row::one_line(&shown.to_string_lossy()),
                shape,
                source,
            });
        }
        if found.len() == before {
            return Err(format!("nothing matches {}", rooted.display()));
        }
    }
    Ok(found)
}
