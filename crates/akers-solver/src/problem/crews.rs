//! Operators and tools: the cumulative resources of project scheduling.

use std::collections::HashMap;

use akers_model::Calendar;

use super::{ActivityId, CrewId, Id, Problem, Table};

#[derive(Clone)]
pub(crate) struct Crew<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) capacity: u32,
    /// The activities that hold some of it, with their units. Empty if it can never run short: it
    /// is then only a part of their calendars.
    pub(crate) users: Vec<(ActivityId, u32)>,
}

pub(super) fn of<'a>(problem: &Problem<'a>) -> Table<CrewId, Crew<'a>> {
    let resources = problem.instance.resources().iter();
    let mut crews: Table<CrewId, _> = resources
        .map(|one| Crew { calendar: one.calendar(), capacity: one.capacity(), users: Vec::new() })
        .collect();
    // The most that each resource can take of each crew.
    let mut most = crews.map(|_| HashMap::new());
    for mode in
        problem.modes.values().iter().take_while(|_| !problem.instance.resources().is_empty())
    {
        let Some(resource) = mode.resource else { continue };
        for need in problem.activities[mode.activity].needs {
            let (id, user) = (CrewId::new(need.resource().index()), (mode.activity, need.units()));
            if crews[id].users.last() != Some(&user) {
                crews[id].users.push(user);
            }
            let units = most[id].entry(resource.index()).or_insert(0);
            *units = u64::from(need.units()).max(*units);
        }
    }
    for id in crews.ids().iter() {
        if most[id].values().sum::<u64>() <= crews[id].capacity.into() {
            crews[id].users.clear();
        }
    }
    crews
}

impl Problem<'_> {
    /// Whether some crew can run short.
    pub(crate) fn has_crews(&self) -> bool {
        self.crews.values().iter().any(|crew| !crew.users.is_empty())
    }

    /// The units that `activity` holds of each such crew, in a mode that takes a resource.
    #[inline]
    pub(crate) fn needs(&self, activity: ActivityId) -> impl Iterator<Item = (CrewId, u32)> {
        let needs = self.activities[activity].needs.iter();
        let needs = needs.map(|need| (CrewId::new(need.resource().index()), need.units()));
        needs.filter(|&(crew, _)| !self.crews[crew].users.is_empty())
    }
}
