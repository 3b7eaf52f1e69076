//! Turns one planned run into its row. docs/timing.md states the method.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc as Shared;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use pooling::{Error, Hooks, Network, Options, Result, Status, inspect, solve_with};

use super::closure::{Answer, HostedMethod};
use super::memory::Baseline;
use super::row::{Row, RunStatus};
use super::run::Run;
use super::setting::{Setting, Solver};
use super::{fingerprint, outside, verify};

/// A first call that takes this long is the measurement: cold caches no longer show in it.
const WARM_ENOUGH: Duration = Duration::from_millis(100);

/// Measuring its memory gives the first call only fresh pages, which cost about this much. It is not
/// the measurement if that could be a hundredth of its time.
const FRESH_PAGES_PER_GIB: Duration = Duration::from_millis(500);

pub struct Context<'a> {
    pub host: &'a str,
    pub side_by_side: bool,
    pub cancel: &'a AtomicBool,
}

impl Context<'_> {
    /// A run that was cut short looks like a timeout or a failure, so this comes before its row is kept.
    pub fn check_not_cancelled(&self) -> Result<()> {
        match self.cancel.load(Ordering::Relaxed) {
            true => Err(Error::Failed("the sweep was cancelled".into())),
            false => Ok(()),
        }
    }
}

/// With `skip`, only describes the run.
pub fn row(run: &Run, context: &Context, skip: bool) -> Row {
    let (shape, setting, (family, seed)) = (
        run.instance.dimensions(),
        &run.setting,
        run.instance.origin(),
    );
    let mut row = Row {
        family,
        m: shape.m,
        n: shape.n,
        q: shape.q,
        seed,
        method: setting.method.clone(),
        threads: setting.threads,
        repeat: run.repeat,
        pools: shape.pools,
        two_sided: shape.two_sided.into(),
        side_by_side: context.side_by_side.into(),
        time_limit: Some(setting.time_limit.as_secs_f64()),
        order: run.order,
        instance: run.instance.name.clone(),
        host: context.host.into(),
        ..Row::default()
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| fill(&mut row, run, skip)));
    match outcome
        .unwrap_or_else(|_| Err(Error::Failed("the solver panicked, which is a bug".into())))
    {
        Ok(()) => row,
        Err(Error::NotApplicable(note)) => Row {
            status: RunStatus::NotApplicable,
            note,
            ..row
        },
        Err(error) => Row {
            status: RunStatus::Error,
            note: error.to_string(),
            ..row
        },
    }
}

fn fill(row: &mut Row, run: &Run, skip: bool) -> Result<()> {
    if skip {
        row.status = RunStatus::Skipped;
        row.note = "a smaller size of this series passed its limit".into();
    }
    let setting = &run.setting;
    match &setting.solver {
        _ if skip && !run.instance.is_at_hand() => return Ok(()),
        Solver::Probe(probe) => {
            let limits = [setting.preparation_limit, setting.time_limit];
            return probe.run(
                run.instance.shape,
                limits,
                setting.memory_limit,
                &setting.cancel,
                row,
            );
        }
        _ => {}
    }
    let network = run.instance.network(setting.preparation_limit)?;
    let json = network.to_json();
    row.instance_hash = fingerprint(&json);
    [row.cell_bound, row.sharper_bound] = inspect::cell_bounds(&network).unwrap_or_default();
    if skip {
        return Ok(());
    }
    match &run.setting.solver {
        Solver::Outside(command) => outside::run(command, &json, &run.setting, row)?,
        Solver::Hosted(method) => time_hosted(&*method.call, &network, setting, row)?,
        _ => pooling::thread_pool(run.setting.threads)?
            .install(|| time(&network, &run.setting, row))?,
    }
    if !matches!(
        row.status,
        RunStatus::Optimal
            | RunStatus::TimeLimit
            | RunStatus::MemoryLimit
            | RunStatus::WithinTolerance
    ) {
        row.best_objective = None;
        row.lower_bound = None;
    }
    if !row.status.is_finished() {
        // How far a run got depends on the machine, and must not pass for a result.
        row.objective = None;
        row.lps = None;
        row.cells = None;
        row.output_sets = None;
        row.counters.clear();
    }
    if let Some(fault) = verify::contradiction(row, network.known_objective()) {
        row.status = RunStatus::Wrong;
        row.note = fault;
    }
    Ok(())
}

/// One warm-up, in which memory is measured, then calls until `min_time` is spent. The row gets
/// their mean.
fn time(network: &Network, setting: &Setting, row: &mut Row) -> Result<()> {
    // Runs that overlap share their memory.
    let is_alone = row.side_by_side == 0;
    let baseline = is_alone.then(Baseline::new).flatten();
    let first = batch(network, setting, Duration::ZERO, row)?;
    row.peak_bytes = baseline.and_then(|baseline| baseline.peak_bytes());

    let fresh_pages =
        FRESH_PAGES_PER_GIB.mul_f64(row.peak_bytes.unwrap_or(0) as f64 / f64::from(1 << 30));
    let is_measured = first >= WARM_ENOUGH.max(setting.min_time) && first >= 100 * fresh_pages;
    if !is_measured && is_alone && row.status.is_finished() {
        batch(network, setting, setting.min_time, row)?;
    }
    Ok(())
}

/// As [`time`], but by the host's clocks. Its allocator hides how much memory a call takes.
fn time_hosted(
    method: &HostedMethod,
    network: &Shared<Network>,
    setting: &Setting,
    row: &mut Row,
) -> Result<()> {
    let call = |row: &mut Row| {
        let start = Instant::now();
        let line = method(network.clone(), setting.time_limit)?;
        outside::take_answer(&line, start.elapsed(), setting.threads, row)
            .map_err(|cause| Error::Failed(format!("the method gave no answer: {cause}")))
    };
    let start = Instant::now();
    call(row)?;
    if start.elapsed() >= WARM_ENOUGH.max(setting.min_time) {
        return Ok(());
    }
    let start = Instant::now();
    let (mut walls, mut cpus) = (Vec::new(), Vec::new());
    while row.status.is_finished() && (walls.is_empty() || start.elapsed() < setting.min_time) {
        call(row)?;
        walls.push(row.seconds);
        cpus.push(row.cpu_seconds);
    }
    if row.status.is_finished() {
        let mean = |all: Vec<Option<f64>>| {
            Some(all.iter().copied().sum::<Option<f64>>()? / all.len() as f64)
        };
        [row.seconds, row.cpu_seconds] = [walls, cpus].map(mean);
    }
    Ok(())
}

/// Calls until `least` is spent, and returns the time that took.
fn batch(network: &Network, setting: &Setting, least: Duration, row: &mut Row) -> Result<Duration> {
    let start = Instant::now();
    let cpu_start = ProcessTime::now();
    let mut calls = 0;
    while calls == 0 || start.elapsed() < least && row.status.is_finished() {
        call(network, setting, row)?;
        calls += 1;
    }
    let spent = start.elapsed();
    let cpu = cpu_start.elapsed();
    row.seconds = Some((spent / calls).as_nanos() as f64 / 1e9);
    // The process's CPU clock cannot tell runs apart when they overlap.
    row.cpu_seconds = (row.side_by_side == 0).then(|| (cpu / calls).as_nanos() as f64 / 1e9);
    Ok(spent)
}

fn call(network: &Network, setting: &Setting, row: &mut Row) -> Result<()> {
    let options = Options::default().time_limit(setting.time_limit);
    let answer = match &setting.solver {
        Solver::BuiltIn(method) => {
            let found = solve_with(
                network,
                options.method(*method),
                Hooks::default().cancel(&setting.cancel),
            )?;
            row.cells = found.cells;
            row.output_sets = found.output_sets;
            Answer::from(found)
        }
        Solver::Closure(closure) => {
            let answer = (closure.call)(network, setting.time_limit)?;
            row.counters = answer.counters()?;
            answer
        }
        _ => {
            let found = pooling::count_cells_with(network, options, &setting.cancel)?;
            row.status = if found.cells.is_some() {
                RunStatus::Counted
            } else {
                RunStatus::TimeLimit
            };
            row.cells = found.cells;
            row.output_sets = found.output_sets;
            return Ok(());
        }
    };
    row.best_objective = answer.objective.filter(|cost| cost.is_finite());
    row.lower_bound = answer.lower_bound.filter(|bound| bound.is_finite());
    match answer.status {
        Status::NumericalTrouble => Err(Error::Failed(
            "the gap could not be closed within the precision of floats".into(),
        )),
        Status::Optimal if !answer.objective.is_some_and(f64::is_finite) => {
            Err(Error::Failed("`optimal` needs a finite objective".into()))
        }
        status => {
            row.status = status.into();
            row.objective = answer.objective;
            row.lps = answer.lps;
            Ok(())
        }
    }
}
