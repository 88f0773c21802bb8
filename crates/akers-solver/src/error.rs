//! Why a solver gave no answer.

use akers_availability::NoFit;
use akers_network::NetworkError;

/// A request that cannot be served. A shop without a schedule is no error; see
/// [`Status`](crate::Status).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Something that lives in the two-job plane was asked of a larger shop.
    #[error("{what} needs one or two jobs, and the instance has {jobs}")]
    #[non_exhaustive]
    TooManyJobs {
        /// What was asked, in words.
        what: &'static str,
        /// The number of jobs.
        jobs: usize,
    },
    /// Something that lives in the two-job plane was asked of a shop with a feature that it lacks.
    #[error("{what} cannot model {feature}")]
    #[non_exhaustive]
    Unsupported {
        /// What was asked, in words.
        what: &'static str,
        /// What it cannot model, in words.
        feature: &'static str,
    },
    /// The method cannot model the instance, a calendar is beyond its limits, or a front outgrew
    /// a limit.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// An operation is under way and has a choice of machines, which neither its facts nor an earlier plan settles.
    #[error("operation {} of job {} is under way; say on which of its machines", .operation.index() + 1, .operation.job() + 1)]
    #[non_exhaustive]
    NoMachine {
        /// Which operation.
        operation: akers_model::OperationId,
    },
    /// The solver's answer did not pass its final check, and is withheld. This is a fault in Akers.
    #[error("internal error: {what}; please report this with the instance")]
    #[non_exhaustive]
    Internal {
        /// What the check found, in words.
        what: &'static str,
    },
}

impl From<NoFit> for SolveError {
    fn from(error: NoFit) -> Self {
        Self::Network(error.into())
    }
}
