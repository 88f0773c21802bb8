//! Opening hours that follow the wall clock.

use std::sync::Arc;

use jiff::civil::{self, Date, Weekday};

use crate::fraction::common_multiple;
use crate::parts::Hours;
use crate::stretches::{Layer, add_holes};
use crate::wall::{DAY, FIRST_MONDAY, FOR_EVER, WEEK, WallGaps, wall_seconds};
use crate::{Calendar, CalendarBuilder, Clock, Shift, ShiftError};

const LONGEST_CYCLE: u128 = 36_525 * DAY as u128;

/// The hours at which a machine is open, and those at which it is not.
///
/// What is closed beats a weekly shift or a rota, and a shift on dates that do not repeat beats
/// what is closed.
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
    open: Vec<Shift>,
    closed: Vec<Shift>,
    /// After this long all rotas and the week come round together. `None` without a rota.
    cycle: Option<u128>,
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
        self.open.push(Shift::weekly([day], from, to));
        self
    }

    /// Closes a whole local day, from midnight to midnight.
    pub fn closed(mut self, day: Date) -> Self {
        self.closed.push(Shift::all_day(day));
        self
    }

    /// Adds a shift of any kind.
    ///
    /// # Errors
    ///
    /// If the rotas and the week would come round together only after more than 100 years.
    pub fn with_open(mut self, shift: Shift) -> Result<Self, ShiftError> {
        self.count_cycle(&shift)?;
        self.open.push(shift);
        Ok(self)
    }

    /// Closes these hours.
    ///
    /// # Errors
    ///
    /// As for [`Shifts::with_open`].
    pub fn with_closed(mut self, hours: Shift) -> Result<Self, ShiftError> {
        self.count_cycle(&hours)?;
        self.closed.push(hours);
        Ok(self)
    }

    fn count_cycle(&mut self, shift: &Shift) -> Result<(), ShiftError> {
        if let Some(period) = shift.period().filter(|&period| period != WEEK) {
            let cycle = common_multiple(self.cycle.unwrap_or(WEEK as u128), period as u128);
            self.cycle = Some(
                cycle.filter(|&cycle| cycle <= LONGEST_CYCLE).ok_or(ShiftError::CycleTooLong)?,
            );
        }
        Ok(())
    }

    /// Sets whether work may pause over the closed time. By default it may.
    pub fn with_crossable(self, crossable: bool) -> Self {
        Self { uncrossable: !crossable, ..self }
    }

    /// The shifts, in the order in which they were added.
    pub fn openings(&self) -> &[Shift] {
        &self.open
    }

    /// The hours that are closed, in the order in which they were added.
    pub fn closures(&self) -> &[Shift] {
        &self.closed
    }

    /// Whether work may pause over the closed time.
    pub fn is_crossable(&self) -> bool {
        !self.uncrossable
    }
}

impl Calendar {
    /// The shifts that were given, each with its clock.
    pub fn shifts(&self) -> impl ExactSizeIterator<Item = (&Shifts, &Clock)> {
        self.hours().iter().map(|hours| (&hours.0, &hours.1))
    }
}

impl CalendarBuilder {
    /// Adds the time outside `shifts` as holes, in the seconds and the time zone of `clock`.
    pub fn shifts(mut self, shifts: &Shifts, clock: &Clock) -> Self {
        if !shifts.open.is_empty() || !shifts.closed.is_empty() {
            self.hours.push(Arc::new(Hours(shifts.clone(), clock.clone())));
        }
        let origin = wall_seconds(clock.origin().datetime());
        // Well before the origin, so that the gap around it is whole.
        let start = origin - (origin - FIRST_MONDAY).rem_euclid(WEEK) - 2 * WEEK;
        let layer =
            |shift: &Shift| if shift.period().is_some() { Layer::Repeating } else { Layer::Dated };
        let open = shifts.open.iter().map(|shift| (layer(shift), shift));
        let patterns = open
            .chain(shifts.closed.iter().map(|hours| (Layer::Closed, hours)))
            .flat_map(|(layer, shift)| shift.patterns(start).map(move |pattern| (layer, pattern)));
        let closed_from = if shifts.open.is_empty() { FOR_EVER } else { start };
        add_holes(
            &mut self,
            patterns.collect(),
            closed_from,
            &WallGaps::new(!shifts.uncrossable, clock),
        );
        self
    }
}
