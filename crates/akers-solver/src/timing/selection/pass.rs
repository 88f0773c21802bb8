//! One pass over a sequence, forward for ends or backward for latest starts. The search spends half its time here.

use akers_model::Time;

use super::sequence::Arcs;
use crate::problem::{ActivityId, Id, Lists, Table};

/// What dating an activity in one direction needs, but for its calendar.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// Forward its release; backward the limit on its own end.
    pub(super) bound: Time,
    /// Forward its processing time p; backward −p.
    pub(super) length: Time,
    pub(super) arcs: Arcs,
}

impl Rule {
    /// The `tighter` of its bound and the `dates` along its arcs, which `all` lists.
    #[inline(always)]
    pub(super) fn over_arcs<'a>(
        &self,
        all: impl FnOnce() -> &'a [ActivityId],
        dates: &[Time],
        tighter: impl Fn(Time, Time) -> Time,
    ) -> Time {
        let date = tighter(self.bound, dates[self.arcs.first.index()]);
        if self.arcs.has_more { over_all(date, all(), dates, tighter) } else { date }
    }
}

#[cold]
fn over_all(
    date: Time,
    others: &[ActivityId],
    dates: &[Time],
    tighter: impl Fn(Time, Time) -> Time,
) -> Time {
    others.iter().map(|other| dates[other.index()]).fold(date, tighter)
}

/// What each activity waits for, in one direction.
pub(super) struct Pass<'a> {
    pub(super) rules: &'a Table<ActivityId, Rule>,
    /// On its machine.
    pub(super) neighbours: &'a Table<ActivityId, ActivityId>,
    pub(super) lists: &'a Lists<ActivityId, ActivityId>,
}

impl Pass<'_> {
    /// `date` is told an activity, its rule, the date from its arcs and that of its neighbour.
    #[inline(never)]
    pub(super) fn run(
        &self,
        ids: impl Iterator<Item = ActivityId>,
        dates: &mut Table<ActivityId, Time>,
        tighter: impl Fn(Time, Time) -> Time + Copy,
        mut date: impl FnMut(ActivityId, &Rule, Time, Time) -> Time,
    ) {
        // Slices of one length need one check for each index.
        let dates = dates.values_mut();
        let (rules, neighbours) =
            (&self.rules.values()[..dates.len()], &self.neighbours.values()[..dates.len()]);
        for id in ids {
            let (rule, neighbour) = (&rules[id.index()], dates[neighbours[id.index()].index()]);
            dates[id.index()] =
                date(id, rule, rule.over_arcs(|| &self.lists[id], dates, tighter), neighbour);
        }
    }
}
