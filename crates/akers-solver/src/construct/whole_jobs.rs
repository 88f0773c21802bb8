//! The serial generation scheme under ties: jobs go into the network whole, and into its gaps if they can.

use akers_model::Time;

use super::{Insertion, JobInsertion, Link, tightest};
use crate::problem::{ActivityId, Ids, MachineId, ModeId, Problem, Table};
use crate::timing::{Limit, Network};

/// The places that are tried for each activity: in the gaps, and when nothing else is left.
const TRIES: (usize, usize) = (100, 3000);
const TRIES_FOR_BETTER: usize = 20;
/// All jobs together should take no more than dating so many activities, unless that leaves less than so many for one.
const MOST_WORK: u64 = 6_000_000;
const LEAST_WORK: u64 = 200;
/// A job that finds no gaps starts again so many times, each halfway to the end of all work.
const RESTARTS: usize = 4;
/// Among holes it may take so many laps for dates to meet: at first, and when nothing else is left.
const LAPS: (usize, usize) = (8, 2000);

pub(super) struct WholeJobs {
    groups: Vec<Vec<ActivityId>>,
    places: Table<ActivityId, usize>,
    /// For each activity its modes, and once it has been asked for, the time before which it is not put in.
    wanted: Table<ActivityId, (Ids<ModeId>, Option<Time>)>,
    /// No gap is looked for before these. They follow a backlog that has got long.
    floors: Table<MachineId, Time>,
    /// The end of all that is in.
    end: Time,
}

impl WholeJobs {
    pub(super) fn new(problem: &Problem<'_>, modes: impl Fn(ActivityId) -> Ids<ModeId>) -> Self {
        let (groups, places) = problem.tied_groups();
        let wanted = problem.activities.ids().iter().map(|id| (modes(id), None)).collect();
        Self {
            groups,
            places,
            wanted,
            floors: problem.machines.map(|_| Time::ZERO),
            end: Time::ZERO,
        }
    }

    /// Takes what is in the network already as settled.
    pub(super) fn note_all(&mut self, network: &mut Network<'_>) {
        for id in network.problem.ids().iter() {
            if network.node(id).is_in() {
                network.fix(id);
                (self.wanted[id].1, self.end) =
                    (Some(Time::ZERO), self.end.max(network.node(id).end));
            }
        }
    }

    /// Leaves an activity only these modes.
    pub(super) fn narrow(&mut self, id: ActivityId, modes: Ids<ModeId>) {
        self.wanted[id].0 = modes;
    }

    /// Asks for an activity no sooner than `from`. Its group goes in once all of it has been asked for, or a pin has.
    pub(super) fn add(
        &mut self,
        network: &mut Network<'_>,
        id: ActivityId,
        from: Time,
        is_urgent: bool,
    ) {
        let (problem, group) = (network.problem, &self.groups[self.places[id]]);
        self.wanted[id].1 = Some(from);
        if problem.pin(id).is_none() && group.iter().rev().any(|&own| self.wanted[own].1.is_none())
        {
            return;
        }
        let link = |&id: &ActivityId| Link {
            id,
            modes: self.wanted[id].0,
            from: self.wanted[id].1.unwrap_or_default(),
        };
        let mut chain: Vec<_> =
            group.iter().filter(|&&id| !network.node(id).is_in()).map(link).collect();
        let machines: Vec<_> =
            chain[0].modes.iter().filter_map(|mode| problem.modes[mode].machine).collect();
        let floor = machines
            .iter()
            .map(|&on| self.floors[on])
            .min()
            .filter(|_| !is_urgent)
            .unwrap_or_default();
        let (began, ready) = (network.work, network.job_ready(chain[0].id).max(floor));
        if self.insert(network, &mut chain, ready, is_urgent) {
            // Later jobs may push it as far as that delays no end.
            for Link { id, .. } in chain.iter().rev() {
                network.tighten(*id, None);
                if problem.successors[*id].is_empty() {
                    network.fix(*id);
                }
                self.end = self.end.max(network.node(*id).end);
            }
        }
        network.commit();
        if (network.work - began) / chain.len() as u64
            > (MOST_WORK / problem.size() as u64).max(LEAST_WORK)
        {
            let floor = halfway(problem, floor, network.node(chain[0].id).start.max(floor));
            machines.into_iter().for_each(|on| self.floors[on] = self.floors[on].max(floor));
        }
    }

    fn insert(
        &self,
        network: &mut Network<'_>,
        chain: &mut [Link],
        mut from: Time,
        is_urgent: bool,
    ) -> bool {
        let (problem, asked) = (network.problem, Vec::from(&*chain));
        let limit = Limit { dates: 100 * chain.len() * LAPS.0, energy: f64::INFINITY };
        let thrift = Insertion::first_thrift(problem, is_urgent);
        let rule = Insertion { thrift, breadth: usize::MAX, limit, ..Insertion::FIRST_GAP };
        let laps = |laps| if problem.is_rigid() { 0 } else { laps };
        let in_gaps = JobInsertion {
            rule,
            peak: None,
            ceiling: f64::INFINITY,
            tries: (TRIES.0, TRIES_FOR_BETTER),
            laps: laps(LAPS.0),
            shunned: Default::default(),
            pivot: tightest(problem, chain),
            follows_through: false,
        };
        for restart in 0..=RESTARTS {
            from = if restart == RESTARTS { from.max(self.end) } else { from };
            chain.iter_mut().zip(&asked).for_each(|(link, asked)| {
                link.from =
                    asked.from.max(if problem.pin(link.id).is_some() { Time::ZERO } else { from })
            });
            if in_gaps.insert(network, chain) {
                return true;
            } else if from >= self.end {
                break;
            }
            from = halfway(problem, from, self.end);
        }
        let limit =
            Limit { dates: limit.dates + 20 * problem.size() + 4 * LAPS.1 * chain.len(), ..limit };
        let at_last = JobInsertion {
            rule: Insertion { limit, ..rule },
            tries: (TRIES.1, TRIES_FOR_BETTER),
            laps: laps(LAPS.1),
            ..in_gaps
        };
        let by_force = JobInsertion {
            rule: Insertion { overlap: f64::INFINITY, caution: 1.0, ..at_last.rule },
            laps: in_gaps.laps,
            ..at_last
        };
        let after_all = |laps| JobInsertion { tries: (TRIES.0, 0), laps, ..at_last };
        let mut each = [laps(LAPS.1.isqrt()), at_last.laps].into_iter().filter(|&laps| laps > 0);
        each.any(|laps| after_all(laps).insert(network, chain)) || by_force.insert(network, &asked)
    }
}

fn halfway(problem: &Problem<'_>, from: Time, to: Time) -> Time {
    problem.dates.member(problem.dates.floor(from.midpoint(to)))
}
