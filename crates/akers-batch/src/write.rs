//! Writing files whole or not at all, and never over an input.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use akers_model::printable;

use crate::durability::Durability;
use crate::replace::{self, Identity, folder_of};

/// A file that was not written. What was there before is untouched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The file is one of the inputs.
    #[error("{} is an input and will not be overwritten; choose another place for the output", printable(&.0.to_string_lossy()))]
    OverInput(PathBuf),
    /// The system refused, as on a full disk, or the file is read-only.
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
///
/// A file keeps its mode, and a read-only one is refused. Symbolic links are followed. Pipes,
/// devices and files with several hard links are written through, and so not atomically.
///
/// Each file is synced to the disk before it takes its place, as long as that costs little. Where
/// many come in a row, the rest are synced together by [`Writer::sync`], or when the writer is dropped.
#[derive(Debug)]
pub struct Writer {
    inputs: Vec<PathBuf>,
    /// Resolved only once some output turns out to exist already.
    real_inputs: OnceLock<HashSet<Identity>>,
    durability: Durability,
}

impl Writer {
    /// A writer that will not touch these files, by whatever path or link they are named.
    pub fn guarding(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let inputs = inputs.into_iter().map(Into::into).collect();
        Self { inputs, real_inputs: OnceLock::new(), durability: Durability::new() }
    }

    /// Replaces or creates the file, and any folder that it needs.
    ///
    /// # Errors
    ///
    /// If it is an input, is read-only, or cannot be written in full.
    pub fn write(&self, path: &Path, text: &str) -> Result<(), WriteError> {
        self.write_bytes(path, text.as_bytes())
    }

    /// The same for a file that is no text, such as a workbook.
    ///
    /// # Errors
    ///
    /// As for [`Writer::write`].
    pub fn write_bytes(&self, path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
        let failure = |cause| WriteError::Io { path: path.into(), cause };
        // First, because a path through a folder that does not exist yet cannot be resolved.
        fs::create_dir_all(folder_of(path)).map_err(failure)?;
        if self.is_input(path) {
            return Err(WriteError::OverInput(path.into()));
        }
        replace::replace(path, bytes, &self.durability).map_err(failure)
    }

    /// Says beforehand whether the file could be written, so that no work is lost and no set of files
    /// is left half replaced. It creates the file's folder.
    ///
    /// # Errors
    ///
    /// If it is an input, is read-only or is held by another program, or its folder cannot be made.
    pub fn prepare(&self, path: &Path) -> Result<(), WriteError> {
        let failure = |cause| WriteError::Io { path: path.into(), cause };
        fs::create_dir_all(folder_of(path)).map_err(failure)?;
        self.check(path)
    }

    /// The same for a file that may be there already.
    pub(crate) fn check(&self, path: &Path) -> Result<(), WriteError> {
        let Some(old) = fs::metadata(path).ok().filter(|old| old.is_file() || old.is_dir()) else {
            return Ok(());
        };
        if self.is_input(path) {
            return Err(WriteError::OverInput(path.into()));
        }
        let (kind, what) = match fs::File::options().write(true).open(path) {
            _ if old.is_dir() => {
                return Err(WriteError::Io {
                    path: path.into(),
                    cause: io::ErrorKind::IsADirectory.into(),
                });
            }
            _ if old.permissions().readonly() => {
                (io::ErrorKind::PermissionDenied, "it is read-only".to_owned())
            }
            Err(error) => (error.kind(), error.to_string()),
            Ok(_) => return Ok(()),
        };
        let cause = io::Error::new(
            kind,
            format!("{what}; close it in Excel or wherever it is open, or allow writing to it"),
        );
        Err(WriteError::Io { path: path.into(), cause })
    }

    /// Returns once all that has been written is on the disk.
    ///
    /// # Errors
    ///
    /// If the system reports that some of it could not be stored.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.durability.catch_up().map_err(|(path, cause)| WriteError::Io { path, cause })
    }

    /// Removes an earlier run's output that no longer holds.
    pub(crate) fn remove(&self, path: &Path) {
        // Most often there is none.
        if fs::metadata(path).is_ok_and(|old| old.is_file() && !old.permissions().readonly())
            && !self.is_input(path)
        {
            _ = fs::remove_file(path);
        }
    }

    fn is_input(&self, path: &Path) -> bool {
        let resolve = || self.inputs.iter().filter_map(|input| Identity::of(input)).collect();
        Identity::of(path).is_some_and(|real| self.real_inputs.get_or_init(resolve).contains(&real))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // Whoever wants to hear of a failure has asked before.
        _ = self.sync();
    }
}
