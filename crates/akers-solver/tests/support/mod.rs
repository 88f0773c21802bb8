//! Random small shops, and a brute force that shares no code with the solver.

// Each test program uses a part of it.
#![allow(dead_code)]

mod brute_force;
pub(crate) mod floor;
pub(crate) mod rounded;

use akers_model::{
    Alpha, Calendar, Instance, Interruption, Job, Maintenance, Objective, Operation, OperationId,
    SetupTable, Time,
};
use fastrand::Rng;

/// Thirds, sevenths and sixtieths are whole, and stay so through a dozen pauses.
const UNIT: i128 = 420 * 30_i128.pow(12);
/// What the unit of a case may be divided by. Tenths are where plain floating point goes wrong, and
/// the others where decimals do.
pub(crate) const DIVISORS: [i128; 5] = [1, 10, 3, 7, 60];
/// α in thirtieths; `None` if non-preemptive.
const ALPHAS: [Option<i128>; 7] = [None, Some(0), Some(30), Some(15), Some(9), Some(3), Some(20)];

/// Its start and end, and whether it is crossable.
type Hole = (i128, i128, bool);

#[derive(Clone, Debug, Default)]
struct Op {
    /// Its machines, each with its duration.
    alternatives: Vec<(usize, i128)>,
    alpha: Option<i128>,
    release: i128,
    tail: i128,
    wait: i128,
    pin: Option<i128>,
    family: usize,
    /// Crews, each with its units.
    needs: Vec<(usize, u32)>,
}

#[derive(Clone, Debug)]
struct Chain {
    ops: Vec<Op>,
    release: i128,
    due: Option<i128>,
    deadline: Option<i128>,
    weight: i128,
}

/// A shop whose times are whole numbers of `step`.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// For each machine, as drawn.
    holes: Vec<Vec<Hole>>,
    floor: floor::Floor,
    jobs: Vec<Chain>,
    precedences: Vec<[usize; 4]>,
    objective: Objective,
    step: i128,
}

/// Which features a random case has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Features {
    pub(crate) objective: Objective,
    pub(crate) holes: bool,
    pub(crate) redo: bool,
    pub(crate) releases: bool,
    pub(crate) tails: bool,
    pub(crate) deadlines: bool,
    pub(crate) precedences: bool,
}

impl Features {
    /// Each objective comes with every mix of the constraints, so also with each alone.
    pub(crate) fn nth(index: usize) -> Self {
        let (objective, bits) = (Objective::ALL[index % 5], index / 5);
        let has = |bit: usize| bits >> bit & 1 == 1;
        let tails = has(0) && objective == Objective::Makespan;
        Self {
            objective,
            tails,
            releases: has(1),
            deadlines: has(2),
            precedences: has(3),
            redo: has(4),
            holes: bits / 32 % 4 != 3,
        }
    }
}

/// Random cases, with each mix of [`Features`] in turn.
pub(crate) fn cases(
    seed: u64,
    count: usize,
    jobs: usize,
    operations: usize,
) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |index| Case::random(&mut rng, jobs, operations, Features::nth(index)))
}

/// The same with a choice of machines, some of them identical or nearly so.
pub(crate) fn flexible_cases(
    seed: u64,
    count: usize,
    jobs: usize,
    operations: usize,
) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(!seed);
    cases(seed, count, jobs, operations).map(move |case| case.with_choices(&mut rng))
}

pub(crate) fn time(ticks: i128) -> Time {
    let (size, sign) = (ticks.abs(), if ticks < 0 { "-" } else { "" });
    // Rounded here, since an `f64` in between would round it twice.
    let digits = 15 - (size / UNIT).checked_ilog10().map_or(0, |log| log + 1);
    let rounded = (size * 10_i128.pow(digits) + UNIT / 2) / UNIT;
    Time::new(format!("{sign}{rounded}e-{digits}").parse().unwrap()).unwrap()
}

fn interruption(alpha: Option<i128>) -> Interruption {
    match alpha {
        None => Interruption::NonPreemptive,
        Some(0) => Interruption::Resumable,
        Some(30) => Interruption::NonResumable,
        Some(alpha) => Interruption::SemiResumable(Alpha::new(alpha as f64 / 30.0).unwrap()),
    }
}

impl Case {
    pub(crate) fn random(
        rng: &mut Rng,
        jobs: usize,
        most_operations: usize,
        features: Features,
    ) -> Self {
        let step = UNIT / DIVISORS[rng.usize(..DIVISORS.len())];
        let horizon = (jobs * most_operations * 3) as i128;
        let machines = rng.usize(1..=4);
        let hole = |rng: &mut Rng| {
            let start = rng.i128(0..horizon);
            (start * step, (start + rng.i128(0..5)) * step, rng.u8(..4) > 0)
        };
        let holes = (0..machines)
            .map(|_| {
                (0..if features.holes { rng.usize(..=horizon as usize / 5) } else { 0 })
                    .map(|_| hole(rng))
                    .collect()
            })
            .collect();
        let maybe = |rng: &mut Rng, wanted: bool, below: i128| {
            (wanted && rng.u8(..3) == 0).then(|| rng.i128(0..below) * step)
        };
        let op = |rng: &mut Rng| Op {
            alternatives: vec![(rng.usize(..machines), rng.i128(0..8) * step)],
            alpha: ALPHAS[rng.usize(..if features.redo { ALPHAS.len() } else { 2 })],
            release: maybe(rng, features.releases, horizon / 2).unwrap_or(0),
            tail: maybe(rng, features.tails, horizon).unwrap_or(0),
            ..Op::default()
        };
        let job = |index: usize| Chain {
            ops: (0..rng.usize(most_operations.div_ceil(3)..=most_operations))
                .map(|_| op(rng))
                .collect(),
            release: maybe(rng, features.releases, 8).unwrap_or(0),
            due: (index == 0 || rng.u8(..5) > 0).then(|| rng.i128(0..horizon) * step),
            deadline: (features.deadlines && rng.bool())
                .then(|| rng.i128(horizon / 2..horizon * 3 / 2) * step),
            weight: rng.i128(0..4),
        };
        let mut case = Self {
            holes,
            floor: floor::Floor::default(),
            jobs: (0..jobs).map(job).collect(),
            precedences: Vec::new(),
            objective: features.objective,
            step,
        };
        for _ in 0..if features.precedences { 3 } else { 0 } {
            let [a, b] = [(); 2].map(|()| rng.usize(..jobs));
            case.precedences.push([
                a,
                rng.usize(..case.jobs[a].ops.len()),
                b,
                rng.usize(..case.jobs[b].ops.len()),
            ]);
            if case.try_instance(time).is_none() {
                case.precedences.pop();
            }
        }
        case
    }

    fn with_choices(mut self, rng: &mut Rng) -> Self {
        let (machines, step) = (self.holes.len(), self.step);
        for op in self.jobs.iter_mut().flat_map(|job| &mut job.ops) {
            let ((_, usual), other) = (op.alternatives[0], rng.usize(..machines));
            if op.alternatives[0].0 != other && rng.u8(..3) > 0 {
                op.alternatives
                    .push((other, if rng.bool() { usual } else { rng.i128(0..12) * step }));
            }
        }
        for _ in 0..rng.usize(..3) {
            let copy = self.holes.len();
            self.holes.push(self.holes[if rng.u8(..5) > 0 { 0 } else { machines - 1 }].clone());
            for op in self.jobs.iter_mut().flat_map(|job| &mut job.ops) {
                let on_first = op.alternatives.iter().find(|(machine, _)| *machine == 0).copied();
                let slower = i128::from(rng.u8(..20) == 0) * step;
                op.alternatives.extend(on_first.map(|(_, duration)| (copy, duration + slower)));
            }
        }
        self
    }

    /// The same with one more hole, which nothing may cross, and its start.
    pub(crate) fn with_breakdown(&self, rng: &mut Rng) -> (Self, Time) {
        let (mut case, start) = (self.clone(), rng.i128(0..10));
        let hole = (start * self.step, (start + rng.i128(1..6)) * self.step, false);
        case.holes[rng.usize(..self.holes.len())].push(hole);
        (case, time(hole.0))
    }

    /// The same with each job's deadline at `ends`, which are in steps of `step`.
    pub(crate) fn in_steps_with_deadlines(&self, step: f64, ends: &[Time]) -> Instance {
        let mut case = self.clone();
        // Values that no time of a case has stand for the deadlines.
        (1..).zip(&mut case.jobs).for_each(|(number, job)| job.deadline = Some(-number));
        let time = |ticks: i128| {
            if ticks < 0 {
                ends[(-ticks - 1) as usize]
            } else {
                Time::new((ticks / self.step) as f64 * step).unwrap()
            }
        };
        case.try_instance(time).unwrap()
    }

    pub(crate) fn instance(&self) -> Instance {
        self.try_instance(time).unwrap()
    }

    /// The same shop with a step of `step`, each time as a script would work it out.
    pub(crate) fn in_steps_of(&self, step: f64) -> Instance {
        self.try_instance(|ticks| Time::new((ticks / self.step) as f64 * step).unwrap()).unwrap()
    }

    fn try_instance(&self, time: impl Fn(i128) -> Time) -> Option<Instance> {
        let mut shop = Instance::builder("random");
        let hole = |&(start, end, crossable): &Hole| {
            akers_model::Hole::new(time(start), time(end)).unwrap().with_crossable(crossable)
        };
        let calendar = |holes: &[Hole]| holes.iter().map(hole).collect::<Calendar>();
        let family = |family: Option<usize>| family.map(|family| ["red", "green", "blue"][family]);
        let table = |table: &floor::Table| {
            let empty = SetupTable::new("table")
                .with_default(time(table.default))
                .with_interruption(interruption(table.alpha));
            shop.setups(table.rules.iter().fold(empty, |so_far, &(from, to, length)| {
                so_far.with_change(family(from), family(to), time(length))
            }))
        };
        let tables: Vec<_> = self.floor.tables.iter().map(table).collect();
        let machine = |(index, holes): (usize, &Vec<Hole>)| match self.floor.machines.get(index) {
            Some(&Some((table, set_for))) => shop.machine_with_setups(
                format!("M{index}"),
                calendar(holes),
                tables[table],
                family(set_for),
            ),
            _ => shop.machine(format!("M{index}"), calendar(holes)),
        };
        let machines: Vec<_> = self.holes.iter().enumerate().map(machine).collect();
        let crews = self.floor.crews.iter().enumerate();
        let crews: Vec<_> = crews
            .map(|(index, (capacity, holes))| {
                shop.resource(format!("R{index}"), *capacity, calendar(holes))
            })
            .collect();
        self.floor.then.iter().for_each(|&tie| _ = shop.then(tie));
        for (index, chain) in self.jobs.iter().enumerate() {
            let operation = |op: &Op| {
                let (&(machine, duration), others) = op.alternatives.split_first().unwrap();
                let first = Operation::new(machines[machine], time(duration))
                    .with_family(family(Some(op.family)).unwrap());
                let first = op
                    .needs
                    .iter()
                    .fold(first, |so_far, &(crew, units)| so_far.with_need(crews[crew], units));
                let first = op.pin.into_iter().map(&time).fold(first, Operation::with_start);
                others
                    .iter()
                    .fold(first, |so_far, &(machine, duration)| {
                        so_far.with_alternative(machines[machine], time(duration))
                    })
                    .with_interruption(interruption(op.alpha))
                    .with_wait(time(op.wait))
                    .with_release(time(op.release))
                    .with_tail(time(op.tail))
            };
            let mut job = Job::new(format!("J{index}"), chain.ops.iter().map(operation))
                .with_release(time(chain.release))
                .with_weight(chain.weight as f64);
            job = chain.due.into_iter().fold(job, |job, due| job.with_due(time(due)));
            shop.job(
                chain
                    .deadline
                    .into_iter()
                    .fold(job, |job, deadline| job.with_deadline(time(deadline))),
            );
        }
        for (index, (op, deadline)) in self.floor.tasks.iter().enumerate() {
            let (machine, duration) = op.alternatives[0];
            let task = Maintenance::new(
                format!("T{index}"),
                machines[machine],
                time(duration),
                time(*deadline),
            )
            .with_release(time(op.release))
            .with_interruption(interruption(op.alpha))
            .with_family(family(Some(op.family)).unwrap());
            shop.maintenance(
                op.needs
                    .iter()
                    .fold(task, |so_far, &(crew, units)| so_far.with_need(crews[crew], units)),
            );
        }
        for &[a, i, b, j] in &self.precedences {
            shop.precedence(OperationId::new(a, i), OperationId::new(b, j));
        }
        shop.objective(self.objective);
        shop.build().ok()
    }
}
