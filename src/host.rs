//! What this package's binary and its Python package need beyond the API. It may change in any
//! release.

use std::path::PathBuf;
use std::sync::Arc as Shared;
use std::sync::atomic::AtomicBool;

use pooling::{Error, Result};

use crate::api::{Experiment, ExperimentResults};
pub use crate::cli::main as command;
use crate::experiment::closure::{Closure, HostedMethod, NamedMethod, Probed};
use crate::experiment::folder::Existing;
use crate::experiment::process;
pub use crate::report::findings::Finding;
pub use crate::report::fit_page::picture;
pub use crate::writer::Writer;

/// Says where the `poolbench` command is, for the programs that a sweep runs.
pub fn locate_command(path: PathBuf) {
    process::BINARY.get_or_init(|| path);
}

/// The series that an experiment's report judged.
pub fn findings(results: ExperimentResults) -> Vec<Finding> {
    results.series
}

/// Further settings of an [`Experiment`]. A function's `version` must change with its code.
pub trait Hosting: Sized {
    /// From the keys of a definition, as a JSON object.
    fn from_json(name: &str, keys: &str) -> Result<Self>;

    /// Makes `name` available in `methods`.
    fn hosted_method(self, name: &str, version: String, call: Shared<HostedMethod>) -> Self;

    /// Makes `name` stand for one of `ours` in `methods`.
    fn renamed_method(self, name: &str, ours: String) -> Self;

    /// Makes `name` available in `commands`.
    fn function(self, name: &str, version: String, call: Shared<Probed>) -> Self;

    /// As `--mix`.
    fn mix(self) -> Self;

    /// Setting `flag` ends the run with an error. The rows so far are safe.
    fn cancel(self, flag: Shared<AtomicBool>) -> Self;
}

impl Hosting for Experiment {
    fn from_json(name: &str, keys: &str) -> Result<Self> {
        let keys: toml::Table =
            serde_json::from_str(keys).map_err(|cause| Error::at(name, cause))?;
        Self::parse(name, &keys.to_string())
    }

    fn hosted_method(mut self, name: &str, version: String, call: Shared<HostedMethod>) -> Self {
        let method = NamedMethod::Hosted(Closure { call, version });
        self.definition.methods.insert(name.into(), method);
        self
    }

    fn renamed_method(mut self, name: &str, ours: String) -> Self {
        let method = NamedMethod::Renamed(ours);
        self.definition.methods.insert(name.into(), method);
        self
    }

    fn function(mut self, name: &str, version: String, call: Shared<Probed>) -> Self {
        let function = Closure { call, version };
        self.definition.functions.insert(name.into(), function);
        self
    }

    fn mix(mut self) -> Self {
        self.existing = Existing::Mix;
        self
    }

    fn cancel(mut self, flag: Shared<AtomicBool>) -> Self {
        self.definition.cancel = flag;
        self
    }
}
