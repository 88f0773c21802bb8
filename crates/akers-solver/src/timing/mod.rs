//! Earliest ends and latest starts. No other part of the solver asks a calendar for a date.

mod dates;
mod memo;
mod occupancy;

use akers_availability::NoFit;
use akers_model::{Calendar, Placement, Time, Work};

pub(crate) use dates::{Alone, Dates};
pub(crate) use memo::Memo;
pub(crate) use occupancy::Occupancy;

use crate::problem::{ActivityId, ModeId, Problem, ResourceId};

impl Problem<'_> {
    /// When `mode` ends if it is ready at `ready`; [`Time::NEVER`] if it no longer fits.
    #[inline]
    pub(crate) fn earliest_end(&self, mode: ModeId, ready: Time) -> Time {
        let mode = &self.modes[mode];
        match &mode.pin {
            None => self.end_on(mode.calendar, ready, mode.work),
            Some(pin) => pin.end(ready),
        }
    }

    #[inline(always)]
    fn end_on(&self, calendar: &Calendar, ready: Time, work: Work) -> Time {
        if calendar.repeats() && self.has_fault() {
            // The answer will be an error, and each further refusal would be slow.
            return Time::NEVER;
        }
        calendar.earliest_end(ready, work).unwrap_or_else(|error| {
            if error != NoFit::Never {
                _ = self.fault.set(error);
            }
            Time::NEVER
        })
    }

    /// When the resource of `mode` is set up for it, if `before` has left it at `free`.
    #[inline]
    pub(crate) fn after_setup(&self, before: ModeId, mode: ModeId, free: Time) -> Time {
        self.after_setup_of(self.setup(before, mode), mode, free)
    }

    #[inline]
    fn after_setup_of(&self, duration: Time, mode: ModeId, free: Time) -> Time {
        let free = if duration > Time::ZERO { free.max(self.setup_release(mode)) } else { free };
        self.setup_among_holes(duration, mode)
            .map_or(free + duration, |(calendar, work)| self.end_on(calendar, free, work))
    }

    /// About the latest that `before` may end, for the resource to be set up for `mode` by `limit`.
    #[inline]
    pub(crate) fn before_setup(&self, before: ModeId, mode: ModeId, limit: Time) -> Time {
        let duration = self.setup(before, mode);
        let start = self
            .setup_among_holes(duration, mode)
            .and_then(|(calendar, work)| calendar.latest_start(limit, work).ok());
        start.unwrap_or(limit - duration)
    }

    #[inline]
    fn setup_among_holes(&self, duration: Time, mode: ModeId) -> Option<(&Calendar, Work)> {
        let resource = self.modes[mode].resource.filter(|_| duration > Time::ZERO)?;
        let calendar = Some(self.resources[resource].calendar)
            .filter(|calendar| !calendar.is_always_open())?;
        Some((calendar, self.setup_work(mode, duration)?))
    }

    /// About when `resource` has done some work that is no mode's: enough to steer by.
    pub(crate) fn end_of_open_time(&self, resource: ResourceId, now: Time, work: Work) -> Time {
        self.resources[resource].calendar.earliest_end(now, work).unwrap_or(Time::NEVER)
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
        let start = match &mode.pin {
            None => mode.calendar.latest_start(limit, mode.work).ok(),
            Some(pin) => pin.last_ready(limit, true),
        };
        start.unwrap_or(limit - mode.work.duration())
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
        if let Some(pin) = &mode.pin {
            pin.last_ready(limit, self.is_whole())
        } else if self.is_whole() && !mode.work.is_semi_resumable() {
            mode.calendar.latest_start(limit, mode.work).ok()
        } else {
            mode.calendar.last_ready(limit, mode.work).ok()
        }
    }

    pub(crate) fn place(&self, mode: ModeId, ready: Time) -> Result<Placement, NoFit> {
        let mode = &self.modes[mode];
        match &mode.pin {
            None => mode.calendar.place(ready, mode.work),
            Some(pin) => mode.calendar.place_at(pin.start, mode.work),
        }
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
