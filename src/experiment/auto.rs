//! Runs a plan's lines for `sizing`, with the sweep's own runner, rows and folder.

use std::collections::HashMap;
use std::sync::Arc as Shared;
use std::time::{Duration, Instant};

use growth::statistics::figure;
use pooling::{Error, Result, group_by};
use toml::Table;

use super::folder::Folder;
use super::manifest::Manifest;
use super::measure::{self, Context};
use super::plan::Plan;
use super::row::{Key, Row, RunStatus};
use super::setting::{Setting, Solver};
use super::sizing::{self, Bench, Meaning, Outcome, Request, Schedule, Trial};

/// Spends what is left of the plan's budget. `show` gets each run's row, and whether it is kept.
/// Returns the grids that repeat the kept runs: each one's number, and its new keys.
pub fn run(
    plan: &Plan,
    rows: &mut Vec<Row>,
    manifest: &mut Manifest,
    folder: &Folder,
    context: &Context,
    show: impl FnMut(&Row, bool),
) -> Result<Vec<(usize, Table)>> {
    let requests = plan.lines.iter().map(|line| Request {
        name: line.name.clone(),
        panel: line.panel.clone(),
        time_limit: line.grid.time_limit,
        most_rounds: line.grid.seeds,
    });
    let requests: Vec<Request> = requests.collect();
    let schedule = manifest.schedule.clone().unwrap_or_default();
    let mut runner = Runner {
        plan,
        places: rows.iter().map(Row::key).zip(0..).collect(),
        rows,
        has_written: false,
        pending: HashMap::new(),
        manifest,
        folder,
        context,
        show,
        start: Instant::now(),
    };
    let schedule = sizing::spend(plan.budget, &requests, schedule, &mut runner)?;

    let mut grids = Vec::new();
    for (index, (line, series)) in plan.lines.iter().zip(&schedule.series).enumerate() {
        let seeds = |&size: &usize| {
            let kept = runner.kept(index, size);
            if kept.contains(&Outcome::Failed) {
                0
            } else {
                kept.len()
            }
        };
        let limit = Duration::from_secs_f64(requests[index].limit(plan.budget, requests.len()));
        let by_seeds = group_by(series.sizes(), seeds)
            .into_iter()
            .filter(|(seeds, _)| *seeds > 0);
        grids.extend(
            by_seeds.map(|(seeds, sizes)| (line.setting.grid, line.keys(&sizes, seeds, limit))),
        );
    }
    Ok(grids)
}

struct Runner<'a, F> {
    plan: &'a Plan,
    rows: &'a mut Vec<Row>,
    /// Of each key among the rows.
    places: HashMap<Key, usize>,
    has_written: bool,
    /// By line and size, the last row that is not yet kept.
    pending: HashMap<(usize, usize), Row>,
    manifest: &'a mut Manifest,
    folder: &'a Folder,
    context: &'a Context<'a>,
    show: F,
    start: Instant,
}

fn outcome(row: &Row) -> Outcome {
    match (row.status, row.seconds) {
        (status, Some(wall)) if status.is_finished() => Outcome::Done {
            wall,
            judged: row.cpu_seconds.filter(|&cpu| cpu > 0.0).unwrap_or(wall),
        },
        (RunStatus::TimeLimit | RunStatus::Skipped | RunStatus::WithinTolerance, _) => {
            Outcome::TooSlow
        }
        _ => Outcome::Failed,
    }
}

impl<F: FnMut(&Row, bool)> Runner<'_, F> {
    fn store(&mut self, mut row: Row) -> Result<()> {
        if self.places.contains_key(&row.key()) {
            return Ok(());
        }
        // The file may be an earlier release's, with fewer columns.
        if !std::mem::replace(&mut self.has_written, true) {
            self.folder.write_rows(self.rows)?;
        }
        row.order = self.rows.len();
        self.folder.append(&row)?;
        (self.show)(&row, true);
        self.places.insert(row.key(), self.rows.len());
        self.rows.push(row);
        Ok(())
    }
}

impl<F: FnMut(&Row, bool)> Bench for Runner<'_, F> {
    type Error = Error;

    fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn run(&mut self, line: usize, size: usize, round: usize, limit: f64) -> Result<Trial> {
        let Ok(mut run) = self.plan.lines[line].run(size, round) else {
            return Ok(Trial {
                cost: 0.0,
                outcome: Outcome::Failed,
            });
        };
        let time_limit = Duration::from_secs_f64(limit);
        run.setting = Shared::new(Setting {
            time_limit,
            preparation_limit: Duration::from_secs_f64(sizing::longest_run(
                self.plan.budget,
                self.plan.lines.len(),
            )),
            ..Setting::clone(&run.setting)
        });
        let start = Instant::now();
        let mut row = measure::row(&run, self.context, false);
        let cost = start.elapsed();
        self.context.check_not_cancelled()?;
        // Preparing passed its limit, which the budget has set, so the size is too large for it.
        if row.status == RunStatus::Error && cost >= run.setting.preparation_limit {
            row.status = RunStatus::Skipped;
        }
        let outcome = outcome(&row);
        (self.show)(&row, false);
        match row.status {
            RunStatus::Wrong => self.store(row)?,
            _ => drop(self.pending.insert((line, size), row)),
        }
        Ok(Trial {
            cost: cost.as_secs_f64(),
            outcome,
        })
    }

    fn keep(&mut self, line: usize, size: usize, meaning: Meaning) -> Result<()> {
        let Some(mut row) = self.pending.remove(&(line, size)) else {
            return Ok(());
        };
        let is_probe = matches!(self.plan.lines[line].setting.solver, Solver::Probe(_));
        match meaning {
            Meaning::EndOfRange if is_probe && row.status == RunStatus::Error => {
                row.status = RunStatus::OutOfRange;
            }
            Meaning::NoSizeWorks => {
                if row.status == RunStatus::TimeLimit {
                    let limit = figure(row.time_limit.unwrap_or_default());
                    row.note =
                        format!("it took over {limit} s; raise the budget or the time limit");
                } else if row.note.is_empty() {
                    row.note = row.status.to_string();
                }
                if is_probe {
                    let Row { method, note, .. } = row;
                    return Err(Error::Failed(format!(
                        "{method} works at no size; at {size}, {note}"
                    )));
                }
                row.status = RunStatus::Error;
            }
            _ => {}
        }
        self.store(row)
    }

    fn kept(&self, line: usize, size: usize) -> Vec<Outcome> {
        let row = |round| {
            let key = self.plan.lines[line].run(size, round).ok()?.key();
            Some(outcome(&self.rows[*self.places.get(&key)?]))
        };
        (0..sizing::MOST_ROUNDS).map_while(row).collect()
    }

    fn save(&mut self, schedule: &Schedule) -> Result<()> {
        self.manifest.schedule = Some(schedule.clone());
        self.folder.write_manifest(self.manifest)
    }
}
