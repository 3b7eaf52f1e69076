//! The steps of a sweep, the same from the command and from the library: lock the folder, take over
//! its rows, run what is missing, and compare the answers.

use std::path::Path;

use pooling::Result;

use super::definition::Definition;
use super::folder::{Existing, Folder};
use super::manifest::Manifest;
use super::measure::Context;
use super::plan::Plan;
use super::row::Row;
use super::sweep;
use super::verify::Verifier;
use crate::writer::Writer;

/// It holds the folder's lock for as long as it lives.
pub struct Session<'a> {
    plan: &'a Plan,
    pub folder: Folder,
    pub manifest: Manifest,
    pub rows: Vec<Row>,
}

impl<'a> Session<'a> {
    pub fn open(
        definition: &Definition,
        plan: &'a Plan,
        path: &Path,
        existing: Existing,
    ) -> Result<Self> {
        let folder = Folder::lock(path, Writer::default())?;
        let mut manifest = Manifest::new(definition, plan);
        let mut rows = folder.resume(&mut manifest, existing)?;
        if existing != Existing::Mix {
            sweep::reopen_skipped(plan, &mut rows, &folder)?;
        }
        Ok(Self {
            plan,
            folder,
            manifest,
            rows,
        })
    }

    /// Shows each new row to `finished`, with the fault that it reveals, if any. Returns all faults.
    pub fn run(
        &mut self,
        side_by_side: bool,
        mut finished: impl FnMut(&Row, Option<String>),
    ) -> Result<Vec<String>> {
        let mut verifier = Verifier::over(&self.rows);
        let host = &self.manifest.latest().machine.host;
        let context = Context { host, side_by_side };
        let done = std::mem::take(&mut self.rows);
        let verify = |row: &Row| finished(row, verifier.add(row));
        self.rows = sweep::run(self.plan, done, &self.folder, &context, verify)?;
        Ok(verifier.faults)
    }
}
