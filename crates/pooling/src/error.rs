//! The library's error type.

use std::fmt::Display;
use std::path::Path;

/// Why a request could not be served. Infeasibility and time limits are a
/// [`Status`](crate::Status), not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or an argument is malformed, ambiguous or past a limit. The text names the place and
    /// the cause.
    #[error("{0}")]
    Invalid(String),
    /// The method or format does not cover this network. The text says why.
    #[error("{0}")]
    NotApplicable(String),
    /// A file could not be read or written.
    #[error("{path}: {cause}")]
    Io {
        /// The file.
        path: String,
        /// What the operating system reported.
        cause: std::io::Error,
    },
    /// A solver gave up, or its answer failed the independent check.
    #[error("{0}")]
    Failed(String),
}

/// With this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An [`Error::Invalid`] that names its place.
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self::Invalid(format!("{place}: {cause}"))
    }

    /// For `map_err` on file operations.
    pub fn io(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io {
            path: path.display().to_string(),
            cause,
        }
    }
}

/// Users' text as messages show it: quoted, with control characters escaped, and cut short.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
