//! Passes over all activities: each as early, or as late, as the others allow.

use akers_model::Time;

use super::Occupancy;
use crate::Reason;
use crate::problem::{ActivityId, ModeId, Problem, Table};

/// When each activity is ready, and when it ends.
pub(crate) struct Dates {
    pub(crate) readies: Table<ActivityId, Time>,
    pub(crate) ends: Table<ActivityId, Time>,
    /// The lengths of all set-ups, added up job by job as a schedule's are.
    pub(crate) setups: Time,
}

impl Dates {
    /// The semi-active schedule in which each resource and crew takes its activities in the order of `order`.
    pub(crate) fn of(
        problem: &Problem<'_>,
        order: &[ActivityId],
        modes: &Table<ActivityId, ModeId>,
    ) -> Self {
        let (mut occupancy, mut setups) = (Occupancy::new(problem), Vec::new());
        let dates = Self::forward(problem, order, |activity, ready| {
            let mode = modes[activity];
            let taken =
                occupancy.take(problem, mode, ready, |ready| problem.earliest_end(mode, ready));
            setups.extend((taken.setup > Time::ZERO).then_some((activity, taken.setup)));
            (taken.ready, taken.end)
        });
        setups.sort_unstable();
        Self { setups: setups.into_iter().map(|(_, setup)| setup).sum(), ..dates }
    }

    /// `run` is told when its arcs and release let an activity start, and says when it is ready and ends.
    fn forward(
        problem: &Problem<'_>,
        order: &[ActivityId],
        mut run: impl FnMut(ActivityId, Time) -> (Time, Time),
    ) -> Self {
        let (mut readies, mut ends) =
            (problem.per_activity(Time::ZERO), problem.per_activity(Time::ZERO));
        for &activity in order {
            (readies[activity], ends[activity]) = run(activity, problem.ready(activity, &ends));
        }
        Self { readies, ends, setups: Time::ZERO }
    }
}

/// The jobs as if resources could do any number of activities at once. No schedule is earlier.
pub(crate) struct Alone {
    /// The heads: no activity is at work sooner.
    pub(crate) starts: Table<ActivityId, Time>,
    pub(crate) ends: Table<ActivityId, Time>,
}

impl Problem<'_> {
    /// When `activity` is ready, its resource aside.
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
        let run = |activity, ready| (ready, self.earliest_mode(activity, ready).0);
        let Dates { readies, ends, .. } = Dates::forward(self, &self.order, run);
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
