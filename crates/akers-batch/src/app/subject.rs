//! An instance that has been read, with all that its result must remember.

use std::sync::Arc;

use akers_io::{Document, Loaded, ReadError, Source, Steadiness, Warning, read_earlier};
use akers_model::{Earlier, Instance};

/// The plan to start from, and the instant at which it is taken up.
#[derive(Debug)]
pub(crate) struct EarlierPlan {
    pub(crate) schedule: Source,
    pub(crate) now: Option<String>,
}

impl EarlierPlan {
    pub(super) fn read<'a>(
        &self,
        instance: &'a Instance,
        steadiness: &Steadiness,
    ) -> Result<(Earlier<'a>, Vec<Warning>), ReadError> {
        let (earlier, warnings) = read_earlier(instance, &self.schedule, self.now.as_deref())?;
        Ok((steadiness.apply(earlier)?, warnings))
    }
}

/// Clones share the instance. The document is kept apart, so that a batch can let it go.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    /// Its file, as that was found.
    pub(crate) file: String,
    pub(crate) instance: Arc<Instance>,
    pub(crate) warnings: Vec<Warning>,
    /// See [`Loaded::reading`].
    pub(crate) reading: Vec<String>,
    pub(crate) earlier: Option<Arc<EarlierPlan>>,
    pub(crate) steadiness: Steadiness,
}

impl Subject {
    pub(crate) fn of(file: String, loaded: Loaded) -> (Document, Self) {
        let (warnings, reading) = (loaded.warnings().into(), loaded.reading().into());
        let (document, instance) = loaded.into_document_and_instance();
        (
            document,
            Self {
                file,
                instance: instance.into(),
                warnings,
                reading,
                earlier: None,
                steadiness: Steadiness::default(),
            },
        )
    }
}
