//! A non-delay schedule from nothing: each free resource takes its most urgent activity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use akers_model::Time;
use fastrand::Rng;

use super::listing::Listing;
use super::reservations::Reservations;
use crate::control::Control;
use crate::plan::Plan;
use crate::problem::{ActivityId, ModeId, Problem, ResourceId, Table, Term};

/// How many waiting activities are tried for one that fits before the next hole.
const LOOKAHEAD: usize = 6;
/// Beside those in its queue, an activity is taken to hold up so many that have not yet come.
const YET_TO_COME: usize = 2;

type MinHeap<T> = BinaryHeap<Reverse<T>>;

/// The best of a few priority rules; only the first, if time is up.
pub(crate) fn first_plan(problem: &Problem<'_>, control: Control<'_>) -> Plan {
    let (mut left, mut last) =
        (problem.per_activity(Time::ZERO), problem.per_activity(ActivityId::DUMMY));
    for job in &problem.jobs {
        job.iter().rev().fold(Time::ZERO, |rest, id| {
            (left[id], last[id]) = (problem.shortest(id) + rest, job.last());
            left[id]
        });
    }
    let term = |id| problem.activities[last[id]].term;
    let deadline = |id| problem.activities[last[id]].deadline.min(Time::MAX);
    let earliest_due = |id| term(id).and_then(Term::due).unwrap_or(Time::MAX).min(deadline(id));
    let least_slack = |id| earliest_due(id) - left[id];
    let deadline_first = |id| deadline(id) - (left[id] - problem.shortest(id) * 2.0);
    let shortest_per_weight = |id| left[id] * (1.0 / term(id).map_or(0.0, Term::weight));
    let rules: [&dyn Fn(ActivityId) -> Time; 3] =
        [&deadline_first, &shortest_per_weight, &earliest_due];

    let mut best = dispatch(problem, least_slack);
    for rule in rules.into_iter().take_while(|_| !control.should_stop()) {
        best = std::cmp::min_by_key(best, dispatch(problem, rule), |plan| plan.cost);
    }
    best
}

pub(crate) fn random_plan(problem: &Problem<'_>, rng: &mut Rng) -> Plan {
    let ranks = problem.activities.map(|_| Time::from(rng.u32(..)));
    dispatch(problem, |id| ranks[id])
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// An activity's arcs and release let it start. The most urgent has first pick of the resources.
    Ready(Time, ActivityId),
    /// A resource may choose.
    Free(ResourceId),
    /// The same for one that has stood idle for a pin.
    Wake(ResourceId),
}

/// Lower ranks go first.
pub(crate) fn dispatch(problem: &Problem<'_>, rank: impl Fn(ActivityId) -> Time) -> Plan {
    let reservations = Reservations::new(problem);
    let rank = |id| {
        reservations.as_ref().and_then(|pins| pins.rank(problem, id)).unwrap_or_else(|| rank(id))
    };
    let mut unmet: Table<ActivityId, _> =
        problem.activities.ids().iter().map(|id| problem.predecessors[id].len()).collect();
    let ready = |id| Event::Ready(if problem.has_choice() { rank(id) } else { Time::ZERO }, id);
    let starters = problem.ids().iter().filter(|&id| unmet[id] == 0 && !problem.tasks.contains(id));
    let mut events: MinHeap<_> =
        starters.map(|id| Reverse((problem.activities[id].release, ready(id)))).collect();
    let (mut queues, mut is_idle) = (
        problem.resources.map(|_| MinHeap::<(Time, ModeId)>::new()),
        problem.resources.map(|_| true),
    );
    let (mut booked, mut listing) = (problem.resources.map(|_| Time::ZERO), Listing::new(problem));
    while let Some(Reverse((now, event))) = events.pop() {
        let mode = match event {
            Event::Ready(_, id) => {
                let mode = problem.sole_mode(id).unwrap_or_else(|| {
                    least_delaying(problem, id, now, |resource| {
                        (booked[resource], queues[resource].len())
                    })
                });
                if let Some(resource) = problem.modes[mode].resource {
                    queues[resource].push(Reverse((rank(id), mode)));
                    if problem.has_choice() {
                        booked[resource] = problem.earliest_end(mode, now.max(booked[resource]));
                    }
                    if std::mem::take(&mut is_idle[resource]) {
                        events.push(Reverse((now, Event::Free(resource))));
                    }
                    continue;
                }
                mode
            }
            Event::Wake(resource) => {
                let was_idle = std::mem::take(&mut is_idle[resource]);
                events.extend(was_idle.then_some(Reverse((now, Event::Free(resource)))));
                continue;
            }
            Event::Free(resource) => {
                let (queue, last) = (&mut queues[resource], listing.occupancy.last(resource));
                let (chosen, pin) = match &reservations {
                    None => (choose(problem, queue, now, last), None),
                    Some(pins) => choose_before_pin(problem, queue, (now, last), pins, rank),
                };
                let Some(mode) = chosen else {
                    is_idle[resource] = true;
                    events.extend(pin.map(|pin| Reverse((pin, Event::Wake(resource)))));
                    continue;
                };
                mode
            }
        };
        let (id, end) = (problem.modes[mode].activity, listing.add(mode));
        if let Event::Free(resource) = event {
            booked[resource] = booked[resource].max(end);
            events.push(Reverse((end, event)));
        }
        for &next in &problem.successors[id] {
            unmet[next] -= 1;
            if unmet[next] == 0 {
                events.push(Reverse((problem.ready(next, &listing.ends), ready(next))));
            }
        }
    }
    listing.finish()
}

/// The mode in which an activity ends soonest, counting what it adds to the wait of others: a queue
/// is taken to stay as long as it is. `queue` tells until when a resource is booked, and by how many.
fn least_delaying(
    problem: &Problem<'_>,
    activity: ActivityId,
    now: Time,
    queue: impl Fn(ResourceId) -> (Time, usize),
) -> ModeId {
    let delay = |&id: &ModeId| {
        let mode = &problem.modes[id];
        let (booked, waiting) = mode.resource.map(&queue).unwrap_or_default();
        problem.earliest_end(id, now.max(booked))
            + mode.work.duration() * (waiting + YET_TO_COME) as f64
    };
    let modes = problem.activities[activity].modes;
    modes.iter().min_by_key(delay).unwrap_or(modes.first())
}

/// [`choose`] among those that are done before the next pin. If none is, when that pin starts.
fn choose_before_pin(
    problem: &Problem<'_>,
    queue: &mut MinHeap<(Time, ModeId)>,
    (now, last): (Time, ModeId),
    pins: &Reservations,
    rank: impl Fn(ActivityId) -> Time,
) -> (Option<ModeId>, Option<Time>) {
    if queue.peek().is_some_and(|&Reverse((_, mode))| problem.modes[mode].pin.is_some()) {
        return (queue.pop().map(|Reverse((_, mode))| mode), None);
    }
    let (mut passed, mut pin) = (Vec::new(), None);
    let chosen =
        std::iter::from_fn(|| choose(problem, queue, now, last)).take(LOOKAHEAD).find(|&mode| {
            pin = pins.broken_by(problem, (last, mode), now);
            passed.extend(pin.map(|_| Reverse((rank(problem.modes[mode].activity), mode))));
            pin.is_none()
        });
    queue.extend(passed);
    (chosen, pin)
}

/// Takes the most urgent mode from the queue. One of the next few goes first if it needs less of a
/// set-up after `last`, or if a hole holds up the most urgent until it is done.
fn choose(
    problem: &Problem<'_>,
    queue: &mut MinHeap<(Time, ModeId)>,
    now: Time,
    last: ModeId,
) -> Option<ModeId> {
    let first = queue.pop()?;
    let Reverse((_, urgent)) = first;
    let setup = problem.setup(last, urgent);
    let unhindered = now + problem.modes[urgent].work.duration();
    let is_open =
        queue.is_empty() || setup > Time::ZERO || problem.modes[urgent].calendar.is_always_open();
    let end = if is_open { unhindered } else { problem.earliest_end(urgent, now) };
    if end == unhindered && setup == Time::ZERO {
        return Some(urgent);
    }
    let goes_first = |mode| {
        if setup > Time::ZERO {
            return problem.setup(last, mode) < setup;
        }
        let filler_end = problem.earliest_end(mode, problem.after_setup(last, mode, now));
        filler_end < end
            && problem.earliest_end(urgent, problem.after_setup(mode, urgent, filler_end)) == end
    };
    let (mut passed, mut chosen) = (vec![first], None);
    while chosen.is_none()
        && passed.len() < LOOKAHEAD
        && let Some(Reverse((rank, mode))) = queue.pop()
    {
        if goes_first(mode) { chosen = Some(mode) } else { passed.push(Reverse((rank, mode))) }
    }
    queue.extend(passed.into_iter().skip(usize::from(chosen.is_none())));
    chosen.or(Some(urgent))
}
