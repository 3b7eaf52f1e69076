use std::path::PathBuf;

use anyhow::{Error, Result};
use pooling::{Family, Network, Reading, Shape, generate, text};

use super::common::Destination;
use super::console::warn;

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
    /// Outputs; or the vertices or items of a family that has one size
    #[arg(short)]
    n: Option<usize>,
    /// Qualities
    #[arg(short)]
    q: Option<usize>,
    /// Pools, for `multipool` and `layered`
    #[arg(long, default_value_t = 1)]
    pools: usize,
    /// Give outputs lower quality limits too
    #[arg(long)]
    two_sided: bool,
    /// The same family, shape and seed always give the same instance
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Take the graph from this DIMACS file; - reads standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["m", "n", "q", "pools", "two_sided", "seed"])]
    graph: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let json = || Ok(self.network()?.to_json());
        self.destination.write(self.graph.as_deref(), json)
    }

    fn network(&self) -> Result<Network> {
        Ok(match &self.graph {
            Some(path) => {
                let reading = Reading::of_graph(path, self.family)?;
                warn(&text::display_name(path), &reading.warnings);
                reading.network
            }
            None => generate(self.family, self.shape()?, self.seed)?,
        })
    }

    fn shape(&self) -> Result<Shape> {
        let shape = Shape::given(self.family, [self.m, self.n, self.q]).map_err(Error::msg)?;
        Ok(shape.pools(self.pools).two_sided(self.two_sided))
    }
}
