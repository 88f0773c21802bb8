//! The questions that calendars could not answer within their limits.
//!
//! To a search such work just does not end, and the move is rejected. A proof cannot take it so: it
//! asks through [`Problem::proved_end`](super::Problem::proved_end), which leaves a fault.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};

use akers_availability::NoFit;
use akers_model::{Calendar, Time, Work};

const NEVER: (Time, Time) = (Time::NEVER, Time::NEVER);

/// A refusal takes very long, so the same work is not asked about again for a later time.
#[derive(Default)]
pub(crate) struct Refusals {
    has_any: AtomicBool,
    /// The address of a calendar, the work, and when that was ready.
    known: RwLock<Vec<(usize, Work, Time)>>,
}

impl Refusals {
    #[inline(always)]
    pub(crate) fn has_any(&self) -> bool {
        self.has_any.load(Relaxed)
    }

    /// The start and the end of `work`, which are never if it does not fit or the calendar cannot tell.
    #[inline(always)]
    pub(crate) fn span(&self, calendar: &Calendar, ready: Time, work: Work) -> (Time, Time) {
        if self.has_any() && self.foretell(calendar, ready, work) {
            return NEVER;
        }
        calendar.span(ready, work).unwrap_or_else(|error| self.note(error, calendar, ready, work))
    }

    #[cold]
    fn foretell(&self, calendar: &Calendar, ready: Time, work: Work) -> bool {
        let (known, address) = (self.known.read(), std::ptr::from_ref(calendar).addr());
        let known = known.unwrap_or_else(PoisonError::into_inner);
        known.iter().any(|&(own, refused, from)| (own, refused) == (address, work) && from <= ready)
    }

    #[cold]
    fn note(&self, error: NoFit, calendar: &Calendar, ready: Time, work: Work) -> (Time, Time) {
        if error != NoFit::Never {
            let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
            known.push((std::ptr::from_ref(calendar).addr(), work, ready));
            self.has_any.store(true, Relaxed);
        }
        NEVER
    }
}
