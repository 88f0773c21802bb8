//! Requests that cannot be served.

use crate::ReadError;

/// Of operations, alternatives, machines or holes in one instance.
pub(super) const MOST: usize = 5_000_000;

/// A request for an instance that cannot be served.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// A count is zero, or the instance would not fit in a file.
    #[error(
        "an instance needs at least one job, operation and machine, and at most 5000000 operations, machines and holes"
    )]
    Size,
    /// An operation was to have no alternative, or more than there are machines.
    #[error(
        "an operation has from one alternative to as many as there are machines, and an instance at most 5000000"
    )]
    Alternatives,
    /// Taillard's generator takes only some seeds.
    #[error("a seed of Taillard's generator lies between 1 and 2147483646")]
    Seed,
    /// The instance that was to get holes has a fault.
    #[error(transparent)]
    Invalid(#[from] ReadError),
    /// A share is out of its range.
    #[error("{name} must be a share {range}, and is {value}")]
    #[non_exhaustive]
    Share {
        /// Which share it is.
        name: &'static str,
        /// What it may be, in words.
        range: &'static str,
        /// What it is.
        value: String,
    },
    /// An α was given for work that is not semi-resumable.
    #[error(
        "alpha is the share that semi-resumable work redoes, and goes with no other interruption"
    )]
    Alpha,
    /// Holes were to close no time.
    #[error("holes cannot close a downtime of 0; for machines that never close, ask for 0 holes")]
    NoDowntime,
    /// The holes, or the gaps between them, would be shorter than a millionth of a unit.
    #[error(
        "the holes do not fit in the time that the jobs take; ask for fewer, or for a downtime further from 0 and 1"
    )]
    NoRoom,
    /// A study without holes was told what they are like.
    #[error("a shop without holes takes no number of holes, downtime or crossable share")]
    NoHoles,
    /// The list of this number is empty.
    #[error("{0} needs at least one value")]
    Empty(&'static str),
    /// A list has this value twice, as in `holes=5`.
    #[error("{0} is listed twice")]
    Repeated(String),
    /// A study is beyond a limit.
    #[error("a study has at most {most} {what}, and this one would have {found}")]
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// The limit.
        most: u128,
        /// How many there would be. Holes whose number is drawn are estimated.
        found: u128,
    },
    /// One combination of a study cannot be made.
    #[error("{folder}: {cause}")]
    #[non_exhaustive]
    Combination {
        /// Its numbers, as in `machines=2,alternatives=3`.
        folder: String,
        /// Why not.
        cause: Box<GenerateError>,
    },
}

pub(super) fn check_size(
    jobs: usize,
    operations: usize,
    machines: usize,
) -> Result<(), GenerateError> {
    let fits = |count: usize| (1..=MOST).contains(&count);
    if fits(jobs.saturating_mul(operations)) && fits(machines) {
        Ok(())
    } else {
        Err(GenerateError::Size)
    }
}

pub(super) fn not_a_share(name: &'static str, value: f64) -> GenerateError {
    GenerateError::Share { name, range: "from 0 to 1", value: value.to_string() }
}
