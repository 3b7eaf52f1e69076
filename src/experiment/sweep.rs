//! Carries out a plan, starting from the rows that a folder already has.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use super::available_threads;
use super::folder::Folder;
use super::measure::{self, Context};
use super::plan::{Plan, Run};
use super::row::{Key, Row, RunStatus};
use crate::error::Result;

/// Runs what `done` lacks, appends each row to `folder`, and then shows it to `finished`.
pub fn run(
    plan: &Plan,
    done: &[Row],
    folder: &Folder,
    host: &str,
    side_by_side: bool,
    mut finished: impl FnMut(&Row),
) -> Result<()> {
    let done: HashMap<Key, RunStatus> = done.iter().map(|row| (row.key(), row.status)).collect();
    let context = Context { host, side_by_side };
    let mut store = |row: Row| folder.append(&row).map(|()| finished(&row));
    if !side_by_side {
        return in_turn(plan.runs.iter(), &done, &context, store);
    }

    let mut by_series: BTreeMap<usize, Vec<&Run>> = BTreeMap::new();
    plan.runs
        .iter()
        .for_each(|run| by_series.entry(run.series).or_default().push(run));
    let series = by_series.into_values().collect::<Vec<_>>();
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::sync_channel(0);
    std::thread::scope(|scope| {
        for sender in vec![sender; available_threads()] {
            let series = &series;
            let next = &next;
            let done = &done;
            let context = &context;
            scope.spawn(move || {
                // Sending fails once storing has failed, which ends the worker.
                while let Some(runs) = series.get(next.fetch_add(1, Ordering::Relaxed))
                    && in_turn(runs.iter().copied(), done, context, |row| {
                        sender.send(row).map_err(drop)
                    })
                    .is_ok()
                {}
            });
        }
        receiver.into_iter().try_for_each(&mut store)
    })
}

fn in_turn<'a, E>(
    runs: impl Iterator<Item = &'a Run>,
    done: &HashMap<Key, RunStatus>,
    context: &Context,
    mut store: impl FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    // The step at which each series first timed out.
    let mut timed_out: HashMap<usize, usize> = HashMap::new();
    for run in runs {
        let status = match done.get(&run.key()) {
            Some(&status) => status,
            None => {
                let row = measure::row(
                    run,
                    context,
                    timed_out
                        .get(&run.series)
                        .is_some_and(|&step| step < run.step),
                );
                let status = row.status;
                store(row)?;
                status
            }
        };
        if status == RunStatus::TimeLimit {
            timed_out.entry(run.series).or_insert(run.step);
        }
    }
    Ok(())
}
