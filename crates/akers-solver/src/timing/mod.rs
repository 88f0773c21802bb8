//! Earliest ends and latest starts. No other part of the solver asks a calendar for a date.

mod dates;
mod memo;

use akers_availability::NoFit;
use akers_model::{Placement, Time};

pub(crate) use dates::{Alone, Dates};
pub(crate) use memo::Memo;

use crate::problem::{ActivityId, ModeId, Problem};

impl Problem<'_> {
    /// When `mode` ends if it is ready at `ready`; [`Time::NEVER`] if it no longer fits.
    #[inline]
    pub(crate) fn earliest_end(&self, mode: ModeId, ready: Time) -> Time {
        let mode = &self.modes[mode];
        if mode.calendar.repeats() && self.has_fault() {
            // The answer will be an error, and each further refusal would be slow.
            return Time::NEVER;
        }
        mode.calendar.earliest_end(ready, mode.work).unwrap_or_else(|error| {
            if error != NoFit::Never {
                _ = self.fault.set(error);
            }
            Time::NEVER
        })
    }

    /// The earliest end of `activity` in any mode, and that mode.
    #[inline]
    pub(crate) fn earliest_mode(&self, activity: ActivityId, ready: Time) -> (Time, ModeId) {
        let modes = self.activities[activity].modes;
        let ends = modes.iter().map(|mode| (self.earliest_end(mode, ready), mode));
        ends.reduce(|best, other| if other.0 < best.0 { other } else { best })
            .unwrap_or((ready, modes.first()))
    }

    /// About the latest start of `mode` that ends by `limit`: enough to steer by, but not to prune.
    #[inline]
    pub(crate) fn latest_start(&self, mode: ModeId, limit: Time) -> Time {
        let mode = &self.modes[mode];
        mode.calendar.latest_start(limit, mode.work).unwrap_or(limit - mode.work.duration())
    }

    /// The same for `activity` in any mode.
    pub(crate) fn latest_start_in_any_mode(&self, activity: ActivityId, limit: Time) -> Time {
        let modes = self.activities[activity].modes.iter();
        modes.map(|mode| self.latest_start(mode, limit)).fold(-Time::NEVER, Time::max)
    }

    /// The last ready time from which `mode` ends by `limit`, exactly; `None` if its calendar
    /// cannot tell. On a grid, both are members of [`Problem::dates`] once rounded down.
    pub(crate) fn last_ready(&self, mode: ModeId, limit: Time) -> Option<Time> {
        let mode = &self.modes[mode];
        if self.is_whole() && !mode.work.is_semi_resumable() {
            mode.calendar.latest_start(limit, mode.work).ok()
        } else {
            mode.calendar.last_ready(limit, mode.work).ok()
        }
    }

    pub(crate) fn place(&self, mode: ModeId, ready: Time) -> Result<Placement, NoFit> {
        let mode = &self.modes[mode];
        mode.calendar.place(ready, mode.work)
    }

    /// Whether some end was taken as never without proof.
    #[inline]
    pub(crate) fn has_fault(&self) -> bool {
        self.fault.get().is_some()
    }

    /// Fails if [there is a fault](Self::has_fault). To be called before anything is concluded.
    pub(crate) fn verify(&self) -> Result<(), NoFit> {
        self.fault.get().map_or(Ok(()), |&fault| Err(fault))
    }
}
