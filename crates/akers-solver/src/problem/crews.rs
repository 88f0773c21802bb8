//! Operators and tools: the cumulative resources of project scheduling.

use std::collections::{BTreeMap, HashMap};

use akers_model::Calendar;

use super::{ActivityId, CrewId, Id, Lists, Problem, Table, id};

/// A crew is scarce with at most this share of what its machines could take.
const SCARCE: f64 = 0.87;

#[derive(Clone)]
pub(crate) struct Crew<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) capacity: u32,
    /// The activities that hold some of it, with their units. Empty if it can never run short: it
    /// is then only a part of their calendars.
    pub(crate) users: Vec<(ActivityId, u32)>,
    /// Whether it lacks a good part of what its machines could take at once.
    pub(crate) is_scarce: bool,
}

id! {
    /// A list of units of crews that can run short. Modes that need the same share it.
    NeedsId
}

impl NeedsId {
    /// That of the empty list.
    pub(crate) const NONE: Self = Self(0);
}

/// Gives `problem` its crews, and each mode what it needs of those that can run short.
pub(super) fn add(problem: &mut Problem<'_>) {
    problem.crews = of(problem);
    let mut ids = BTreeMap::from([(Vec::new(), NeedsId::NONE)]);
    for mode in problem.modes.values_mut().iter_mut().filter(|mode| mode.machine.is_some()) {
        let needs = problem.activities[mode.activity].needs.iter();
        let needs = needs.map(|need| (CrewId::new(need.resource().index()), need.units()));
        let needs: Vec<_> =
            needs.filter(|&(crew, _)| !problem.crews[crew].users.is_empty()).collect();
        let next = NeedsId::new(ids.len());
        mode.needs = *ids.entry(needs).or_insert(next);
    }
    let entries = ids.iter().flat_map(|(needs, &id)| needs.iter().map(move |&need| (id, need)));
    problem.needs = Lists::new(NeedsId::new(ids.len()), entries.collect());
}

fn of<'a>(problem: &Problem<'a>) -> Table<CrewId, Crew<'a>> {
    let machines = problem.instance.resources().iter();
    let mut crews: Table<CrewId, _> = machines
        .map(|one| Crew {
            calendar: one.calendar(),
            capacity: one.capacity(),
            users: Vec::new(),
            is_scarce: false,
        })
        .collect();
    // The most that each machine can take of each crew.
    let mut most = crews.map(|_| HashMap::<_, (u64, bool)>::new());
    for mode in
        problem.modes.values().iter().take_while(|_| !problem.instance.resources().is_empty())
    {
        let Some(machine) = mode.machine else { continue };
        for need in problem.activities[mode.activity].needs {
            let (id, user) = (CrewId::new(need.resource().index()), (mode.activity, need.units()));
            if crews[id].users.last() != Some(&user) {
                crews[id].users.push(user);
            }
            let (units, is_lasting) = most[id].entry(machine.index()).or_default();
            *units = u64::from(need.units()).max(*units);
            *is_lasting |= mode.pin.is_none() || problem.activities[mode.activity].job.is_some();
        }
    }
    for id in crews.ids().iter() {
        let (wanted, capacity) =
            (most[id].values().map(|own| own.0).sum::<u64>(), crews[id].capacity);
        // A machine with nothing but pinned tasks only holds units for work that is settled.
        let lasting: u64 = most[id].values().filter(|own| own.1).map(|own| own.0).sum();
        crews[id].is_scarce = f64::from(capacity) <= SCARCE * lasting as f64;
        if wanted <= capacity.into() {
            crews[id].users.clear();
        }
    }
    crews
}

impl Problem<'_> {
    /// The same problem as if no crew could run short.
    pub(crate) fn without_crews(&self) -> Self {
        let mut relaxed = self.clone();
        relaxed.crews.values_mut().iter_mut().for_each(|crew| crew.users = Vec::new());
        relaxed.modes.values_mut().iter_mut().for_each(|mode| mode.needs = NeedsId::NONE);
        relaxed
    }

    /// Whether some crew can run short.
    pub(crate) fn has_crews(&self) -> bool {
        self.crews.values().iter().any(|crew| !crew.users.is_empty())
    }
}
