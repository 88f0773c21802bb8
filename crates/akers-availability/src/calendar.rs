//! A machine's holes, and the questions that schedulers ask of them.

use std::sync::{Arc, OnceLock};

use crate::formula::{backward, forward};
use crate::list::HoleList;
use crate::repeating::Repeating;
use crate::series::Series;
use crate::{Grid, Hole, Placement, Recurrence, Shortcut, Time, Work};

/// The times at which a machine is not available. The default has no hole.
///
/// Holes that touch or overlap are one hole, crossable only if all its parts are. A look-up among
/// K holes costs at most O(log K) plus the holes that the work meets. Clones share what has been
/// worked out about repeating holes.
#[derive(Clone, Debug, Default)]
pub struct Calendar {
    /// Empty if there are repeating holes, which then include the listed ones.
    listed: HoleList,
    repeating: Option<Arc<Repeating>>,
    /// What it was built from, if holes repeat. Which of them touch shows only on their grid.
    source: Option<Arc<Source>>,
}

#[derive(Debug)]
struct Source {
    parts: CalendarBuilder,
    /// Machines that share a calendar also share it in ticks.
    in_ticks: OnceLock<(Grid, Calendar)>,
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

/// Collects the holes of a [`Calendar`], in any order.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CalendarBuilder {
    pub(crate) holes: Vec<Hole>,
    recurrences: Vec<Recurrence>,
    /// Series that need no more preparing.
    pub(crate) series: Vec<Series>,
}

impl CalendarBuilder {
    /// Adds a hole that happens once.
    pub fn hole(mut self, hole: Hole) -> Self {
        self.holes.push(hole);
        self
    }

    /// Adds a hole that repeats.
    pub fn repeat(mut self, recurrence: Recurrence) -> Self {
        self.recurrences.push(recurrence);
        self
    }

    /// The calendar with these holes.
    pub fn build(self) -> Calendar {
        let repeats = !self.recurrences.is_empty() || !self.series.is_empty();
        let source =
            repeats.then(|| Arc::new(Source { parts: self.clone(), in_ticks: OnceLock::new() }));
        let Self { mut holes, recurrences, mut series } = self;
        for recurrence in recurrences {
            match recurrence.as_one_hole() {
                Some(hole) => holes.push(hole),
                None => series.extend(Series::periodic(recurrence)),
            }
        }
        let listed = HoleList::new(holes);
        if series.is_empty() {
            return Calendar { listed, repeating: None, source };
        }
        let repeating = Some(Arc::new(Repeating::new(series, listed.as_slice())));
        Calendar { listed: HoleList::default(), repeating, source }
    }

    fn in_ticks(&self, grid: Grid) -> Self {
        Self {
            holes: self.holes.iter().map(|hole| hole.in_ticks(grid)).collect(),
            recurrences: self.recurrences.iter().map(|one| one.in_ticks(grid)).collect(),
            series: self.series.iter().filter_map(|one| one.in_ticks(grid)).collect(),
        }
    }
}

impl FromIterator<Hole> for Calendar {
    fn from_iter<I: IntoIterator<Item = Hole>>(holes: I) -> Self {
        CalendarBuilder { holes: holes.into_iter().collect(), ..CalendarBuilder::default() }.build()
    }
}

impl Calendar {
    /// The most repeating holes that one look-up walks through.
    pub const MOST_HOLES_MET: usize = 1_000_000;

    /// Starts a calendar that may have repeating holes. A plain list can be collected instead.
    pub fn builder() -> CalendarBuilder {
        CalendarBuilder::default()
    }

    /// The calendar with the holes of all these: open only while each of them is.
    pub fn merged<'a>(calendars: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = CalendarBuilder::default();
        for calendar in calendars {
            let Some(Source { parts, .. }) = calendar.source.as_deref() else {
                all.holes.extend(calendar.listed.as_slice());
                continue;
            };
            all.holes.extend(&parts.holes);
            all.recurrences.extend(&parts.recurrences);
            for series in &parts.series {
                if !all.series.contains(series) {
                    all.series.push(series.clone());
                }
            }
        }
        all.build()
    }

    /// Whether there is no hole at all.
    pub fn is_always_open(&self) -> bool {
        self.repeating.is_none() && self.listed.as_slice().is_empty()
    }

    /// Whether some hole repeats.
    pub fn repeats(&self) -> bool {
        self.repeating.is_some()
    }

    /// Whether the two were built from the same holes. The same times said in two ways, such as
    /// once as a list and once as a repeating hole, may not count as the same.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (&self.source, &other.source) {
            (Some(own), Some(other)) => {
                let [a, b] = [own, other].map(|source| &source.parts);
                Arc::ptr_eq(own, other)
                    || (a.holes == b.holes
                        && a.recurrences == b.recurrences
                        && a.series == b.series)
            }
            _ => {
                !self.repeats()
                    && !other.repeats()
                    && self.listed.as_slice() == other.listed.as_slice()
            }
        }
    }

    /// Times of which the start and the end of every hole is a sum of whole multiples. A [`Grid`]
    /// that holds these holds the calendar.
    pub fn landmarks(&self) -> impl Iterator<Item = Time> + '_ {
        let parts = self.source.as_ref().map(|source| &source.parts);
        let holes = parts.map_or(self.listed.as_slice(), |parts| &parts.holes);
        let repeating = parts.into_iter().flat_map(|parts| {
            let periodic = parts.recurrences.iter().flat_map(Recurrence::landmarks);
            periodic.chain(parts.series.iter().flat_map(Series::landmarks))
        });
        let listed = holes.iter().flat_map(|hole| [hole.start, hole.end]);
        listed.chain(repeating).filter(|time| time.is_finite())
    }

    /// The same calendar for times that are ticks of `grid`.
    #[must_use]
    pub fn in_ticks(&self, grid: Grid) -> Self {
        let Some(source) = &self.source else {
            return self.listed.as_slice().iter().map(|hole| hole.in_ticks(grid)).collect();
        };
        let build = || source.parts.in_ticks(grid).build();
        match source.in_ticks.get_or_init(|| (grid, build())) {
            (known, calendar) if *known == grid => calendar.clone(),
            _ => build(),
        }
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
        let mut from = Some(time);
        std::iter::from_fn(move || {
            let Some(repeating) = &self.repeating else { return listed.next().map(Ok) };
            let hole = repeating.hole_after(from.take()?).transpose()?;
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
