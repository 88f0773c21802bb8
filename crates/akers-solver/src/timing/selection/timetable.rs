//! Earliest and latest dates of a sequence, kept up to date move by move.
//!
//! Holes make a tail depend on the date, so the place of tails is taken by the latest starts that
//! meet a limit on each terminal. They come from the inverse of the function that gives the heads.

use std::ops::RangeInclusive;

use akers_model::{Time, Work};

use super::pass::{Pass, Rule};
use super::sequence::{Move, Sequence};
use crate::plan::Plan;
use crate::problem::{ActivityId, Cost, Problem, Table};
use crate::timing::{Dates, Memo};

pub(crate) struct Timetable<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) has_holes: bool,
    pub(crate) has_setups: bool,
    /// Whether each end is the ready time plus p, with nothing to round.
    pub(crate) is_plain: bool,
    pub(crate) sequence: Sequence<'a>,
    pub(crate) ends: Table<ActivityId, Time>,
    pub(crate) latest_starts: Table<ActivityId, Time>,
    forward: Table<ActivityId, Rule>,
    backward: Table<ActivityId, Rule>,
    /// Of ends, and of starts.
    memos: [Table<ActivityId, Memo>; 2],
}

impl<'a> Timetable<'a> {
    /// With the earliest dates. The latest ones wait for [`Timetable::limit`].
    pub(crate) fn new(problem: &'a Problem<'a>, plan: &Plan) -> Self {
        let sequence = Sequence::new(problem, plan);
        let length = |id| problem.modes[plan.modes[id]].work.duration();
        let forward = |id: ActivityId| Rule {
            bound: problem.activities[id].release,
            length: length(id),
            arcs: sequence.arcs_in[id],
        };
        let backward =
            |id| Rule { bound: Time::NEVER, length: -length(id), arcs: sequence.arcs_out[id] };
        let (ids, has_holes, has_setups) =
            (problem.activities.ids().iter(), problem.has_holes(), problem.has_setups());
        let has_pins = problem.modes.values().iter().any(|mode| mode.pin.is_some());
        let mut timetable = Self {
            problem,
            has_holes,
            has_setups,
            is_plain: problem.is_whole() && !(has_holes || has_setups || has_pins),
            ends: problem.per_activity(Time::ZERO),
            latest_starts: problem.per_activity(Time::NEVER),
            forward: ids.clone().map(forward).collect(),
            backward: ids.map(backward).collect(),
            memos: [(); 2].map(|()| problem.per_activity(Memo::default())),
            sequence,
        };
        timetable.forward_from(0);
        timetable
    }

    pub(crate) fn cost(&self) -> Cost {
        self.problem.cost(&self.ends)
    }

    /// Works out the latest dates for these limits, given each terminal and its end.
    pub(crate) fn limit(&mut self, mut limit: impl FnMut(ActivityId, Time) -> Time) {
        for &id in &self.problem.terminals {
            self.backward[id].bound = limit(id, self.ends[id]);
        }
        self.backward_from(self.problem.size() - 1);
    }

    /// The limit on the end of `activity` itself.
    #[inline(always)]
    pub(crate) fn own_limit(&self, activity: ActivityId) -> Time {
        self.backward[activity].bound
    }

    /// Makes a move, unless it is cyclic, and dates what comes after it. Returns the last position
    /// whose latest start may have changed, for [`Timetable::backward_from`].
    pub(crate) fn apply(&mut self, step: Move) -> Option<usize> {
        let window = self.rearrange(step)?;
        self.forward_from(*window.start());
        Some(*window.end())
    }

    /// [`Sequence::apply`], which leaves the dates as they are.
    #[inline]
    pub(crate) fn rearrange(&mut self, step: Move) -> Option<RangeInclusive<usize>> {
        let is_transfer = step.mode != self.sequence.modes[step.activity];
        let window = self.sequence.apply(step)?;
        if is_transfer {
            let (id, length) = (step.activity, self.problem.modes[step.mode].work.duration());
            self.memos.iter_mut().for_each(|memos| memos[id] = Memo::default());
            (self.forward[id].length, self.backward[id].length) = (length, -length);
        }
        Some(window)
    }

    /// When `activity` is ready, its machine aside.
    #[inline(always)]
    pub(crate) fn job_ready(&self, activity: ActivityId) -> Time {
        self.forward[activity].over_arcs(
            || &self.problem.predecessors[activity],
            self.ends.values(),
            Time::max,
        )
    }

    #[inline(always)]
    pub(crate) fn ready(&self, activity: ActivityId) -> Time {
        self.job_ready(activity).max(self.machine_ready(activity))
    }

    /// When the machine of `activity` is free, and set up for it.
    #[inline(always)]
    pub(crate) fn machine_ready(&self, activity: ActivityId) -> Time {
        let before = self.sequence.before[activity];
        self.after_setup(before, activity, self.ends[before])
    }

    /// When that would be directly after `before`, if that ended at `end`.
    #[inline(always)]
    pub(crate) fn after_setup(&self, before: ActivityId, activity: ActivityId, end: Time) -> Time {
        let modes = &self.sequence.modes;
        if self.has_setups {
            self.problem.after_setup(modes[before], modes[activity], end)
        } else {
            end
        }
    }

    /// By how much the set-ups together would be longer after `step`.
    #[inline]
    pub(crate) fn added_setup(&self, step: Move) -> f64 {
        let (modes, setup) =
            (&self.sequence.modes, |before, mode| self.problem.setup(before, mode).as_f64());
        let detour = |Move { mode, before, after, .. }| {
            setup(modes[before], mode) + setup(mode, modes[after])
                - setup(modes[before], modes[after])
        };
        detour(step) - detour(self.sequence.place_of(step.activity))
    }

    /// When `activity` must end, its machine aside.
    #[inline(always)]
    pub(crate) fn job_limit(&self, activity: ActivityId) -> Time {
        self.backward[activity].over_arcs(
            || &self.problem.successors[activity],
            self.latest_starts.values(),
            Time::min,
        )
    }

    /// When `activity` must end.
    pub(crate) fn latest_end(&self, activity: ActivityId) -> Time {
        let (modes, after) = (&self.sequence.modes, self.sequence.after[activity]);
        let taken =
            self.problem.before_setup(modes[activity], modes[after], self.latest_starts[after]);
        self.job_limit(activity).min(taken)
    }

    /// When `activity` would end if it were ready at `ready`.
    #[inline(always)]
    pub(crate) fn end_from(&self, activity: ActivityId, ready: Time) -> Time {
        if self.is_plain {
            return ready.plus_whole(self.duration(activity));
        }
        self.memos[0][activity].passing_end(self.problem, || self.sequence.modes[activity], ready)
    }

    /// The processing time p of `activity` in its present mode.
    #[inline(always)]
    pub(crate) fn duration(&self, activity: ActivityId) -> Time {
        self.forward[activity].length
    }

    fn forward_from(&mut self, position: usize) {
        let (problem, Sequence { order, modes, before, .. }) = (self.problem, &self.sequence);
        let (ids, memos) = (order[position..].iter().copied(), &mut self.memos[0]);
        let pass = Pass { rules: &self.forward, neighbours: before, lists: &problem.predecessors };
        let ends = &mut self.ends;
        if self.is_plain {
            pass.run(ids, ends, Time::max, |_, rule, ready, free| {
                ready.max(free).plus_whole(rule.length)
            });
        } else if self.has_setups {
            pass.run(ids, ends, Time::max, |id, _, ready, free| {
                let free = problem.after_setup(modes[before[id]], modes[id], free);
                memos[id].end(problem, || modes[id], ready.max(free))
            });
        } else {
            pass.run(ids, ends, Time::max, |id, _, ready, free| {
                memos[id].end(problem, || modes[id], ready.max(free))
            });
        }
    }

    pub(crate) fn backward_from(&mut self, position: usize) {
        let (problem, Sequence { order, modes, after, .. }) = (self.problem, &self.sequence);
        let (ids, memos) = (order[..=position].iter().rev().copied(), &mut self.memos[1]);
        let pass = Pass { rules: &self.backward, neighbours: after, lists: &problem.successors };
        let starts = &mut self.latest_starts;
        if self.is_plain {
            pass.run(ids, starts, Time::min, |_, rule, limit, taken| {
                limit.min(taken).plus_whole(rule.length)
            });
        } else if self.has_setups {
            pass.run(ids, starts, Time::min, |id, _, limit, taken| {
                let taken = problem.before_setup(modes[id], modes[after[id]], taken);
                memos[id].start(problem, || modes[id], limit.min(taken))
            });
        } else {
            pass.run(ids, starts, Time::min, |id, _, limit, taken| {
                memos[id].start(problem, || modes[id], limit.min(taken))
            });
        }
    }

    /// Whether the dates leave room for a chain of activities from `first` to `last`.
    #[inline]
    pub(crate) fn may_lead(&self, first: ActivityId, last: ActivityId) -> bool {
        let length = |id| self.duration(id).as_f64();
        let (ends, latest) = (&self.ends, &self.latest_starts);
        (first == last)
            | ((self.sequence.position(first) < self.sequence.position(last))
                & (ends[first].as_f64() + length(last) <= ends[last].as_f64())
                & (latest[first].as_f64() + length(first) <= latest[last].as_f64()))
    }

    /// Whether the ends are those of a rebuild, which also shows that the order has no cycle.
    pub(crate) fn has_true_ends(&self) -> bool {
        let (problem, sequence) = (self.problem, &self.sequence);
        let is_ordered = |&id: &ActivityId| {
            let mut earlier = problem.predecessors[id].iter().chain([&sequence.before[id]]);
            earlier.all(|&other| {
                other == ActivityId::DUMMY || sequence.position(other) < sequence.position(id)
            })
        };
        sequence.order.iter().all(is_ordered)
            && Dates::of(problem, &sequence.order, &sequence.modes).ends == self.ends
    }

    /// The same for the latest starts. Where times round they are approximate, and always pass.
    pub(crate) fn has_true_latest_starts(&self) -> bool {
        let is_true = |id| {
            self.latest_starts[id]
                == self.problem.latest_start(self.sequence.modes[id], self.latest_end(id))
        };
        let works = self.problem.modes.values().iter().map(|mode| mode.work);
        let setups = self.problem.instance.setups().iter().map(|table| table.work(Time::ZERO));
        let loses_work = works.chain(setups).any(Work::is_semi_resumable);
        !self.problem.is_whole() || loses_work || self.problem.ids().iter().all(is_true)
    }
}
