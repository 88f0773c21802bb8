//! Random set-ups, crews, waits, tie-breaks and maintenance.

use akers_model::{Objective, TieBreak};
use fastrand::Rng;

use super::{ALPHAS, Case, Op, cases, flexible_cases};

const FAMILIES: usize = 3;

/// Set-up times that heed no triangle inequality.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) default: i128,
    pub(super) alpha: Option<i128>,
    /// From, to, and the time.
    pub(super) rules: Vec<(Option<usize>, Option<usize>, i128)>,
}

impl Table {
    pub(super) fn duration(&self, from: usize, to: usize) -> i128 {
        let keys = [(Some(from), Some(to)), (None, Some(to)), (Some(from), None)];
        let keys = &keys[..if from == to { 1 } else { 3 }];
        let rule =
            keys.iter().find_map(|&key| self.rules.iter().find(|rule| (rule.0, rule.1) == key));
        rule.map_or(if from == to { 0 } else { self.default }, |rule| rule.2)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Floor {
    pub(super) tables: Vec<Table>,
    /// For each machine, its table and the family that it is set for.
    pub(super) machines: Vec<Option<(usize, Option<usize>)>>,
    /// Each one's capacity and holes.
    pub(super) crews: Vec<(u32, Vec<super::Hole>)>,
    pub(super) then: Vec<TieBreak>,
    /// Each task of maintenance, with its deadline.
    pub(super) tasks: Vec<(Op, i128)>,
}

impl Floor {
    pub(super) fn set_up(&self, machine: usize) -> Option<(&Table, Option<usize>)> {
        let (table, set_for) = (*self.machines.get(machine)?)?;
        Some((&self.tables[table], set_for))
    }
}

/// Each of the four alone, in turn, and then any mix of them with a choice of machines, and all.
pub(crate) fn floor_cases(
    seed: u64,
    count: usize,
    jobs: usize,
    operations: usize,
) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(seed + 1000);
    let both =
        cases(seed, count, jobs, operations).zip(flexible_cases(seed, count, jobs, operations));
    both.enumerate().map(move |(index, (plain, flexible))| {
        let mix = [1, 2, 4, 8, rng.u8(..32), rng.u8(..32), 31][index % 7];
        let adds = [Case::with_setups, Case::with_crews, Case::with_waits, Case::with_ties];
        let chosen = adds.into_iter().enumerate().filter(|(bit, _)| mix >> bit & 1 == 1);
        chosen.fold(if mix >= 16 { flexible } else { plain }, |case, (_, add)| add(case, &mut rng))
    })
}

/// Any of `cases`, with up to so many tasks of maintenance.
pub(crate) fn serviced(
    cases: impl Iterator<Item = Case>,
    most: usize,
) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(most as u64);
    cases.map(move |case| case.with_maintenance(&mut rng, most))
}

/// Any of `cases`, with some starts pinned.
pub(crate) fn pinned(cases: impl Iterator<Item = Case>) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(16);
    cases.map(move |mut case| {
        for _ in 0..rng.usize(1..=2) {
            let job = rng.usize(..case.jobs.len());
            let ops = &mut case.jobs[job].ops;
            let index = rng.usize(..ops.len());
            ops[index].pin = Some((rng.i128(0..14) + 6 * index as i128) * case.step);
        }
        case
    })
}

impl Case {
    /// The same shop with only these deadlines and pins.
    pub(crate) fn keeping(
        &self,
        deadline: impl Fn(usize) -> bool,
        pin: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let mut case = self.clone();
        for (position, job) in case.jobs.iter_mut().enumerate() {
            job.deadline.take_if(|_| !deadline(position));
            job.ops
                .iter_mut()
                .enumerate()
                .for_each(|(index, op)| _ = op.pin.take_if(|_| !pin(position, index)));
        }
        case
    }

    /// Some windows have no slack, some cannot be met, and many overlap.
    fn with_maintenance(mut self, rng: &mut Rng, most: usize) -> Self {
        let horizon = 3 * self.jobs.iter().map(|job| job.ops.len()).sum::<usize>() as i128;
        for _ in 0..rng.usize(1..=most) {
            let (release, duration, machines) =
                (rng.i128(0..horizon), rng.i128(0..12).div_euclid(2), self.holes.len());
            let crews = self.floor.crews.iter().enumerate();
            let task = Op {
                alternatives: vec![(rng.usize(..machines), duration * self.step)],
                alpha: if rng.bool() { None } else { ALPHAS[rng.usize(..ALPHAS.len())] },
                release: release * self.step,
                family: rng.usize(..FAMILIES),
                needs: crews
                    .map(|(crew, (capacity, _))| (crew, rng.u32(..=2 * capacity)))
                    .filter(|&(crew, units)| (1..=self.floor.crews[crew].0).contains(&units))
                    .collect(),
                ..Op::default()
            };
            let deadline = (release + duration + [0, 2, 4, 7, 12, 30][rng.usize(..6)]) * self.step;
            // Copies of the first machine stay identical to it.
            let copies = (1..machines)
                .filter(|&other| task.alternatives[0].0 == 0 && self.holes[other] == self.holes[0]);
            for machine in copies
                .take(usize::from(self.floor.tasks.is_empty()))
                .chain([task.alternatives[0].0])
            {
                self.floor.tasks.push((
                    Op { alternatives: vec![(machine, duration * self.step)], ..task.clone() },
                    deadline,
                ));
            }
        }
        self
    }

    /// The same shop with no slack in any window, and the same with firm holes in place of those tasks.
    pub(crate) fn without_slack(mut self) -> [Self; 2] {
        let mut with_holes = self.clone();
        with_holes.floor.tasks.clear();
        self.floor.tasks.retain_mut(|(task, deadline)| {
            let (machine, duration) = task.alternatives[0];
            let holes = &mut with_holes.holes[machine];
            *deadline = task.release + duration;
            let is_clear = duration > 0
                && holes.iter().all(|hole| hole.1 <= task.release || hole.0 >= *deadline);
            holes.extend(is_clear.then_some((task.release, *deadline, false)));
            is_clear
        });
        [self, with_holes]
    }

    fn with_setups(mut self, rng: &mut Rng) -> Self {
        let family = |rng: &mut Rng| (rng.u8(..4) > 0).then(|| rng.usize(..FAMILIES));
        let length = |rng: &mut Rng| [0, 1, 1, 2, 3, 14][rng.usize(..6)] * self.step;
        for _ in 0..2 {
            let mut rules: Vec<_> =
                (0..rng.usize(..8)).map(|_| (family(rng), family(rng), length(rng))).collect();
            rules.sort_unstable();
            rules.dedup_by_key(|rule| (rule.0, rule.1));
            rules.retain(|rule| rule.0.or(rule.1).is_some());
            let alpha = if rng.bool() { Some(0) } else { ALPHAS[rng.usize(..ALPHAS.len())] };
            self.floor.tables.push(Table { default: length(rng), alpha, rules });
        }
        let usual = Some((0, family(rng)));
        let machine = |_| {
            if rng.u8(..3) > 0 { usual } else { rng.bool().then(|| (rng.usize(..2), family(rng))) }
        };
        self.floor.machines = (0..self.holes.len()).map(machine).collect();
        self.jobs
            .iter_mut()
            .flat_map(|job| &mut job.ops)
            .for_each(|op| op.family = rng.usize(..FAMILIES));
        self
    }

    fn with_crews(mut self, rng: &mut Rng) -> Self {
        let step = self.step;
        let hole = |rng: &mut Rng| {
            let start = rng.i128(0..20);
            (start * step, (start + rng.i128(0..4)) * step, rng.u8(..4) > 0)
        };
        // One may be so large that bounds count it in coarser units.
        let crew =
            |scale: u32| (rng.u32(1..=3) * scale, (0..rng.usize(..3)).map(|_| hole(rng)).collect());
        self.floor.crews = [1, 67].map(crew).into();
        for op in self.jobs.iter_mut().flat_map(|job| &mut job.ops) {
            for (crew, (capacity, _)) in self.floor.crews.iter().enumerate() {
                op.needs.extend(
                    (rng.usize(..4) > crew)
                        .then(|| (crew, rng.u32(1..=*capacity).min(rng.u32(1..=*capacity)))),
                );
            }
        }
        self
    }

    fn with_waits(mut self, rng: &mut Rng) -> Self {
        self.jobs
            .iter_mut()
            .flat_map(|job| &mut job.ops)
            .for_each(|op| op.wait = rng.i128(-6..7).max(0) * self.step);
        self
    }

    fn with_ties(mut self, rng: &mut Rng) -> Self {
        let tie = |_| {
            Objective::ALL
                .get(rng.usize(..7))
                .map_or(TieBreak::TotalSetup, |&objective| objective.into())
        };
        self.floor.then = (0..3).map(tie).collect();
        self
    }
}
