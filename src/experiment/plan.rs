//! The list of runs that a definition stands for.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc as Shared;

use pooling::{Error, Result};

use super::definition::{Definition, Grid};
use super::instances::{self, Instance, Source};
use super::limits;
use super::setting::{Setting, Solver, refuse_if_never_applicable, settings};
use super::shard::Shard;
use super::{fingerprint, order};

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

#[derive(Debug)]
pub struct Plan {
    pub runs: Vec<Run>,
    /// Of the whole experiment. Comments and layout in the definition do not change it; instance
    /// files' contents do.
    pub fingerprint: String,
    pub total: usize,
    pub shard: Option<Shard>,
}

impl Plan {
    pub fn new(definition: &Definition, shard: Option<Shard>) -> Result<Self> {
        let mut listing = Listing::default();
        for (number, grid) in (1..).zip(&definition.grids) {
            let place = match definition.grids.len() {
                1 => definition.origin.clone(),
                _ => format!("{}, grid {number}", definition.origin),
            };
            listing
                .add_grid(number, grid, definition)
                .map_err(|cause| Error::at(place, cause))?;
        }
        if listing.series.is_empty() {
            return Err(Error::at(&definition.origin, "the experiment has no runs"));
        }
        let (mut runs, turns) = order::shuffled(listing.series, definition.order_seed);
        runs.iter_mut()
            .zip(0..)
            .for_each(|(run, order)| run.order = order);
        let fingerprint = fingerprint(&runs.iter().map(Run::identity).collect::<String>());
        let total = runs.len();
        // A shard takes whole series, so that a timeout can skip their larger sizes.
        runs.retain(|run| shard.is_none_or(|shard| turns[run.series] % shard.count == shard.index));
        Ok(Self {
            runs,
            fingerprint,
            total,
            shard,
        })
    }

    /// What the readers of the instances' files noticed.
    pub fn warnings(&self) -> BTreeSet<String> {
        let files = self
            .runs
            .iter()
            .filter_map(|run| match &run.instance.source {
                Source::File { warnings, .. } => Some((&run.instance.name, warnings)),
                Source::Generated { .. } => None,
            });
        files
            .flat_map(|(name, warnings)| {
                warnings
                    .iter()
                    .map(move |warning| format!("{name}: {warning}"))
            })
            .collect()
    }
}

impl Run {
    pub fn key(&self) -> super::row::Key {
        (
            self.instance.name.clone(),
            self.setting.method.clone(),
            self.setting.threads,
            self.repeat,
        )
    }

    fn identity(&self) -> String {
        let Setting {
            method,
            solver,
            threads,
            time_limit,
            min_time,
            memory_limit,
            ..
        } = &*self.setting;
        let command = if let Solver::Outside(command) = solver {
            command.join("\t")
        } else {
            String::new()
        };
        let content = if let Source::File { hash, .. } = &self.instance.source {
            hash
        } else {
            ""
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

/// The series of the grids so far. A run that an earlier grid has is not listed again.
#[derive(Default)]
struct Listing {
    series: Vec<Vec<Run>>,
    seen: HashSet<super::row::Key>,
    planned: usize,
}

impl Listing {
    fn add_grid(
        &mut self,
        number: usize,
        grid: &Grid,
        definition: &Definition,
    ) -> Result<(), String> {
        let settings = settings(number, grid, definition)?;
        let chains = instances::chains(grid, &definition.folder)?;
        let repeats = grid.repeats.unwrap_or(1);
        if repeats == 0 {
            return Err("`repeats` must be at least 1".into());
        }
        let instances: usize = chains.iter().map(Vec::len).sum();
        let runs = instances
            .saturating_mul(settings.len())
            .saturating_mul(repeats);
        self.planned = self.planned.saturating_add(runs);
        if self.planned > limits::RUNS {
            return Err(format!(
                "{} runs is past the limit of {}",
                self.planned,
                limits::RUNS
            ));
        }
        for setting in &settings {
            refuse_if_never_applicable(setting, &chains)?;
            for seeds in chains.chunk_by(|a, b| have_same_shapes(a, b)) {
                let group = self.series.len();
                for chain in seeds {
                    self.add_series(chain, setting, repeats, group);
                }
            }
        }
        Ok(())
    }

    fn add_series(
        &mut self,
        chain: &[Shared<Instance>],
        setting: &Shared<Setting>,
        repeats: usize,
        group: usize,
    ) {
        let mut runs = Vec::new();
        for (step, instance) in chain.iter().enumerate() {
            for repeat in 0..repeats {
                let run = Run {
                    instance: instance.clone(),
                    setting: setting.clone(),
                    repeat,
                    series: self.series.len(),
                    group,
                    step,
                    order: 0,
                };
                if self.seen.insert(run.key()) {
                    runs.push(run);
                }
            }
        }
        if !runs.is_empty() {
            self.series.push(runs);
        }
    }
}

fn have_same_shapes(a: &[Shared<Instance>], b: &[Shared<Instance>]) -> bool {
    a.iter()
        .map(|instance| instance.shape)
        .eq(b.iter().map(|instance| instance.shape))
}
