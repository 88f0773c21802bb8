//! The gaps between weekly shifts, as a series of holes.

use jiff::civil;
use jiff::tz::{AmbiguousOffset, Offset};
use jiff::{SignedDuration, Timestamp};

use crate::fraction::common_divisor;
use crate::recurrence::Rhythm;
use crate::{Clock, Grid, Hole, Time};

pub(crate) const DAY: i64 = 86_400;
pub(crate) const WEEK: i64 = 7 * DAY;
/// Dates and weekdays, and so the rules for daylight saving, repeat after 400 years.
const GREGORIAN_CYCLE: i64 = 146_097 * DAY;
/// The year 2100. No zone lists changes beyond it; rules alone go on.
const LAST_LISTED_CHANGE: i64 = 4_102_444_800;
/// 5 January 1970.
const FIRST_MONDAY: i64 = 4 * DAY;

/// A wall-clock reading as seconds since 1970, as if no clock were ever changed.
pub(crate) fn wall_seconds(reading: civil::DateTime) -> i64 {
    reading.duration_since(civil::date(1970, 1, 1).at(0, 0, 0, 0)).as_secs()
}

/// The gaps between shifts, week after week. All whole numbers are wall-clock seconds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WeeklyGaps {
    gaps: Vec<(i64, i64)>,
    monday: i64,
    /// From here on the zone repeats with the Gregorian cycle.
    settled: i64,
    crossable: bool,
    clock: Clock,
    ticks_per_second: f64,
}

impl WeeklyGaps {
    /// `gaps` are those that start within one week, in seconds since Monday 00:00.
    pub(crate) fn new(gaps: Vec<(i64, i64)>, crossable: bool, clock: &Clock) -> Self {
        let origin = wall_seconds(clock.origin().datetime());
        Self {
            gaps,
            // Early enough for the gap that holds the origin.
            monday: origin - (origin - FIRST_MONDAY).rem_euclid(WEEK) - 2 * WEEK,
            settled: origin.max(LAST_LISTED_CHANGE) + WEEK,
            crossable,
            clock: clock.clone(),
            ticks_per_second: 1.0,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.gaps.is_empty()
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        Self { ticks_per_second: self.ticks_per_second * grid.per_unit(), ..self.clone() }
    }

    /// The origin's part of a second, and the whole seconds of which all else is a multiple.
    pub(crate) fn landmarks(&self) -> [Time; 3] {
        let origin = self.clock.origin();
        let (second, offset) = (origin.timestamp().as_second(), origin.offset().seconds());
        let start = origin.timestamp().saturating_sub(SignedDuration::from_secs(4 * WEEK));
        let changes = origin.time_zone().following(start.unwrap_or(Timestamp::MIN));
        let changes = changes
            .take_while(|change| change.timestamp().as_second() < self.settled + 53 * WEEK)
            .flat_map(|change| {
                [
                    change.timestamp().as_second() - second,
                    (change.offset().seconds() - offset).into(),
                ]
            });
        let bounds = self.gaps.iter().flat_map(|&(from, to)| [from, to]);
        let step = changes
            .chain(bounds)
            .chain([wall_seconds(origin.datetime())])
            .fold(DAY as u128, |step, other| common_divisor(step, other.unsigned_abs().into()));
        [self.ticks(self.since_whole_second()), self.ticks(step as f64), Time::ZERO]
    }

    fn ticks(&self, seconds: f64) -> Time {
        Time::nearest(seconds * self.ticks_per_second)
    }

    fn since_whole_second(&self) -> f64 {
        f64::from(self.clock.origin().timestamp().subsec_nanosecond()) / 1e9
    }

    pub(crate) fn nth(&self, index: i64) -> Option<Hole> {
        let per_week = self.gaps.len() as i64;
        let monday = self.monday + index / per_week * WEEK;
        let (from, to) = self.gaps[(index % per_week) as usize];
        self.hole(monday + from, monday + to)
    }

    pub(crate) fn index_near(&self, time: Time) -> f64 {
        let since_monday = time.as_f64() / self.ticks_per_second
            + (wall_seconds(self.clock.origin().datetime()) - self.monday) as f64;
        let weeks = (since_monday / WEEK as f64).floor();
        let in_week = (since_monday - weeks * WEEK as f64) as i64;
        weeks * self.gaps.len() as f64
            + self.gaps.partition_point(|&(from, _)| from <= in_week) as f64
    }

    pub(crate) fn density(&self) -> f64 {
        self.gaps.len() as f64 / (WEEK as f64 * self.ticks_per_second)
    }

    pub(crate) fn rhythm(&self) -> Rhythm {
        let origin = self.clock.origin();
        let start = origin.timestamp().saturating_sub(SignedDuration::from_secs(4 * WEEK));
        let changes =
            start.map_or(true, |start| origin.time_zone().following(start).next().is_some());
        let (cycle, settled) =
            if changes { (GREGORIAN_CYCLE, self.settled) } else { (WEEK, self.monday) };
        // A change of the clocks may swallow a week's only gap.
        let period = self.ticks((2 * WEEK) as f64);
        Rhythm { period, cycle: self.ticks(cycle as f64), settled: self.time_at(settled) }
    }

    pub(crate) fn hole(&self, from: i64, to: i64) -> Option<Hole> {
        let (start, end) = (self.time_at(from), self.time_at(to));
        (start < end).then_some(Hole { start, end, crossable: self.crossable })
    }

    /// The first time at which the wall clock reads `wall` or later.
    fn time_at(&self, wall: i64) -> Time {
        let cycles = (wall - self.settled).max(0) / GREGORIAN_CYCLE * GREGORIAN_CYCLE;
        let origin = self.clock.origin();
        let unchanged = wall - cycles - i64::from(origin.offset().seconds());
        let second = self.second_at(wall - cycles).unwrap_or(unchanged) + cycles;
        self.ticks((second - origin.timestamp().as_second()) as f64 - self.since_whole_second())
    }

    /// `None` outside the years that have dates.
    fn second_at(&self, wall: i64) -> Option<i64> {
        let zone = self.clock.origin().time_zone();
        let reading = Offset::UTC.to_datetime(Timestamp::from_second(wall).ok()?);
        let under = |offset: Offset| wall - i64::from(offset.seconds());
        match zone.to_ambiguous_timestamp(reading).offset() {
            AmbiguousOffset::Unambiguous { offset }
            | AmbiguousOffset::Fold { before: offset, .. } => Some(under(offset)),
            AmbiguousOffset::Gap { after, .. } => {
                let change = zone.following(Timestamp::from_second(under(after)).ok()?).next()?;
                Some(change.timestamp().as_second())
            }
        }
    }
}
