//! Passes over all activities: each as early, or as late, as the others allow.

use akers_model::{Phase, Time};

use super::Occupancy;
use crate::Reason;
use crate::problem::{ActivityId, ModeId, Problem, Table};

/// Lags that still raise a date after so many passes are taken to do so for ever.
const MOST_PASSES: usize = 64;

/// When each activity is ready, and when each activity and each hold starts and ends.
pub(crate) struct Dates {
    pub(crate) readies: Table<ActivityId, Time>,
    pub(crate) starts: Table<ActivityId, Time>,
    pub(crate) ends: Table<ActivityId, Time>,
    /// The lengths of all set-ups, added up job by job as a schedule's are.
    pub(crate) setups: Time,
}

impl Dates {
    /// The semi-active schedule in which each machine and crew takes its activities in the order
    /// of `order`. Where lags do not settle, nothing ends.
    pub(crate) fn of(
        problem: &Problem<'_>,
        order: &[ActivityId],
        modes: &Table<ActivityId, ModeId>,
    ) -> Self {
        Self::in_turn(problem, (order, &[]), modes)
    }

    /// The same where crews go by [`turns`](Problem::turns), unless there are none.
    pub(crate) fn in_turn(
        problem: &Problem<'_>,
        (order, turns): (&[ActivityId], &[ActivityId]),
        modes: &Table<ActivityId, ModeId>,
    ) -> Self {
        let pass = |floors: &_| match turns {
            [] => Self::pass(problem, order, modes, floors),
            _ => Self::by_turns(problem, turns, modes, floors),
        };
        let mut floors = problem.per_activity(Time::ZERO);
        for _ in 0..MOST_PASSES {
            let (dates, mut is_settled) = (pass(&floors), true);
            for lag in problem.lags.all() {
                let (from, to) = (lag.from.activity, lag.to.activity);
                let ready =
                    problem.ready_for(lag, (dates.starts[from], dates.ends[from]), modes[to]);
                is_settled &= ready <= dates.starts[to];
                floors[to] = floors[to].max(ready);
            }
            if is_settled {
                return dates;
            }
        }
        pass(&problem.per_activity(Time::NEVER))
    }

    pub(super) fn empty(problem: &Problem<'_>) -> Self {
        let [starts, ends] = [(); 2].map(|()| problem.per_hold(Time::ZERO));
        Self { readies: problem.per_activity(Time::ZERO), starts, ends, setups: Time::ZERO }
    }

    /// With no activity ready before its floor.
    fn pass(
        problem: &Problem<'_>,
        order: &[ActivityId],
        modes: &Table<ActivityId, ModeId>,
        floors: &Table<ActivityId, Time>,
    ) -> Self {
        let mut dates = Self::empty(problem);
        let (mut occupancy, mut setups) = (Occupancy::new(problem), Table::default());
        if problem.has_setups() {
            setups = problem.per_activity(Time::ZERO);
        }
        for &id in order {
            let (mode, ready) = (modes[id], problem.ready(id, &dates.ends).max(floors[id]));
            let taken = occupancy.take(problem, mode, ready, |ready| {
                (dates.starts[id], dates.ends[id]) = problem.span(mode, ready);
                dates.ends[id]
            });
            dates.readies[id] = taken.ready;
            if taken.setup > Time::ZERO {
                setups[id] = taken.setup;
            }
            if problem.has_phases {
                let (setup, (span, middle)) = (problem.hold(id, Phase::Setup), taken.phases);
                (dates.starts[setup], dates.ends[setup]) = span;
                dates.note_stages(problem, id, middle);
            }
        }
        Self { setups: setups.values().iter().copied().sum(), ..dates }
    }
}

/// The jobs as if machines could do any number of activities at once. No schedule is earlier.
pub(crate) struct Alone {
    /// The heads: no activity is at work sooner.
    pub(crate) starts: Table<ActivityId, Time>,
    pub(crate) ends: Table<ActivityId, Time>,
}

impl Problem<'_> {
    /// When `activity` is ready, its machine aside.
    #[inline]
    pub(crate) fn ready(&self, activity: ActivityId, ends: &Table<ActivityId, Time>) -> Time {
        self.predecessors[activity]
            .iter()
            .map(|&other| ends[other])
            .fold(self.activities[activity].release, Time::max)
    }

    /// The tasks in their order, with no job in their way.
    pub(crate) fn tasks_alone(&self) -> Dates {
        Dates::of(self, self.task_order(), &self.activities.map(|activity| activity.modes.first()))
    }

    /// The jobs alone, or why even then there is no schedule.
    pub(crate) fn run_alone(&self) -> Result<Alone, Reason> {
        if self.is_shortlisted() {
            return self.for_proofs().run_alone();
        }
        let [mut readies, mut ends] = [(); 2].map(|()| self.per_activity(Time::ZERO));
        for &id in &self.order {
            readies[id] = self.ready(id, &ends);
            ends[id] = self.earliest_mode(id, readies[id]).0;
        }
        let is_late = |&&activity: &&ActivityId| {
            !ends[activity].is_finite() || ends[activity] > self.activities[activity].deadline
        };
        if let Some(&activity) = self.order.iter().find(is_late) {
            return Err(self.why_late(activity, readies[activity], ends[activity]));
        }
        let start = |activity| self.earliest_start(activity, readies[activity], ends[activity]);
        Ok(Alone { starts: self.activities.ids().iter().map(start).collect(), ends })
    }

    /// The backward pass: no activity ends later in any schedule whose terms are each at most `target`.
    pub(crate) fn last_ends(&self, target: Time) -> Table<ActivityId, Time> {
        let (mut ends, mut readies) =
            (self.per_activity(Time::NEVER), self.per_activity(Time::NEVER));
        for &id in self.order.iter().rev() {
            let later = self.successors[id].iter().map(|&next| readies[next]);
            let end = later.fold(self.limit(id, target), Time::min);
            let last_ready = |mode| self.last_ready(mode, end).unwrap_or(end);
            let modes = self.activities[id].modes.iter().filter(|_| end.is_finite());
            (ends[id], readies[id]) = (end, modes.map(last_ready).max().unwrap_or(end));
        }
        ends
    }

    /// The same problem with each activity's window as narrow as the jobs alone and `target` make it.
    pub(crate) fn narrowed(&self, alone: &Alone, target: Time) -> Self {
        let (mut narrowed, ends) = (self.clone(), self.last_ends(target));
        for id in self.ids().iter() {
            let activity = &mut narrowed.activities[id];
            (activity.release, activity.deadline) = (self.ready(id, &alone.ends), ends[id]);
        }
        narrowed
    }

    fn earliest_start(&self, activity: ActivityId, ready: Time, end: Time) -> Time {
        if end == ready + self.shortest(activity) {
            return ready;
        }
        let placements =
            self.activities[activity].modes.iter().filter_map(|mode| self.place(mode, ready).ok());
        placements.map(|placement| placement.start()).min().unwrap_or(ready)
    }

    fn why_late(&self, activity: ActivityId, ready: Time, end: Time) -> Reason {
        if let Some(maintenance) = self.task(activity) {
            return Reason::Window { maintenance, earliest: end };
        }
        if let Some((operation, pin)) = self.operation(activity).zip(self.pin(activity))
            && (ready > pin || !end.is_finite())
        {
            return Reason::Pin { operation, ready };
        }
        if let Some(job) = self.activities[activity].job.filter(|_| end.is_finite()) {
            return Reason::Deadline { job: job as usize, earliest: end, because_of: None };
        }
        let Some(operation) = self.operation(activity) else { return Reason::NoOrder };
        let modes = self.activities[activity].modes.iter();
        let longest_opening =
            modes.map(|mode| self.modes[mode].calendar.longest_opening(ready)).max();
        Reason::NeverFits { operation, ready, longest_opening: longest_opening.unwrap_or_default() }
    }
}
