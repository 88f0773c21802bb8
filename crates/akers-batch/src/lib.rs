//! Finds instances in files and folders, solves them in parallel, and streams the results in order.
//!
//! A [`Batch`] runs in the current rayon pool. Each thread takes an instance of its own, and a
//! thread with none left helps with the others'. This crate knows nothing of terminals.
//!
//! ```
//! use akers_batch::Batch;
//!
//! let folder = tempfile::tempdir()?;
//! std::fs::write(folder.path().join("a.ron"), r#"(jobs: [(operations: [("Saw", 2), ("Drill", 3)])])"#)?;
//! std::fs::write(folder.path().join("b.ron"), "(jobs: [])")?;
//!
//! let mut lines = Vec::new();
//! let summary = Batch::find([folder.path()], None).run(
//!     |outcome| format!("{} {}", outcome.name(), outcome.status()),
//!     |line| lines.push(line),
//! )?;
//! assert_eq!(lines, ["a optimal", "b error"]);
//! assert_eq!(summary.to_string(), "2 instances: 1 optimal, 1 error");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod artefact;
mod batch;
mod durability;
mod find;
mod fingerprint;
mod names;
mod outcome;
mod output;
mod replace;
mod results;
mod shard;
mod stream;
mod subject;
mod summary;
mod task;
mod write;

pub use batch::Batch;
pub use names::file_names;
pub use outcome::Outcome;
pub use output::network_to_draw;
pub use results::{ResultRow, Results};
pub use shard::{Shard, ShardError};
pub use summary::Summary;
pub use task::Task;
pub use write::{WriteError, Writer};
// Only for the `akers` command and the Python package, and free to change.
#[doc(hidden)]
pub use {artefact::Artefact, fingerprint::fingerprint, subject::Subject};
