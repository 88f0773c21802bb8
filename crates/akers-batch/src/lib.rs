//! Finds instances in files and folders, solves them in parallel, and streams the results in order.
//!
//! A [`Batch`] runs in the current rayon pool. Each thread takes an instance of its own, and a
//! thread with none left helps with the others'. [`app`] opens, plans and saves a single
//! shop. This crate knows nothing of terminals.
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

pub mod app;
mod audit;
mod batch;
mod durability;
mod find;
mod ledger;
mod names;
mod output;
mod replace;
mod results;
mod shard;
mod stems;
mod stream;
mod study;
mod summary;
mod write;

pub use app::artefact::network_to_draw;
pub use app::outcome::Outcome;
pub use app::task::Task;
pub use batch::Batch;
pub use names::file_names;
pub use results::{ResultRow, Results};
pub use shard::{Shard, ShardError};
pub use study::{Study, StudyError};
pub use summary::Summary;
pub use write::{WriteError, Writer};
