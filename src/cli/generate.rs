use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Destination;
use crate::formats::{dimacs, text};
use crate::generate::mis;
use crate::model::limits;
use crate::{Error, Family, Network, Shape, generate};

/// Print a seeded instance as JSON
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  poolbench generate anchored -m 3 -n 20 -q 4 --seed 7\n  poolbench generate mis --graph graph.col"
)]
pub struct Arguments {
    /// The recipe
    #[arg(ignore_case = true)]
    family: Family,
    /// Inputs
    #[arg(short)]
    m: Option<usize>,
    /// Outputs; for `mis`, vertices
    #[arg(short)]
    n: Option<usize>,
    /// Qualities
    #[arg(short)]
    q: Option<usize>,
    /// Pools, for `multipool`
    #[arg(long, default_value_t = 1)]
    pools: usize,
    /// Give outputs lower quality limits too
    #[arg(long)]
    two_sided: bool,
    /// The same family, shape and seed always give the same instance
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// For `mis`: take the graph from this DIMACS file; - reads standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["m", "n", "q", "pools", "two_sided", "seed"])]
    graph: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let tied = self
            .n
            .or(self.m)
            .or(self.q)
            .filter(|_| self.family == Family::Mis);
        let network = match (
            &self.graph,
            [self.m, self.n, self.q].map(|size| size.or(tied)),
        ) {
            (Some(path), _) if self.family == Family::Mis => {
                let graph = dimacs::parse(&text::read(path, limits::FILE_BYTES)?)
                    .map_err(|cause| Error::at(text::display_name(path), cause))?;
                Network {
                    name: format!("mis-{}", path.file_stem().unwrap_or_default().display()),
                    ..mis::network(&graph)
                }
            }
            (Some(_), _) => bail!("--graph goes with the `mis` family"),
            (None, [Some(m), Some(n), Some(q)]) => generate(
                self.family,
                Shape::new(m, n, q)
                    .pools(self.pools)
                    .two_sided(self.two_sided),
                self.seed,
            )?,
            (None, _) if self.family == Family::Mis => bail!("`mis` needs -n or --graph"),
            (None, _) => bail!("`{}` needs -m, -n and -q", self.family),
        };
        self.destination.write(&network.to_json())
    }
}
