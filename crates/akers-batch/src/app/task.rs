//! What a batch is for.

/// What to do with each instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// Find the best schedule.
    #[default]
    Solve,
    /// Find it, and the Pareto front of the two jobs.
    Pareto,
    /// Find only a lower bound.
    Bound,
}
