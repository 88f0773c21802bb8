//! Random jobs.

use super::draws::Draws;
use super::error::{GenerateError, MOST, check_size};
use crate::Document;

/// How jobs go through the machines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Routes {
    /// Each operation draws its machine, so machines repeat.
    #[default]
    Random,
    /// Every job goes round the machines in the same order.
    Cyclic,
    /// Each job visits all machines in an order of its own before it repeats one.
    Shuffled,
}

/// Random shops with durations from 1 to 99, on machines `M1`, `M2` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Family {
    pub(super) jobs: usize,
    pub(super) operations: usize,
    pub(super) machines: usize,
    routes: Routes,
    pub(super) alternatives: usize,
}

impl Family {
    /// Shops of `jobs` jobs, each with `operations` operations, on `machines` machines.
    pub fn new(jobs: usize, operations: usize, machines: usize) -> Self {
        Self { jobs, operations, machines, routes: Routes::default(), alternatives: 1 }
    }

    /// Sets the routes.
    pub fn routes(self, routes: Routes) -> Self {
        Self { routes, ..self }
    }

    /// Sets how many machines can do each operation; by default one. The first is that of the route.
    /// The others are drawn, and take from half to one and a half times as long.
    pub fn alternatives(self, alternatives: usize) -> Self {
        Self { alternatives, ..self }
    }

    /// The member with this seed: non-preemptive and without holes, until
    /// [`Document::with_random_holes`] and its kin add to it.
    ///
    /// # Errors
    ///
    /// If a count is out of range.
    pub fn generate(self, seed: u64) -> Result<Document, GenerateError> {
        let Self { jobs, operations, machines, routes, alternatives } = self;
        self.check()?;
        let mut choices = Draws::scrambled(seed, 4);
        let mut draws = Draws::scrambled(seed, 1);
        let job = |_| {
            let mut round = Vec::new();
            let operation = |index: usize| {
                if routes == Routes::Shuffled && round.is_empty() {
                    round = draws.shuffled(machines);
                }
                let machine = if routes == Routes::Random {
                    draws.between(0, machines - 1)
                } else {
                    round.pop().unwrap_or(index % machines)
                };
                choices.alternatives((machine + 1, draws.between(1, 99)), alternatives, machines)
            };
            (0..operations).map(operation).collect()
        };
        let name = format!("{}-s{seed}", self.stem());
        Ok(Document::plain(1..machines + 1, (0..jobs).map(job).collect()).with_name(name))
    }

    pub(super) fn check(self) -> Result<(), GenerateError> {
        let Self { jobs, operations, machines, alternatives, .. } = self;
        check_size(jobs, operations, machines)?;
        if !(1..=machines.min(MOST / (jobs * operations))).contains(&alternatives) {
            return Err(GenerateError::Alternatives);
        }
        Ok(())
    }

    /// What the names of its members begin with.
    pub(super) fn stem(self) -> String {
        let Self { jobs, operations, machines, routes, alternatives } = self;
        let choice = if alternatives > 1 { format!("-a{alternatives}") } else { String::new() };
        format!("{}-{jobs}x{operations}-m{machines}{choice}", format!("{routes:?}").to_lowercase())
    }
}
