//! An order in which the maintenance meets its windows, the jobs aside. Every first plan keeps to it.

use std::collections::BTreeMap;

use akers_model::{Calendar, Time};
use petgraph::unionfind::UnionFind;

use super::feasibility::{Verdict, conflict, verdict};
use crate::control::Control;
use crate::problem::{ActivityId, Id, Problem};
use crate::timing::Dates;
use crate::{Conflict, Demand, Reason};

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
            let verdict = verdict(&part, control);
            if let Some(conflict) = matches!(verdict, Verdict::Unknown)
                .then(|| too_many_for_the_openings(&part))
                .flatten()
            {
                return Err(Reason::Conflict(conflict));
            }
            match verdict {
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

/// Tasks that cannot pause, and are more than the openings of their machine or crew hold. A search
/// would try them in every order.
fn too_many_for_the_openings(part: &Problem<'_>) -> Option<Conflict> {
    if part.instance.has_people() {
        return None;
    }
    let machines = part.machines.ids().iter().map(|id| {
        (part.machines[id].calendar, 1, part.tasks_on(id).map(|task| (task, 1)).collect())
    });
    let crews =
        part.crews.values().iter().map(|crew| (crew.calendar, crew.capacity, crew.users.clone()));
    let mode = |id: ActivityId| &part.modes[part.activities[id].modes.first()];
    machines.chain(crews).find_map(|(calendar, capacity, mut users): (&Calendar, u32, Vec<_>)| {
        users.retain(|&(id, _)| !mode(id).work.can_pause());
        let own = mode(users.first()?.0).calendar;
        let calendar = if users.iter().all(|&(id, _)| mode(id).calendar.is_same_as(own)) {
            own
        } else {
            calendar
        };
        let tasks = users.iter().map(|&(id, _)| &part.activities[id]);
        let window =
            (tasks.clone().map(|task| task.release).min()?, tasks.map(|task| task.deadline).max()?);
        let shortest = users.iter().map(|&(id, _)| part.shortest(id)).min()?;
        let abreast = capacity / users.iter().map(|&(_, units)| units).min()?;
        let room = (places(calendar, window, shortest)? * f64::from(abreast)) as usize;
        let too_many = users.get(..=room)?.iter().filter_map(|&(id, _)| part.task(id));
        Some(Conflict::new(too_many.map(Demand::Maintenance).collect()))
    })
}

/// No more pieces of work of this length fit into the openings of a window, one after another.
fn places(calendar: &Calendar, (mut from, until): (Time, Time), length: Time) -> Option<f64> {
    // A last digit that is rounded away must not cost a place.
    let length = length.as_f64()
        - until.resolution().as_f64().min(length.as_f64()) * f64::from(!length.is_whole());
    let (mut places, mut holes) = (0.0, calendar.holes_after(from).take(Calendar::MOST_HOLES_MET));
    while from < until {
        let hole =
            if calendar.repeats() { Some(holes.next()?) } else { holes.next() }.transpose().ok()?;
        let closes = hole.map_or(until, |hole| hole.start().min(until));
        places +=
            (((closes - from).as_f64() + until.resolution().as_f64()) / length).floor().max(0.0);
        from = hole.map_or(until, |hole| hole.end());
    }
    Some(places).filter(|places| places.is_finite())
}

/// The tasks that are linked by windows that overlap, on a machine or in a crew.
fn clusters(problem: &Problem<'_>) -> impl Iterator<Item = Vec<ActivityId>> + use<> {
    let on_machines = problem.machines.ids().iter().map(|id| problem.tasks_on(id).collect());
    let in_crews = problem.crews.values().iter().map(|crew| {
        crew.users
            .iter()
            .map(|&(id, _)| id)
            .filter(|&id| problem.tasks.contains(id))
            .collect::<Vec<_>>()
    });
    let mut links = UnionFind::new(problem.activities.values().len());
    for mut tasks in on_machines.chain(in_crews) {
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
