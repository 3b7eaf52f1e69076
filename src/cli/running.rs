//! What `sweep` and `probe` share: a plan goes into its folder, and the report is shown and checked.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

use super::console::{note, warn};
use super::gate::Gate;
use super::progress::{Progress, Unit};
use super::{report, signals};
use crate::experiment::definition::Definition;
use crate::experiment::folder::Existing;
use crate::experiment::plan::Plan;
use crate::experiment::process;
use crate::experiment::row::Row;
use crate::experiment::saved_definition::{self, FLAGS};
use crate::experiment::session::Session;
use crate::experiment::verify::outcome_of;
use crate::report::{check_folder, figure};

#[derive(clap::Args)]
pub struct Running {
    /// Discard the folder's results and start again
    #[arg(long, conflicts_with = "mix")]
    overwrite: bool,
    /// Keep the folder's rows although they come from another definition or build, and add what is
    /// missing
    #[arg(long)]
    mix: bool,
    #[command(flatten)]
    gate: Gate,
}

impl Running {
    /// A definition that `is_of_flags` is saved with the results.
    pub fn run(
        &self,
        definition: &Definition,
        plan: &Plan,
        out: &Path,
        is_of_flags: bool,
    ) -> Result<u8> {
        let existing = match (self.overwrite, self.mix) {
            (true, _) => Existing::Overwrite,
            (_, true) => Existing::Mix,
            _ => Existing::Refuse,
        };
        check_folder(out)?;
        if is_of_flags {
            saved_definition::check(FLAGS, definition, out)?;
        }
        let mut session = Session::open(definition, plan, out, existing)?;
        warn(
            &out.display().to_string(),
            session.folder.warning.as_slice(),
        );
        if is_of_flags {
            saved_definition::write(FLAGS, definition, definition.text.clone(), out)?;
        }
        signals::exit_after(|| {
            process::kill_all();
            note("\nInterrupted. The rows so far are safe, and the same command resumes.");
        })?;

        let earlier = session.rows.len();
        let mut progress = announce(&definition.name(), plan, &session, out);
        let faults = session.run(|row, fault| progress.advance(row, fault))?;
        drop(progress);
        let Session {
            rows,
            manifest,
            folder,
            ..
        } = &session;
        let findings = report::publish(rows, Some(manifest), out, &folder.writer)?;
        if !plan.lines.is_empty() && rows.len() == earlier {
            note(
                "Nothing was run: these are the folder's earlier results. --overwrite measures again.",
            );
        }
        let status = self.gate.judge(&findings);
        outcome_of(&faults)?;
        status
    }
}

/// Says how much of the plan is done, and begins to show the rest.
fn announce(name: &str, plan: &Plan, session: &Session, out: &Path) -> Progress {
    let out = out.display();
    if plan.lines.is_empty() {
        let keys: HashSet<_> = session.rows.iter().map(Row::key).collect();
        let done = plan
            .runs
            .iter()
            .filter(|run| keys.contains(&run.key()))
            .count();
        let total = plan.runs.len();
        note(&format!(
            "{name}: {total} runs, {done} of them already in {out}"
        ));
        return Progress::new(Unit::Runs, done as u64, total as u64);
    }
    let spent = session
        .manifest
        .schedule
        .as_ref()
        .map_or(0.0, |schedule| schedule.spent);
    let [budget, used] = [plan.budget, spent].map(figure);
    note(&format!(
        "{name}: a budget of {budget} s, {used} s of it already spent in {out}"
    ));
    Progress::new(Unit::Seconds, spent as u64, plan.budget.ceil() as u64)
}
