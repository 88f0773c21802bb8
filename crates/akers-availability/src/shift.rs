//! Some hours of some days.

use std::ops::RangeInclusive;

use jiff::SignedDuration;
use jiff::civil::{self, Date, Weekday};

use crate::wall::{DAY, FIRST_MONDAY, FOR_EVER, Span, WEEK, wall_seconds};

/// The same hours on some days: every week, on given dates, or on a rota.
///
/// It belongs to the day on which it starts. If `to` is not after `from`, it ends on the next day.
///
/// ```
/// use akers_availability::{Shift, Shifts};
/// use jiff::civil::{date, time};
///
/// let four_days = date(2026, 3, 16)..=date(2026, 3, 19);
/// let four_on_four_off = Shift::on([four_days], time(6, 0, 0, 0), time(18, 0, 0, 0))?.every(8)?;
/// let shifts = Shifts::new().with_open(four_on_four_off.until(date(2026, 12, 18)))?;
/// # Ok::<(), akers_availability::ShiftError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Shift {
    /// Runs of days, each its first and last midnight, in rising order.
    days: Vec<Span>,
    /// Seconds since midnight.
    hours: Span,
    repeat: Repeat,
    /// The first and the last midnight after which it may start.
    season: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repeat {
    Never,
    Weekly,
    Every(i64),
}

/// The days on which a [`Shift`] starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Days {
    /// These days of every week.
    Weekly(Vec<Weekday>),
    /// These dates. For a rota they come again after so many days.
    Dates(Vec<RangeInclusive<Date>>, Option<u32>),
}

/// Days that describe no shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShiftError {
    /// A range of days ends before it starts.
    #[error("the range ends on {last}, before it starts on {first}")]
    #[non_exhaustive]
    Backwards {
        /// Its first day.
        first: Date,
        /// Its last day.
        last: Date,
    },
    /// A rota would start again before it is over.
    #[error("the rota spans {days} days, which is longer than its period of {period}")]
    #[non_exhaustive]
    LongerThanPeriod {
        /// From its first day to its last.
        days: i64,
        /// In days.
        period: u32,
    },
    /// Only dates can be given a period.
    #[error("days of the week repeat every week; a rota needs the dates of its first round")]
    NotOnDates,
    /// The rotas of one calendar come round together too seldom.
    #[error("with this rota the calendar repeats only after more than the limit of 100 years")]
    CycleTooLong,
}

fn midnight(day: Date) -> i64 {
    wall_seconds(day.to_datetime(civil::Time::midnight()))
}

/// The inverse. What never ends is at the last day of all.
fn day_at(midnight: i64) -> Date {
    let since = SignedDuration::from_secs(midnight);
    civil::date(1970, 1, 1).at(0, 0, 0, 0).saturating_add(since).date()
}

fn last_midnight(day: Date) -> i64 {
    if day == Date::MAX { FOR_EVER } else { midnight(day) }
}

impl Shift {
    /// On these days of every week.
    pub fn weekly(
        days: impl IntoIterator<Item = Weekday>,
        from: civil::Time,
        to: civil::Time,
    ) -> Self {
        let days =
            days.into_iter().map(|day| FIRST_MONDAY + i64::from(day.to_monday_zero_offset()) * DAY);
        Self::new(days.map(|day| (day, day)).collect(), [from, to], Repeat::Weekly)
    }

    /// On these dates, with both ends of each range included. One that reaches the last day of all never ends.
    ///
    /// # Errors
    ///
    /// If a range ends before it starts.
    pub fn on(
        days: impl IntoIterator<Item = RangeInclusive<Date>>,
        from: civil::Time,
        to: civil::Time,
    ) -> Result<Self, ShiftError> {
        let run = |(first, last): (Date, Date)| {
            if last < first {
                return Err(ShiftError::Backwards { first, last });
            }
            Ok((midnight(first), last_midnight(last)))
        };
        let days = days.into_iter().map(RangeInclusive::into_inner).map(run);
        Ok(Self::new(days.collect::<Result<_, _>>()?, [from, to], Repeat::Never))
    }

    pub(crate) fn all_day(day: Date) -> Self {
        Self::new(
            vec![(midnight(day), last_midnight(day))],
            [civil::Time::midnight(); 2],
            Repeat::Never,
        )
    }

    fn new(mut days: Vec<Span>, hours: [civil::Time; 2], repeat: Repeat) -> Self {
        let [from, to] = hours.map(|time| time.duration_since(civil::Time::midnight()).as_secs());
        days.sort_unstable();
        let hours = (from, if to > from { to } else { to + DAY });
        Self { days, hours, repeat, season: (-FOR_EVER, FOR_EVER) }
    }

    /// Makes its dates the first round of a rota, which comes again after so many local days.
    ///
    /// # Errors
    ///
    /// If it is weekly, or its dates span more days than that.
    pub fn every(self, days: u32) -> Result<Self, ShiftError> {
        let last = self.days.iter().map(|&(_, last)| last).max();
        let span =
            self.days.first().zip(last).map_or(1, |((first, _), last)| (last - first) / DAY + 1);
        match self.repeat {
            Repeat::Weekly => Err(ShiftError::NotOnDates),
            _ if span > days.into() => {
                Err(ShiftError::LongerThanPeriod { days: span, period: days })
            }
            _ => Ok(Self { repeat: Repeat::Every(i64::from(days) * DAY), ..self }),
        }
    }

    /// Keeps it only from this day on.
    pub fn since(self, first: Date) -> Self {
        Self { season: (midnight(first), self.season.1), ..self }
    }

    /// Keeps it only up to this day, which is included.
    pub fn until(self, last: Date) -> Self {
        Self { season: (self.season.0, last_midnight(last)), ..self }
    }

    /// The days on which it starts, in rising order.
    pub fn days(&self) -> Days {
        let runs = self.days.iter().map(|&(first, last)| day_at(first)..=day_at(last));
        match self.repeat {
            Repeat::Weekly => Days::Weekly(runs.map(|run| run.start().weekday()).collect()),
            Repeat::Never => Days::Dates(runs.collect(), None),
            Repeat::Every(period) => Days::Dates(runs.collect(), Some((period / DAY) as u32)),
        }
    }

    /// The times of day at which it starts and ends.
    pub fn hours(&self) -> (civil::Time, civil::Time) {
        let time =
            |seconds| civil::Time::midnight().wrapping_add(SignedDuration::from_secs(seconds));
        (time(self.hours.0), time(self.hours.1))
    }

    /// Its [first](Self::since) and its [last](Self::until) day, where it has such.
    pub fn season(&self) -> (Option<Date>, Option<Date>) {
        let day = |midnight: i64| (midnight.abs() < FOR_EVER).then(|| day_at(midnight));
        (day(self.season.0), day(self.season.1))
    }

    pub(crate) fn period(&self) -> Option<i64> {
        match self.repeat {
            Repeat::Never => None,
            Repeat::Weekly => Some(WEEK),
            Repeat::Every(period) => Some(period),
        }
    }

    /// The same as patterns, of which those that repeat begin at `start`.
    pub(crate) fn patterns(&self, start: i64) -> impl Iterator<Item = Pattern> + '_ {
        let ((from, to), (since, until)) = (self.hours, self.season);
        self.days.iter().filter_map(move |&(first, last)| {
            let (opens, closes) = match self.repeat {
                Repeat::Never => (first.max(since) + from, FOR_EVER.min(last.min(until) + to)),
                Repeat::Weekly => (start.max(since + from), FOR_EVER.min(until + to)),
                Repeat::Every(_) => (start.max(first.max(since) + from), FOR_EVER.min(until + to)),
            };
            let (days, period) =
                self.period().map_or((1, DAY), |period| ((last - first) / DAY + 1, period));
            let hours = (first + from, first + to);
            (opens < closes).then_some(Pattern { hours, days, period, window: (opens, closes) })
        })
    }
}

/// The same hours on so many days in a row, again and again, as far as they lie within a window.
#[derive(Clone, Copy)]
pub(crate) struct Pattern {
    hours: Span,
    days: i64,
    pub(crate) period: i64,
    pub(crate) window: Span,
}

impl Pattern {
    /// Its parts within a span of its window.
    pub(crate) fn within(self, (from, to): Span) -> impl Iterator<Item = Span> {
        let (start, end) = self.hours;
        let days = (from - end).div_euclid(DAY) + 1..=(to - 1 - start).div_euclid(DAY);
        days.filter(move |day| day.rem_euclid(self.period / DAY) < self.days)
            .map(move |day| (from.max(start + day * DAY), to.min(end + day * DAY)))
    }
}
