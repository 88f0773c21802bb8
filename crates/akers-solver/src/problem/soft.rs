//! Limits that may be missed. The time by which they are is a level before the objective.

use akers_model::Time;

use super::{ActivityId, Problem, Table};
use crate::Demand;

/// An activity should start, or else end, by `date`.
#[derive(Clone, Copy)]
pub(crate) struct SoftLimit {
    pub(crate) activity: ActivityId,
    pub(crate) date: Time,
    pub(crate) is_on_start: bool,
}

impl Problem<'_> {
    /// The same problem with every [demand](Self::demands) soft. A pin still holds its activity back.
    pub(crate) fn softened(&self) -> Self {
        let mut soft = self.relaxed(|_| false);
        for (demand, activity, date) in self.demands() {
            soft.activities[activity].release = self.activities[activity].release;
            soft.soft.push(SoftLimit {
                activity,
                date,
                is_on_start: matches!(demand, Demand::Pin(_)),
            });
        }
        soft
    }

    pub(super) fn missed(
        &self,
        starts: &Table<ActivityId, Time>,
        ends: &Table<ActivityId, Time>,
    ) -> Time {
        let by = |limit: &SoftLimit| {
            super::objective::overrun(
                if limit.is_on_start { starts } else { ends }[limit.activity],
                limit.date,
            )
        };
        self.soft.iter().map(by).sum()
    }
}
