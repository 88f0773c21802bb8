//! From an earlier plan to a first plan, and from the best plan back towards it.

use akers_model::{Earlier, MachineId, Time};

use super::listing::within_windows;
use super::ranking::climb;
use super::timetable::Timetable;
use crate::control::Control;
use crate::plan::Plan;
use crate::problem::{ActivityId, Id, ModeId, Problem, ResourceId, Table};

const MOST_GAPS_TRIED: usize = 500;

/// Where work goes that an earlier plan does not have.
#[derive(Clone, Copy)]
enum NewWork {
    InGaps,
    From(Time),
}

/// What each resource does, with its start and its end, by rising start.
type Lanes = Table<ResourceId, Vec<(Time, Time, ModeId)>>;

/// For each activity that an earlier plan has, its start in ticks, and its mode if it still has that.
pub(crate) struct Told(Table<ActivityId, Option<(Time, Option<ModeId>)>>);

impl Told {
    pub(crate) fn new(problem: &Problem<'_>, earlier: &Earlier<'_>) -> Self {
        let told = |id: ActivityId| {
            let of_task = || Some((earlier.maintenance_start(problem.task(id)?)?, None));
            let (start, machine) =
                problem.operation(id).map_or_else(of_task, |operation| earlier.start(operation))?;
            let is_on = |&mode: &ModeId| {
                problem.modes[mode].resource.map(Id::index) == machine.map(MachineId::index)
            };
            let mode =
                problem.sole_mode(id).or_else(|| problem.activities[id].modes.iter().find(is_on));
            Some((earlier.remaining().ticks().of(start), mode))
        };
        Self(problem.activities.ids().iter().map(told).collect())
    }

    /// The best of a few ways to mend the earlier plan, and of those that tie the one that moves
    /// least. `fresh` has modes for what is new.
    pub(crate) fn plan(&self, problem: &Problem<'_>, fresh: &Plan, control: Control<'_>) -> Plan {
        let is_new = |id| self.0[id].is_none() && problem.work_of(id).is_some();
        let has_new = problem.ids().iter().any(is_new);
        let mut best = self.in_order(problem, fresh, NewWork::InGaps);
        for place in [NewWork::From(Time::MAX), NewWork::From(Time::ZERO)]
            .into_iter()
            .take_while(|_| has_new)
        {
            best =
                std::cmp::min_by_key(best, self.in_order(problem, fresh, place), |plan| plan.cost);
        }
        if control.should_stop() {
            return best;
        }
        // Here no machine waits for work that is held up, which suits a long breakdown.
        let readies = best.dates(problem).readies;
        let rank = |id| self.0[id].map_or(readies[id], |(start, _)| start);
        let busy = climb(problem, problem.activities.ids().iter().map(rank).collect(), control);
        std::cmp::min_by_key(best, busy, |plan| plan.cost)
    }

    /// The earlier machines and orders, with what is new put in.
    fn in_order(&self, problem: &Problem<'_>, fresh: &Plan, new: NewWork) -> Plan {
        let (mut modes, mut keys) =
            (fresh.modes.clone(), problem.per_activity((Time::ZERO, Time::ZERO)));
        let (mut ends, mut lanes) = (problem.per_activity(Time::ZERO), None);
        for &id in &problem.order {
            let (release, ready) = (problem.activities[id].release, problem.ready(id, &ends));
            let start = match (self.0[id], new) {
                (Some((start, mode)), _) => {
                    modes[id] = mode
                        .filter(|&mode| problem.earliest_end(mode, release).is_finite())
                        .unwrap_or(modes[id]);
                    start
                }
                _ if problem.work_of(id).is_none() => ready,
                (None, NewWork::From(front)) => ready.max(front),
                (None, NewWork::InGaps) => {
                    let start;
                    (start, modes[id]) =
                        book(problem, lanes.get_or_insert_with(|| self.lanes(problem)), id, ready);
                    start
                }
            };
            let own = (problem.pin(id).unwrap_or(start.max(release)), start);
            keys[id] =
                problem.predecessors[id].iter().map(|&other| keys[other]).fold(own, Ord::max);
            ends[id] =
                if own.0 < Time::MAX { problem.earliest_end(modes[id], own.0) } else { own.0 };
        }
        within_windows(problem, Plan::sorted_by(problem, modes, |id| keys[id]))
    }

    fn lanes(&self, problem: &Problem<'_>) -> Lanes {
        let mut lanes = problem.resources.map(|_| Vec::new());
        for (start, mode) in self.0.values().iter().filter_map(|&told| Some((told?.0, told?.1?))) {
            problem.modes[mode].resource.inspect(|&resource| {
                lanes[resource].push((start, problem.earliest_end(mode, start), mode))
            });
        }
        lanes.values_mut().iter_mut().for_each(|lane| lane.sort_unstable());
        lanes
    }

    /// The problem in which as many activities as can be keep their earlier starts, at no cost to
    /// `plan` at any level. Without it, all would move up as soon as there is room.
    pub(crate) fn held<'a>(&self, problem: &Problem<'a>, plan: &Plan) -> Option<Problem<'a>> {
        let levels = |problem: &Problem<'_>| {
            let dates = plan.dates(problem);
            let ties = problem
                .instance
                .then()
                .iter()
                .map(|&tie| problem.value_at(tie, &dates.ends, dates.setups));
            (problem.cost(&dates.ends).feasible_value(), ties.collect::<Vec<_>>())
        };
        let (reached, last_end) = (levels(problem), plan.last_end(problem));
        let at_no_cost = |id, end: Time| {
            problem.limit(
                id,
                if problem.objective.is_sum() { problem.cost_of(id, end) } else { plan.cost.value },
            )
        };
        let limits: [&dyn Fn(ActivityId, Time) -> Time; 3] =
            [&at_no_cost, &|id, end| at_no_cost(id, end).min(last_end), &|_, end| end];
        limits.into_iter().find_map(|limit| {
            let (mut timetable, mut held) = (Timetable::new(problem, plan), problem.clone());
            timetable.limit(|id, end| limit(id, end).max(end));
            for id in problem.ids().iter() {
                let is_free = |&(start, mode): &(Time, _)| {
                    mode == Some(plan.modes[id]) && start <= timetable.latest_starts[id]
                };
                if let Some((start, _)) =
                    self.0[id].filter(is_free).filter(|_| problem.pin(id).is_none())
                {
                    held.activities[id].release = start.max(problem.activities[id].release);
                }
            }
            // The latest starts know nothing of crews, or of the tie-breaks.
            (levels(&held) == reached).then_some(held)
        })
    }
}

/// Gives an activity the gap in which it ends soonest without moving anything.
fn book(problem: &Problem<'_>, lanes: &mut Lanes, id: ActivityId, ready: Time) -> (Time, ModeId) {
    let in_mode = |mode: ModeId| {
        let lane = problem.modes[mode].resource.map_or(&[][..], |resource| &lanes[resource]);
        let first = lane.partition_point(|&(start, ..)| start < ready);
        let gaps = (first..lane.len()).take(MOST_GAPS_TRIED).chain([lane.len()]).map(|place| {
            let (_, free, before) = place
                .checked_sub(1)
                .map_or((Time::ZERO, Time::ZERO, ModeId::DUMMY), |last| lane[last]);
            let start = ready.max(problem.after_setup(before, mode, free));
            (problem.earliest_end(mode, start), start, mode, place)
        });
        gaps.into_iter().find(|&(end, .., place)| {
            lane.get(place)
                .is_none_or(|&(start, _, next)| problem.after_setup(mode, next, end) <= start)
        })
    };
    let modes = problem.activities[id].modes;
    let Some((end, start, mode, place)) = modes.iter().filter_map(in_mode).min() else {
        return (ready, modes.first());
    };
    problem.modes[mode]
        .resource
        .inspect(|&resource| lanes[resource].insert(place, (start, end, mode)));
    (start, mode)
}
