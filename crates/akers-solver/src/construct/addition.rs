//! Adding jobs to a plan that is otherwise kept.

use akers_model::Time;

use super::serial::{Serial, by_least};
use super::{Insertion, JobInsertion, Link, tightest};
use crate::control::Control;
use crate::plan::Plan;
use crate::problem::{ActivityId, Ids, Problem, Table};
use crate::timing::{Dates, Limit, Network, Stretch, Tariff};

/// See [`JobInsertion::tries`].
const TRIES: (usize, usize) = (60, 30);
/// A push may date each activity so many times.
const PUSH: usize = 10;
/// All trials together date about so many activities at most.
const MOST_WORK: usize = 4_000_000;

/// The activities that have no `turn` as in `kept`, from these starts on. Those whose turn is below `ahead` go in before
/// them, and the others into the gaps by rising turn, each where it ends soonest.
pub(crate) fn into_gaps(
    problem: &Problem<'_>,
    (kept, starts): (&Plan, &Table<ActivityId, Time>),
    turn: impl Fn(ActivityId) -> Option<u8>,
    ahead: u8,
) -> Plan {
    let modes = |id| turn(id).map_or(Ids::only(kept.modes[id]), |_| problem.activities[id].modes);
    let mut serial = Serial::new(problem, modes).in_haste();
    serial.delay_tasks(|id| starts[id]);
    let rank = |id| turn(id).map_or((2 * ahead, starts[id]), |turn| (2 * turn + 1, Time::ZERO));
    for id in by_least(problem, rank) {
        serial.add(id, modes(id), turn(id).map_or(starts[id], |_| Time::ZERO));
    }
    serial.plan()
}

/// The same with the others just at these `dates`, for a plan that would not come about again one activity at a time.
pub(crate) fn around_kept(
    problem: &Problem<'_>,
    (kept, mut dates): (&Plan, Dates),
    turn: impl Fn(ActivityId) -> Option<u8>,
) -> Plan {
    problem
        .ids()
        .iter()
        .filter(|&id| turn(id).is_some())
        .for_each(|id| dates.ends[id] = Time::NEVER);
    let mut serial = Serial::holding(problem, kept, &dates).in_haste();
    by_least(problem, turn)
        .into_iter()
        .for_each(|id| serial.add(id, problem.activities[id].modes, Time::ZERO));
    serial.plan()
}

/// `plan` with the activities that are `wanted` put in again where they end soonest, pushing others as far as deadlines allow.
pub(crate) fn pushed_in(
    problem: &Problem<'_>,
    plan: &Plan,
    is_wanted: impl Fn(ActivityId) -> bool,
    control: Control<'_>,
) -> Option<Plan> {
    // Where crews are busy, a push that looks harmless often is not. Then the slower way is tried.
    let ways = [false, true].into_iter().take_while(|_| !control.should_stop());
    ways.filter_map(|follows_through| pushed(problem, plan, &is_wanted, follows_through))
        .find(|found| found.cost.overrun <= plan.cost.overrun)
}

/// See [`JobInsertion::follows_through`].
fn pushed(
    problem: &Problem<'_>,
    plan: &Plan,
    is_wanted: impl Fn(ActivityId) -> bool,
    follows_through: bool,
) -> Option<Plan> {
    let (mut network, mut all) =
        (Network::new(problem, Tariff::of_deadlines(problem)), Stretch::default());
    network.load(plan, &plan.dates(problem));
    let link =
        |&id: &ActivityId| Link { id, modes: problem.activities[id].modes, from: Time::ZERO };
    let chain: Vec<_> = problem
        .order
        .iter()
        .filter(|&&id| is_wanted(id) && network.node(id).is_in())
        .map(link)
        .collect();
    chain.iter().rev().for_each(|link| network.remove(link.id));
    let limit = Limit { dates: PUSH * problem.size(), energy: f64::INFINITY };
    network.settle(limit).then_some(())?;
    network.gather(&mut all, None);
    network.retail(&mut all, None);
    // The least overlap lets a crew's work be pushed too.
    let rule = Insertion {
        thrift: 0.0,
        overlap: f64::MIN_POSITIVE,
        caution: 1.0,
        limit,
        ..Insertion::FIRST_GAP
    };
    // Most pushes that are followed through fail, so every place is listed.
    let rule = if follows_through {
        Insertion { breadth: usize::MAX, most_places: usize::MAX, ..rule }
    } else {
        rule
    };
    let affordable = (MOST_WORK / problem.size() / chain.len().max(1)).max(2);
    let insertion = JobInsertion {
        rule,
        peak: None,
        ceiling: f64::INFINITY,
        tries: (TRIES.0.min(affordable), TRIES.1.min(affordable)),
        laps: if problem.is_rigid() { 0 } else { 2 },
        shunned: Default::default(),
        pivot: if problem.is_tied() { tightest(problem, &chain) } else { 0 },
        follows_through,
    };
    insertion.insert(&mut network, &chain).then(|| network.earliest_plan().0)
}
