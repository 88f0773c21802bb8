//! Why a network was not built.

use akers_availability::NoFit;

/// Why a plane or a network was not built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// A plane has two axes, and the instance has this many jobs.
    #[error("the plane holds one or two jobs, not {0}")]
    TooManyJobs(usize),
    /// The positions given are not those of two different jobs.
    #[error("the instance has no such pair of jobs")]
    NoSuchPair,
    /// The method has no way to express part of the instance.
    #[error("the {method} method cannot model {feature}")]
    #[non_exhaustive]
    Unsupported {
        /// `classical`, `temporized`, `unpruned`, or `geometric` for all that work in the plane.
        method: &'static str,
        /// What it cannot model, in words.
        feature: &'static str,
    },
    /// The network outgrew this many vertices.
    #[error("the network outgrew the limit of {0} vertices")]
    TooLarge(usize),
    /// The caller's [stop condition](crate::Limits::stop_when) came true.
    #[error("building the network was stopped")]
    Stopped,
    /// A calendar could not answer within its limits.
    #[error(transparent)]
    Calendar(#[from] NoFit),
    /// Among movable maintenance, more than this many paths into one point are not dominated.
    #[error(
        "the maintenance can be placed in too many ways: more than {0} at one point of the plane"
    )]
    TooManyLabels(usize),
}
