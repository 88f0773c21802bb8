//! Showing the caller each better schedule.

use std::sync::{Mutex, PoisonError};

use akers_model::{Earlier, Instance, Schedule, Time, check};

use crate::{Options, Solution};

/// What stands between a search, which counts in ticks, and [`Options::on_schedule`].
pub(crate) struct Listener<'a> {
    keep: &'a (dyn Fn(&Schedule) + Send + Sync),
    /// The shop that is being solved, and the plan of which it is the remaining one.
    instance: &'a Instance,
    earlier: Option<&'a Earlier<'a>>,
    /// The last schedule shown, with its value in ticks.
    last: Mutex<Option<(Time, Schedule)>>,
}

impl<'a> Listener<'a> {
    /// `None` if nobody listens.
    pub(crate) fn new(
        options: &'a Options,
        instance: &'a Instance,
        earlier: Option<&'a Earlier<'a>>,
    ) -> Option<Self> {
        Some(Self { keep: options.improved.as_deref()?, instance, earlier, last: Mutex::default() })
    }

    /// The schedule in ticks is made only if `value` is better than the last.
    pub(crate) fn offer(&self, value: Time, make: impl FnOnce() -> Option<Schedule>) {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let is_better = last.as_ref().is_none_or(|(known, _)| value < *known);
        let made = is_better.then(make).flatten();
        let made = made.map(|ticks| self.instance.ticks().schedule(ticks).completed(self.instance));
        let made =
            made.map(|own| self.earlier.into_iter().fold(own, |own, earlier| earlier.restore(own)));
        let whole = self.earlier.map_or(self.instance, Earlier::instance);
        if let Some(schedule) = made.filter(|schedule| check(whole, schedule).is_empty()) {
            (self.keep)(&schedule);
            *last = Some((value, schedule));
        }
    }

    /// Tie-breaks, and the wish to keep earlier starts, may have changed the last one.
    pub(crate) fn close(self, solution: &Solution) {
        let last = self.last.into_inner().unwrap_or_else(PoisonError::into_inner);
        let is_new =
            |&schedule: &&Schedule| last.as_ref().is_none_or(|(_, shown)| shown != schedule);
        solution.schedule().filter(is_new).into_iter().for_each(self.keep);
    }
}
