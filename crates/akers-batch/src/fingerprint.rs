//! What a saved result must have been made from, to stand in for solving again.

use std::hash::Hash;
use std::sync::Arc;

use akers_io::{Document, Source};
use akers_model::Instance;
use akers_solver::Options;
use xxhash_rust::xxh3::Xxh3;

use crate::Task;

/// A hash of the instance as it is written, its objective, the options, any earlier plan, and the version.
///
/// The file's place, layout and comments play no part, and neither do the threads.
#[must_use]
pub fn fingerprint(
    document: &Document,
    instance: &Instance,
    task: Task,
    options: &Options,
    earlier: Option<&(Arc<Source>, Option<String>)>,
) -> String {
    let mut hash = Xxh3::new();
    hash.update(
        format!("{} {task:?} {options:?} {}", env!("CARGO_PKG_VERSION"), instance.objective())
            .as_bytes(),
    );
    hash.update(document.to_json().as_bytes());
    earlier.inspect(|earlier| earlier.hash(&mut hash));
    format!("{:032x}", hash.digest128())
}
