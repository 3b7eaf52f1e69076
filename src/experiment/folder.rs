//! A result folder, open for writing. Rows are appended and synced one by one; other files are
//! replaced atomically.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::manifest::{self, Manifest};
use super::row::{self, Row};
use crate::error::{Error, Result};

pub const RUNS: &str = "runs.csv";

/// What to do with results of another definition, shard or build.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Existing {
    Refuse,
    Overwrite,
    Mix,
}

pub struct Folder {
    path: PathBuf,
    /// The system releases the lock however the process ends, so none is ever stale.
    lock: File,
    /// Set if the folder could not be locked.
    pub warning: Option<String>,
}

/// Replaces a file so that a crash or a full disk leaves the old one whole.
pub fn replace_file(path: &Path, text: &str) -> Result<()> {
    let draft = path.with_added_extension("part");
    let write = || {
        let mut file = File::create(&draft)?;
        file.write_all(text.as_bytes())?;
        file.sync_data()?;
        fs::rename(&draft, path).map(|()| sync_directory_of(path))
    };
    write()
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .map_err(Error::io(path))
}

/// Some clusters' file systems have no locks. That is worth a warning, but no refusal.
fn lock_warning(attempt: Result<(), TryLockError>) -> Result<Option<String>, &'static str> {
    match attempt {
        Ok(()) => Ok(None),
        Err(TryLockError::WouldBlock) => {
            Err("another sweep is writing to this folder; wait for it, or choose another --out")
        }
        Err(TryLockError::Error(cause)) => Ok(Some(format!(
            "cannot lock the folder ({cause}); make sure that no other sweep writes to it"
        ))),
    }
}

/// A rename is on disk only once its directory is. Windows and some file systems cannot sync a
/// directory, and there the file is whole all the same, so a failure is not reported.
fn sync_directory_of(path: &Path) {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    File::open(parent.unwrap_or(Path::new(".")))
        .and_then(|directory| directory.sync_all())
        .ok();
}

/// A child process that another thread is just starting holds a copy of every open file, so closing
/// ours would not always release the lock.
impl Drop for Folder {
    fn drop(&mut self) {
        self.lock.unlock().ok();
    }
}

impl Folder {
    pub fn lock(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(Error::io(path))?;
        let lock_path = path.join(".lock");
        // Windows cannot lock a file that is open only to append.
        let lock = File::options()
            .create(true)
            .truncate(false)
            .read(true)
            .write(true)
            .open(&lock_path);
        let lock = lock.map_err(Error::io(&lock_path))?;
        let warning =
            lock_warning(lock.try_lock()).map_err(|cause| Error::at(path.display(), cause))?;
        Ok(Self {
            path: path.into(),
            lock,
            warning,
        })
    }

    pub fn has_runs(&self) -> bool {
        self.path.join(RUNS).exists()
    }

    /// Starts or resumes the sweep that `manifest` describes, and returns the rows already done.
    pub fn resume(&self, manifest: &mut Manifest, existing: Existing) -> Result<Vec<Row>> {
        let runs = self.path.join(RUNS);
        if existing == Existing::Overwrite || !self.has_runs() {
            self.store(manifest, &[])?;
            return Ok(Vec::new());
        }
        let earlier = Manifest::read(&self.path)?;
        let conflict = match &earlier {
            None => Some(format!(
                "unknown origin, since there is no {}",
                manifest::FILE
            )),
            Some(earlier) if earlier.shard != manifest.shard => Some("another shard".into()),
            Some(earlier) => manifest.conflict(earlier),
        };
        if let Some(conflict) = conflict.filter(|_| existing == Existing::Refuse) {
            let advice = "Choose another --out, or pass --overwrite to discard them, or --mix to keep them and add what is missing";
            return Err(Error::at(
                self.path.display(),
                format!("the folder holds results of {conflict}. {advice}"),
            ));
        }
        earlier.iter().for_each(|earlier| manifest.inherit(earlier));

        let bytes = crate::formats::text::read_bytes(&runs, row::FILE_BYTES)?;
        let headers = row::own_headers();
        let rows = if headers.iter().any(|own| own.as_bytes().starts_with(&bytes)) {
            Vec::new()
        } else {
            row::read(&runs)?
        };
        let is_ours = row::own_header_of(&bytes).is_some();
        if !rows.is_empty() && !is_ours {
            // A spreadsheet saved this file. Whatever the user added to it stays in the copy.
            let copies = (1..).map(|number| self.path.join(format!("runs.saved-{number}.csv")));
            let copy = copies
                .into_iter()
                .find(|copy| !copy.exists())
                .unwrap_or_default();
            fs::copy(&runs, &copy).map_err(Error::io(&copy))?;
        }
        self.write_manifest(manifest)?;
        // An earlier release's file gets the new columns only once a row is added.
        if !is_ours || !bytes.ends_with(b"\n") {
            self.write_rows(&rows)?;
        }
        Ok(rows)
    }

    /// Replaces the folder's results. No moment leaves rows under a manifest that is not theirs.
    pub fn store(&self, manifest: &Manifest, rows: &[Row]) -> Result<()> {
        if self.has_runs() {
            self.write_rows(&[])?;
        }
        self.write_manifest(manifest)?;
        self.write_rows(rows)
    }

    fn write_manifest(&self, manifest: &Manifest) -> Result<()> {
        let text = serde_json::to_string_pretty(manifest).expect("a manifest has only string keys");
        replace_file(&self.path.join(manifest::FILE), &(text + "\n"))
    }

    pub fn write_rows(&self, rows: &[Row]) -> Result<()> {
        replace_file(
            &self.path.join(RUNS),
            &rows
                .iter()
                .fold(row::header(), |text, row| text + &row.to_line()),
        )
    }

    /// The file must have today's columns, as [`Self::write_rows`] leaves it.
    pub fn append(&self, row: &Row) -> Result<()> {
        let path = self.path.join(RUNS);
        let append = || {
            let mut file = File::options().append(true).open(&path)?;
            file.write_all(row.to_line().as_bytes())?;
            file.sync_data()
        };
        let advice = "The rows so far are safe, and the same command resumes";
        append().map_err(|cause| Error::Failed(format!("{}: {cause}. {advice}", path.display())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_of_the_handle_does_not_keep_the_lock() {
        let directory = tempfile::tempdir().unwrap();
        let folder = Folder::lock(directory.path()).unwrap();
        let _inherited = folder.lock.try_clone().unwrap();
        assert!(Folder::lock(directory.path()).is_err());
        drop(folder);
        assert!(Folder::lock(directory.path()).is_ok());
    }

    #[test]
    fn a_file_system_without_locks_gets_a_warning() {
        let unsupported = TryLockError::Error(std::io::ErrorKind::Unsupported.into());
        assert!(
            lock_warning(Err(unsupported))
                .unwrap()
                .unwrap()
                .contains("cannot lock")
        );
        assert!(lock_warning(Err(TryLockError::WouldBlock)).is_err());
    }
}
