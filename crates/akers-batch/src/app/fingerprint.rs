//! What a saved result must have been made from, to stand in for solving again.

use std::hash::Hash;

use akers_io::Document;
use xxhash_rust::xxh3::Xxh3;

use super::solver::Request;
use super::subject::{EarlierPlan, Subject};

/// A hash of the instance as it is written, its objective, the request, any earlier plan, and the version.
///
/// The file's place, layout and comments play no part, and neither do the threads.
pub(crate) fn fingerprint(document: &Document, subject: &Subject, request: Request<'_>) -> String {
    // In full, so that whatever comes to bear on a result must be thought of here.
    let Subject { file: _, instance, warnings: _, reading: _, earlier, steadiness } = subject;
    let Request { task, options, solver } = request;
    let mut hash = Xxh3::new();
    hash.update(
        format!("{} {task:?} {options:?} {}", env!("CARGO_PKG_VERSION"), instance.objective())
            .as_bytes(),
    );
    hash.update(document.to_json().as_bytes());
    earlier
        .as_deref()
        .inspect(|EarlierPlan { schedule, now }| (schedule, now, steadiness).hash(&mut hash));
    solver.inspect(|solver| solver.name.hash(&mut hash));
    format!("{:032x}", hash.digest128())
}
