use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::console::{note, warn};
use super::report;
use crate::experiment::folder::{Folder, RUNS};
use crate::experiment::manifest::{self, Manifest};
use crate::experiment::merge::merge;
use crate::experiment::row;
use crate::experiment::verify::{Verifier, outcome_of};
use crate::report::check_folder;
use crate::writer::Writer;

/// Join the folders of a sharded sweep, and report on them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poolbench merge runs/quick-shard-* --out runs/merged")]
pub struct Arguments {
    /// The shards' folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Merge although shards or runs are missing
    #[arg(long)]
    partial: bool,
    /// Merge results of different definitions or builds
    #[arg(long)]
    mix: bool,
    /// Replace other results in the folder to write
    #[arg(long)]
    overwrite: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let merged = merge(&self.folders, self.mix)?;
        merged
            .warnings
            .iter()
            .for_each(|warning| note(&format!("warning: {warning}")));
        match &merged.missing {
            Some(missing) if self.partial => note(&format!("warning: {missing}")),
            Some(missing) => {
                bail!("{missing}. Finish them, or pass --partial to merge what there is")
            }
            None => {}
        }
        check_folder(&self.out)?;
        let inputs = self.folders.iter();
        let inputs = inputs.flat_map(|shard| [shard.join(RUNS), shard.join(manifest::FILE)]);
        let folder = Folder::lock(&self.out, Writer::sparing(inputs))?;
        warn(&self.out.display().to_string(), folder.warning.as_slice());
        if folder.has_runs() && !self.overwrite {
            // Merging again, with more shards perhaps, loses nothing.
            let lines: std::collections::HashSet<String> =
                merged.rows.iter().map(row::Row::to_line).collect();
            let kept = Manifest::read(&self.out)?.is_some()
                && row::read(&self.out.join(RUNS))?
                    .iter()
                    .all(|row| lines.contains(&row.to_line()));
            ensure!(
                kept,
                "{}: the folder holds other results. Choose another --out, or pass --overwrite to discard them",
                self.out.display()
            );
            folder.keep_resaved_runs()?;
        }
        folder.store(&merged.manifest, &merged.rows)?;
        report::publish(
            &merged.rows,
            Some(&merged.manifest),
            &self.out,
            &folder.writer,
        )?;
        Ok(outcome_of(&Verifier::over(&merged.rows).faults)?)
    }
}
