//! One of several disjoint parts of a batch.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;
use std::str::FromStr;

const MOST_LISTED: usize = 100;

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

    /// It and the others of its count.
    pub(crate) fn all(self) -> impl Iterator<Item = Self> {
        (1..=self.count).map(move |number| Self { number, ..self })
    }

    /// What sets the names of its own files apart.
    pub(crate) fn infix(self) -> String {
        format!(".{}{}", self.number, self.suffix())
    }

    /// The end of that, which the others of its count share.
    pub(crate) fn suffix(self) -> String {
        format!("-of-{}", self.count)
    }

    /// Lists those that have left no summary in `folder`, unless all of some count have.
    pub(crate) fn unfinished(folder: &Path) -> Option<String> {
        let mut ended: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        let of_summary = |name: &str| {
            name.strip_prefix("summary.")?
                .strip_suffix(".csv")?
                .replace("-of-", "/")
                .parse::<Self>()
                .ok()
        };
        for entry in std::fs::read_dir(folder).ok()?.flatten() {
            if let Some(shard) = entry.file_name().to_str().and_then(of_summary) {
                ended.entry(shard.count).or_default().insert(shard.number);
            }
        }
        let (&count, ended) = ended.iter().min_by_key(|(count, ended)| *count - ended.len())?;
        let missing = (1..=count).filter(|number| !ended.contains(number));
        let listed: Vec<_> = missing.take(MOST_LISTED).map(|number| number.to_string()).collect();
        let more = if count - ended.len() > MOST_LISTED { " and more" } else { "" };
        (!listed.is_empty()).then(|| format!("{}{more} of {count}", listed.join(",")))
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
