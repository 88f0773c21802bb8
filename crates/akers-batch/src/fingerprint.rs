//! What a saved result must have been made from, to stand in for solving again.

use akers_io::Document;
use akers_model::Instance;
use akers_solver::Options;
use xxhash_rust::xxh3::Xxh3;

use crate::Task;

/// A hash of the instance as it is written, its objective, the options and the version.
///
/// The file's place, layout and comments play no part, and neither do the threads.
pub(crate) fn fingerprint(
    document: &Document,
    instance: &Instance,
    task: Task,
    options: &Options,
) -> String {
    let mut hash = Xxh3::new();
    hash.update(
        format!("{} {task:?} {options:?} {}", env!("CARGO_PKG_VERSION"), instance.objective())
            .as_bytes(),
    );
    hash.update(document.to_json().as_bytes());
    format!("{:032x}", hash.digest128())
}
