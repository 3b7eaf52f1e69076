//! Sweeps from Rust, with methods of the caller's own beside ours.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use crate::error::Error;
use crate::experiment::closure::{Answer, Closure};
use crate::experiment::definition::Definition;
use crate::experiment::folder::{Existing, Folder};
use crate::experiment::manifest::Manifest;
use crate::experiment::measure::Context;
use crate::experiment::plan::Plan;
use crate::experiment::sweep;
use crate::experiment::verify::Verifier;
use crate::model::Network;

/// What `poolbench sweep` runs. examples/race.rs shows a whole one.
#[derive(Debug)]
pub struct Experiment {
    definition: Definition,
    existing: Existing,
}

impl Experiment {
    /// From TOML, as in docs/experiments.md. Its `files` are relative to the working directory.
    pub fn parse(name: &str, toml: &str) -> Result<Self, Error> {
        Ok(Self {
            definition: Definition::parse(name, toml, Path::new(""))?,
            existing: Existing::Refuse,
        })
    }

    /// Makes `name` available in the definition's `methods`. `method` gets each instance and the
    /// time limit, which it must watch itself. It is timed as ours are, on a rayon pool of the
    /// run's threads, and its answers are compared with the other methods' and with known optima.
    pub fn method(
        mut self,
        name: &str,
        method: impl Fn(&Network, Duration) -> Result<Answer, Error> + Send + Sync + 'static,
    ) -> Self {
        self.definition
            .closures
            .insert(name.into(), Closure(Arc::new(method)));
        self
    }

    /// Discards the folder's results instead of resuming. A folder cannot tell that a caller's
    /// method has changed, so use this while it does.
    pub fn overwrite(self) -> Self {
        Self {
            existing: Existing::Overwrite,
            ..self
        }
    }

    /// Runs whatever `folder` lacks into its runs.csv. With the `reports` feature, also writes the
    /// report and returns its summary. A failed run or a disagreement is an error, once all is
    /// written.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<String, Error> {
        let path = folder.as_ref();
        let plan = Plan::new(&self.definition, None)?;
        let folder = Folder::lock(path)?;
        let mut manifest = Manifest::new(&self.definition, &plan);
        let done = folder.resume(&mut manifest, self.existing)?;
        let context = Context {
            host: &manifest.latest().machine.host,
            side_by_side: self.definition.side_by_side,
        };
        let rows = sweep::run(&plan, done, &folder, &context, |_| {})?;
        #[cfg(feature = "reports")]
        let summary = crate::report::write(&rows, Some(&manifest), path)?;
        #[cfg(not(feature = "reports"))]
        let summary = format!("{} runs.\n", rows.len());
        Verifier::over(&rows).outcome()?;
        let warnings = plan.warnings().into_iter().chain(folder.warning);
        Ok(warnings.fold(summary, |text, warning| {
            format!("{text}Warning: {warning}\n")
        }))
    }
}
