//! The groups of machines, and the crews, that are worth a bound.

use std::collections::BTreeMap;

use akers_model::Time;
use petgraph::unionfind::UnionFind;

use super::witness::{Group, Members};
use crate::problem::{ActivityId, Crew, CrewId, Id, MachineId, Mode, ModeId, Problem};

/// There are no more groups than this, nor than take so many modes to go through.
const MOST_GROUPS: usize = 200;
const MOST_WORK: usize = 2_000_000;

/// A larger crew is counted in coarser units, so that it has no more than this.
const MOST_UNITS: u32 = 64;

/// What can do so many units of work at a time.
pub(crate) enum Supply {
    /// In order.
    Machines(Vec<MachineId>),
    Crew(CrewId),
}

impl Supply {
    pub(crate) fn size(&self, problem: &Problem<'_>) -> usize {
        match self {
            Self::Machines(machines) => machines.len(),
            &Self::Crew(crew) => coarse(problem.crews[crew].capacity, &problem.crews[crew]),
        }
    }

    /// How many of its units `mode` takes.
    pub(crate) fn units(&self, problem: &Problem<'_>, mode: ModeId) -> usize {
        let Mode { needs, machine: Some(machine), .. } = problem.modes[mode] else { return 0 };
        match self {
            Self::Machines(machines) => usize::from(machines.binary_search(&machine).is_ok()),
            &Self::Crew(crew) => {
                let needed =
                    problem.needs[needs].iter().copied().find(|&(needed, _)| needed == crew);
                needed.map_or(0, |(_, units)| coarse(units, &problem.crews[crew]))
            }
        }
    }
}

/// Rounded down, so that what fits together still does.
fn coarse(units: u32, crew: &Crew<'_>) -> usize {
    (units / crew.capacity.div_ceil(MOST_UNITS)) as usize
}

/// A supply, and the activities that cannot do without it.
pub(crate) struct Pool {
    pub(super) name: Group,
    pub(crate) supply: Supply,
    /// Each with its units.
    pub(super) activities: Vec<(ActivityId, usize)>,
}

impl Pool {
    fn new(problem: &Problem<'_>, members: Members, supply: Supply) -> Self {
        let least = |id: ActivityId| {
            let mut units =
                problem.activities[id].modes.iter().map(|mode| supply.units(problem, mode));
            Some((
                id,
                units
                    .try_fold(usize::MAX, |least, units| (units > 0).then_some(least.min(units)))?,
            ))
        };
        Self {
            name: Group(members),
            activities: problem.ids().iter().filter_map(least).collect(),
            supply,
        }
    }
}

/// The crews, the machines that choices link, and those of single activities, the busiest first.
/// One machine alone is among them only for its set-ups, or for its maintenance under a sum.
pub(crate) fn pools(problem: &Problem<'_>) -> Vec<Pool> {
    // For each set of machines: an activity that has it, and the least work of all that do.
    let mut sets: BTreeMap<Vec<MachineId>, (ActivityId, Time)> = BTreeMap::new();
    for id in problem.ids().iter() {
        let mut set: Vec<_> = machines_of(problem, id).collect();
        set.sort_unstable();
        sets.entry(set).or_insert((id, Time::ZERO)).1 += problem.shortest(id);
    }
    let own_work = |machine: &MachineId| sets.get(&[*machine][..]).map_or(Time::ZERO, |set| set.1);
    let is_serviced = |only| problem.objective.is_sum() && problem.tasks_on(only).next().is_some();
    let is_group = |set: &[MachineId]| {
        set.len() > 1 || set.iter().any(|&only| problem.needs_setups(only) || is_serviced(only))
    };
    let mut ranked: Vec<_> = sets.iter().filter(|(set, _)| is_group(set)).collect();
    ranked.sort_by_cached_key(|&(set, &(_, work))| {
        -(work + set.iter().filter(|_| set.len() > 1).map(own_work).sum::<Time>())
            * (1.0 / set.len() as f64)
    });
    let crews = problem.crews.ids().iter().filter(|&crew| !problem.crews[crew].users.is_empty());
    let crews = crews.map(|crew| (Members::Crew(crew.index()), Supply::Crew(crew)));
    let linked = components(problem).filter(|set| set.len() > 1 && !sets.contains_key(set));
    let linked =
        linked.map(|set| (Members::Linked(set[0].index(), set.len() - 1), Supply::Machines(set)));
    let single = ranked.into_iter().filter_map(|(set, &(id, _))| {
        Some((Members::Of(problem.operation(id)?), Supply::Machines(set.clone())))
    });

    let most = (MOST_WORK / problem.modes.values().len()).clamp(4, MOST_GROUPS);
    crews
        .chain(linked)
        .chain(single)
        .take(most)
        .map(|(members, supply)| Pool::new(problem, members, supply))
        .collect()
}

fn machines_of(problem: &Problem<'_>, id: ActivityId) -> impl Iterator<Item = MachineId> {
    problem.activities[id].modes.iter().filter_map(|mode| problem.modes[mode].machine)
}

/// The machines that choices link, each component in order.
pub(super) fn components(problem: &Problem<'_>) -> impl Iterator<Item = Vec<MachineId>> {
    let mut links = UnionFind::new(problem.machines.values().len());
    for id in problem.ids().iter() {
        for (own, other) in machines_of(problem, id).zip(machines_of(problem, id).skip(1)) {
            links.union(own.index(), other.index());
        }
    }
    let mut components: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (index, label) in links.into_labeling().into_iter().enumerate() {
        components.entry(label).or_default().push(MachineId::new(index));
    }
    components.into_values()
}
