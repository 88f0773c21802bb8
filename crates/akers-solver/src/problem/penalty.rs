//! The cost of one terminal in plain numbers, for a search to steer by. Nothing is proved with it.

use akers_model::{Objective, Time};

use super::objective::overrun;
use super::{ActivityId, Problem, Term};

/// What a tardy job counts for beside the tie-break, which is the root of a number of ticks.
const TARDY: f64 = 1e9;

/// One terminal's part of a [`Cost`](super::Cost), or a change in such parts. It compares likewise.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Penalty {
    pub(crate) overrun: f64,
    pub(crate) cost: f64,
}

impl Penalty {
    pub(crate) const WORST: Self = Self { overrun: f64::INFINITY, cost: f64::INFINITY };

    /// Adds the change from `old` to `new`.
    #[inline]
    pub(crate) fn add_move(&mut self, old: Self, new: Self) {
        self.overrun += new.overrun - old.overrun;
        self.cost += new.cost - old.cost;
    }
}

impl Problem<'_> {
    #[inline]
    pub(crate) fn penalty(&self, terminal: ActivityId, end: Time) -> Penalty {
        let activity = &self.activities[terminal];
        let cost = |term: Term<'_>| match term.lateness(end) {
            ..=0.0 => 0.0,
            late if self.objective == Objective::TardyJobs => {
                term.weight() * (TARDY + self.concave(late))
            }
            late => term.weight() * late,
        };
        Penalty {
            overrun: if end >= activity.deadline {
                overrun(end, activity.deadline).as_f64()
            } else {
                0.0
            },
            cost: activity.term.filter(|_| end.is_finite()).map_or(0.0, cost),
        }
    }

    /// What each unit of delay costs at `end`, and until when it may end without costing more.
    #[inline]
    pub(crate) fn cost_slope(&self, terminal: ActivityId, end: Time) -> (f64, Time) {
        let activity = &self.activities[terminal];
        let Some(term) = activity.term else { return (0.0, activity.deadline) };
        match term.lateness(end) {
            ..=0.0 => (0.0, activity.deadline.min(-term.offset())),
            late if self.objective == Objective::TardyJobs => {
                (term.weight() * self.concave(late) / (2.0 * late), activity.deadline)
            }
            _ => (term.weight(), end),
        }
    }

    /// The same for the time by which deadlines are missed.
    pub(crate) fn overrun_slope(&self, terminal: ActivityId, end: Time) -> (f64, Time) {
        let deadline = self.activities[terminal].deadline;
        (f64::from(end > deadline || !end.is_finite()), end.max(deadline))
    }
}
