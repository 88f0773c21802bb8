//! Writing files whole or not at all, and never over an input.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use akers_model::printable;

/// A file that was not written. What was there before is untouched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The file is one of the inputs.
    #[error("{} is an input and will not be overwritten; choose another place for the output", printable(&.0.to_string_lossy()))]
    OverInput(PathBuf),
    /// The system refused, as on a full disk.
    #[error("cannot write {}: {cause}", printable(&.path.to_string_lossy()))]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

/// Writes files atomically, and guards the inputs that it was given.
#[derive(Debug)]
pub struct Writer {
    inputs: Vec<PathBuf>,
    /// Resolved only once some output turns out to exist already.
    real_inputs: OnceLock<HashSet<PathBuf>>,
}

impl Writer {
    /// A writer that will not touch these files, by whatever path or link they are named.
    pub fn guarding(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { inputs: inputs.into_iter().map(Into::into).collect(), real_inputs: OnceLock::new() }
    }

    /// Replaces or creates the file, and any folder that it needs.
    ///
    /// # Errors
    ///
    /// If it is an input, or cannot be written in full.
    pub fn write(&self, path: &Path, text: &str) -> Result<(), WriteError> {
        let folder =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let failure = |cause| WriteError::Io { path: path.into(), cause };
        // First, because a path through a folder that does not exist yet cannot be resolved.
        fs::create_dir_all(folder).map_err(failure)?;
        if self.is_input(path) {
            return Err(WriteError::OverInput(path.into()));
        }
        replace(folder, path, text).map_err(failure)
    }

    /// Removes an earlier run's output that no longer holds.
    pub(crate) fn remove(&self, path: &Path) {
        if !self.is_input(path) {
            // Most often there is none.
            _ = fs::remove_file(path);
        }
    }

    fn is_input(&self, path: &Path) -> bool {
        let resolve = || self.inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        path.exists()
            && path
                .canonicalize()
                .is_ok_and(|real| self.real_inputs.get_or_init(resolve).contains(&real))
    }
}

fn replace(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
    // A device or a pipe is written to, not replaced.
    if path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
        || fs::metadata(path).is_ok_and(|existing| !existing.is_file())
    {
        return fs::write(path, text);
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut draft = builder.prefix(".akers-").tempfile_in(folder)?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.persist(path).map(drop).map_err(|failed| failed.error)
}
