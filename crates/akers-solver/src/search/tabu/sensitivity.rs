//! What delaying each activity costs a sum, to first order.
//!
//! Every job has a critical path, and together they make a tree. The weight of the jobs that hang
//! on an arc of it is what a unit of delay on that arc costs, and what a unit of gain saves at best.

use akers_model::Time;

use super::neighbourhood::Stretch;
use super::transfer::Insertion;
use crate::problem::{ActivityId, Problem, Table};
use crate::timing::Move;
use crate::timing::Timetable;

/// A delay beyond an activity's slack is taken to reach this many jobs, of the mean weight.
const JOBS_DELAYED: f64 = 1.5;
/// A transfer moves dates by a whole activity, which is far beyond the first order. Other paths take
/// over after this share of a gain; a push on the new machine counts this many times a delay; and
/// so does the work that it adds.
const GAIN_KEPT: f64 = 0.2;
const JOBS_PUSHED: f64 = 12.0;
const JOBS_PER_ADDED_WORK: f64 = 2.0;

/// The weight that hangs on an activity.
#[derive(Clone, Copy, Default)]
struct Weight {
    /// On its own end and its arcs.
    by_job: f64,
    by_machine: f64,
}

pub(super) struct Sensitivity {
    weights: Table<ActivityId, Weight>,
    /// What a unit of delay beyond a latest start is taken to cost.
    rate: f64,
    /// The terminals whose delay costs something.
    pub(super) costly: Vec<ActivityId>,
}

impl Sensitivity {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        Self { weights: problem.per_activity(Weight::default()), rate: 0.0, costly: Vec::new() }
    }

    /// Weighs the present dates, and sets the latest dates to those at which no cost rises. Until
    /// the deadlines are met, only they count.
    pub(super) fn update(&mut self, timetable: &mut Timetable<'_>, meets_deadlines: bool) {
        let problem = timetable.problem;
        self.weights.values_mut().fill(Weight::default());
        self.costly.clear();
        timetable.limit(|id, end| {
            let (slope, free_until) = if meets_deadlines {
                problem.cost_slope(id, end)
            } else {
                problem.overrun_slope(id, end)
            };
            self.weights[id].by_job = slope;
            self.costly.extend((slope > 0.0).then_some(id));
            free_until
        });
        let total: f64 = self.costly.iter().map(|&id| self.weights[id].by_job).sum();
        self.rate = JOBS_DELAYED * total / self.costly.len().max(1) as f64;

        let (sequence, ends) = (&timetable.sequence, &timetable.ends);
        for &id in sequence.order.iter().rev() {
            let (before, mut previous) = (sequence.before[id], sequence.arcs_in[id].first);
            if sequence.arcs_in[id].has_more {
                previous = problem.predecessors[id]
                    .iter()
                    .copied()
                    .max_by_key(|&other| ends[other])
                    .unwrap_or(previous);
            }
            let (weight, ready) =
                (self.weights[id].by_job + self.weights[id].by_machine, timetable.ready(id));
            let waits_for_machine = timetable.machine_ready(id) == ready;
            self.weights[before].by_machine = if waits_for_machine { weight } else { 0.0 };
            self.weights[previous].by_job +=
                if !waits_for_machine & (ends[previous] == ready) { weight } else { 0.0 };
        }
    }

    /// About how the cost changes if `stretch` runs in its new order. It is seldom too high.
    #[inline]
    pub(super) fn estimate(&self, timetable: &Timetable<'_>, stretch: &Stretch<'_>) -> f64 {
        let mut effect = Effect::default();
        let free = stretch.date(timetable, |id, end| {
            effect.pass_on(
                end,
                timetable.ends[id],
                self.weights[id].by_job,
                timetable.job_limit(id),
            );
            true
        });
        self.follow(&mut effect, timetable, stretch.last, free.unwrap_or_default());
        effect.total(self.rate)
    }

    /// The same for a move to another machine.
    #[inline]
    pub(super) fn estimate_transfer(
        &self,
        timetable: &Timetable<'_>,
        Insertion { step, end, free }: Insertion,
    ) -> f64 {
        let (mut effect, Move { activity: id, after, .. }) = (Effect::default(), step);
        effect.pass_on(end, timetable.ends[id], self.weights[id].by_job, timetable.job_limit(id));
        let left = timetable.sequence.place_of(id);
        self.follow(
            &mut effect,
            timetable,
            id,
            timetable.after_setup(left.before, left.after, timetable.ends[left.before]),
        );
        effect.change = effect.change.max(effect.change * GAIN_KEPT);
        let duration = timetable.problem.modes[step.mode].work.duration();
        let mut rated = JOBS_PER_ADDED_WORK * (duration.as_f64() - timetable.duration(id).as_f64());
        if after != ActivityId::DUMMY && free > timetable.ready(after) {
            let (weight, latest) = (
                self.weights[after].by_job + self.weights[after].by_machine,
                timetable.latest_starts[after],
            );
            effect.pass_on(free, timetable.ready(after), weight, latest);
            rated += JOBS_PUSHED * (free.as_f64() - latest.as_f64()).max(0.0);
        }
        effect.total(self.rate) + rated * self.rate
    }

    /// What has followed `last` on its machine finds that set up at `free` instead.
    #[inline(always)]
    fn follow(&self, effect: &mut Effect, timetable: &Timetable<'_>, last: ActivityId, free: Time) {
        let after = timetable.sequence.after[last];
        effect.pass_on(
            free.max(timetable.job_ready(after)),
            timetable.after_setup(last, after, timetable.ends[last]),
            self.weights[last].by_machine,
            timetable.latest_starts[after],
        );
    }
}

/// What the dates that a move changes do to the cost.
#[derive(Default)]
struct Effect {
    change: f64,
    beyond_slack: f64,
}

impl Effect {
    /// A date goes from `old` to `new`. If no weight hangs on it, it is free up to `limit`.
    #[inline(always)]
    fn pass_on(&mut self, new: Time, old: Time, weight: f64, limit: Time) {
        if weight > 0.0 {
            self.change += (new.as_f64() - old.as_f64()) * weight;
        } else {
            self.beyond_slack = self.beyond_slack.max(new.as_f64() - limit.as_f64());
        }
    }

    #[inline(always)]
    fn total(self, rate: f64) -> f64 {
        self.change + self.beyond_slack * rate
    }
}
