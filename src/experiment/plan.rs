//! The list of runs that a definition stands for, in the order in which they go.

use std::collections::HashSet;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use clap::ValueEnum;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::definition::{Definition, Grid};
use super::instances::{self, Instance, Source};
use super::{available_threads, fingerprint};
use crate::error::{Error, Result, quoted};
use crate::model::limits;
use crate::solve::Method;

const DEFAULT_TIME_LIMIT: f64 = 60.0;
const DEFAULT_MIN_TIME: f64 = 0.01;

#[derive(Clone, Debug)]
pub enum Solver {
    Own(Method),
    /// Counts cells, and solves nothing.
    Cells,
    Outside(Vec<String>),
}

/// What the runs of one method on one grid share.
#[derive(Debug)]
pub struct Setting {
    /// Counted from 1.
    pub grid: usize,
    pub method: String,
    pub solver: Solver,
    pub threads: usize,
    pub time_limit: Duration,
    pub min_time: Duration,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub instance: Arc<Instance>,
    pub setting: Arc<Setting>,
    pub repeat: usize,
    /// A series is one setting on one chain of growing instances. A timeout skips its later steps.
    pub series: usize,
    pub step: usize,
    /// The run's place in the whole experiment.
    pub order: usize,
}

/// Part `index` of `count`, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers
            .filter(|&(index, count)| index < count && count <= limits::RUNS)
            .map(|(index, count)| Self { index, count });
        shard.ok_or_else(|| "expected I/N with I from 0 to N − 1, such as 0/3".into())
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[derive(Debug)]
pub struct Plan {
    pub runs: Vec<Run>,
    /// Of the whole experiment. Comments and layout in the definition do not change it; instance files' contents do.
    pub fingerprint: String,
    pub total: usize,
    pub shard: Option<Shard>,
}

impl Plan {
    pub fn new(definition: &Definition, shard: Option<Shard>) -> Result<Self> {
        let (mut series, mut seen, mut planned) = (Vec::new(), HashSet::new(), 0usize);
        for (number, grid) in (1..).zip(&definition.grids) {
            let place = if definition.grids.len() > 1 {
                format!("{}, grid {number}", definition.origin)
            } else {
                definition.origin.clone()
            };
            let fault = |cause: String| Error::at(&place, cause);
            let (settings, repeats) = (
                settings(number, grid, definition).map_err(fault)?,
                grid.repeats.unwrap_or(1),
            );
            let chains = instances::chains(grid, &definition.folder).map_err(fault)?;
            planned = planned.saturating_add(
                chains
                    .iter()
                    .map(Vec::len)
                    .sum::<usize>()
                    .saturating_mul(settings.len())
                    .saturating_mul(repeats),
            );
            if repeats == 0 {
                return Err(fault("`repeats` must be at least 1".into()));
            } else if planned > limits::RUNS {
                return Err(fault(format!(
                    "{planned} runs is past the limit of {}",
                    limits::RUNS
                )));
            }
            for setting in &settings {
                refuse_if_never_applicable(setting, &chains).map_err(fault)?;
                for chain in &chains {
                    let steps = chain
                        .iter()
                        .enumerate()
                        .flat_map(|step| (0..repeats).map(move |repeat| (step, repeat)));
                    let run = |((step, instance), repeat): ((usize, &Arc<Instance>), usize)| Run {
                        instance: instance.clone(),
                        setting: setting.clone(),
                        repeat,
                        series: series.len(),
                        step,
                        order: 0,
                    };
                    let runs: Vec<Run> = steps
                        .map(run)
                        .filter(|run| seen.insert(run.key()))
                        .collect();
                    series.extend((!runs.is_empty()).then_some(runs));
                }
            }
        }
        if series.is_empty() {
            return Err(Error::at(&definition.origin, "the experiment has no runs"));
        }
        let (mut runs, turns) = shuffled(series, definition.order_seed);
        let (fingerprint, total) = (
            fingerprint(&runs.iter().map(Run::identity).collect::<String>()),
            runs.len(),
        );
        // A shard takes whole series, so that it skips exactly what a single sweep would.
        runs.retain(|run| shard.is_none_or(|shard| turns[run.series] % shard.count == shard.index));
        Ok(Self {
            runs,
            fingerprint,
            total,
            shard,
        })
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
        let (limit, least) = (time_limit.as_nanos(), min_time.as_nanos());
        format!(
            "{} {content} {method} {command} {threads} {} {limit} {least}\n",
            self.instance.name, self.repeat
        )
    }
}

/// Interleaves the series at random. Each keeps its sizes in order, which skipping needs, but runs in a window of
/// its own, so that a drift in the machine's speed does not follow size. Also gives each series' turn to start.
fn shuffled(series: Vec<Vec<Run>>, seed: u64) -> (Vec<Run>, Vec<usize>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut timed, mut starts) = (Vec::new(), Vec::new());
    for runs in series {
        let start = u64::from(random.next_u32()) * 2;
        let mut moments: Vec<u64> = runs
            .iter()
            .map(|_| start + u64::from(random.next_u32()))
            .collect();
        moments.sort_unstable();
        starts.push((start, starts.len()));
        timed.extend(moments.into_iter().zip(runs));
    }
    timed.sort_by_key(|(moment, _)| *moment);
    starts.sort_unstable();
    let mut turns = vec![0; starts.len()];
    starts
        .iter()
        .enumerate()
        .for_each(|(turn, &(_, series))| turns[series] = turn);
    (
        timed
            .into_iter()
            .enumerate()
            .map(|(order, (_, run))| Run { order, ..run })
            .collect(),
        turns,
    )
}

fn settings(
    number: usize,
    grid: &Grid,
    definition: &Definition,
) -> Result<Vec<Arc<Setting>>, String> {
    let threads = match &grid.threads {
        None => vec![1],
        Some(Axis::Named(word)) if word == "all" => vec![available_threads()],
        Some(Axis::Values(counts))
            if counts
                .iter()
                .all(|count| (1..=limits::THREADS).contains(count)) =>
        {
            counts.clone()
        }
        _ => {
            return Err(format!(
                "`threads` takes numbers from 1 to {}, or \"all\"",
                limits::THREADS
            ));
        }
    };
    let time_limit =
        Duration::try_from_secs_f64(grid.time_limit.unwrap_or(DEFAULT_TIME_LIMIT)).ok();
    let time_limit = time_limit
        .filter(|limit| !limit.is_zero() && limit.as_secs() < 1 << 32)
        .ok_or("`time_limit` must be a positive number of seconds")?;
    let min_time = Duration::try_from_secs_f64(grid.min_time.unwrap_or(DEFAULT_MIN_TIME))
        .map_err(|_| "`min_time` must be a number of seconds")?;
    let methods = grid
        .methods
        .as_ref()
        .filter(|methods| (1..=100).contains(&methods.len()))
        .ok_or("`methods` must list from 1 to 100 methods")?;
    let mut settings = Vec::new();
    for name in methods {
        let (method, solver) = solver(name, definition)?;
        let setting = |&threads: &usize| Setting {
            grid: number,
            method: method.clone(),
            solver: solver.clone(),
            threads,
            time_limit,
            min_time,
        };
        settings.extend(threads.iter().map(setting).map(Arc::new));
    }
    Ok(settings)
}

fn solver(name: &str, definition: &Definition) -> Result<(String, Solver), String> {
    let plain = name.trim().to_lowercase();
    let own = if plain == "cells" {
        Some(Solver::Cells)
    } else {
        Method::from_str(&plain, true).ok().map(Solver::Own)
    };
    match (own, definition.solvers.get(name)) {
        (Some(own), None) => Ok((plain, own)),
        (None, Some(command)) if !command.is_empty() && !plain.is_empty() => {
            Ok((super::row::one_line(name), Solver::Outside(command.clone())))
        }
        (_, Some(_)) => Err(format!(
            "the outside solver {} needs a name of its own and a command",
            quoted(name)
        )),
        (None, None) => {
            let known: Vec<String> = Method::value_variants()
                .iter()
                .map(Method::to_string)
                .collect();
            Err(format!(
                "unknown method {}; expected {}, cells, or a name under [solvers]",
                quoted(name),
                known.join(", ")
            ))
        }
    }
}

/// A method that fits some of a grid gets `not_applicable` rows for the rest. One that fits none is a mistake.
fn refuse_if_never_applicable(
    setting: &Setting,
    chains: &[Vec<Arc<Instance>>],
) -> Result<(), String> {
    let method = match setting.solver {
        Solver::Own(method) => method,
        Solver::Cells => Method::Arrangement,
        Solver::Outside(_) => return Ok(()),
    };
    let mut refusal = None;
    for instance in chains
        .iter()
        .map(|chain| &chain[0])
        .chain(chains.iter().flat_map(|chain| &chain[1..]))
        .take(1_000)
    {
        match method.applies(&*instance.network().map_err(|error| error.to_string())?) {
            Ok(()) => return Ok(()),
            Err(why) => {
                refusal = refusal.or(Some(format!(
                    "`{}` applies to none of the instances; on {}, {why}",
                    setting.method, instance.name
                )))
            }
        }
    }
    refusal
        .filter(|_| chains.iter().map(Vec::len).sum::<usize>() <= 1_000)
        .map_or(Ok(()), Err)
}
