//! One run of an experiment: a method on an instance.

use std::sync::Arc as Shared;

use super::instances::{Instance, Source};
use super::row::Key;
use super::setting::{Setting, Solver};

#[derive(Clone, Debug)]
pub struct Run {
    pub instance: Shared<Instance>,
    pub setting: Shared<Setting>,
    pub repeat: usize,
    /// A series is one setting on one chain of growing instances.
    pub series: usize,
    /// Shared by the series that differ only in their seed. Timeouts skip its later steps.
    pub group: usize,
    pub step: usize,
    /// The run's place in the whole experiment.
    pub order: usize,
}

impl Run {
    pub fn key(&self) -> Key {
        (
            self.instance.name.clone(),
            self.setting.method.clone(),
            self.setting.threads,
            self.repeat,
        )
    }

    /// Its part of a plan's fingerprint.
    pub fn identity(&self) -> String {
        let Setting {
            method,
            solver,
            threads,
            time_limit,
            min_time,
            memory_limit,
            ..
        } = &*self.setting;
        let command = match solver {
            Solver::Outside(command) => command.join("\t"),
            Solver::Probe(probe) => probe.identity.clone(),
            Solver::Hosted(closure) => closure.version.clone(),
            Solver::BuiltIn(ours) if ours.to_string() != *method => ours.to_string(),
            _ => String::new(),
        };
        let content = match &self.instance.source {
            Source::File { hash, .. } => hash.clone(),
            Source::Generated { recipe, .. } => recipe.identity(),
        };
        let limit = time_limit.as_nanos();
        let least = min_time.as_nanos();
        let memory = memory_limit.map_or(String::new(), |bytes| format!(" {bytes}"));
        format!(
            "{} {content} {method} {command} {threads} {} {limit} {least}{memory}\n",
            self.instance.name, self.repeat
        )
    }
}
