//! Random set-ups, crews, waits and tie-breaks.

use akers_model::{Objective, TieBreak};
use fastrand::Rng;

use super::{ALPHAS, Case, cases, flexible_cases};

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

impl Case {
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
                    (rng.usize(..4) >= 1 + crew)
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
