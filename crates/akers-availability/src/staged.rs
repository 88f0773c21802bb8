//! Work in two stages, each with a calendar of its own, such as one for the setter and one for the operator.

use crate::{Calendar, Hole, NoFit, Placement, Time, Work};

/// Stages that have missed each other so many times on two repeating calendars are taken never to meet.
const MOST_MISSES: usize = 2000;

/// The second stage begins at the instant at which the first is done. Both are non-preemptive, or both resumable.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Staged<'a> {
    /// What both calendars have in common.
    pub machine: &'a Calendar,
    pub calendars: [&'a Calendar; 2],
    pub works: [Work; 2],
    /// Whether all times are whole ticks.
    pub is_whole: bool,
}

impl Staged<'_> {
    /// The earliest start, the end of the first stage, and the end. A later `ready` gives none of them earlier.
    pub fn dates(&self, mut ready: Time) -> Result<[Time; 3], NoFit> {
        let (Self { calendars: [first, second], works, .. }, mut misses) = (*self, 0);
        let bars = |hole: &Hole| !works[1].crosses(hole.crossable);
        while misses < MOST_MISSES {
            let (start, middle) = first.span(ready, works[0])?;
            let (resumed, end) = second.span(middle, works[1])?;
            let mut soonest = resumed;
            if resumed > middle && works[1].can_pause() {
                let met = second.holes_after(middle).map_while(Result::ok);
                let barring = met.take_while(|hole| hole.end <= resumed).filter(bars);
                soonest = barring.last().map_or(middle, |hole| hole.end);
            }
            ready = if soonest > middle {
                self.start_for(soonest)?
            } else if self.machine.barrier_at(middle).is_some_and(|hole| bars(&hole)) {
                middle
            } else {
                return Ok([start, middle, end]);
            };
            misses += usize::from(first.repeats() && second.repeats());
        }
        Err(NoFit::Never)
    }

    /// The first start from which the first stage is done no sooner than `middle`. Where any start just
    /// after some instant would do, it is the next tick.
    pub fn start_for(&self, middle: Time) -> Result<Time, NoFit> {
        let (calendar, work) = (self.calendars[0], self.works[0]);
        let mut ready = calendar.latest_start(middle, work)?;
        let mut step = if self.is_whole { Time::from(1) } else { middle.resolution() };
        loop {
            let (start, end) = calendar.span(ready, work)?;
            if end >= middle {
                return Ok(start);
            }
            (ready, step) = (ready + step, step + step);
        }
    }

    /// From no later start does it end by `deadline`, rounding aside.
    pub fn latest_start(&self, deadline: Time) -> Result<Time, NoFit> {
        let middle = self.calendars[1].latest_start(deadline, self.works[1])?;
        self.calendars[0].latest_start(middle, self.works[0])
    }

    /// The start, end and pieces at its [dates](Self::dates).
    pub fn place(&self, ready: Time) -> Result<Placement, NoFit> {
        let [start, middle, end] = self.dates(ready)?;
        let stages = self.calendars.into_iter().zip([(start, middle), (middle, end)]);
        let pauses = stages.flat_map(|(calendar, (from, to))| {
            let holes = calendar.holes_after(from).map_while(Result::ok);
            holes
                .take_while(move |hole| hole.start < to)
                .map(move |hole| (hole.start.max(from), hole.end))
        });
        Ok(Placement::new(start, end).with_pauses(pauses))
    }
}

impl Calendar {
    /// The hole of length zero at this instant, if there is one.
    #[doc(hidden)]
    pub fn barrier_at(&self, time: Time) -> Option<Hole> {
        let before = (!self.is_always_open()).then(|| time - time.resolution())?;
        self.holes_after(before).next()?.ok().filter(|hole| hole.start == time && hole.end == time)
    }
}
