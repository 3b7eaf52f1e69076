//! Sweeps from Rust, with methods of the caller's own beside ours.

use std::fmt;
use std::path::Path;
use std::sync::Arc as Shared;
use std::time::Duration;

use pooling::{Error, Network, Shape};

use crate::experiment::closure::{Answer, Closure, NamedMethod};
use crate::experiment::definition::Definition;
use crate::experiment::folder::Existing;
use crate::experiment::plan::Plan;
use crate::experiment::row::Row;
use crate::experiment::session::Session;
use crate::experiment::verify::outcome_of;

/// What `poolbench sweep` runs. examples/race.rs shows a whole one.
#[derive(Debug)]
pub struct Experiment {
    pub(crate) definition: Definition,
    pub(crate) existing: Existing,
    allows_faults: bool,
}

impl Experiment {
    /// From TOML, as in docs/experiments.md. Its `files` are relative to the working directory.
    pub fn parse(name: &str, toml: &str) -> Result<Self, Error> {
        Ok(Self {
            definition: Definition::parse(name, toml, Path::new(""))?,
            existing: Existing::Refuse,
            allows_faults: false,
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
        let method = NamedMethod::Closure(Closure::unversioned(Shared::new(method)));
        self.definition.methods.insert(name.into(), method);
        self
    }

    /// Makes `name` available as the definition's `generator`: a family of one's own. `generator`
    /// gets each shape and seed, and must always make the same network of them. A size that the
    /// definition leaves out is 0. Generating is not timed.
    ///
    /// ```
    /// use poolbench::{Experiment, Family, Shape, generate};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let definition = "generator = 'square'\nn = [2, 3, 4]\nmethods = ['search']";
    /// let results = Experiment::parse("mine", definition)?
    ///     .generator("square", |shape, seed| {
    ///         generate(Family::Anchored, Shape::new(3, shape.n * shape.n, 2), seed)
    ///     })
    ///     .run(&folder)?;
    /// assert_eq!(results.runs.len(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn generator(
        mut self,
        name: &str,
        generator: impl Fn(Shape, u64) -> Result<Network, Error> + Send + Sync + 'static,
    ) -> Self {
        self.definition
            .generators
            .insert(name.into(), Closure::unversioned(Shared::new(generator)));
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

    /// Makes failed runs and disagreements [results](ExperimentResults::faults), and no error.
    pub fn allow_faults(self) -> Self {
        Self {
            allows_faults: true,
            ..self
        }
    }

    /// Runs whatever `folder` lacks into its runs.csv. With the `reports` feature, also writes the
    /// report. A failed run or a disagreement is an error, once all is written.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<ExperimentResults, Error> {
        let plan = Plan::new(&self.definition, None)?;
        #[cfg(feature = "reports")]
        crate::report::check_folder(folder.as_ref())?;
        let mut session = Session::open(&self.definition, &plan, folder.as_ref(), self.existing)?;
        let faults = session.run(|_, _| {})?;
        #[cfg(feature = "reports")]
        let crate::report::findings::Findings { summary, series } = crate::report::write(
            &session.rows,
            Some(&session.manifest),
            folder.as_ref(),
            &session.folder.writer,
        )?;
        #[cfg(not(feature = "reports"))]
        let summary = format!("{} runs.\n", session.rows.len());
        if !self.allows_faults {
            outcome_of(&faults)?;
        }
        Ok(ExperimentResults {
            runs: session.rows,
            faults,
            warnings: plan
                .warnings()
                .into_iter()
                .chain(session.folder.warning.clone())
                .collect(),
            summary,
            #[cfg(feature = "reports")]
            series,
        })
    }
}

/// What a result folder holds once its experiment has run. It displays as the summary and the warnings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExperimentResults {
    /// The rows of runs.csv, earlier ones included.
    pub runs: Vec<Row>,
    /// Each failed run, and each disagreement between methods.
    pub faults: Vec<String>,
    /// What may spoil the measurements.
    pub warnings: Vec<String>,
    /// The findings in prose.
    pub summary: String,
    #[cfg(feature = "reports")]
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) series: Vec<crate::report::findings::Finding>,
}

impl fmt::Display for ExperimentResults {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.summary)?;
        self.warnings
            .iter()
            .try_for_each(|warning| writeln!(f, "Warning: {warning}"))
    }
}
