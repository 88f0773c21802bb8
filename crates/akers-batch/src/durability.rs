//! Getting files onto the disk, without waiting for it after each of thousands.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Waiting for the disk may take this long, and beyond that one part in `SHARE` of the time.
const ALLOWANCE: Duration = Duration::from_millis(20);
const SHARE: u32 = 50;

#[derive(Debug)]
pub(crate) struct Durability {
    started: Instant,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    waited: Duration,
    /// The files that have not been synced.
    put_off: Vec<PathBuf>,
}

impl Durability {
    pub(crate) fn new() -> Self {
        Self { started: Instant::now(), state: Mutex::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the next file can be synced by itself.
    pub(crate) fn can_wait(&self) -> bool {
        self.state().waited <= ALLOWANCE + self.started.elapsed() / SHARE
    }

    pub(crate) fn sync(&self, file: &File) -> io::Result<()> {
        let started = Instant::now();
        let synced = unless_unsupported(file.sync_all());
        self.state().waited += started.elapsed();
        synced
    }

    pub(crate) fn put_off(&self, path: &Path) {
        self.state().put_off.push(path.into());
    }

    /// Syncs all that has been put off. On a failure, says for which file.
    pub(crate) fn catch_up(&self) -> Result<(), (PathBuf, io::Error)> {
        let mut paths = std::mem::take(&mut self.state().put_off);
        if cfg!(target_os = "linux") {
            // One call serves a whole file system, and later ones find nothing left to do.
            paths.sort_unstable_by(|a, b| a.parent().cmp(&b.parent()));
            paths.dedup_by(|a, b| a.parent() == b.parent());
        }
        paths.into_iter().try_for_each(|path| {
            unless_unsupported(sync_later(&path)).map_err(|cause| (path, cause))
        })
    }
}

#[cfg(target_os = "linux")]
fn sync_later(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::syncfs(File::open(path)?)?)
}

#[cfg(not(target_os = "linux"))]
fn sync_later(path: &Path) -> io::Result<()> {
    File::options().append(true).open(path)?.sync_all()
}

/// Some file systems cannot sync, and a file may be gone or closed to reading by now.
fn unless_unsupported(synced: io::Result<()>) -> io::Result<()> {
    let is_no_loss = |kind| {
        matches!(
            kind,
            ErrorKind::Unsupported
                | ErrorKind::InvalidInput
                | ErrorKind::NotFound
                | ErrorKind::PermissionDenied
        )
    };
    synced.or_else(|error| if is_no_loss(error.kind()) { Ok(()) } else { Err(error) })
}
