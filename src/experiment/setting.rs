//! What a grid asks of each of its methods, checked before anything runs.

use std::sync::Arc as Shared;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use pooling::text::quoted;
use pooling::{Method, limits};

use super::axis::Axis;
use super::closure::{self, Closure, NamedMethod};
use super::definition::{Definition, Grid};
use super::instances::Instance;
use super::probe::{self, Probe};
use super::{available_threads, memory};

const DEFAULT_TIME_LIMIT: f64 = 60.0;
const DEFAULT_MIN_TIME: f64 = 0.01;

#[derive(Clone, Debug)]
pub enum Solver {
    BuiltIn(Method),
    /// Counts cells, and solves nothing.
    Cells,
    Outside(Vec<String>),
    Closure(Closure<closure::Method>),
    Hosted(Closure<closure::HostedMethod>),
    /// Any command or function, which gets a size and no instance.
    Probe(Probe),
}

/// What the runs of one method on one grid share.
#[derive(Clone, Debug)]
pub struct Setting {
    /// Counted from 1.
    pub grid: usize,
    pub method: String,
    pub solver: Solver,
    pub threads: usize,
    pub time_limit: Duration,
    /// For a generator or `prepare`.
    pub preparation_limit: Duration,
    pub min_time: Duration,
    /// In bytes. Only a command has one.
    pub memory_limit: Option<u64>,
    pub cancel: Shared<AtomicBool>,
}

pub fn settings(
    number: usize,
    grid: &Grid,
    definition: &Definition,
) -> Result<Vec<Shared<Setting>>, String> {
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
    let memory_limit = grid.memory_limit.map(memory_bytes).transpose()?;
    let methods = match &grid.commands {
        Some(_) => {
            let probes = probe::of(grid, definition)?.into_iter();
            probes
                .map(|(name, probe)| Ok((name, Solver::Probe(probe))))
                .collect()
        }
        None => Vec::from_iter(
            grid.methods
                .iter()
                .flatten()
                .map(|name| solver(name, definition)),
        ),
    };
    if !(1..=100).contains(&methods.len()) {
        let key = if grid.commands.is_some() {
            "commands"
        } else {
            "methods"
        };
        return Err(format!("`{key}` must list from 1 to 100 {key}"));
    }
    let mut settings = Vec::new();
    for method in methods {
        let (method, solver) = method?;
        let memory_limit =
            memory_limit.filter(|_| matches!(solver, Solver::Outside(_) | Solver::Probe(_)));
        if memory_limit.is_some() && !memory::can_be_measured() {
            return Err("`memory_limit` needs Linux, where memory can be measured".into());
        }
        let setting = |&threads: &usize| Setting {
            grid: number,
            method: method.clone(),
            solver: solver.clone(),
            threads,
            time_limit,
            preparation_limit: time_limit.max(Duration::from_secs_f64(DEFAULT_TIME_LIMIT)),
            min_time,
            memory_limit,
            cancel: definition.cancel.clone(),
        };
        settings.extend(threads.iter().map(setting).map(Shared::new));
    }
    Ok(settings)
}

fn memory_bytes(mebibytes: u64) -> Result<u64, &'static str> {
    let bytes = mebibytes.checked_mul(1 << 20).filter(|&bytes| bytes > 0);
    bytes.ok_or("`memory_limit` must be a positive whole number of MiB")
}

fn solver(name: &str, definition: &Definition) -> Result<(String, Solver), String> {
    let plain = name.trim().to_lowercase();
    let shown = super::row::one_line(name);
    match (
        built_in(name),
        definition.solvers.get(name),
        definition.methods.get(name),
    ) {
        (Some(solver), None, None) => Ok((plain, solver)),
        (None, Some(command), None) if !command.is_empty() && !plain.is_empty() => {
            Ok((shown, Solver::Outside(command.clone())))
        }
        (None, None, Some(method)) if !plain.is_empty() => {
            let solver = match method {
                NamedMethod::Closure(closure) => Solver::Closure(closure.clone()),
                NamedMethod::Hosted(closure) => Solver::Hosted(closure.clone()),
                NamedMethod::Renamed(ours) => built_in(ours).ok_or_else(|| unknown(ours))?,
            };
            Ok((shown, solver))
        }
        (_, _, Some(_)) => Err(format!(
            "the method {} needs a name of its own",
            quoted(name)
        )),
        (_, Some(_), _) => Err(format!(
            "the outside solver {} needs a name of its own and a command",
            quoted(name)
        )),
        (None, None, None) => Err(unknown(name)),
    }
}

fn built_in(name: &str) -> Option<Solver> {
    match &*name.trim().to_lowercase() {
        "cells" => Some(Solver::Cells),
        plain => Method::named(plain).map(Solver::BuiltIn),
    }
}

fn unknown(method: &str) -> String {
    let known = Vec::from_iter(Method::ALL.iter().map(Method::to_string)).join(", ");
    format!(
        "unknown method {}; expected {known}, cells, or a name under [solvers]",
        quoted(method)
    )
}

/// A method that fits some of a grid gets `not_applicable` rows for the rest. One that fits none is
/// a mistake.
pub fn refuse_if_never_applicable(
    setting: &Setting,
    chains: &[Vec<Shared<Instance>>],
) -> Result<(), String> {
    let method = match setting.solver {
        Solver::BuiltIn(method) => method,
        Solver::Cells => Method::Arrangement,
        _ => return Ok(()),
    };
    let mut refusal = None;
    for instance in chains
        .iter()
        .map(|chain| &chain[0])
        .chain(chains.iter().flat_map(|chain| &chain[1..]))
        .take_while(|instance| instance.is_at_hand())
        .take(1_000)
    {
        let network = instance.network(setting.preparation_limit);
        match method.applies(&*network.map_err(|error| error.to_string())?) {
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
