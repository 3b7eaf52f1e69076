//! The steps of a sweep, the same from the command and from the library: lock the folder, take over
//! its rows, run what is missing, and compare the answers.

use std::path::Path;

use pooling::{Error, Result};

use super::definition::Definition;
use super::folder::{Existing, Folder};
use super::manifest::Manifest;
use super::measure::Context;
use super::plan::Plan;
use super::recipe::{self, Recipe};
use super::row::Row;
use super::verify::Verifier;
use super::{auto, saved_definition, sweep};
use crate::writer::Writer;

/// It holds the folder's lock for as long as it lives.
pub struct Session<'a> {
    definition: &'a Definition,
    plan: &'a Plan,
    pub folder: Folder,
    pub manifest: Manifest,
    pub rows: Vec<Row>,
}

impl<'a> Session<'a> {
    pub fn open(
        definition: &'a Definition,
        plan: &'a Plan,
        path: &Path,
        existing: Existing,
    ) -> Result<Self> {
        if !plan.lines.is_empty() {
            saved_definition::check(saved_definition::PLAN, definition, path)?;
        }
        let folder = Folder::lock(path, Writer::default())?;
        let mut manifest = Manifest::new(definition, plan);
        let mut rows = folder.resume(&mut manifest, existing)?;
        if existing != Existing::Mix {
            sweep::reopen_skipped(plan, &mut rows, &folder)?;
        }
        if let Some(change) = recipe::changed(&recipes(plan), &rows) {
            let advice = "Choose another --out, or pass --overwrite to discard the rows";
            return Err(Error::at(path.display(), format!("{change}. {advice}")));
        }
        Ok(Self {
            definition,
            plan,
            folder,
            manifest,
            rows,
        })
    }

    /// Shows each run's row to `finished`, with the fault that it reveals, if any. Returns all faults.
    pub fn run(&mut self, mut finished: impl FnMut(&Row, Option<String>)) -> Result<Vec<String>> {
        let plan = self.plan;
        let side_by_side = self.definition.side_by_side;
        let mut verifier = Verifier::over(&self.rows);
        let host = &self.manifest.latest().machine.host.clone();
        let context = Context {
            host,
            side_by_side,
            cancel: &self.definition.cancel,
        };
        let done = std::mem::take(&mut self.rows);
        let before = done.len();
        let verify = |row: &Row| finished(row, verifier.add(row));
        self.rows = sweep::run(plan, done, &self.folder, &context, verify)?;
        if !plan.lines.is_empty() {
            let show = |row: &Row, is_kept: bool| {
                finished(row, is_kept.then(|| verifier.add(row)).flatten());
            };
            let (rows, manifest) = (&mut self.rows, &mut self.manifest);
            let chosen = auto::run(plan, rows, manifest, &self.folder, &context, show)?;
            let text = saved_definition::with_sizes(self.definition, &chosen);
            saved_definition::write(
                saved_definition::PLAN,
                self.definition,
                text,
                self.folder.path(),
            )?;
        }
        // With one method, no instance has been generated twice yet.
        let change = recipe::changed(&recipes(plan), self.rows.get(before..).unwrap_or_default());
        verifier
            .faults
            .extend(change.filter(|_| verifier.faults.is_empty()));
        context.check_not_cancelled()?;
        Ok(verifier.faults)
    }
}

fn recipes(plan: &Plan) -> Vec<&Recipe> {
    let of_runs = plan.runs.iter().filter_map(|run| run.instance.recipe());
    of_runs
        .chain(plan.lines.iter().map(|line| &line.recipe))
        .collect()
}
