//! A machine's holes, and the questions that schedulers ask of them.

use std::sync::Arc;

use crate::formula::{backward, forward};
use crate::list::HoleList;
use crate::parts::Source;
use crate::repeating::Repeating;
use crate::walk::Walk;
use crate::{Hole, Placement, Shortcut, Time, Work};

/// The times at which a machine is not available. The default has no hole.
///
/// Holes that touch or overlap are one hole, crossable only if all its parts are. A look-up among
/// K holes costs at most O(log K) plus the holes that the work meets. Clones share what has been
/// worked out about repeating holes.
///
/// Calendars are equal if they have the same [listed holes](Self::listed), [recurrences](Self::recurrences)
/// and shifts, in any order. The same times said in two ways, such as once as a list and once as a
/// repeating hole, are not equal.
#[derive(Clone, Debug, Default)]
pub struct Calendar {
    /// Empty if there are repeating holes, which then include the listed ones.
    pub(crate) listed: HoleList,
    pub(crate) repeating: Option<Arc<Repeating>>,
    /// What it was built from, unless that was only a list. Which holes touch shows only on their grid.
    pub(crate) source: Option<Arc<Source>>,
}

/// Why a calendar gives no date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoFit {
    /// Proved: no opening or run of openings from then on can hold the work.
    #[error("the work never fits between the holes")]
    Never,
    /// Not known: the answer lies beyond [`Calendar::MOST_HOLES_MET`] repeating holes, the date
    /// 10¹⁵ or a hole's 10¹³th repeat.
    #[error(
        "the answer lies beyond the limit of 1000000 repeating holes, or too far out to tell them apart"
    )]
    BeyondLimit,
}

impl Calendar {
    /// The most repeating holes that one look-up walks through.
    pub const MOST_HOLES_MET: usize = 1_000_000;

    /// Whether there is no hole at all.
    pub fn is_always_open(&self) -> bool {
        self.repeating.is_none() && self.listed.as_slice().is_empty()
    }

    /// Whether some hole repeats.
    pub fn repeats(&self) -> bool {
        self.repeating.is_some()
    }

    /// When `work` that is ready at `ready` ends at the earliest: formula (5), hole after hole.
    ///
    /// A later `ready` never gives an earlier end.
    ///
    /// # Errors
    ///
    /// If the work never fits from `ready` on, or that cannot be told within the limits.
    #[inline(always)]
    pub fn earliest_end(&self, ready: Time, work: Work) -> Result<Time, NoFit> {
        self.span(ready, work).map(|(_, end)| end)
    }

    /// The start, end and pieces of `work` at its [earliest end](Self::earliest_end).
    ///
    /// The work starts after any hole that it would gain nothing by crossing.
    ///
    /// # Errors
    ///
    /// As for [`Calendar::earliest_end`].
    #[inline]
    pub fn place(&self, ready: Time, work: Work) -> Result<Placement, NoFit> {
        let (start, end) = self.span(ready, work)?;
        let placement = Placement::new(start, end);
        if !work.can_pause() || start == end {
            return Ok(placement);
        }
        // Most work meets no hole, and a list tells that at once.
        let is_clear = self.repeating.is_none()
            && self.listed.after(start).next().is_none_or(|hole| hole.start >= end);
        Ok(if is_clear { placement } else { self.with_pauses(placement) })
    }

    /// `work` from exactly `start`, paused over every hole before its earliest end. Whether it may
    /// start there, and lie across those holes, is for [`Interruption::beta`](crate::Interruption::beta) to say.
    ///
    /// # Errors
    ///
    /// As for [`Calendar::earliest_end`].
    pub fn place_at(&self, start: Time, work: Work) -> Result<Placement, NoFit> {
        let placement = Placement::new(start, self.earliest_end(start, work)?);
        Ok(if work.duration > Time::ZERO { self.with_pauses(placement) } else { placement })
    }

    fn with_pauses(&self, placement: Placement) -> Placement {
        let (holes, end) =
            (self.holes_after(placement.start()).map_while(Result::ok), placement.end());
        placement.with_pauses(
            holes.take_while(|hole| hole.start < end).map(|hole| (hole.start, hole.end)),
        )
    }

    /// The start and the end that [`Calendar::place`] gives, without the pieces.
    #[doc(hidden)]
    #[inline(always)]
    pub fn span(&self, ready: Time, work: Work) -> Result<(Time, Time), NoFit> {
        let (start, end) = match &self.repeating {
            _ if work.duration <= Time::ZERO => (ready, ready),
            None => forward(ready, work, self.listed.after(ready)),
            Some(repeating) => repeating.forward(ready, work)?,
        };
        if end < Time::NEVER { Ok((start, end)) } else { Err(NoFit::Never) }
    }

    /// The latest start from which `work` still ends by `deadline`: the inverse of
    /// [`Calendar::earliest_end`].
    ///
    /// A calendar is open before its first hole, so there always is one, though it may be
    /// negative. Where it is no decimal of 15 digits it is rounded down, so that the work does end
    /// in time; to rule starts out, use [`Calendar::last_ready`]. An infinite deadline is returned
    /// as it is.
    ///
    /// # Errors
    ///
    /// [`NoFit::BeyondLimit`] only.
    #[inline]
    pub fn latest_start(&self, deadline: Time, work: Work) -> Result<Time, NoFit> {
        let start = self.backward(deadline, work)?;
        if work.is_semi_resumable() && start < deadline - work.duration {
            return Ok(self.rounded_down(start, deadline, work));
        }
        Ok(start)
    }

    /// The last time for which [`Calendar::earliest_end`], with all its rounding, is by `deadline`.
    ///
    /// From any later time the work ends too late, so a search may prune by it. Among whole
    /// numbers [`Calendar::latest_start`] does as well, and is quicker, unless the work is semi-resumable.
    ///
    /// # Errors
    ///
    /// [`NoFit::BeyondLimit`] only.
    pub fn last_ready(&self, deadline: Time, work: Work) -> Result<Time, NoFit> {
        let unhindered = deadline - work.duration;
        // Far more than any rounding, so that no ready time that is tried reaches the hole.
        let is_clear = |hole: Hole| {
            hole.end.as_f64() + 1e-12 * deadline.as_f64().abs().max(1.0) < unhindered.as_f64()
        };
        if self.repeating.is_none()
            && deadline.is_finite()
            && self.listed.before(deadline).next().is_none_or(is_clear)
        {
            return Ok(Time::last_where(unhindered, |ready| ready + work.duration <= deadline));
        }
        let near = self.backward(deadline, work)?;
        if !near.is_finite() {
            return Ok(near);
        }
        let mut is_known = true;
        let last = Time::last_where(near, |ready| {
            // Each further refusal would be slow.
            let end = if is_known { self.earliest_end(ready, work) } else { Ok(ready) };
            is_known &= end != Err(NoFit::BeyondLimit);
            !is_known || end.is_ok_and(|end| end <= deadline)
        });
        if is_known { Ok(last) } else { Err(NoFit::BeyondLimit) }
    }

    #[inline]
    fn backward(&self, deadline: Time, work: Work) -> Result<Time, NoFit> {
        match &self.repeating {
            _ if work.duration <= Time::ZERO || !deadline.is_finite() => Ok(deadline),
            None => Ok(backward(deadline, work, self.listed.before(deadline))),
            Some(repeating) => repeating.backward(deadline, work),
        }
    }

    /// Undoes the rounding of a division by 1 − α where it went the wrong way.
    fn rounded_down(&self, mut start: Time, deadline: Time, work: Work) -> Time {
        let mut step = start.resolution();
        while start.is_finite() && !self.earliest_end(start, work).is_ok_and(|end| end <= deadline)
        {
            start -= step;
            step += step;
        }
        start
    }

    /// A shortcut to [`Calendar::earliest_end`] for ready times around `ready`. It may apply to none.
    pub fn shortcut_to_ends(&self, ready: Time, work: Work) -> Shortcut {
        if self.is_always_open() || work.duration <= Time::ZERO {
            return Shortcut::free(work.duration);
        }
        let span = self.span(ready, work).ok();
        span.and_then(|span| Some(Shortcut::to_ends(span, work, self.holes_around(span.0)?)))
            .unwrap_or_default()
    }

    /// A shortcut to [`Calendar::latest_start`] for deadlines around `deadline`. It may apply to none.
    pub fn shortcut_to_starts(&self, deadline: Time, work: Work) -> Shortcut {
        if self.is_always_open() || work.duration <= Time::ZERO {
            return Shortcut::free(-work.duration);
        }
        let start = self.latest_start(deadline, work).ok().filter(|start| start.is_finite());
        start
            .and_then(|start| {
                Some(Shortcut::to_starts((start, deadline), work, self.holes_around(start)?))
            })
            .unwrap_or_default()
    }

    fn holes_around(&self, time: Time) -> Option<[Hole; 3]> {
        self.repeating.as_ref().map_or_else(
            || Some(self.listed.around(time)),
            |repeating| repeating.holes_around(time),
        )
    }

    /// The holes that end after `time`, in rising order. With repeating holes there may be no last.
    ///
    /// An item is [`NoFit::BeyondLimit`] where the next hole cannot be told; none follows it.
    #[inline]
    pub fn holes_after(&self, time: Time) -> impl Iterator<Item = Result<Hole, NoFit>> + '_ {
        let mut listed = self.listed.after(time);
        // Where the last hole has ended; `None` after an error.
        let (mut from, mut walk) = (Some(time), self.repeating.as_deref().map(Walk::new));
        std::iter::from_fn(move || {
            let Some(walk) = &mut walk else { return listed.next().map(Ok) };
            let hole = walk.after(from.take()?).transpose()?;
            from = hole.ok().map(Hole::end);
            Some(hole)
        })
    }

    /// The longest time without a hole from `from` on, to explain a [`NoFit::Never`].
    ///
    /// It is exact for listed holes. With repeating ones it covers the next few thousand holes and
    /// the pattern that the endless ones settle into.
    pub fn longest_opening(&self, from: Time) -> Time {
        let walk = if self.repeats() { 4096 } else { usize::MAX };
        let (mut longest, mut open) = (Time::ZERO, from);
        for hole in self.holes_after(from).map_while(Result::ok).take(walk) {
            longest = longest.max(hole.start - open);
            open = hole.end;
        }
        if open == Time::NEVER {
            return longest;
        }
        let later =
            self.repeating.as_ref().and_then(|repeating| repeating.longest_steady_opening());
        longest.max(later.unwrap_or(Time::NEVER))
    }
}
