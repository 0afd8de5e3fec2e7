//! Writing a file without losing another.

use crate::input::Failure;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

fn refusal(path: &Path, cause: impl Display) -> Failure {
    Failure::plain(format!("cannot write {}: {cause}", path.display()))
}

pub fn is_same_file(x: &Path, y: &Path) -> bool {
    x.canonicalize().is_ok_and(|x| y.canonicalize().is_ok_and(|y| x == y))
}

/// What can be known to stand in the way before any work is done.
pub fn check(path: &Path, replace: bool) -> Result<(), Failure> {
    let homeless =
        path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir());
    match () {
        () if path.is_dir() => Err(refusal(path, "it is a folder")),
        () if path.exists() && !replace => {
            Err(refusal(path, "it exists; pass --force to replace it"))
        }
        () if homeless => Err(refusal(path, "its folder does not exist")),
        () => Ok(()),
    }
}

/// Writes a file beside its place and then moves it there, so that a failure leaves any old one whole.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    // A link stays, and a device or a pipe cannot be replaced.
    let (old, target) =
        (fs::metadata(path).ok(), path.canonicalize().unwrap_or_else(|_| path.into()));
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        // A rename would get past what protects the old file.
        File::options().write(true).open(&target)?;
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    replace(path, text).map_err(|error| refusal(path, error))
}
