//! The questions that calendars could not answer within their limits.
//!
//! To a search such work just does not end, and the move is rejected. A proof cannot take it so: it
//! asks through [`Problem::proved_end`](super::Problem::proved_end), which leaves a fault.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};

use akers_availability::NoFit;
use akers_model::{Calendar, Time, Work};

const NEVER: (Time, Time) = (Time::NEVER, Time::NEVER);
/// After a refusal it asks again so many holes later, and failing that so many, to learn how far that holds.
const HOLES_AHEAD: [usize; 2] = [Calendar::MOST_HOLES_MET / 2, Calendar::MOST_HOLES_MET / 50];

/// A refusal takes very long, so each is kept with the ready times that would get the same.
#[derive(Default)]
pub(crate) struct Refusals {
    has_any: AtomicBool,
    /// With the address of the calendar.
    known: RwLock<Vec<(usize, Work, RangeInclusive<Time>)>>,
}

impl Refusals {
    /// The start and the end of `work`, which are never if it does not fit or the calendar cannot tell.
    #[inline(always)]
    pub(crate) fn span(&self, calendar: &Calendar, ready: Time, work: Work) -> (Time, Time) {
        if self.has_any.load(Relaxed) && self.has(calendar, work, ready) {
            return NEVER;
        }
        calendar.span(ready, work).unwrap_or_else(|error| {
            if error != NoFit::Never {
                self.add(calendar, work, refused_around(calendar, ready, work));
            }
            NEVER
        })
    }

    /// [`Calendar::last_ready`], which is not asked again about work that it has refused.
    pub(crate) fn last_ready(&self, calendar: &Calendar, limit: Time, work: Work) -> Option<Time> {
        if self.has_any.load(Relaxed) && self.has(calendar, work, Time::NEVER) {
            return None;
        }
        let last = calendar.last_ready(limit, work);
        last.inspect_err(|_| self.add(calendar, work, Time::NEVER..=Time::NEVER)).ok()
    }

    #[cold]
    fn has(&self, calendar: &Calendar, work: Work, ready: Time) -> bool {
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        let asked = (std::ptr::from_ref(calendar).addr(), work);
        known
            .iter()
            .any(|(address, work, readies)| (*address, *work) == asked && readies.contains(&ready))
    }

    #[cold]
    fn add(&self, calendar: &Calendar, work: Work, readies: RangeInclusive<Time>) {
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        known.push((std::ptr::from_ref(calendar).addr(), work, readies));
        self.has_any.store(true, Relaxed);
    }
}

/// Ready times that are refused, as `ready` is.
#[cold]
fn refused_around(calendar: &Calendar, ready: Time, work: Work) -> RangeInclusive<Time> {
    // Work that is not done by then waits, and so meets the same holes and more.
    let fitting = calendar.latest_start(ready + work.duration(), work).ok();
    let first = fitting
        .filter(|&last| last < ready && !work.can_pause())
        .map_or(ready, |last| last + last.resolution());
    let last = HOLES_AHEAD.into_iter().find_map(|count| {
        match calendar.holes_after(ready).take(count).last()? {
            Ok(hole) => (calendar.span(hole.start(), work) == Err(NoFit::BeyondLimit))
                .then_some(hole.start()),
            // The dates themselves are too far out.
            Err(_) => Some(Time::MAX * 1e6),
        }
    });
    first..=last.unwrap_or(ready).max(ready)
}
