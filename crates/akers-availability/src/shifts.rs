//! Weekly shifts that follow the wall clock.

use jiff::civil::{self, Date, Weekday};
use jiff::tz::{AmbiguousOffset, Offset};
use jiff::{SignedDuration, Timestamp};

use crate::hole::normalise;
use crate::recurrence::{Rhythm, Series};
use crate::{CalendarBuilder, Clock, Hole, Time};

const DAY: i64 = 86_400;
const WEEK: i64 = 7 * DAY;
/// Dates and weekdays, and so the rules for daylight saving, repeat after 400 years.
const GREGORIAN_CYCLE: i64 = 146_097 * DAY;
/// The year 2100. No zone lists changes beyond it; rules alone go on.
const LAST_LISTED_CHANGE: i64 = 4_102_444_800;
/// 5 January 1970.
const FIRST_MONDAY: i64 = 4 * DAY;

/// The hours of the week at which a machine is open, and the days on which it is not.
///
/// Shifts follow the wall clock, so one that spans a change of the clocks is an hour longer or
/// shorter. A boundary at a local time that happens twice is its first occurrence; one at a time
/// that never happens is the moment of the change. With no shift, every hour is open.
///
/// ```
/// use akers_availability::{Calendar, Clock, Interruption, Shifts, Time, Unit, Work};
/// use jiff::civil::{Weekday, date, time};
///
/// let clock = Clock::new(date(2026, 3, 23).to_zoned_datetime(jiff::tz::TimeZone::UTC)?, Unit::Hours);
/// let mondays = Shifts::new().open(Weekday::Monday, time(8, 0, 0, 0), time(17, 0, 0, 0));
/// let calendar = Calendar::builder().shifts(&mondays, &clock).build();
///
/// let work = Work::new(10 * 3600, Interruption::Resumable);
/// let end = clock.date_of(calendar.earliest_end(Time::ZERO, work)?).unwrap();
/// assert_eq!(end.datetime(), date(2026, 3, 30).at(9, 0, 0, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Shifts {
    /// Seconds since Monday 00:00.
    open: Vec<(i64, i64)>,
    closed: Vec<Date>,
    uncrossable: bool,
}

impl Shifts {
    /// No shift and no holiday yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a shift that starts on `day`. If `to` is not after `from`, it ends on the next day.
    /// Shifts that touch or overlap are one.
    pub fn open(mut self, day: Weekday, from: civil::Time, to: civil::Time) -> Self {
        let midnight = i64::from(day.to_monday_zero_offset()) * DAY;
        let [from, to] = [from, to]
            .map(|time| midnight + time.duration_since(civil::Time::midnight()).as_secs());
        self.open.push((from, if to > from { to } else { to + DAY }));
        self
    }

    /// Closes a whole local day, from midnight to midnight.
    pub fn closed(mut self, day: Date) -> Self {
        self.closed.push(day);
        self
    }

    /// Sets whether work may pause over the closed time. By default it may.
    pub fn with_crossable(self, crossable: bool) -> Self {
        Self { uncrossable: !crossable, ..self }
    }

    /// The closed periods that start within one week.
    fn gaps(&self) -> Vec<(i64, i64)> {
        // Open periods join just as holes do. Three weeks show every gap that starts in the second.
        let seconds = |second: i64| Time::nearest(second as f64);
        let shifted = |week: i64| {
            self.open.iter().map(move |(from, to)| (from + week * WEEK, to + week * WEEK))
        };
        let mut open: Vec<_> = (-1..=1)
            .flat_map(shifted)
            .map(|(from, to)| Hole { start: seconds(from), end: seconds(to), crossable: true })
            .collect();
        normalise(&mut open);
        let gaps = open
            .windows(2)
            .map(|pair| (pair[0].end.as_f64() as i64, pair[1].start.as_f64() as i64));
        gaps.filter(|(from, _)| (0..WEEK).contains(from)).collect()
    }
}

impl CalendarBuilder {
    /// Adds the time outside `shifts` as holes, in the seconds and the time zone of `clock`.
    pub fn shifts(mut self, shifts: &Shifts, clock: &Clock) -> Self {
        let origin = wall_seconds(clock.origin().datetime());
        let weekly = WeeklyGaps {
            gaps: shifts.gaps(),
            // Early enough for the gap that holds the origin.
            monday: origin - (origin - FIRST_MONDAY).rem_euclid(WEEK) - 2 * WEEK,
            settled: origin.max(LAST_LISTED_CHANGE) + WEEK,
            crossable: !shifts.uncrossable,
            clock: clock.clone(),
        };
        let midnights =
            shifts.closed.iter().map(|day| wall_seconds(day.to_datetime(civil::Time::midnight())));
        self.holes.extend(midnights.filter_map(|midnight| weekly.hole(midnight, midnight + DAY)));
        if !weekly.gaps.is_empty() {
            self.series.push(Series::Weekly(weekly));
        }
        self
    }
}

/// A wall-clock reading as seconds since 1970, as if no clock were ever changed.
fn wall_seconds(reading: civil::DateTime) -> i64 {
    reading.duration_since(civil::date(1970, 1, 1).at(0, 0, 0, 0)).as_secs()
}

/// The gaps between shifts, week after week. All whole numbers are wall-clock seconds.
#[derive(Clone, Debug)]
pub(crate) struct WeeklyGaps {
    gaps: Vec<(i64, i64)>,
    monday: i64,
    /// From here on the zone repeats with the Gregorian cycle.
    settled: i64,
    crossable: bool,
    clock: Clock,
}

impl WeeklyGaps {
    pub(crate) fn nth(&self, index: i64) -> Option<Hole> {
        let per_week = self.gaps.len() as i64;
        let monday = self.monday + index / per_week * WEEK;
        let (from, to) = self.gaps[(index % per_week) as usize];
        self.hole(monday + from, monday + to)
    }

    pub(crate) fn index_near(&self, time: Time) -> f64 {
        let since_monday =
            time.as_f64() + (wall_seconds(self.clock.origin().datetime()) - self.monday) as f64;
        let weeks = (since_monday / WEEK as f64).floor();
        let in_week = (since_monday - weeks * WEEK as f64) as i64;
        weeks * self.gaps.len() as f64
            + self.gaps.partition_point(|&(from, _)| from <= in_week) as f64
    }

    pub(crate) fn density(&self) -> f64 {
        self.gaps.len() as f64 / WEEK as f64
    }

    pub(crate) fn rhythm(&self) -> Rhythm {
        let origin = self.clock.origin();
        let start = origin.timestamp().saturating_sub(SignedDuration::from_secs(4 * WEEK));
        let changes =
            start.map_or(true, |start| origin.time_zone().following(start).next().is_some());
        let (cycle, settled) =
            if changes { (GREGORIAN_CYCLE, self.settled) } else { (WEEK, self.monday) };
        // A change of the clocks may swallow a week's only gap.
        let period = Time::nearest((2 * WEEK) as f64);
        Rhythm { period, cycle: Time::nearest(cycle as f64), settled: self.time_at(settled) }
    }

    fn hole(&self, from: i64, to: i64) -> Option<Hole> {
        let (start, end) = (self.time_at(from), self.time_at(to));
        (start < end).then_some(Hole { start, end, crossable: self.crossable })
    }

    /// The first time at which the wall clock reads `wall` or later.
    fn time_at(&self, wall: i64) -> Time {
        let cycles = (wall - self.settled).max(0) / GREGORIAN_CYCLE * GREGORIAN_CYCLE;
        let origin = self.clock.origin();
        let unchanged = wall - cycles - i64::from(origin.offset().seconds());
        let second = self.second_at(wall - cycles).unwrap_or(unchanged) + cycles;
        let since_whole_second = f64::from(origin.timestamp().subsec_nanosecond()) / 1e9;
        Time::nearest((second - origin.timestamp().as_second()) as f64 - since_whole_second)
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
