//! Calendars without a horizon.
//!
//! The hole at any date is found from the series themselves. Unrolled lists of the early holes
//! only make that faster: an answer is taken from one only if it lies wholly inside it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::cycle::Cycle;
use crate::formula::{backward, backward_by, forward, forward_by};
use crate::hole::normalise;
use crate::list::HoleList;
use crate::series::{Series, unroll};
use crate::steady::Steady;
use crate::walk::Walk;
use crate::{Calendar, Hole, NoFit, Time, Work};

/// The first unrolled list has about this many holes, and each further one twice as many.
const FIRST_UNROLLING: f64 = 64.0;
const UNROLLINGS: usize = 12;
/// After this many holes a walk asks whether it can ever end, which is costly to work out.
const PATIENCE: usize = 256;
/// A long walk lists so many times as many holes at once as the first unrolled list has.
const WALKED_AT_ONCE: f64 = 16.0;
/// Sums are exact up to here.
const LAST_DATE: f64 = 1e15;

#[derive(Debug)]
pub(crate) struct Repeating {
    series: Vec<Series>,
    /// The listed holes: those that are not crossable, and those that are.
    listed: [Vec<Hole>; 2],
    /// When the first series starts, and the length that the first unrolled list covers.
    origin: Time,
    first_span: f64,
    unrolled: [OnceLock<Unrolled>; UNROLLINGS],
    longest_unrolled: AtomicUsize,
    steady: OnceLock<Vec<Steady>>,
    cycle: OnceLock<Option<Cycle>>,
}

/// Holds, whole, every hole that starts before `horizon`.
#[derive(Debug)]
struct Unrolled {
    list: HoleList,
    horizon: Time,
}

impl Repeating {
    pub(crate) fn new(series: Vec<Series>, listed: &[Hole]) -> Self {
        let (crossable, others) = listed.iter().partition(|hole| hole.crossable);
        Self {
            listed: [others, crossable],
            origin: series.iter().map(Series::start).min().unwrap_or_default(),
            first_span: FIRST_UNROLLING / series.iter().map(Series::density).sum::<f64>(),
            series,
            unrolled: Default::default(),
            longest_unrolled: AtomicUsize::new(0),
            steady: OnceLock::new(),
            cycle: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn forward(&self, ready: Time, work: Work) -> Result<(Time, Time), NoFit> {
        if self.cycle_for(ready, work).is_none()
            && let Some(unrolled) = self.unrolled_past(ready)
        {
            let (start, end) = forward(ready, work, unrolled.list.after(ready));
            if end <= unrolled.horizon {
                return Ok((start, end));
            }
        }
        self.forward_directly(ready, work)
    }

    #[cold]
    fn forward_directly(&self, ready: Time, work: Work) -> Result<(Time, Time), NoFit> {
        if !ready.is_finite() {
            return Err(NoFit::Never);
        }
        let mut last_chance = None;
        let (mut failure, mut walk) = (None, Walk::new(self));
        let (cycle, mut met) = (self.cycle_for(ready, work), 0);
        let mut next = |resumed: &mut Time, left: &mut Time| {
            if let Some(cycle) = cycle.filter(|_| met > 0)
                && let Some(leap) =
                    cycle.leap([*resumed, self.listed_around(*resumed)[1]], work, *left)
            {
                (*resumed, *left, met) =
                    (*resumed + leap.length, *left - leap.done, met + leap.holes);
            }
            let Some(hole) = walk.after(*resumed)? else { return Ok(None) };
            if met >= PATIENCE
                && hole.start > *last_chance.get_or_insert_with(|| self.last_chance(work))
            {
                return Err(NoFit::Never);
            }
            met += 1;
            self.within_limit(met - 1).map(|()| Some(hole))
        };
        let span = forward_by(ready, work, |resumed, left| {
            next(resumed, left).map_err(|error| failure = Some(error)).ok()?
        });
        failure.map_or(Ok(span), Err)
    }

    #[inline]
    pub(crate) fn backward(&self, deadline: Time, work: Work) -> Result<Time, NoFit> {
        match self.unrolled_past(deadline).filter(|_| self.cycle_for(deadline, work).is_none()) {
            Some(unrolled) => Ok(backward(deadline, work, unrolled.list.before(deadline))),
            None => self.backward_directly(deadline, work),
        }
    }

    #[cold]
    fn backward_directly(&self, deadline: Time, work: Work) -> Result<Time, NoFit> {
        let (mut failure, mut walk) = (None, Walk::new(self));
        let (cycle, mut met) = (self.cycle_for(deadline, work), 0);
        let start = backward_by(deadline, work, |close, allowed| {
            // Once more is allowed than any opening holds, each only adds to that.
            if let Some(cycle) = cycle.filter(|cycle| *allowed >= cycle.length())
                && let Some(leap) = cycle.leap(
                    [*close, self.listed_around(*close)[0]],
                    work,
                    work.duration - *allowed,
                )
            {
                (*close, *allowed, met) =
                    (*close - leap.length, *allowed + leap.done, met + leap.holes);
            }
            met += 1;
            let hole = self.within_limit(met - 1).and_then(|()| walk.before(*close));
            hole.map_err(|error| failure = Some(error)).ok()?
        });
        failure.map_or(Ok(start), Err)
    }

    /// The cycle, if `work` is long enough to gain by it and gets exactly the same dates.
    #[inline]
    fn cycle_for(&self, time: Time, work: Work) -> Option<&Cycle> {
        if work.duration.as_f64() < self.first_span || !work.can_pause() {
            return None;
        }
        let cycle = self.cycle.get_or_init(|| {
            let mut edges = self.listed.iter().flatten().flat_map(|hole| [hole.start, hole.end]);
            let is_whole = edges.all(|edge| edge.is_whole() || !edge.is_finite());
            is_whole.then(|| Cycle::of(&self.series))?
        });
        let is_whole = time.is_whole() && work.duration.is_whole();
        cycle.as_ref().filter(|cycle| is_whole && cycle.suits(work))
    }

    /// The end of the last listed hole before `time`, and the start of the first after it.
    fn listed_around(&self, time: Time) -> [Time; 2] {
        self.listed.iter().fold([-Time::NEVER, Time::NEVER], |[end, start], list| {
            let (started, ended) = (
                list.partition_point(|hole| hole.start < time),
                list.partition_point(|hole| hole.end <= time),
            );
            [
                list[..started].last().map_or(end, |hole| end.max(hole.end)),
                list.get(ended).map_or(start, |hole| start.min(hole.start)),
            ]
        })
    }

    /// [`HoleList::around`], if an unrolled list holds those holes.
    pub(crate) fn holes_around(&self, time: Time) -> Option<[Hole; 3]> {
        let unrolled = self.unrolled_past(time)?;
        let holes = unrolled.list.around(time);
        // Beyond the horizon there may be holes, so a shortcut must stop as if at a barrier.
        let barrier = Hole { start: unrolled.horizon, end: unrolled.horizon, crossable: false };
        Some([holes[0], holes[1], std::cmp::min_by_key(holes[2], barrier, |hole| hole.start)])
            .filter(|_| holes[1].start < unrolled.horizon)
    }

    /// Its listed holes, and its series.
    pub(crate) fn parts(&self) -> ([&[Hole]; 2], &[Series]) {
        (self.listed.each_ref().map(Vec::as_slice), &self.series)
    }

    /// An upper bound on the openings that come back for ever, if one is known.
    pub(crate) fn longest_steady_opening(&self) -> Option<Time> {
        self.steady().iter().map(|steady| steady.longest_opening).min()
    }

    fn within_limit(&self, met: usize) -> Result<(), NoFit> {
        let listed = self.listed[0].len() + self.listed[1].len();
        if met <= Calendar::MOST_HOLES_MET + listed { Ok(()) } else { Err(NoFit::BeyondLimit) }
    }

    fn steady(&self) -> &[Steady] {
        self.steady.get_or_init(|| Steady::patterns(&self.series))
    }

    /// A date after which `work` provably cannot end.
    fn last_chance(&self, work: Work) -> Time {
        let hopeless = self.steady().iter().filter(|steady| !steady.fits(work));
        hopeless.map(|steady| steady.last_chance).min().unwrap_or(Time::NEVER)
    }

    #[inline]
    fn unrolled_past(&self, time: Time) -> Option<&Unrolled> {
        match self.unrolled[self.longest_unrolled.load(Relaxed)].get() {
            Some(unrolled) if time < unrolled.horizon => Some(unrolled),
            _ => self.unroll_past(time),
        }
    }

    #[cold]
    fn unroll_past(&self, time: Time) -> Option<&Unrolled> {
        let end_of =
            |level: usize| self.origin + Time::nearest(self.first_span * f64::from(1 << level));
        let level = (0..UNROLLINGS).find(|&level| time < end_of(level))?;
        let to = end_of(level);
        if !self.reaches(to) {
            return None;
        }
        let unrolled = self.unrolled[level].get_or_init(|| {
            let mut holes = unroll(&self.series, self.origin, to);
            holes.extend(
                self.listed.iter().flat_map(|list| list.iter().take_while(|hole| hole.start <= to)),
            );
            let list = HoleList::new(holes);
            // A hole that reaches `to` may go on beyond it.
            let cut = list.as_slice().last().filter(|hole| hole.end >= to);
            Unrolled { horizon: cut.map_or(to, |hole| hole.start), list }
        });
        self.longest_unrolled.fetch_max(level, Relaxed);
        (time < unrolled.horizon).then_some(unrolled)
    }

    fn reaches(&self, time: Time) -> bool {
        time.as_f64() < LAST_DATE && self.series.iter().all(|series| series.reaches(time))
    }

    /// For each series and each list, its last `early` hole and its first that is not.
    fn around(
        &self,
        time: Time,
        early: impl Fn(Hole) -> bool + Copy,
    ) -> impl Iterator<Item = [Option<Hole>; 2]> {
        let listed = self.listed.iter().map(move |list| {
            let (before, after) = list.split_at(list.partition_point(|&hole| early(hole)));
            [before.last().copied(), after.first().copied()]
        });
        listed.chain(self.series.iter().map(move |series| series.around(time, early)))
    }

    pub(crate) fn hole_after(&self, time: Time) -> Result<Option<Hole>, NoFit> {
        if time == Time::NEVER {
            return Ok(None);
        }
        if let Some(unrolled) = self.unrolled_past(time)
            && let Some(hole) =
                unrolled.list.after(time).next().filter(|hole| hole.start < unrolled.horizon)
        {
            return Ok(Some(hole));
        }
        if !self.reaches(time) {
            return Err(NoFit::BeyondLimit);
        }
        let parts = self.around(time, move |hole| hole.end <= time).filter_map(|[_, after]| after);
        parts.min_by_key(|hole| hole.start).map(|part| self.whole(part)).transpose()
    }

    /// Some whole holes that lie next to `edge` without touching it, after it or with a `direction` of -1
    /// before it, in rising order.
    pub(crate) fn holes_beside(&self, edge: Time, direction: f64) -> Vec<Hole> {
        let far = edge + Time::nearest(direction * WALKED_AT_ONCE * self.first_span);
        let (from, to) = (edge.min(far), edge.max(far));
        if !self.reaches(to) {
            return Vec::new();
        }
        let mut holes = unroll(&self.series, from, to);
        for list in &self.listed {
            let first = list.partition_point(|hole| hole.end < from);
            holes.extend(list[first..].iter().take_while(|hole| hole.start <= to));
        }
        normalise(&mut holes);
        holes.retain(|hole| from < hole.start && hole.end < to);
        holes
    }

    pub(crate) fn hole_before(&self, time: Time) -> Result<Option<Hole>, NoFit> {
        if !self.reaches(time) {
            return Err(NoFit::BeyondLimit);
        }
        let parts =
            self.around(time, move |hole| hole.start < time).filter_map(|[before, _]| before);
        parts.max_by_key(|hole| hole.end).map(|part| self.whole(part)).transpose()
    }

    /// Grows `part` by all that touches it.
    ///
    /// Each list and series is crossable throughout or not at all, so its outermost holes within
    /// reach say all that those between them would.
    fn whole(&self, part: Hole) -> Result<Hole, NoFit> {
        let mut hole = part;
        for round in 0.. {
            self.within_limit(round)?;
            if round >= PATIENCE
                && let Some(closed) = self.steady().iter().find(|steady| steady.is_closed())
                && hole.end >= closed.last_chance
            {
                hole = Hole {
                    start: hole.start.min(closed.last_chance),
                    end: Time::NEVER,
                    crossable: false,
                };
            }
            let Hole { start, end, .. } = hole;
            if end.is_finite() && !self.reaches(end) {
                return Err(NoFit::BeyondLimit);
            }
            let firsts = self.around(start, move |other| other.end < start).map(|[_, first]| first);
            let lasts = end
                .is_finite()
                .then(|| self.around(end, move |other| other.start <= end).map(|[last, _]| last));
            let grown = firsts
                .chain(lasts.into_iter().flatten())
                .flatten()
                .fold(hole, |hole, other| hole.joined(other).unwrap_or(hole));
            if grown == hole {
                break;
            }
            hole = grown;
        }
        Ok(hole)
    }
}
