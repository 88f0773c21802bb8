//! A plan as its windows see it: what comes before each gives releases, and what comes after, costs.
//!
//! Under a maximum that cost is the tail. Under a sum it starts at the date until which a delay is
//! free. Among holes and under a sum this is only a model, so each result is judged on the whole problem.

use std::ops::Range;

use akers_model::Time;

use super::sensitivity::Sensitivity;
use super::timetable::Timetable;
use super::window::Window;
use crate::plan::Plan;
use crate::problem::{ActivityId, Ids, Piece, Place, Problem, ResourceId, Table, Term};

pub(crate) struct Panorama<'a> {
    /// In the order of time.
    plan: Plan,
    places: Table<ActivityId, u32>,
    lanes: Table<ResourceId, Vec<ActivityId>>,
    /// Its latest dates are those at which no cost rises.
    timetable: Timetable<'a>,
    /// The latest starts that keep the deadlines, if there are any.
    in_time: Option<Table<ActivityId, Time>>,
    /// Only under a sum.
    sensitivity: Option<Sensitivity>,
}

impl<'a> Panorama<'a> {
    /// For a plan in which everything ends.
    pub(crate) fn new(problem: &'a Problem<'a>, mut plan: Plan) -> Self {
        let mut timetable = Timetable::new(problem, &plan);
        plan.order.sort_by_key(|&id| timetable.ends[id]);
        let (mut places, mut lanes) =
            (problem.per_activity(0), problem.resources.map(|_| Vec::new()));
        for (place, &id) in (0..).zip(&plan.order) {
            places[id] = place;
            problem.modes[plan.modes[id]].resource.inspect(|&resource| lanes[resource].push(id));
        }
        let deadline = |id: ActivityId| problem.activities[id].deadline;
        let in_time = problem.terminals.iter().any(|&id| deadline(id).is_finite()).then(|| {
            timetable.limit(|id, _| deadline(id));
            timetable.latest_starts.clone()
        });
        let mut sensitivity = problem.objective.is_sum().then(|| Sensitivity::new(problem));
        match &mut sensitivity {
            Some(sensitivity) => sensitivity.update(&mut timetable, true),
            None => timetable.limit(|id, _| {
                problem.activities[id]
                    .term
                    .map_or(Time::NEVER, |term| term.last_end(plan.cost.value))
            }),
        }
        Self { plan, places, lanes, timetable, in_time, sensitivity }
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The places of the order that matter: all under a sum, and under a maximum those from the
    /// start to the end of a critical path. Releases and deadlines can make that short.
    pub(crate) fn stretch(&self) -> Range<usize> {
        let timetable @ Timetable { problem, ends, sequence, .. } = &self.timetable;
        let is_late = self.plan.cost.overrun > Time::ZERO;
        let cost = |id: ActivityId| {
            let (activity, end) = (&problem.activities[id], ends[id]);
            if is_late { Some(end - activity.deadline) } else { Some(activity.term?.cost(end)) }
        };
        let worst = problem.terminals.iter().copied().max_by_key(|&id| cost(id));
        let Some(last) = worst.filter(|_| self.sensitivity.is_none()) else {
            return 0..problem.size();
        };
        let cause = |&id: &ActivityId| {
            let ready = timetable.ready(id);
            let earlier = problem.predecessors[id].iter().find(|&&other| ends[other] == ready);
            let resource = problem.modes[sequence.modes[id]].resource;
            let is_queued = resource.is_some_and(|resource| self.lanes[resource][0] != id);
            let cause = earlier.copied().or(is_queued.then_some(sequence.before[id]));
            cause.filter(|_| ready > problem.activities[id].release)
        };
        let first = std::iter::successors(Some(last), cause).last().unwrap_or(last);
        self.places[first] as usize..self.places[last] as usize + 1
    }

    /// Under a sum, rising places of the order, each with how much a window that holds it is worth
    /// searching.
    pub(crate) fn worth(&self) -> Vec<(usize, f64)> {
        let Timetable { problem, ends, .. } = &self.timetable;
        if self.sensitivity.is_none() {
            return Vec::new();
        }
        let worth = |&id: &ActivityId| {
            let penalty = problem.penalty(id, ends[id]);
            let is_late = self.plan.cost.overrun > Time::ZERO;
            let cost = if is_late { penalty.overrun } else { penalty.cost };
            // Much of a large cost cannot be helped.
            (cost > 0.0).then(|| (self.places[id] as usize, cost.sqrt().sqrt()))
        };
        let mut all: Vec<_> = problem.terminals.iter().filter_map(worth).collect();
        all.sort_by_key(|&(place, _)| place);
        all
    }

    /// The window of the activities at these places of the order.
    pub(crate) fn window(&self, places: Range<usize>) -> Window<'a> {
        let problem = self.timetable.problem;
        let mut ids = self.plan.order[places.clone()].to_vec();
        ids.sort_unstable();
        let mut edges = problem.resources.map(|_| None);
        let modes = ids.iter().flat_map(|&id| problem.activities[id].modes.iter());
        for resource in modes.filter_map(|mode| problem.modes[mode].resource) {
            edges[resource].get_or_insert_with(|| self.around(resource, &places));
        }
        // Otherwise a release says all about what has come before on a resource.
        let needs_firsts = problem.has_choice() || problem.has_setups();
        let free = |&id: &ActivityId| {
            let resource = problem.modes[self.plan.modes[id]].resource.filter(|_| !needs_firsts);
            self.free(id, &places, resource.and_then(|resource| edges[resource]?[0]))
        };
        let side = |side: usize| edges.values().iter().flatten().filter_map(move |ids| ids[side]);
        let firsts = side(0).filter(|_| needs_firsts).map(|id| self.first(id));
        let mut pieces: Vec<_> =
            ids.iter().map(free).chain(firsts).chain(side(1).map(|id| self.last(id))).collect();
        if self.sensitivity.is_none() {
            let tails = pieces.iter().filter_map(|piece| Some(piece.term?.offset()));
            let least = tails.min().unwrap_or_default();
            for term in pieces.iter_mut().filter_map(|piece| piece.term.as_mut()) {
                *term = Term::with_tail(term.offset() - least);
            }
        }
        Window::new(problem, &self.plan, places, pieces)
    }

    /// The last activity on `resource` before these places, and the first after them.
    fn around(&self, resource: ResourceId, places: &Range<usize>) -> [Option<ActivityId>; 2] {
        let lane = &self.lanes[resource];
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
        let mut deadline = self.in_time.as_ref().map_or(Time::NEVER, limit).min(activity.deadline);
        let term = match (&self.sensitivity, activity.term) {
            (None, _) => tail(free_until.min(self.timetable.own_limit(id))),
            (Some(all), None) => delay(problem, free_until, all.rate_in_job(id)),
            // An activity has only one term.
            (Some(_), own) => {
                deadline = deadline.min(free_until.max(ends[id]));
                own
            }
        };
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
        let free_until = timetable.latest_end(id);
        let term = match &self.sensitivity {
            None => tail(free_until),
            Some(all) => {
                let rate = all.rate_on_resource(timetable.sequence.before[id]);
                delay(timetable.problem, free_until, rate)
            }
        };
        let deadline = self.in_time.as_ref().map_or(Time::NEVER, |starts| end_from(starts[id]));
        let release = timetable.problem.pin(id).unwrap_or_default();
        Piece { id, modes: Ids::only(mode), place: Place::Last, release, deadline, term }
    }
}

/// Up to a constant, which is the same for a whole window.
fn tail<'a>(free_until: Time) -> Option<Term<'a>> {
    free_until.is_finite().then(|| Term::with_tail(-free_until))
}

fn delay<'a>(problem: &Problem<'_>, free_until: Time, rate: f64) -> Option<Term<'a>> {
    (free_until.is_finite() && rate > 0.0).then(|| Term::after(problem.objective, free_until, rate))
}

#[cfg(test)]
mod tests {
    use akers_model::{Calendar, Instance, Job, Objective, Operation};

    use super::*;
    use crate::local::dispatch::dispatch;

    #[test]
    fn the_stretch_of_a_maximum_begins_at_the_release_that_binds() {
        for (objective, stretch) in [
            (Objective::Makespan, 4..6),
            (Objective::MaxLateness, 1..4),
            (Objective::TotalTardiness, 0..6),
        ] {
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
            assert_eq!(Panorama::new(&problem, plan).stretch(), stretch, "{objective}");
        }
    }
}
