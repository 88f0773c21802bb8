//! Instances for every combination of some numbers.

use std::collections::HashSet;

use super::combination::Combination;
use super::error::GenerateError;
use super::family::{Family, Routes};
use super::holes::Holes;
use super::interruptions::Interruptions;
use crate::Document;

const MOST_COMBINATIONS: u128 = 10_000;
const MOST_INSTANCES: u128 = 1_000_000;
/// Some gigabytes of files.
const MOST_PARTS: u128 = 100_000_000;

/// The numbers in the order of a folder's name, each with its mark in an instance's name.
const NUMBERS: [(&str, Option<&str>); 8] = [
    ("jobs", None),
    ("operations", None),
    ("machines", None),
    ("alternatives", None),
    ("holes", Some("k")),
    ("downtime", Some("d")),
    ("crossable", Some("c")),
    ("alpha", Some("alpha")),
];

/// Random shops for every combination of some numbers.
///
/// All combinations use the same seeds, so those that differ only in their holes or α have the same jobs.
///
/// ```
/// use akers_io::Design;
///
/// let study = Design::default().operations([10, 30]).holes([0, 5]).count(3);
/// let members = study.members()?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(members.len(), 12);
/// assert_eq!(members[3].folder, "operations=10,holes=5");
/// assert_eq!(members[3].document.name(), "random-2x10-m3-k5-s0");
/// # Ok::<(), akers_io::GenerateError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Design {
    jobs: Vec<usize>,
    operations: Vec<usize>,
    machines: Vec<usize>,
    alternatives: Vec<usize>,
    holes: Vec<usize>,
    downtime: Vec<f64>,
    crossable: Vec<f64>,
    alpha: Vec<f64>,
    routes: Routes,
    interruptions: Option<Interruptions>,
    no_holes: bool,
    seed: u64,
    count: u32,
}

/// An instance of a [`Design`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// The numbers that have several values, as in `operations=10,holes=5`; empty if none has. Their
    /// order is jobs, operations, machines, alternatives, holes, downtime, crossable, alpha.
    pub folder: String,
    /// The instance, whose name no other member has.
    pub document: Document,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            jobs: vec![2],
            operations: vec![10],
            machines: vec![3],
            alternatives: vec![1],
            holes: Vec::new(),
            downtime: Vec::new(),
            crossable: Vec::new(),
            alpha: Vec::new(),
            routes: Routes::default(),
            interruptions: None,
            no_holes: false,
            seed: 0,
            count: 1,
        }
    }
}

impl Design {
    /// Sets the numbers of jobs; by default 2.
    pub fn jobs(self, values: impl IntoIterator<Item = usize>) -> Self {
        Self { jobs: values.into_iter().collect(), ..self }
    }

    /// Sets the numbers of operations of each job; by default 10.
    pub fn operations(self, values: impl IntoIterator<Item = usize>) -> Self {
        Self { operations: values.into_iter().collect(), ..self }
    }

    /// Sets the numbers of machines; by default 3.
    pub fn machines(self, values: impl IntoIterator<Item = usize>) -> Self {
        Self { machines: values.into_iter().collect(), ..self }
    }

    /// Sets the values of [`Family::alternatives`]; by default 1.
    pub fn alternatives(self, values: impl IntoIterator<Item = usize>) -> Self {
        Self { alternatives: values.into_iter().collect(), ..self }
    }

    /// Sets the values of [`Holes::count`]. An empty list leaves it unstated.
    pub fn holes(self, values: impl IntoIterator<Item = usize>) -> Self {
        Self { holes: values.into_iter().collect(), ..self }
    }

    /// Sets the values of [`Holes::downtime`]. An empty list leaves it unstated.
    pub fn downtime(self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { downtime: values.into_iter().collect(), ..self }
    }

    /// Sets the values of [`Holes::crossable`]. An empty list leaves it unstated.
    pub fn crossable(self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { crossable: values.into_iter().collect(), ..self }
    }

    /// Makes all work semi-resumable, with these values of α, unless the list is empty.
    pub fn alpha(self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { alpha: values.into_iter().collect(), ..self }
    }

    /// Sets the routes.
    pub fn routes(self, routes: Routes) -> Self {
        Self { routes, ..self }
    }

    /// Sets what operations do at a hole. By default they are mixed, or as [`Design::alpha`] says.
    pub fn interruptions(self, interruptions: impl Into<Option<Interruptions>>) -> Self {
        Self { interruptions: interruptions.into(), ..self }
    }

    /// Sets whether the machines are always available.
    pub fn no_holes(self, no_holes: bool) -> Self {
        Self { no_holes, ..self }
    }

    /// Sets the first seed; by default 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many instances each combination has, from consecutive seeds; by default 1.
    pub fn count(self, count: u32) -> Self {
        Self { count, ..self }
    }

    /// Whether some number has several values, so that the members have folders.
    pub fn is_grid(&self) -> bool {
        self.labels().iter().any(|labels| labels.len() > 1)
    }

    /// The instances, each made when it is asked for. The last number of a folder varies fastest.
    ///
    /// # Errors
    ///
    /// If values are out of range, repeated or at odds, if a combination cannot be made, or if there
    /// would be over 10,000 combinations, a million instances, or a hundred million alternatives,
    /// machines and holes in all. All that is found here, before the first member.
    ///
    /// A study with no list and nothing stated of its holes has no such limits, and a member fails
    /// by itself if it would have over five million holes.
    pub fn members(
        &self,
    ) -> Result<impl Iterator<Item = Result<Member, GenerateError>> + Send + use<>, GenerateError>
    {
        let combinations = self.combinations()?;
        let first = self.seed;
        let seeds = (0..self.count).map(move |offset| first.wrapping_add(offset.into()));
        if self.is_grid() || self.states_holes() {
            let count = u128::from(self.count);
            within("instances", MOST_INSTANCES, combinations.len() as u128 * count)?;
            let parts: u128 = combinations.iter().map(Combination::size).sum();
            within("operations, machines and holes in all", MOST_PARTS, parts * count)?;
            combinations.iter().try_for_each(|one| one.check_holes(seeds.clone()))?;
        }
        Ok(combinations.into_iter().flat_map(move |one| {
            seeds.clone().map(move |seed| {
                Ok(Member { folder: one.folder.clone(), document: one.generate(seed)? })
            })
        }))
    }

    fn states_holes(&self) -> bool {
        !(self.holes.is_empty() && self.downtime.is_empty() && self.crossable.is_empty())
    }

    /// The values as names show them, in the order of `NUMBERS`.
    fn labels(&self) -> [Vec<String>; 8] {
        let whole = |values: &[usize]| values.iter().map(usize::to_string).collect();
        // Six decimals hide the noise in 3 × 0.1, and adding zero the sign of -0.
        let share = |share: &f64| ((share * 1e6).round() / 1e6 + 0.0).to_string();
        let shares = |values: &[f64]| values.iter().map(share).collect();
        [
            whole(&self.jobs),
            whole(&self.operations),
            whole(&self.machines),
            whole(&self.alternatives),
            whole(&self.holes),
            shares(&self.downtime),
            shares(&self.crossable),
            shares(&self.alpha),
        ]
    }

    fn combinations(&self) -> Result<Vec<Combination>, GenerateError> {
        if self.no_holes && self.states_holes() {
            return Err(GenerateError::NoHoles);
        }
        let labels = self.labels();
        for ((name, mark), labels) in NUMBERS.into_iter().zip(&labels) {
            if labels.is_empty() && mark.is_none() {
                return Err(GenerateError::Empty(name));
            }
            let mut seen = HashSet::new();
            if let Some(label) = labels.iter().find(|label| !seen.insert(*label)) {
                return Err(GenerateError::Repeated(format!("{name}={label}")));
            }
        }
        // These faults belong to a value, and not to the first folder that has it.
        for &alpha in &self.alpha {
            Interruptions::settle(self.interruptions, Some(alpha))?;
        }
        self.downtime.iter().try_for_each(|&share| Holes::default().downtime(share).check())?;
        self.crossable.iter().try_for_each(|&share| Holes::default().crossable(share).check())?;
        let lengths = labels.iter().map(|labels| labels.len().max(1) as u128);
        let total = lengths.fold(1, u128::saturating_mul);
        within("combinations", MOST_COMBINATIONS, total)?;
        (0..total as usize).map(|index| self.combination(index, &labels)).collect()
    }

    fn combination(
        &self,
        mut index: usize,
        labels: &[Vec<String>; 8],
    ) -> Result<Combination, GenerateError> {
        let mut places = [0; 8];
        for (place, labels) in places.iter_mut().zip(labels).rev() {
            let length = labels.len().max(1);
            (*place, index) = (index % length, index / length);
        }
        let (mut folder, mut marks) = (Vec::new(), String::new());
        for (((name, mark), labels), place) in NUMBERS.into_iter().zip(labels).zip(places) {
            let Some(label) = labels.get(place) else { continue };
            folder.extend((labels.len() > 1).then(|| format!("{name}={label}")));
            marks.extend(mark.map(|mark| format!("-{mark}{label}")));
        }
        let [jobs, operations, machines, alternatives, holes, downtime, crossable, alpha] = places;
        let family =
            Family::new(self.jobs[jobs], self.operations[operations], self.machines[machines])
                .alternatives(self.alternatives[alternatives])
                .routes(self.routes);
        let holes = Holes::default()
            .count(self.holes.get(holes).copied())
            .downtime(self.downtime.get(downtime).copied())
            .crossable(self.crossable.get(crossable).copied());
        let interruptions =
            Interruptions::settle(self.interruptions, self.alpha.get(alpha).copied())?;
        let combination = Combination {
            folder: folder.join(","),
            stem: family.stem() + &marks,
            family,
            interruptions: interruptions.unwrap_or_default(),
            holes: (!self.no_holes).then_some(holes),
        };
        combination.check().map(|()| combination)
    }
}

fn within(what: &'static str, most: u128, found: u128) -> Result<(), GenerateError> {
    if found > most { Err(GenerateError::TooLarge { what, most, found }) } else { Ok(()) }
}
