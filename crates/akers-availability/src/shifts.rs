//! Weekly shifts that follow the wall clock.

use jiff::civil::{self, Date, Weekday};

use crate::hole::normalise;
use crate::series::Series;
use crate::weekly::{DAY, WEEK, WeeklyGaps, wall_seconds};
use crate::{CalendarBuilder, Clock, Hole, Time};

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
        let weekly = WeeklyGaps::new(shifts.gaps(), !shifts.uncrossable, clock);
        let midnights =
            shifts.closed.iter().map(|day| wall_seconds(day.to_datetime(civil::Time::midnight())));
        self.holes.extend(midnights.filter_map(|midnight| weekly.hole(midnight, midnight + DAY)));
        if !weekly.is_empty() {
            self.series.push(Series::Weekly(weekly));
        }
        self
    }
}
