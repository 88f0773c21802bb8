//! The files that a result must not replace.

use std::path::{Path, PathBuf};

/// The files that an instance is read from, whatever becomes of the working directory.
#[derive(Default)]
pub(crate) struct Inputs {
    /// The working directory, if any of the files needs it.
    folder: Option<PathBuf>,
    files: Vec<PathBuf>,
}

impl Inputs {
    /// To be called when they are read.
    pub(crate) fn new<'a>(files: impl Iterator<Item = &'a Path>) -> Self {
        let files: Vec<_> = files.map(PathBuf::from).collect();
        let is_needed = files.iter().any(|file| file.is_relative());
        Self { folder: is_needed.then(|| std::env::current_dir().ok()).flatten(), files }
    }

    /// The same, which may also have been read when the working directory was `folder`.
    pub(crate) fn or_in(mut self, folder: &Path) -> Self {
        let there: Vec<_> = self.files.iter().map(|file| folder.join(file)).collect();
        self.files.extend(there);
        self
    }

    /// Their paths, which hold in any working directory.
    pub(crate) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let folder = self.folder.as_deref().unwrap_or(Path::new(""));
        self.files.iter().map(|file| folder.join(file))
    }
}
