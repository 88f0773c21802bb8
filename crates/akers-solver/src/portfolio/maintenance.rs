//! An order in which the maintenance meets its windows, the jobs aside. Every first plan keeps to it.

use std::collections::BTreeMap;

use akers_model::Time;
use petgraph::unionfind::UnionFind;

use super::feasibility::{Verdict, conflict, verdict};
use crate::Reason;
use crate::control::Control;
use crate::problem::{ActivityId, Id, Problem};
use crate::timing::Dates;

/// The earliest deadline first nearly always does. Where not, the tasks that may meet get a search.
pub(super) fn sort_tasks(problem: &mut Problem<'_>, control: Control<'_>) -> Result<(), Reason> {
    if problem.tasks.len() == 0 {
        return Ok(());
    }
    let Dates { mut readies, ends, .. } = problem.tasks_alone();
    let is_late = |&id: &ActivityId| ends[id] > problem.activities[id].deadline;
    if problem.task_order().iter().any(is_late) {
        for tasks in clusters(problem).filter(|tasks| tasks.iter().any(is_late)) {
            let part = problem.of_tasks(&tasks);
            match verdict(&part, control) {
                Verdict::Possible(plan) => {
                    let own = plan.dates(&part).readies;
                    tasks
                        .iter()
                        .zip(part.ids().iter())
                        .for_each(|(&task, id)| readies[task] = own[id]);
                }
                Verdict::Refuted => {
                    return Err(conflict(&part, control).map_or(Reason::NoOrder, Reason::Conflict));
                }
                Verdict::Unknown => {}
            }
        }
    }
    problem.sort_tasks_by(|id| readies[id]);
    Ok(())
}

/// The tasks that are linked by windows that overlap, on a machine or in a crew.
fn clusters(problem: &Problem<'_>) -> impl Iterator<Item = Vec<ActivityId>> + use<> {
    let on_resources = problem.resources.ids().iter().map(|id| problem.tasks_on(id).collect());
    let in_crews = problem.crews.values().iter().map(|crew| {
        crew.users
            .iter()
            .map(|&(id, _)| id)
            .filter(|&id| problem.tasks.contains(id))
            .collect::<Vec<_>>()
    });
    let mut links = UnionFind::new(problem.activities.values().len());
    for mut tasks in on_resources.chain(in_crews) {
        tasks.sort_by_key(|&id| problem.activities[id].release);
        let (mut previous, mut reach) = (ActivityId::DUMMY, -Time::NEVER);
        for id in tasks {
            if problem.activities[id].release < reach {
                links.union(previous.index(), id.index());
            }
            (previous, reach) = (id, reach.max(problem.activities[id].deadline));
        }
    }
    let mut clusters: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    problem
        .task_order()
        .iter()
        .for_each(|&id| clusters.entry(links.find_mut(id.index())).or_default().push(id));
    clusters.into_values()
}
