//! The one place where files are replaced. A file is replaced whole or not at all, and never if it
//! is an input of the command.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use pooling::{Error, Result};
use same_file::Handle;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// It knows the inputs that it must spare.
#[derive(Default)]
pub struct Writer {
    inputs: Vec<PathBuf>,
}

impl Writer {
    /// For a command that reads `inputs`, where `-` is standard input.
    #[cfg(feature = "cli")]
    pub fn sparing(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
        }
    }

    /// Refuses an input, under any name or link. Every write does this too, but only after the work.
    pub fn check(&self, path: &Path) -> Result<()> {
        // Opening a pipe to see which it is would block.
        let identity = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
        let Some(target) = identity(path) else {
            return Ok(());
        };
        let mut inputs = self.inputs.iter().filter_map(|input| match input.to_str() {
            Some("-") => Handle::stdin().ok(),
            _ => identity(input),
        });
        if inputs.any(|input| input == target) {
            let cause = "this would replace an input of the command; write somewhere else";
            return Err(Error::at(path.display(), cause));
        }
        Ok(())
    }

    /// The same for a name that poolbench chose, in a folder that may hold the user's own files.
    /// `is_ours` is asked only about a file that holds something.
    pub fn check_in_folder(&self, path: &Path, is_ours: impl FnOnce() -> bool) -> Result<()> {
        self.check(path)?;
        let is_free = |found: fs::Metadata| found.is_file() && (found.len() == 0 || is_ours());
        if fs::metadata(path).map_or(true, is_free) {
            return Ok(());
        }
        let cause = "this is not a file as poolbench wrote it, so it is not replaced; \
            move it, or choose another --out";
        Err(Error::at(path.display(), cause))
    }

    /// [`Self::write_with`], for contents that are at hand.
    pub fn write(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(path, |out| {
            out.write_all(contents.as_ref()).map_err(Error::io(path))
        })
    }

    /// If `fill` fails, the old file stays. A pipe or a device is written as it is.
    pub fn write_with<T, E: From<Error>>(
        &self,
        path: &Path,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, E>,
    ) -> Result<T, E> {
        self.check(path)?;
        let fault = Error::io(path);
        let mut sink = Sink::open(path).map_err(&fault)?;
        let mut out = BufWriter::new(sink.as_write());
        let filled = fill(&mut out)?;
        out.flush().map_err(&fault)?;
        drop(out);
        sink.finish().map_err(&fault)?;
        Ok(filled)
    }
}

enum Sink {
    /// On Linux it has no name until it is finished, so that not even a kill leaves one behind.
    Temporary(AtomicWriteFile),
    Stream(Box<dyn Write + Send>),
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        let followed = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
        let chain = std::iter::successors(Some(path.to_owned()), followed);
        let chain: Vec<PathBuf> = chain.take(MOST_LINKS + 1).collect();
        let descriptor = chain.iter().find(|link| is_descriptor(link));
        // Opening standard output anew would write over what is printed there.
        if descriptor.is_some_and(|link| link.ends_with("1")) {
            return Ok(Self::Stream(Box::new(io::stdout())));
        }
        // A rename would not notice that the file is write-protected.
        match File::options().append(true).open(path) {
            Ok(stream) if descriptor.is_some() || !path.is_file() => {
                Ok(Self::Stream(Box::new(stream)))
            }
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(cause),
            _ => AtomicWriteFile::open(&chain[chain.len() - 1]).map(Self::Temporary),
        }
    }

    fn as_write(&mut self) -> &mut (dyn Write + Send) {
        match self {
            Self::Temporary(file) => file,
            Self::Stream(stream) => stream,
        }
    }

    fn finish(self) -> io::Result<()> {
        let Self::Temporary(file) = self else {
            return Ok(());
        };
        file.sync_all()?;
        match file.commit() {
            // Some file systems cannot sync a directory, and there the file is whole all the same.
            Err(cause) if cause.kind() == ErrorKind::InvalidInput => Ok(()),
            committed => committed,
        }
    }
}

/// Whether the path names a file that the caller has open, as /dev/fd/3 does.
fn is_descriptor(path: &Path) -> bool {
    let is_table = |folder: &Path| same_file::is_same_file(folder, "/dev/fd").unwrap_or(false);
    path.parent()
        .is_some_and(|folder| folder.is_dir() && is_table(folder))
}
