//! The files that a result must not replace.

use std::path::{Path, PathBuf};

/// The files that an instance is read from, whatever becomes of the working directory.
#[derive(Clone, Default)]
pub(crate) struct Inputs {
    /// The working directory, if any of the files needs it.
    folder: Option<PathBuf>,
    files: Vec<PathBuf>,
}

impl Inputs {
    /// `folder` gives the working directory in which they are read.
    pub(crate) fn new<'a>(
        files: impl Iterator<Item = &'a Path>,
        folder: impl FnOnce() -> Option<PathBuf>,
    ) -> Self {
        let files: Vec<_> = files.map(PathBuf::from).collect();
        let is_needed = files.iter().any(|file| file.is_relative());
        Self { folder: is_needed.then(folder).flatten(), files }
    }

    /// Their paths, which hold in any working directory.
    pub(crate) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let folder = self.folder.as_deref().unwrap_or(Path::new(""));
        self.files.iter().map(|file| folder.join(file))
    }
}
