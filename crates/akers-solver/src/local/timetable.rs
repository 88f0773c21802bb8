//! Earliest and latest dates of a sequence, kept up to date move by move.
//!
//! Holes make a tail depend on the date, so the place of tails is taken by the latest starts that
//! meet a limit on each terminal. They come from the inverse of the function that gives the heads.

use std::ops::RangeInclusive;

use akers_model::{Time, Work};

use super::sequence::{Arcs, Move, Sequence};
use crate::plan::Plan;
use crate::problem::{ActivityId, Cost, Problem, Table};
use crate::timing::{Dates, Memo};

/// What dating an activity in one direction needs, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Rule {
    memo: Memo,
    /// Forward its release; backward the limit on its own end.
    bound: Time,
    arcs: Arcs,
}

pub(super) struct Timetable<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) has_holes: bool,
    pub(super) has_setups: bool,
    pub(super) sequence: Sequence<'a>,
    pub(super) ends: Table<ActivityId, Time>,
    pub(super) latest_starts: Table<ActivityId, Time>,
    forward: Table<ActivityId, Rule>,
    backward: Table<ActivityId, Rule>,
}

impl<'a> Timetable<'a> {
    /// With the earliest dates. The latest ones wait for [`Timetable::limit`].
    pub(super) fn new(problem: &'a Problem<'a>, plan: &Plan) -> Self {
        let sequence = Sequence::new(problem, plan);
        let rule = |bound, arcs| Rule { memo: Memo::default(), bound, arcs };
        let ids = problem.activities.ids().iter();
        let mut timetable = Self {
            problem,
            has_holes: problem.has_holes(),
            has_setups: problem.has_setups(),
            ends: problem.per_activity(Time::ZERO),
            latest_starts: problem.per_activity(Time::NEVER),
            forward: ids
                .clone()
                .map(|id| rule(problem.activities[id].release, sequence.arcs_in[id]))
                .collect(),
            backward: ids.map(|id| rule(Time::NEVER, sequence.arcs_out[id])).collect(),
            sequence,
        };
        timetable.forward_from(0);
        timetable
    }

    pub(super) fn cost(&self) -> Cost {
        self.problem.cost(&self.ends)
    }

    /// Works out the latest dates for these limits, given each terminal and its end.
    pub(super) fn limit(&mut self, mut limit: impl FnMut(ActivityId, Time) -> Time) {
        for &id in &self.problem.terminals {
            self.backward[id].bound = limit(id, self.ends[id]);
        }
        self.backward_from(self.problem.size() - 1);
    }

    /// The limit on the end of `activity` itself.
    #[inline(always)]
    pub(super) fn own_limit(&self, activity: ActivityId) -> Time {
        self.backward[activity].bound
    }

    /// Makes a move, unless it is cyclic, and dates what comes after it. Returns the last position
    /// whose latest start may have changed, for [`Timetable::backward_from`].
    pub(super) fn apply(&mut self, step: Move) -> Option<usize> {
        let window = self.rearrange(step)?;
        self.forward_from(*window.start());
        Some(*window.end())
    }

    /// [`Sequence::apply`], which leaves the dates as they are.
    #[inline]
    pub(super) fn rearrange(&mut self, step: Move) -> Option<RangeInclusive<usize>> {
        if step.mode != self.sequence.modes[step.activity] {
            self.forward[step.activity].memo = Memo::default();
            self.backward[step.activity].memo = Memo::default();
        }
        self.sequence.apply(step)
    }

    /// When `activity` is ready, its resource aside.
    #[inline(always)]
    pub(super) fn job_ready(&self, activity: ActivityId) -> Time {
        job_ready(self.problem, activity, &self.forward[activity], &self.ends)
    }

    #[inline(always)]
    pub(super) fn ready(&self, activity: ActivityId) -> Time {
        self.job_ready(activity).max(self.resource_ready(activity))
    }

    /// When the resource of `activity` is free, and set up for it.
    #[inline(always)]
    pub(super) fn resource_ready(&self, activity: ActivityId) -> Time {
        let before = self.sequence.before[activity];
        self.after_setup(before, activity, self.ends[before])
    }

    /// When that would be directly after `before`, if that ended at `end`.
    #[inline(always)]
    pub(super) fn after_setup(&self, before: ActivityId, activity: ActivityId, end: Time) -> Time {
        let modes = &self.sequence.modes;
        if self.has_setups {
            self.problem.after_setup(modes[before], modes[activity], end)
        } else {
            end
        }
    }

    /// By how much the set-ups together would be longer after `step`.
    #[inline]
    pub(super) fn added_setup(&self, step: Move) -> f64 {
        let (modes, setup) =
            (&self.sequence.modes, |before, mode| self.problem.setup(before, mode).as_f64());
        let detour = |Move { mode, before, after, .. }| {
            setup(modes[before], mode) + setup(mode, modes[after])
                - setup(modes[before], modes[after])
        };
        detour(step) - detour(self.sequence.place_of(step.activity))
    }

    /// When `activity` must end, its resource aside.
    #[inline(always)]
    pub(super) fn job_limit(&self, activity: ActivityId) -> Time {
        job_limit(self.problem, activity, &self.backward[activity], &self.latest_starts)
    }

    /// When `activity` would end if it were ready at `ready`.
    #[inline(always)]
    pub(super) fn end_from(&self, activity: ActivityId, ready: Time) -> Time {
        self.forward[activity].memo.passing_end(
            self.problem,
            || self.sequence.modes[activity],
            ready,
        )
    }

    /// The processing time p of `activity` in its present mode.
    #[inline(always)]
    pub(super) fn duration(&self, activity: ActivityId) -> Time {
        self.problem.modes[self.sequence.modes[activity]].work.duration()
    }

    fn forward_from(&mut self, position: usize) {
        if self.has_setups {
            self.forward::<true>(position)
        } else {
            self.forward::<false>(position)
        }
    }

    fn forward<const SETUPS: bool>(&mut self, position: usize) {
        let (problem, Sequence { order, modes, before, .. }) = (self.problem, &self.sequence);
        let (ends, rules) = (&mut self.ends, &mut self.forward);
        for &id in &order[position..] {
            let (rule, free) = (&mut rules[id], ends[before[id]]);
            let free =
                if SETUPS { problem.after_setup(modes[before[id]], modes[id], free) } else { free };
            let ready = job_ready(problem, id, rule, ends).max(free);
            ends[id] = rule.memo.end(problem, || modes[id], ready);
        }
    }

    pub(super) fn backward_from(&mut self, position: usize) {
        if self.has_setups {
            self.backward::<true>(position)
        } else {
            self.backward::<false>(position)
        }
    }

    fn backward<const SETUPS: bool>(&mut self, position: usize) {
        let (problem, Sequence { order, modes, after, .. }) = (self.problem, &self.sequence);
        let (starts, rules) = (&mut self.latest_starts, &mut self.backward);
        for &id in order[..=position].iter().rev() {
            let (rule, taken) = (&mut rules[id], starts[after[id]]);
            let taken = if SETUPS {
                problem.before_setup(modes[id], modes[after[id]], taken)
            } else {
                taken
            };
            let limit = job_limit(problem, id, rule, starts).min(taken);
            starts[id] = rule.memo.start(problem, || modes[id], limit);
        }
    }

    /// Whether the dates leave room for a chain of activities from `first` to `last`.
    #[inline]
    pub(super) fn may_lead(&self, first: ActivityId, last: ActivityId) -> bool {
        let length = |id| self.duration(id).as_f64();
        let (ends, latest) = (&self.ends, &self.latest_starts);
        (first == last)
            | ((self.sequence.position(first) < self.sequence.position(last))
                & (ends[first].as_f64() + length(last) <= ends[last].as_f64())
                & (latest[first].as_f64() + length(first) <= latest[last].as_f64()))
    }

    /// Whether the ends are those of a rebuild, which also shows that the order has no cycle.
    pub(super) fn has_true_ends(&self) -> bool {
        let (problem, sequence) = (self.problem, &self.sequence);
        let is_ordered = |&id: &ActivityId| {
            let mut earlier = problem.predecessors[id].iter().chain([&sequence.before[id]]);
            earlier.all(|&other| {
                other == ActivityId::DUMMY || sequence.position(other) < sequence.position(id)
            })
        };
        sequence.order.iter().all(is_ordered)
            && (Dates::of(problem, &sequence.order, &sequence.modes).ends == self.ends
                || problem.has_fault())
    }

    /// The same for the latest starts. Where times round they are approximate, and always pass.
    pub(super) fn has_true_latest_starts(&self) -> bool {
        let is_true = |id| {
            let (modes, after) = (&self.sequence.modes, self.sequence.after[id]);
            let limit = self.job_limit(id).min(self.problem.before_setup(
                modes[id],
                modes[after],
                self.latest_starts[after],
            ));
            self.latest_starts[id] == self.problem.latest_start(self.sequence.modes[id], limit)
        };
        let works = self.problem.modes.values().iter().map(|mode| mode.work);
        let setups = self.problem.instance.setups().iter().map(|table| table.work(Time::ZERO));
        let loses_work = works.chain(setups).any(Work::is_semi_resumable);
        !self.problem.is_whole() || loses_work || self.problem.ids().iter().all(is_true)
    }
}

#[inline(always)]
fn job_ready(
    problem: &Problem<'_>,
    id: ActivityId,
    rule: &Rule,
    ends: &Table<ActivityId, Time>,
) -> Time {
    let ready = rule.bound.max(ends[rule.arcs.first]);
    if rule.arcs.has_more {
        over_arcs(ready, &problem.predecessors[id], ends, Time::max)
    } else {
        ready
    }
}

#[inline(always)]
fn job_limit(
    problem: &Problem<'_>,
    id: ActivityId,
    rule: &Rule,
    starts: &Table<ActivityId, Time>,
) -> Time {
    let limit = rule.bound.min(starts[rule.arcs.first]);
    if rule.arcs.has_more {
        over_arcs(limit, &problem.successors[id], starts, Time::min)
    } else {
        limit
    }
}

#[cold]
fn over_arcs(
    date: Time,
    others: &[ActivityId],
    dates: &Table<ActivityId, Time>,
    combine: impl Fn(Time, Time) -> Time,
) -> Time {
    others.iter().map(|&other| dates[other]).fold(date, combine)
}
