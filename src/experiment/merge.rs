//! Joins the folders of a sharded sweep.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use pooling::{Error, Result};

use super::folder::RUNS;
use super::manifest::{self, Manifest};
use super::row::{self, Row};
use super::verify::answers_differ;

pub struct Merged {
    pub manifest: Manifest,
    /// In the order of an unsharded sweep.
    pub rows: Vec<Row>,
    /// Duplicates and mixed hardware.
    pub warnings: Vec<String>,
    /// What the experiment still lacks.
    pub missing: Option<String>,
}

/// With `mix`, takes folders of different definitions and builds too.
pub fn merge(folders: &[PathBuf], mix: bool) -> Result<Merged> {
    let mut joint = None::<Manifest>;
    let mut rows = Vec::<Row>::new();
    let mut warnings = Vec::new();
    let mut places = HashMap::new();
    let mut shards = BTreeMap::<usize, Vec<usize>>::new();
    for folder in folders {
        let fault = |cause: String| Error::at(folder.display(), cause);
        let shard_manifest = Manifest::read(folder)?.ok_or_else(|| {
            fault(format!(
                "this is no result folder: it has no {}",
                manifest::FILE
            ))
        })?;
        let joint = joint.get_or_insert_with(|| Manifest {
            shard: None,
            ..shard_manifest.clone()
        });
        if let Some(conflict) = joint.conflict(&shard_manifest).filter(|_| !mix) {
            return Err(fault(format!(
                "unlike {}, it holds results of {conflict}. Pass --mix to merge it all the same",
                folders[0].display()
            )));
        }
        joint.inherit(&shard_manifest);
        shard_manifest
            .shard
            .iter()
            .for_each(|shard| shards.entry(shard.count).or_default().push(shard.index));

        let mut duplicates = BTreeMap::new();
        for row in row::read(&folder.join(RUNS))? {
            let &mut (place, first) = places.entry(row.key()).or_insert((rows.len(), folder));
            if place == rows.len() {
                rows.push(row);
            } else if answers_differ(&rows[place], &row)
                || rows[place].instance_hash != row.instance_hash
            {
                return Err(fault(format!(
                    "its duplicate of {} on {} differs from the one in {}",
                    row.method,
                    row.instance,
                    first.display()
                )));
            } else {
                *duplicates.entry(first).or_insert(0) += 1;
            }
        }
        let shard = shard_manifest
            .shard
            .map_or_else(String::new, |shard| format!(" (shard {shard})"));
        for (first, count) in duplicates {
            warnings.push(format!(
                "{}{shard}: {count} rows duplicate those of {}, and are left out",
                folder.display(),
                first.display()
            ));
        }
    }
    let manifest = joint.ok_or_else(|| Error::Invalid("there is no folder to merge".into()))?;
    warnings.extend(manifest.mixed_hardware());
    rows.sort_by_key(|row| row.order);

    let absent = shards.iter().flat_map(|(&count, present)| {
        (0..count)
            .filter(|index| !present.contains(index))
            .map(move |index| format!("{index}/{count}"))
    });
    let missing = (rows.len() < manifest.planned_runs).then(|| {
        let cause = match absent.take(50).collect::<Vec<_>>().join(", ") {
            absent if absent.is_empty() => "a sweep did not finish".into(),
            absent => format!("missing shards: {absent}"),
        };
        format!(
            "{} of {} runs are missing; {cause}",
            manifest.planned_runs - rows.len(),
            manifest.planned_runs
        )
    });
    Ok(Merged {
        manifest,
        rows,
        warnings,
        missing,
    })
}
