//! Instances from seeds. The same seed gives the same instance in every release.

use std::collections::HashSet;

use akers_model::{Alpha, Interruption, Time};

use crate::format::{HoleFile, InterruptionFile, Keyword, MachineFile};
use crate::{Document, ReadError};

const MODULUS: u64 = (1 << 31) - 1;
const MOST_OPERATIONS: usize = 5_000_000;
const MOST_HOLES: f64 = 5e6;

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
}

/// The generator of Taillard's "Benchmarks for basic scheduling problems".
struct Draws(u64);

impl Draws {
    /// Scrambles any seed, so that neighbouring ones give unrelated draws.
    fn scrambled(seed: u64, stream: u64) -> Self {
        let mix = |value: u64| (value ^ (value >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self(mix(mix(mix(seed).wrapping_add(stream))) % (MODULUS - 1) + 1)
    }

    fn between(&mut self, low: usize, high: usize) -> usize {
        self.0 = self.0 * 16_807 % MODULUS;
        low + (self.0 as f64 / MODULUS as f64 * (high - low + 1) as f64) as usize
    }

    fn shuffled(&mut self, count: usize) -> Vec<usize> {
        let mut route: Vec<_> = (0..count).collect();
        (0..count).for_each(|place| route.swap(place, self.between(place, count - 1)));
        route
    }

    /// `first`, and others on machines from 1 up, until there are `count`.
    fn alternatives(
        &mut self,
        first: (usize, usize),
        count: usize,
        machines: usize,
    ) -> Vec<(usize, f64)> {
        let (machine, duration) = first;
        let (mut drawn, mut taken) = (vec![(machine, duration as f64)], HashSet::new());
        // Floyd's sampling, of how many machines further on each lies.
        for most in machines - count + 1..machines {
            let further =
                Some(self.between(1, most)).filter(|drawn| !taken.contains(drawn)).unwrap_or(most);
            taken.insert(further);
            let length = self.between(duration.div_ceil(2), duration * 3 / 2);
            drawn.push(((machine - 1 + further) % machines + 1, length as f64));
        }
        drawn
    }
}

fn check_size(jobs: usize, operations: usize, machines: usize) -> Result<(), GenerateError> {
    let fits = |count: usize| (1..=MOST_OPERATIONS).contains(&count);
    if fits(jobs.saturating_mul(operations)) && fits(machines) {
        Ok(())
    } else {
        Err(GenerateError::Size)
    }
}

/// One of Taillard's instances, on machines `M0`, `M1` and so on. ta01 has 15 jobs, 15 machines and
/// the seeds 840612802 and 398197754.
///
/// # Errors
///
/// If a count or a seed is out of range.
pub fn taillard(
    jobs: usize,
    machines: usize,
    time_seed: u32,
    machine_seed: u32,
) -> Result<Document, GenerateError> {
    check_size(jobs, machines, machines)?;
    let draws = |seed: u32| {
        (1..MODULUS).contains(&seed.into()).then(|| Draws(seed.into())).ok_or(GenerateError::Seed)
    };
    let (mut times, mut routes) = (draws(time_seed)?, draws(machine_seed)?);
    let job = |_| {
        routes
            .shuffled(machines)
            .into_iter()
            .map(|machine| [(machine, times.between(1, 99) as f64)])
            .collect()
    };
    Ok(Document::plain(0..machines, (0..jobs).map(job).collect())
        .with_name(format!("taillard-{jobs}x{machines}-{time_seed}-{machine_seed}")))
}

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
    jobs: usize,
    operations: usize,
    machines: usize,
    routes: Routes,
    alternatives: usize,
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
        check_size(jobs, operations, machines)?;
        if !(1..=machines.min(MOST_OPERATIONS / (jobs * operations))).contains(&alternatives) {
            return Err(GenerateError::Alternatives);
        }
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
        let choice = if alternatives > 1 { format!("-a{alternatives}") } else { String::new() };
        let name = format!(
            "{}-{jobs}x{operations}-m{machines}{choice}-s{seed}",
            format!("{routes:?}").to_lowercase()
        );
        Ok(Document::plain(1..machines + 1, (0..jobs).map(job).collect()).with_name(name))
    }
}

impl Document {
    /// Makes this the interruption of every operation that does not name its own.
    #[must_use]
    pub fn with_interruption(mut self, interruption: Interruption) -> Self {
        self.0.interruption = Some(InterruptionFile(interruption));
        self
    }

    /// Makes each operation `NonPreemptive`, `Resumable`, `NonResumable` or `SemiResumable(0.5)`, with equal chance.
    #[must_use]
    pub fn with_mixed_interruptions(mut self, seed: u64) -> Self {
        let half = Alpha::new(0.5).map_or(Interruption::Resumable, Interruption::SemiResumable);
        let kinds = [
            Interruption::NonPreemptive,
            Interruption::Resumable,
            Interruption::NonResumable,
            half,
        ];
        let mut draws = Draws::scrambled(seed, 2);
        for operation in self.0.jobs.iter_mut().flat_map(|job| &mut job.operations) {
            operation.0.interruption = Some(InterruptionFile(kinds[draws.between(0, 3)]));
        }
        self
    }

    /// Adds holes to every machine. The first starts between 0 and 500, they last 20 to 80 and lie
    /// 200 to 700 apart, and one in five is not crossable. They go on to 1,000 past twice the
    /// work of the longest job or the busiest machine.
    ///
    /// # Errors
    ///
    /// If the document has a fault, or would get more than five million holes.
    pub fn with_random_holes(mut self, seed: u64) -> Result<Self, GenerateError> {
        let instance = self.instance()?;
        let mut loads = vec![Time::ZERO; instance.machines().len()];
        instance
            .operations()
            .for_each(|(_, operation)| loads[operation.machine().index()] += operation.duration());
        let lengths = instance
            .jobs()
            .iter()
            .map(|job| job.operations().iter().map(|operation| operation.duration()).sum());
        let horizon =
            2.0 * instance.units_of(lengths.chain(loads).max().unwrap_or_default()) + 1000.0;
        if horizon / 500.0 * instance.machines().len() as f64 > MOST_HOLES {
            return Err(GenerateError::Size);
        }
        if let Some((fields, clock)) = self.0.clock.as_mut().zip(instance.clock()) {
            fields.unit = Some(Keyword(clock.unit()));
        }
        let unlisted = || {
            instance
                .machines()
                .iter()
                .map(|machine| MachineFile {
                    name: machine.name().into(),
                    ..MachineFile::default()
                })
                .collect()
        };
        let mut draws = Draws::scrambled(seed, 3);
        for machine in self.0.machines.get_or_insert_with(unlisted) {
            let mut start = draws.between(0, 500) as f64;
            while start < horizon {
                let (duration, crossable) =
                    (draws.between(20, 80) as f64, (draws.between(1, 5) == 1).then_some(false));
                let hole = HoleFile {
                    start: start.into(),
                    duration: Some(duration.into()),
                    end: None,
                    crossable,
                    every: None,
                    until: None,
                };
                machine.unavailable.get_or_insert_default().push(hole);
                start += duration + draws.between(200, 700) as f64;
            }
        }
        Ok(self)
    }
}
