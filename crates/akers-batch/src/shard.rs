//! One of several disjoint parts of a batch.

use std::fmt;
use std::str::FromStr;

/// The K-th of N parts, with K from 1. It is parsed from and prints as `K/N`.
///
/// Files are dealt out in turn, in the order of their results, and so are the members of a bundle.
/// Every shard must therefore be given the same paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    number: usize,
    count: usize,
}

/// Numbers that describe no [`Shard`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected K/N with K from 1 to N, such as 3/10")]
#[non_exhaustive]
pub struct ShardError;

impl Shard {
    /// The part with this `number` of `count`.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `number` ≤ `count`.
    pub fn new(number: usize, count: usize) -> Result<Self, ShardError> {
        if (1..=count).contains(&number) { Ok(Self { number, count }) } else { Err(ShardError) }
    }

    /// Whether it has the instance at `member` in the file at `file`.
    pub(crate) fn has(self, file: usize, member: usize) -> bool {
        (file + member) % self.count == self.number - 1
    }

    /// What sets the names of its own files apart.
    pub(crate) fn infix(self) -> String {
        format!(".{}-of-{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let (number, count) = text.split_once('/').ok_or(ShardError)?;
        let [number, count] =
            [number, count].map(|part| part.trim().parse().map_err(|_| ShardError));
        Self::new(number?, count?)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
