//! Writing a file so that a crash, or a full disk, leaves either the old one or the new one.

use super::ErrorKind;
use crate::traversal::RankGroup;
use alloc::sync::Arc;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The processes that write one file, each its own share. All make the same calls.
#[derive(Clone)]
pub struct Writers(pub Option<Arc<dyn RankGroup>>);

impl Writers {
    /// Whether this process does what only one must.
    pub fn leads(&self) -> bool {
        self.0.as_ref().is_none_or(|rank_group| rank_group.is_first())
    }

    /// The largest of every process's number, unless one has failed.
    pub fn agree(&self, outcome: Result<u64, ErrorKind>) -> Result<u64, ErrorKind> {
        let mut words = [outcome.is_err().into(), *outcome.as_ref().unwrap_or(&0)];
        if let Some(rank_group) = &self.0 {
            rank_group.most(&mut words).map_err(|reason| ErrorKind::Run(reason.into()))?;
        }
        outcome.and(if words[0] > 0 { Err(ErrorKind::Elsewhere) } else { Ok(words[1]) })
    }

    /// Has each process `write` its share of a draft, and then the first `finish` it. If any fails, all do, and no draft is left.
    pub fn draft(
        &self,
        draft: &Draft,
        write: impl FnOnce() -> Result<File, ErrorKind>,
        finish: impl FnOnce() -> Result<(), ErrorKind>,
    ) -> Result<(), ErrorKind> {
        let written = self.agree(write().and_then(|file| Ok(file.sync_all()?)).map(|()| 0));
        let finished = written.and_then(|_| if self.leads() { finish() } else { Ok(()) });
        if finished.is_err() && self.leads() {
            draft.discard();
        }
        self.agree(finished.map(|()| 0)).map(drop)
    }
}

/// A file that is written beside its place, and takes that place once it is complete.
pub struct Draft {
    path: PathBuf,
    partial: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> Self {
        // A link stays, and what it points to is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let mut partial = path.clone().into_os_string();
        partial.push(".partial");
        Self { path, partial: partial.into() }
    }

    /// Opens it with this length, and keeps what other processes may have written to it.
    pub fn open(&self, length: u64) -> io::Result<File> {
        let file = File::options().write(true).create(true).truncate(false).open(&self.partial)?;
        file.set_len(length).map(|()| file)
    }

    /// Puts it in its place. It must have been flushed.
    pub fn publish(&self) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.path) {
            // A rename would get past what protects the old file.
            File::options().write(true).open(&self.path)?;
            _ = fs::set_permissions(&self.partial, old.permissions());
        }
        fs::rename(&self.partial, &self.path)?;
        // Not every system can flush a folder, and the file is whole either way.
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
        Ok(())
    }

    pub fn discard(&self) {
        _ = fs::remove_file(&self.partial);
    }
}
