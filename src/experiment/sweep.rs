//! Carries out a plan, starting from the rows that a folder already has.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};

use pooling::{Result, group_by};

use super::available_threads;
use super::folder::Folder;
use super::measure::{self, Context};
use super::plan::Plan;
use super::row::{Key, Row, RunStatus};
use super::run::Run;
use super::skipping::{Prospect, Timeouts};

/// Runs what `rows` lacks, appends each new row to `folder`, and then shows it to `finished`.
/// Returns all the rows.
pub fn run(
    plan: &Plan,
    mut rows: Vec<Row>,
    folder: &Folder,
    context: &Context,
    mut finished: impl FnMut(&Row),
) -> Result<Vec<Row>> {
    let (timeouts, missing) = replay(plan, &rows);
    if !missing.is_empty() {
        folder.write_rows(&rows)?;
    }
    let sweep = Sweep {
        context,
        state: Mutex::new(State {
            timeouts,
            waiting: Vec::new(),
        }),
    };
    let mut store = |row: Row| {
        context.check_not_cancelled()?;
        folder.append(&row)?;
        finished(&row);
        rows.push(row);
        Ok(())
    };
    sweep.round(missing, Round::First, &mut store)?;

    let mut waiting = std::mem::take(&mut sweep.state().waiting);
    if waiting.is_empty() {
        return Ok(rows);
    }
    // By size, so that every smaller size is settled when a run's turn comes.
    waiting.sort_by_key(|run| (run.step, run.order));
    sweep.round(waiting, Round::Second, &mut store)?;
    rows.sort_by_key(|row| row.order);
    folder.write_rows(&rows)?;
    Ok(rows)
}

/// A shard sees only its own seeds, and may skip runs that the whole sweep would try. This removes
/// such rows from merged shards, so that they are run.
pub fn reopen_skipped(plan: &Plan, rows: &mut Vec<Row>, folder: &Folder) -> Result<()> {
    let (timeouts, _) = replay(plan, rows);
    let runs = plan.runs.iter();
    let in_doubt = runs.filter(|run| timeouts.prospect(run) == Prospect::InDoubt);
    let in_doubt: HashSet<Key> = in_doubt.map(Run::key).collect();
    let before = rows.len();
    rows.retain(|row| row.status != RunStatus::Skipped || !in_doubt.contains(&row.key()));
    if rows.len() < before {
        folder.write_rows(rows)?;
    }
    Ok(())
}

/// The timeouts among `rows`, and the runs that have no row.
fn replay<'a>(plan: &'a Plan, rows: &[Row]) -> (Timeouts, Vec<&'a Run>) {
    let done: HashMap<Key, RunStatus> = rows.iter().map(|row| (row.key(), row.status)).collect();
    let mut timeouts = Timeouts::new(plan);
    let mut missing = Vec::new();
    for run in &plan.runs {
        match done.get(&run.key()) {
            Some(&status) => timeouts.record(run, status),
            None => missing.push(run),
        }
    }
    (timeouts, missing)
}

#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// A run that is in doubt waits.
    First,
    /// The other seeds are done, so a run that is still in doubt is tried.
    Second,
}

struct Sweep<'a> {
    context: &'a Context<'a>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    timeouts: Timeouts,
    waiting: Vec<&'a Run>,
}

impl<'a> Sweep<'a> {
    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn round(
        &self,
        runs: Vec<&'a Run>,
        round: Round,
        store: &mut impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        if !self.context.side_by_side {
            return self.in_turn(&runs, round, store);
        }
        // Runs that decide each other's fate stay on one thread.
        let batches = group_by(runs, |run| match round {
            Round::First => run.series,
            Round::Second => run.group,
        });
        let batches = &batches.into_values().collect::<Vec<_>>();
        let next = &AtomicUsize::new(0);
        let (sender, receiver) = mpsc::sync_channel(0);
        std::thread::scope(|scope| {
            for sender in vec![sender; available_threads()] {
                scope.spawn(move || {
                    // Sending fails once storing has failed, which ends the worker.
                    let send = |row| sender.send(row).map_err(drop);
                    while let Some(runs) = batches.get(next.fetch_add(1, Ordering::Relaxed))
                        && self.in_turn(runs, round, send).is_ok()
                    {}
                });
            }
            receiver.into_iter().try_for_each(store)
        })
    }

    fn in_turn<E>(
        &self,
        runs: &[&'a Run],
        round: Round,
        mut store: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        for &run in runs {
            let prospect = self.state().timeouts.prospect(run);
            if prospect == Prospect::InDoubt && round == Round::First {
                self.state().waiting.push(run);
                continue;
            }
            let row = measure::row(run, self.context, prospect == Prospect::Hopeless);
            self.state().timeouts.record(run, row.status);
            store(row)?;
        }
        Ok(())
    }
}
