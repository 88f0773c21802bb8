//! From an earlier plan to a first plan, and from the best plan back towards it.

use akers_model::{Earlier, Phase, Time};

use super::serial::{Serial, by_least};
use super::{dispatch, repair};
use crate::control::Control;
use crate::plan::Plan;
use crate::problem::{ActivityId, Ids, ModeId, Problem, Table};
use crate::timing::{Network, Tariff};

pub(crate) struct WarmStart {
    /// For each activity that an earlier plan has, its start in ticks, and its mode if it still has that.
    /// The table goes on with the starts of set-ups.
    places: Table<ActivityId, Option<(Time, Option<ModeId>)>>,
    /// The activities of one load have one mark.
    marks: Table<ActivityId, Option<Time>>,
}

impl WarmStart {
    pub(crate) fn new(problem: &Problem<'_>, earlier: &Earlier<'_>) -> Self {
        let ticks = earlier.remaining().ticks();
        let known = |hold: ActivityId| {
            let (id, operation) = (problem.owner(hold), problem.operation(problem.owner(hold)));
            if hold != id {
                let start = earlier
                    .setup_start(operation?)
                    .filter(|_| hold == problem.hold(id, Phase::Setup))?;
                return Some((ticks.of(start), None));
            }
            let of_task = || Some((earlier.maintenance_start(problem.task(id)?)?, None));
            let (start, machine) =
                operation.map_or_else(of_task, |operation| earlier.start(operation))?;
            let staff = operation.map_or_else(
                || earlier.maintenance_staff(problem.task(id)?),
                |own| earlier.staff(own),
            );
            // Work that takes no time holds no machine, and still has one to its name.
            let named = || {
                problem.activities[id].modes.iter().find(|&mode| {
                    problem.chosen_machine(mode).is_some_and(|(_, on)| Some(on) == machine)
                })
            };
            let mode = problem.mode_like(id, machine.map(|machine| machine.index()), staff);
            Some((ticks.of(start), mode.or_else(named)))
        };
        let places: Table<_, _> = problem.holds().iter().map(known).collect();
        let marks = places.map(|own| own.and_then(|(start, mode)| mode.map(|_| start)));
        Self { places, marks }
    }

    /// The best of a few ways to mend the earlier plan, and of those that tie the one that moves
    /// least. `fresh` has modes for what is new.
    pub(crate) fn plan(&self, problem: &Problem<'_>, fresh: &Plan, control: Control<'_>) -> Plan {
        let mut best = self.mended(problem, &fresh.modes);
        // In the earlier order, one delay may be handed on through the whole plan.
        if !problem.has_ovens() && !problem.is_tied() && self.is_delayed_in(problem, &best) {
            best = std::cmp::min_by_key(best, self.in_gaps(problem), |plan| plan.cost);
        }
        // With a cost of change, no plan whose machines are chosen afresh is a better start.
        if control.should_stop() || problem.steady.is_some() || problem.is_tied() {
            return best;
        }
        // Here no machine waits for work that is held up, which suits a long breakdown.
        let readies = best.dates(problem).readies;
        let busy = dispatch(problem, |id| self.places[id].map_or(readies[id], |(start, _)| start));
        std::cmp::min_by_key(best, repair(problem, busy), |plan| plan.cost)
    }

    /// The same of the ways that keep its machines and its orders.
    pub(crate) fn mended(&self, problem: &Problem<'_>, fresh: &Table<ActivityId, ModeId>) -> Plan {
        let best = self.in_order(problem, fresh, Time::MAX);
        // Put into the gaps, loads would be made up afresh. Tasks that have their places are no reason for that.
        let has_places =
            problem.has_ovens() && (best.cost.overrun, best.cost.missed) == Default::default();
        let is_new = |id| {
            self.places[id].is_none()
                && problem.modes[fresh[id]].machine.is_some()
                && !(has_places && problem.tasks.contains(id))
        };
        if best.cost.is_finite() && !problem.ids().iter().any(is_new) {
            return best;
        }
        let best = std::cmp::min_by_key(self.in_gaps(problem), best, |plan| plan.cost);
        std::cmp::min_by_key(best, self.in_order(problem, fresh, Time::ZERO), |plan| plan.cost)
    }

    fn is_delayed_in(&self, problem: &Problem<'_>, plan: &Plan) -> bool {
        let starts = plan.dates(problem).starts;
        problem.ids().iter().any(|id| self.places[id].is_some_and(|(start, _)| starts[id] > start))
    }

    /// When an activity was to start, and in which mode.
    pub(crate) fn of(&self, id: ActivityId) -> Option<(Time, ModeId)> {
        self.places[id].and_then(|(start, mode)| Some((start, mode?)))
    }

    /// `plan` with no activity sooner than it was to start in the same mode, so that work is not pulled forward.
    pub(crate) fn at_its_starts(&self, problem: &Problem<'_>, plan: &Plan) -> Plan {
        let floors = problem
            .activities
            .ids()
            .iter()
            .map(|id| self.start_in(id, plan.modes[id]).unwrap_or_default());
        plan.clone().with_floors(problem, floors.collect()).0
    }

    /// Marks an activity as one of the load that has this mark.
    pub(crate) fn mark(&mut self, id: ActivityId, mark: Time) {
        self.marks[id] = Some(mark);
    }

    /// Gives an activity another place.
    pub(crate) fn put(&mut self, id: ActivityId, start: Time, mode: ModeId) {
        self.places[id] = Some((start, Some(mode)));
    }

    /// When an activity was to start, if that was in `mode`.
    pub(crate) fn start_in(&self, id: ActivityId, mode: ModeId) -> Option<Time> {
        self.of(id).filter(|own| own.1 == mode).map(|own| own.0)
    }

    /// When a job ends if its last operation starts as it was to, unless the earlier plan lacks that.
    pub(crate) fn end_of(&self, problem: &Problem<'_>, job: Ids<ActivityId>) -> Option<Time> {
        let last = job.iter().rev().find(|&id| problem.operation(id).is_some())?;
        let (mode, start) = (self.mode(problem, last)?, self.places[last]?.0);
        let on_oven = problem
            .cargo(mode)
            .and(problem.modes[mode].machine)
            .map_or(&[][..], |oven| &problem.machines[oven].modes);
        let mates = on_oven
            .iter()
            .copied()
            .filter(|&other| self.of(problem.modes[other].activity) == Some((start, other)));
        let own = mates.chain([mode]).map(|mode| problem.earliest_end(mode, start)).max()?;
        Some(
            job.after(last)
                .iter()
                .fold(own, |end, wait| problem.earliest_end(problem.quickest(wait), end)),
        )
        .filter(|end| end.is_finite())
    }

    /// The earlier mode of an activity, if it can still end in that.
    fn mode(&self, problem: &Problem<'_>, id: ActivityId) -> Option<ModeId> {
        self.places[id]?
            .1
            .filter(|&mode| problem.earliest_end(mode, problem.activities[id].release).is_finite())
    }

    /// The earlier machines and orders, with what is new put in from `front` on.
    fn in_order(
        &self,
        problem: &Problem<'_>,
        fresh: &Table<ActivityId, ModeId>,
        front: Time,
    ) -> Plan {
        let (mut modes, mut keys) =
            (fresh.clone(), problem.per_activity((Time::ZERO, false, Time::ZERO)));
        // The tasks that hold crews for settled work go first, or work that is held up would take their units.
        let holders = problem.tasks.iter().filter(|&id| self.places[id].is_none());
        let settled = holders.filter_map(|id| problem.pin(id)).max().unwrap_or_default();
        let has_rank = |id| {
            problem.flow.has_any
                && problem.work_of(id).is_some_and(|work| work.settled().rank.is_some())
        };
        let frozen = problem
            .ids()
            .iter()
            .filter(|&id| has_rank(id))
            .filter_map(|id| Some(self.places[id]?.0.max(problem.activities[id].release)));
        let thaw = frozen.max().map_or(Time::ZERO, |last| last + last.resolution());
        let mut ends = problem.per_activity(Time::ZERO);
        for &id in &problem.order {
            let (release, ready) = (problem.activities[id].release, problem.ready(id, &ends));
            // A task has its window, wherever new orders go.
            let new =
                if problem.operation(id).is_some() && problem.modes[modes[id]].machine.is_some() {
                    ready.max(front)
                } else {
                    ready
                };
            let start = self.places[id].map_or(new, |(start, _)| start);
            modes[id] = self.mode(problem, id).unwrap_or(modes[id]);
            let is_free = problem.pin(id).is_none() && !problem.tasks.contains(id);
            let soonest = if is_free { release.max(settled) } else { release };
            // What has thawed goes after all that is frozen. Work that is settled holds no machine, and must not take its job along.
            let holds =
                problem.operation(id).is_some() && problem.modes[modes[id]].machine.is_some();
            let soonest = if holds && !has_rank(id) { soonest.max(thaw) } else { soonest };
            let own = (problem.pin(id).unwrap_or(start.max(soonest)), is_free, start);
            keys[id] =
                problem.predecessors[id].iter().map(|&other| keys[other]).fold(own, Ord::max);
            ends[id] =
                if own.0 < Time::MAX { problem.earliest_end(modes[id], own.0) } else { own.0 };
        }
        let middles = modes.clone();
        let start = |hold: ActivityId| match problem.owner(hold) {
            id if id == hold => Some(keys[id].0),
            id if hold == problem.hold(id, Phase::Work) => {
                Some(problem.middle(middles[id], keys[id].0.min(Time::MAX)))
            }
            _ => Some(self.places[hold]?.0.max(settled + settled.resolution())),
        };
        let floor = |id: ActivityId| self.places[id].map_or(Time::ZERO, |(start, _)| start);
        repair(
            problem,
            Plan::by_starts(problem, modes, |id| keys[id], start, |id| self.marks[id])
                .or_from(problem, floor),
        )
    }

    /// The earlier machines and starts as far as they hold, with what is new in the gaps.
    fn in_gaps(&self, problem: &Problem<'_>) -> Plan {
        let modes = |id| self.mode(problem, id).map_or(problem.activities[id].modes, Ids::only);
        let start = |id: ActivityId| self.places[id].map(|(start, _)| start);
        let mut serial = Serial::new(problem, modes).hastening(|id| start(id).is_some());
        serial.delay_tasks(|id| start(id).unwrap_or_default());
        for id in by_least(problem, |id| start(id).unwrap_or(Time::NEVER)) {
            serial.add(id, modes(id), start(id).unwrap_or_default());
        }
        serial.plan()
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
                .filter(|tie| !tie.may_prefer_later())
                .map(|&tie| plan.value_at(problem, tie, &dates));
            let missed = problem
                .cost_of_plan(
                    (&plan.order, &plan.modes),
                    [&dates.starts, &dates.ends],
                    dates.setups,
                )
                .missed;
            (problem.cost(&dates.ends).feasible_value(), missed, ties.collect::<Vec<_>>())
        };
        let (reached, last_end) = (levels(problem), plan.last_end(problem));
        let mut is_soft = problem.per_activity(false);
        problem.soft.iter().for_each(|limit| is_soft[limit.activity] = true);
        let at_no_cost = |id, end| {
            if is_soft[id] { end } else { problem.limit_at_no_cost(id, end, plan.cost.objective()) }
        };
        let limits: [&dyn Fn(ActivityId, Time) -> Time; 3] =
            [&at_no_cost, &|id, end| at_no_cost(id, end).min(last_end), &|_, end| end];
        let (mut network, mut is_terminal) =
            (Network::new(problem, Tariff::none(problem)), problem.per_activity(false));
        problem.terminals.iter().for_each(|&id| is_terminal[id] = true);
        network.load(plan, &plan.dates(problem));
        limits.into_iter().find_map(|limit| {
            let mut held = problem.clone();
            network.limit(&plan.order, |id, end| {
                if is_terminal[id] { limit(id, end).max(end) } else { Time::NEVER }
            });
            for id in problem.ids().iter() {
                let is_free = |&(start, mode): &(Time, _)| {
                    mode == Some(plan.modes[id]) && start <= network.node(id).latest
                };
                if let Some((start, _)) =
                    self.places[id].filter(is_free).filter(|_| problem.pin(id).is_none())
                {
                    held.activities[id].release = start.max(problem.activities[id].release);
                }
            }
            // The latest starts know nothing of the tie-breaks.
            (levels(&held) == reached).then_some(held)
        })
    }
}

#[cfg(test)]
mod tests {
    use akers_model::{
        Calendar, Claim, Hole, Instance, Interruption, Job, Objective, Operation, OperationId,
        check,
    };

    use super::*;
    use crate::Options;
    use crate::construct::first_plan;

    /// The saw fails under the table, so the shelf has to pass that. The bowl pauses overnight with the one worker, as it was to.
    #[test]
    fn work_that_nothing_disturbs_keeps_its_start() {
        let closed = |holes: &[(u32, u32)]| {
            Calendar::from_iter(holes.iter().map(|&(start, end)| Hole::new(start, end).unwrap()))
        };
        let mut shop = Instance::builder("a breakdown");
        shop.objective(Objective::TotalTardiness);
        let (saw, lathe) = (
            shop.machine("Saw", closed(&[(5, 7), (10, 50)])),
            shop.machine("Lathe", closed(&[(4, 30)])),
        );
        let (drill, worker) = (
            shop.machine("Drill", Calendar::default()),
            shop.resource("Worker", 1, Calendar::default()),
        );
        let with_worker = |machine| Operation::new(machine, 3).with_need(worker, 1);
        let bowl = with_worker(lathe).with_interruption(Interruption::Resumable);
        shop.job(
            Job::new(
                "Table",
                [Operation::new(saw, 6).with_interruption(Interruption::NonPreemptive)],
            )
            .with_due(100),
        );
        shop.job(Job::new("Shelf", [Operation::new(saw, 2)]).with_due(10));
        shop.job(Job::new("Bowl", [bowl]).with_release(2).with_due(31));
        shop.job(Job::new("Peg", [with_worker(drill)]).with_due(100));
        let instance = shop.build().unwrap();
        let claims = (0..)
            .zip([0, 6, 2, 60])
            .map(|(job, start)| Claim::new(OperationId::new(job, 0), start));
        let (earlier, options) = (Earlier::new(&instance, claims), Options::default());
        let (problem, control) = (Problem::steady(&instance, &earlier), Control::start(&options));
        let plan = WarmStart::new(&problem, &earlier).plan(
            &problem,
            &first_plan(&problem, control),
            control,
        );
        let schedule = plan.schedule(&problem).unwrap();
        assert!(check(&instance, &schedule).is_empty());
        assert_eq!(schedule.value(&instance), Time::ZERO);
    }
}
