//! A plan as its windows see it: what comes before each gives releases, and what comes after, costs.
//!
//! It is for a maximum, where that cost is the tail. Among holes this is only a model, so each result
//! is judged on the whole problem.

mod window;

use std::ops::Range;

use akers_model::Time;

use crate::plan::Plan;
use crate::problem::{ActivityId, Ids, MachineId, Piece, Place, Problem, Table, Term};
use crate::timing::Timetable;
pub(crate) use window::Window;

pub(crate) struct Decomposition<'a> {
    /// In the order of time.
    plan: Plan,
    places: Table<ActivityId, u32>,
    lanes: Table<MachineId, Vec<ActivityId>>,
    /// Its latest dates are those at which no cost rises.
    timetable: Timetable<'a>,
    /// The latest starts that keep the deadlines, if there are any.
    in_time: Option<Table<ActivityId, Time>>,
}

impl<'a> Decomposition<'a> {
    /// For a plan in which everything ends.
    pub(crate) fn new(problem: &'a Problem<'a>, mut plan: Plan) -> Self {
        let mut timetable = Timetable::new(problem, &plan);
        plan.order.sort_by_key(|&id| timetable.ends[id]);
        let (mut places, mut lanes) =
            (problem.per_activity(0), problem.machines.map(|_| Vec::new()));
        for (place, &id) in (0..).zip(&plan.order) {
            places[id] = place;
            problem.modes[plan.modes[id]].machine.inspect(|&machine| lanes[machine].push(id));
        }
        let deadline = |id: ActivityId| problem.activities[id].deadline;
        let in_time = problem.terminals.iter().any(|&id| deadline(id).is_finite()).then(|| {
            timetable.limit(|id, _| deadline(id));
            timetable.latest_starts.clone()
        });
        timetable.limit(|id, _| {
            problem.activities[id].term.map_or(Time::NEVER, |term| term.last_end(plan.cost.value))
        });
        Self { plan, places, lanes, timetable, in_time }
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The places of the order from the start to the end of a critical path. Releases and deadlines
    /// can make that short.
    pub(crate) fn stretch(&self) -> Range<usize> {
        let timetable @ Timetable { problem, ends, sequence, .. } = &self.timetable;
        let is_late = self.plan.cost.overrun > Time::ZERO;
        let cost = |id: ActivityId| {
            let (activity, end) = (&problem.activities[id], ends[id]);
            if is_late { Some(end - activity.deadline) } else { Some(activity.term?.cost(end)) }
        };
        let worst = problem.terminals.iter().copied().max_by_key(|&id| cost(id));
        let Some(last) = worst else {
            return 0..problem.size();
        };
        let cause = |&id: &ActivityId| {
            let ready = timetable.ready(id);
            let earlier = problem.predecessors[id].iter().find(|&&other| ends[other] == ready);
            let machine = problem.modes[sequence.modes[id]].machine;
            let is_queued = machine.is_some_and(|machine| self.lanes[machine][0] != id);
            let cause = earlier.copied().or(is_queued.then_some(sequence.before[id]));
            cause.filter(|_| ready > problem.activities[id].release)
        };
        let first = std::iter::successors(Some(last), cause).last().unwrap_or(last);
        self.places[first] as usize..self.places[last] as usize + 1
    }

    /// The window of the activities at these places of the order.
    pub(crate) fn window(&self, places: Range<usize>) -> Window<'a> {
        let problem = self.timetable.problem;
        let mut ids = self.plan.order[places.clone()].to_vec();
        ids.sort_unstable();
        let mut edges = problem.machines.map(|_| None);
        let modes = ids.iter().flat_map(|&id| problem.activities[id].modes.iter());
        for machine in modes.filter_map(|mode| problem.modes[mode].machine) {
            edges[machine].get_or_insert_with(|| self.around(machine, &places));
        }
        // Otherwise a release says all about what has come before on a machine.
        let needs_firsts = problem.has_choice() || problem.has_setups();
        let free = |&id: &ActivityId| {
            let machine = problem.modes[self.plan.modes[id]].machine.filter(|_| !needs_firsts);
            self.free(id, &places, machine.and_then(|machine| edges[machine]?[0]))
        };
        let side = |side: usize| edges.values().iter().flatten().filter_map(move |ids| ids[side]);
        let firsts = side(0).filter(|_| needs_firsts).map(|id| self.first(id));
        let mut pieces: Vec<_> =
            ids.iter().map(free).chain(firsts).chain(side(1).map(|id| self.last(id))).collect();
        let tails = pieces.iter().filter_map(|piece| Some(piece.term?.offset()));
        let least = tails.min().unwrap_or_default();
        for term in pieces.iter_mut().filter_map(|piece| piece.term.as_mut()) {
            *term = Term::with_tail(term.offset() - least);
        }
        Window::new(problem, &self.plan, places, pieces)
    }

    /// The last activity on `machine` before these places, and the first after them.
    fn around(&self, machine: MachineId, places: &Range<usize>) -> [Option<ActivityId>; 2] {
        let lane = &self.lanes[machine];
        let count = |place| lane.partition_point(|&id| (self.places[id] as usize) < place);
        [lane[..count(places.start)].last().copied(), lane.get(count(places.end)).copied()]
    }

    fn free(&self, id: ActivityId, places: &Range<usize>, before: Option<ActivityId>) -> Piece<'a> {
        let Timetable { problem, ends, latest_starts, .. } = &self.timetable;
        let is_outside = |&&other: &&ActivityId| !places.contains(&(self.places[other] as usize));
        let limit = |starts: &Table<ActivityId, Time>| {
            let later = problem.successors[id].iter().filter(is_outside);
            later.map(|&other| starts[other]).fold(Time::NEVER, Time::min)
        };
        let (activity, free_until) = (&problem.activities[id], limit(latest_starts));
        let earlier = problem.predecessors[id].iter().filter(is_outside).chain(&before);
        let deadline = self.in_time.as_ref().map_or(Time::NEVER, limit).min(activity.deadline);
        let term = tail(free_until.min(self.timetable.own_limit(id)));
        let release = earlier.map(|&other| ends[other]).fold(activity.release, Time::max);
        Piece { id, modes: activity.modes, place: Place::Free, release, deadline, term }
    }

    fn first(&self, id: ActivityId) -> Piece<'a> {
        let (modes, release) = (Ids::only(self.plan.modes[id]), self.timetable.ready(id));
        Piece { id, modes, place: Place::First, release, deadline: Time::NEVER, term: None }
    }

    fn last(&self, id: ActivityId) -> Piece<'a> {
        let (timetable, mode) = (&self.timetable, self.plan.modes[id]);
        let end_from = |start: Time| {
            let start = start.max(Time::ZERO);
            if start.is_finite() { timetable.problem.earliest_end(mode, start) } else { start }
        };
        let term = tail(timetable.latest_end(id));
        let deadline = self.in_time.as_ref().map_or(Time::NEVER, |starts| end_from(starts[id]));
        let release = timetable.problem.pin(id).unwrap_or_default();
        Piece { id, modes: Ids::only(mode), place: Place::Last, release, deadline, term }
    }
}

/// Up to a constant, which is the same for a whole window.
fn tail<'a>(free_until: Time) -> Option<Term<'a>> {
    free_until.is_finite().then(|| Term::with_tail(-free_until))
}

#[cfg(test)]
mod tests {
    use akers_model::{Calendar, Instance, Job, Objective, Operation};

    use super::*;
    use crate::construct::dispatch;

    #[test]
    fn the_stretch_of_a_maximum_begins_at_the_release_that_binds() {
        for (objective, stretch) in [(Objective::Makespan, 4..6), (Objective::MaxLateness, 1..4)] {
            let mut shop = Instance::builder("stretch");
            let machine = shop.machine("M", Calendar::default());
            for release in [0, 10, 11, 12, 30, 31] {
                let job = Job::new(format!("J{release}"), [Operation::new(machine, 3)]);
                shop.job(job.with_release(release).with_due(release));
            }
            shop.objective(objective);
            let instance = shop.build().unwrap();
            let problem = Problem::new(&instance);
            let plan = dispatch(&problem, |id| problem.activities[id].release);
            assert_eq!(Decomposition::new(&problem, plan).stretch(), stretch, "{objective}");
        }
    }
}
