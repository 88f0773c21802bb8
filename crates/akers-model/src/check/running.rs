//! Work under way goes on from now, before all else, as soon as its machine and its resources are open.

use std::collections::BTreeMap;

use super::units::Units;
use crate::{
    Alternative, Calendar, Facts, Instance, MachineId, OperationId, Placement, Time, printable,
};

/// Where an operation that is under way goes on.
#[derive(Clone, Debug)]
pub(crate) struct Resumed {
    pub(crate) id: OperationId,
    pub(crate) on: Alternative,
    /// `None` if its calendar never lets it end.
    pub(crate) placed: Option<Placement>,
    /// Whether it waits for other such work, which holds its machine or its crew.
    is_queued: bool,
}

/// All that is under way in a shop that is left, in the order in which it goes on. What has a choice
/// that `machine_of` does not settle is left out.
pub(crate) fn resume(
    left: &Instance,
    machine_of: impl Fn(OperationId) -> Option<MachineId>,
) -> Vec<Resumed> {
    let running = left.operations().filter(|(_, one)| one.is_running());
    let mut order: Vec<_> = running
        .map(|(id, one)| (one.facts().and_then(Facts::start).unwrap_or(Time::NEVER), id, one))
        .collect();
    // An earlier step started no later than the next, whatever is said.
    for index in (1..order.len()).rev() {
        if order[index - 1].1.job() == order[index].1.job() {
            order[index - 1].0 = order[index - 1].0.min(order[index].0);
        }
    }
    order.sort_by_key(|&(start, id, _)| (start, id));
    let (mut free, mut ends, mut all) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
    let mut units = Units::new(left);
    for (_, id, operation) in order {
        let chosen = || operation.alternative(machine_of(id)?);
        let Some(on) = (!operation.has_choice()).then(|| operation.first()).or_else(chosen) else {
            continue;
        };
        let until = ends.get(&id.job()).copied().unwrap_or(left.now);
        let (mut placed, mut ready) = (Some(Placement::new(until, until)), left.now);
        if on.duration() > Time::ZERO {
            ready = units
                .ready(operation.needs())
                .max(free.get(&on.machine()).copied().unwrap_or(ready));
            placed = go_on(left.calendar_of(operation, on.machine()), ready, on.duration(), until);
            if let Some(placed) = &placed {
                units.take(operation.needs(), placed);
                free.insert(on.machine(), placed.end());
            }
        }
        ends.extend(placed.as_ref().map(|placed| (id.job(), placed.end())));
        all.push(Resumed { id, on, placed, is_queued: ready > left.now });
    }
    all
}

/// Work that pauses at every hole without loss, and ends no sooner than `until`.
fn go_on(calendar: &Calendar, ready: Time, duration: Time, until: Time) -> Option<Placement> {
    let (mut start, mut now, mut left, mut pauses) = (ready, ready, duration, Vec::new());
    for hole in calendar.holes_after(ready) {
        let hole =
            hole.ok().filter(|_| !calendar.repeats() || pauses.len() < Calendar::MOST_HOLES_MET)?;
        if hole.start() >= now + left && hole.end() >= until {
            break;
        }
        if hole.start() <= now && pauses.is_empty() {
            start = hole.end();
        } else {
            left = (left - (hole.start() - now)).max(Time::ZERO);
            pauses.push((hole.start(), hole.end()));
        }
        now = Some(hole.end()).filter(|end| end.is_finite())?;
    }
    Some(Placement::new(start, (now + left).max(until)).with_pauses(pauses))
}

/// The rules that work under way must break to go on.
pub(crate) fn doubts(instance: &Instance) -> Vec<(OperationId, String)> {
    let (ticks, mut doubts) = (instance.ticks(), Vec::new());
    for Resumed { id, on, placed, is_queued } in resume(ticks.instance(), |_| None) {
        let (label, machine) =
            (instance.step_label(id), printable(instance.machine(on.machine()).name()));
        let Some((placed, (stated, left))) =
            placed.zip(instance.operation(id).zip(ticks.instance().operation(id)))
        else {
            continue;
        };
        let start = instance.display_instant(ticks.time(placed.start()));
        if is_queued {
            doubts.push((id, format!("more is under way than {machine} or its crew can hold; what started first goes first, and {label} goes on at {start}")));
        }
        let holes =
            ticks.instance().calendar_of(left, on.machine()).holes_after(ticks.instance().now);
        let mut met = holes.map_while(Result::ok).take_while(|hole| hole.start() < placed.end());
        if let Some(hole) = met
            .find(|&hole| !stated.interruption().beta(hole))
            .filter(|_| on.duration() > Time::ZERO)
        {
            let at = instance.display_instant(ticks.time(hole.start()).max(instance.now));
            doubts.push((id, format!("{label} is under way, and so pauses at {at}, though it may not be interrupted there")));
        }
    }
    doubts
}
