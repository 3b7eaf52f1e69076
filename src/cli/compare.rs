use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};

use super::console::print;
use super::report;
use crate::report::compare::compare;

/// Compare two result folders: time ratios, and any changed answer or count
#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier results
    a: PathBuf,
    /// The later results
    b: PathBuf,
    /// Exit with 1 if an answer or a count changed
    #[arg(long)]
    check: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let a = report::read(&self.a)?;
        let b = report::read(&self.b)?;
        let comparison = compare(&a.0, &b.0)
            .map_err(|why| anyhow!("{} and {}: {why}", self.a.display(), self.b.display()))?;
        for (side, path, manifest) in [("A", &self.a, a.1), ("B", &self.b, b.1)] {
            let origin = manifest.map_or_else(String::new, |manifest| {
                format!(
                    "\n   {}\n   {}",
                    manifest.latest().build,
                    manifest.latest().machine
                )
            });
            print(&format!("{side}: {}{origin}\n", path.display()))?;
        }
        print(&comparison.text)?;
        ensure!(
            !self.check || comparison.changes == 0,
            "{} answers or counts changed",
            comparison.changes
        );
        Ok(())
    }
}
