//! An instance that has been read, ready to be solved.

use std::sync::Arc;

use akers_io::{Document, Loaded, Warning};
use akers_model::Instance;
use akers_solver::Options;

use crate::{Outcome, Task};

/// An instance with what was learnt in reading it. Clones share the instance.
#[derive(Clone, Debug)]
pub struct Subject {
    /// Its file, as that was found.
    pub file: String,
    /// The instance.
    pub instance: Arc<Instance>,
    /// The instance as it is written, unless that was let go to save memory.
    pub document: Option<Arc<Document>>,
    /// See [`Loaded::warnings`].
    pub warnings: Vec<Warning>,
    /// See [`Loaded::reading`].
    pub reading: Vec<String>,
}

impl Subject {
    /// With its document.
    pub fn new(file: String, loaded: Loaded) -> Self {
        let (document, instance, warnings, reading) = loaded.into_all();
        Self { file, instance: instance.into(), document: Some(document.into()), warnings, reading }
    }

    /// Does the task from nothing, on this thread and the current rayon pool.
    pub fn outcome(&self, task: Task, options: &Options) -> Outcome {
        let Self { file, instance, document, warnings, reading } = self.clone();
        let mut outcome = Outcome::of(file, instance, None, task, options);
        (outcome.document, outcome.warnings, outcome.reading) = (document, warnings, reading);
        outcome
    }
}
