//! The groups of machines that are worth a bound.

use std::collections::BTreeMap;

use akers_model::Time;
use petgraph::unionfind::UnionFind;

use super::witness::{Group, Members};
use crate::problem::{ActivityId, Id, Problem, ResourceId};

/// There are no more groups than this, nor than take so many modes to go through.
const MOST_GROUPS: usize = 200;
const MOST_WORK: usize = 2_000_000;

/// Resources, and the activities that can use no other.
pub(crate) struct Pool {
    pub(super) name: Group,
    pub(crate) resources: Vec<ResourceId>,
    pub(super) activities: Vec<ActivityId>,
}

/// The resources that choices link, and those of single activities, the busiest first.
pub(crate) fn pools(problem: &Problem<'_>) -> Vec<Pool> {
    let resources = |id: ActivityId| {
        problem.activities[id].modes.iter().filter_map(|mode| problem.modes[mode].resource)
    };
    // For each set of resources: an activity that has it, and the least work of all that do.
    let mut sets: BTreeMap<Vec<ResourceId>, (ActivityId, Time)> = BTreeMap::new();
    for id in problem.ids().iter() {
        let mut set: Vec<_> = resources(id).collect();
        set.sort_unstable();
        sets.entry(set).or_insert((id, Time::ZERO)).1 += problem.shortest(id);
    }
    let own_work =
        |resource: &ResourceId| sets.get(&[*resource][..]).map_or(Time::ZERO, |set| set.1);
    let mut ranked: Vec<_> = sets.iter().filter(|(set, _)| set.len() > 1).collect();
    ranked.sort_by_cached_key(|&(set, &(_, work))| {
        -(work + set.iter().map(own_work).sum::<Time>()) * (1.0 / set.len() as f64)
    });
    let linked =
        components(problem, sets.keys()).filter(|set| set.len() > 1 && !sets.contains_key(set));
    let linked = linked.map(|set| (Members::Linked(set[0].index(), set.len() - 1), set));
    let single = ranked
        .into_iter()
        .filter_map(|(set, &(id, _))| Some((Members::Of(problem.operation(id)?), set.clone())));

    let most = (MOST_WORK / problem.modes.values().len()).clamp(4, MOST_GROUPS);
    let pool = |(members, set): (Members, Vec<ResourceId>)| {
        let is_inside = |&id: &ActivityId| {
            let mut own = resources(id).peekable();
            own.peek().is_some() && own.all(|resource| set.binary_search(&resource).is_ok())
        };
        let activities = problem.ids().iter().filter(is_inside).collect();
        Pool { name: Group(members), resources: set, activities }
    };
    linked.chain(single).take(most).map(pool).collect()
}

/// The resources that `sets` join, each component in order.
fn components<'a>(
    problem: &Problem<'_>,
    sets: impl Iterator<Item = &'a Vec<ResourceId>>,
) -> impl Iterator<Item = Vec<ResourceId>> {
    let mut links = UnionFind::new(problem.resources.values().len());
    for pair in sets.flat_map(|set| set.windows(2)) {
        links.union(pair[0].index(), pair[1].index());
    }
    let mut components: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (index, label) in links.into_labeling().into_iter().enumerate() {
        components.entry(label).or_default().push(ResourceId::new(index));
    }
    components.into_values()
}
