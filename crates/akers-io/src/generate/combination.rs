//! One value for each number of a study.

use super::error::{GenerateError, MOST};
use super::family::Family;
use super::holes::Holes;
use super::interruptions::Interruptions;
use super::layout::Span;
use crate::Document;

pub(super) struct Combination {
    pub(super) folder: String,
    /// The name of its instances, but for the seed.
    pub(super) stem: String,
    pub(super) family: Family,
    pub(super) interruptions: Interruptions,
    pub(super) holes: Option<Holes>,
}

impl Combination {
    pub(super) fn generate(&self, seed: u64) -> Result<Document, GenerateError> {
        let jobs = self.family.generate(seed)?.with_name(format!("{}-s{seed}", self.stem));
        let document = self.interruptions.apply(jobs, seed);
        match self.holes {
            Some(holes) => document.with_holes(holes, seed).map_err(|cause| self.blame(cause)),
            None => Ok(document),
        }
    }

    /// Finds the faults that depend on no seed.
    pub(super) fn check(&self) -> Result<(), GenerateError> {
        let holes = self.holes.map_or(Ok(()), Holes::check);
        self.family.check().and(holes).map_err(|cause| self.blame(cause))
    }

    /// About how many alternatives, machines and holes an instance has.
    pub(super) fn size(&self) -> u128 {
        let Family { jobs, operations, machines, alternatives, .. } = self.family;
        let length = 50.0 * operations.max(jobs * operations / machines) as f64;
        let holes = self.holes.map_or(0, |holes| holes.each(length));
        (jobs * operations * alternatives) as u128 + machines as u128 * (1 + holes as u128)
    }

    /// Whether the holes fit depends on the durations drawn. Instances are made on trial only where
    /// the shortest or the longest possible would fail.
    pub(super) fn check_holes(
        &self,
        mut seeds: impl Iterator<Item = u64>,
    ) -> Result<(), GenerateError> {
        let Some(holes) = self.holes else { return Ok(()) };
        let Family { jobs, operations, machines, .. } = self.family;
        let fits = |length: usize| {
            let length = length as f64;
            if holes.is_stated() {
                holes.layout(Span { start: 0.0, length }, machines).is_ok()
            } else {
                holes.each(length).saturating_mul(machines) <= MOST
            }
        };
        if fits(operations) && fits(99 * jobs * operations) {
            return Ok(());
        }
        seeds.try_for_each(|seed| self.generate(seed).map(drop))
    }

    fn blame(&self, cause: GenerateError) -> GenerateError {
        if self.folder.is_empty() {
            return cause;
        }
        GenerateError::Combination { folder: self.folder.clone(), cause: cause.into() }
    }
}
