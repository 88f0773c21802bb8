//! Edge-finding: an activity that has no room among some others on its machine comes after them all.
//!
//! The rule is that of Carlier and Pinson (1989), "An algorithm for solving the job-shop problem",
//! in the quadratic form of Nuijten (1994). It counts in open time, so it holds among any holes. It
//! also finds every overload.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::open_dates::OpenDates;
use super::pace::Pace;
use crate::cp::literal::{Literal, Var, View};
use crate::cp::trail::{Conflict, Trail};
use crate::cp::variables::Variables;
use crate::problem::{Machine, Mode, Problem};

/// With fewer activities the orders of pairs see as much. With more, one call would hold up a time limit.
const TASKS: RangeInclusive<usize> = 3..=1000;
/// So many holes are counted for each activity.
const HOLES_PER_TASK: usize = 16;
/// Reading one activity's window takes as long as so many edges.
const WORK_PER_TASK: u64 = 6;
/// Before every date.
const NONE: i64 = i64::MIN / 2;

#[derive(Clone, Copy)]
struct Task {
    start: View,
    end: View,
    length: i64,
    /// Its window, in open time.
    earliest: i64,
    latest: i64,
}

/// For the activities that have no choice but one machine, in one direction of time.
#[derive(Clone)]
pub(super) struct EdgeFinding {
    /// By their earliest starts.
    tasks: Vec<Task>,
    dates: Arc<OpenDates>,
    /// For each place, when the tasks from there on that are due by the limit in hand can be done.
    ends: Vec<i64>,
    premises: Vec<Literal>,
    pub(super) pace: Pace,
}

impl EdgeFinding {
    /// None where times round, since lengths are then no differences of indices.
    pub(super) fn all(problem: &Problem<'_>, variables: &Variables) -> Vec<Self> {
        let machines = problem.machines.values().iter().filter(|_| problem.is_whole());
        machines
            .filter_map(|machine| Self::both_ways(problem, variables, machine))
            .flatten()
            .collect()
    }

    fn both_ways(
        problem: &Problem<'_>,
        variables: &Variables,
        machine: &Machine<'_>,
    ) -> Option<[Self; 2]> {
        let sole = machine.modes.iter().filter(|&&mode| variables.modes[mode] == Var::ONE);
        let modes: Vec<_> = sole.map(|&mode| &problem.modes[mode]).collect();
        let releases = modes.iter().map(|mode| problem.activities[mode.activity].release);
        let from = releases.min().filter(|_| TASKS.contains(&modes.len()))?;
        let [forward, backward] = OpenDates::both_ways(
            machine.calendar,
            problem.dates,
            from,
            HOLES_PER_TASK * modes.len(),
        );
        let task = |&&Mode { activity, work, .. }: &&Mode<'_>| Task {
            start: variables.starts[activity].into(),
            end: variables.ends[activity],
            length: problem.dates.floor(work.duration()),
            earliest: NONE,
            latest: NONE,
        };
        let mirrored = |task: Task| Task { start: -task.end, end: -task.start, ..task };
        let new = |tasks, dates| Self {
            tasks,
            dates: Arc::new(dates),
            ends: vec![NONE; modes.len()],
            premises: Vec::new(),
            pace: Pace::default(),
        };
        let tasks = modes.iter().map(task);
        Some([new(tasks.clone().collect(), forward), new(tasks.map(mirrored).collect(), backward)])
    }

    /// Adds its own to `work`.
    pub(super) fn propagate(&mut self, trail: &mut Trail, work: &mut u64) -> Result<(), Conflict> {
        *work += WORK_PER_TASK * self.tasks.len() as u64;
        self.read(trail);
        for place in 0..self.tasks.len() {
            let limit = self.tasks[place].latest;
            let count = self.tasks.partition_point(|task| task.earliest < limit);
            *work += count as u64 / 2;
            self.before(limit, count, trail)?;
        }
        Ok(())
    }

    /// The windows change little from call to call, so this is an insertion sort.
    fn read(&mut self, trail: &Trail) {
        for mut place in 0..self.tasks.len() {
            let mut task = self.tasks[place];
            task.earliest = self.dates.until(trail.range(task.start).0);
            task.latest = self.dates.until(trail.range(task.end).1);
            while place > 0 && self.tasks[place - 1].earliest > task.earliest {
                self.tasks[place] = self.tasks[place - 1];
                place -= 1;
            }
            self.tasks[place] = task;
        }
    }

    /// The rule for the tasks that are due by `limit`. Only the first `count` can start before it.
    #[inline]
    fn before(&mut self, limit: i64, count: usize, trail: &mut Trail) -> Result<(), Conflict> {
        let (mut work, mut end, mut longest) = (0, NONE, 0);
        for (task, own) in self.tasks[..count].iter().zip(&mut self.ends).rev() {
            let is_due = task.latest <= limit;
            work += if is_due { task.length } else { 0 };
            end = if is_due { end.max(task.earliest + work) } else { end };
            longest = if is_due { longest } else { longest.max(task.length) };
            *own = end;
        }
        if end > limit {
            self.explain(limit, self.last_as_late(0, count)..count, end);
            return Err(trail.fail(self.premises.clone()));
        }
        // The end of the busiest window that starts no later than the task in hand, and its first place.
        let mut busiest = (NONE, 0);
        for place in (0..count).take_while(|_| end + longest > limit) {
            let task = self.tasks[place];
            busiest = busiest.max((task.earliest + work, place));
            let (reach, from) = (busiest.0 + task.length, busiest.1);
            if task.latest <= limit {
                work -= task.length;
            } else if reach > limit && self.ends[from] > task.earliest {
                let after = task.start.at_least(self.dates.first(self.ends[from]));
                if !trail.holds(after) {
                    self.explain(limit, from..count, reach);
                    self.premises
                        .push(task.start.at_least(self.dates.first(self.tasks[from].earliest)));
                    trail.set_because(after, &self.premises)?;
                }
            }
        }
        Ok(())
    }

    /// The last place from which the work that is due ends as late as from `from`.
    fn last_as_late(&self, from: usize, count: usize) -> usize {
        from + self.ends[from + 1..count].iter().take_while(|&&end| end == self.ends[from]).count()
    }

    /// That the tasks at `places` that are due by `limit` start in their window and end before
    /// `reach`, and that those which make their end start as late as the first of those.
    fn explain(&mut self, limit: i64, places: Range<usize>, reach: i64) {
        let inner = self.last_as_late(places.start, places.end);
        let [outer_start, inner_start] =
            [places.start, inner].map(|place| self.dates.first(self.tasks[place].earliest));
        let end = self.dates.first(reach) - 1;
        self.premises.clear();
        for place in places.filter(|&place| self.tasks[place].latest <= limit) {
            let (task, start) =
                (self.tasks[place], if place < inner { outer_start } else { inner_start });
            self.premises.extend([task.start.at_least(start), task.end.at_most(end)]);
        }
    }
}
