//! Why a file could not be written or read.

use alloc::string::String;
use core::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// A failure with a file.
#[derive(Debug)]
pub struct Error {
    path: PathBuf,
    kind: ErrorKind,
}

/// The cause of an [`Error`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system refused.
    Io(io::Error),
    /// The file is something else than it should be.
    Foreign,
    /// The file is a checkpoint of this version, which only a later release reads.
    Newer(u32),
    /// The file ends early.
    CutShort,
    /// The file is not as it was written.
    Corrupt,
    /// What is in it, or what was given, does not fit the run, or its numbers are not `f32` or `f64`. The text says how.
    Shape(String),
    /// The run is not set up rightly, or has lost its state. The text is that of its error.
    Run(String),
    /// Another MPI rank has failed, and has the cause.
    Elsewhere,
}

impl From<io::Error> for ErrorKind {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::CutShort } else { Self::Io(error) }
    }
}

impl ErrorKind {
    pub(super) fn at(self, path: &Path) -> Error {
        Error { path: path.into(), kind: self }
    }
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.path.display())?;
        match &self.kind {
            ErrorKind::Io(error) => error.fmt(f),
            ErrorKind::Foreign => f.write_str("this is another kind of file"),
            ErrorKind::Newer(version) => write!(
                f,
                "this checkpoint has version {version}, which needs a later release of dsplit"
            ),
            ErrorKind::CutShort => f.write_str("the file is cut short"),
            ErrorKind::Corrupt => f.write_str("the file is corrupt: it is not as it was written"),
            ErrorKind::Shape(text) | ErrorKind::Run(text) => f.write_str(text),
            ErrorKind::Elsewhere => f.write_str("another rank has failed with this file"),
        }
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        if let ErrorKind::Io(error) = &self.kind { Some(error) } else { None }
    }
}
