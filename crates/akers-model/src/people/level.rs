//! A crew that is larger or smaller at some times.

use crate::instance::is_same_from_origin;
use crate::{Calendar, Grid, Hole, Resource, Time};

/// Another capacity of a resource, which may be 0, for some of the time. Of those that apply the last wins,
/// and the resource's closed time beats them all.
///
/// The k-th unit is there whenever the capacity is at least k. Work keeps its units from start to end, so
/// on the first unit it goes on through a night with one, and on the second it pauses.
#[derive(Clone, Debug, Eq)]
#[must_use]
pub struct Level {
    capacity: u32,
    calendar: Calendar,
    start: Time,
    end: Time,
}

/// Calendars are compared from time zero on.
impl PartialEq for Level {
    fn eq(&self, other: &Self) -> bool {
        let Self { capacity, calendar, start, end } = self;
        (*capacity, *start, *end) == (other.capacity, other.start, other.end)
            && is_same_from_origin(calendar, &other.calendar)
    }
}

impl Level {
    /// This capacity at all times, unless that is narrowed.
    pub fn new(capacity: u32) -> Self {
        Self { capacity, calendar: Calendar::default(), start: Time::ZERO, end: Time::NEVER }
    }

    /// Only while `calendar` is open.
    pub fn during(self, calendar: Calendar) -> Self {
        Self { calendar, ..self }
    }

    /// Only from `start` to `end`, which may be [`Time::NEVER`].
    pub fn between(self, start: impl Into<Time>, end: impl Into<Time>) -> Self {
        Self { start: start.into().max(Time::ZERO), end: end.into().max(Time::ZERO), ..self }
    }

    /// How many units there are then.
    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    /// It applies only while this is open.
    pub fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    /// It applies from this time on.
    pub fn start(&self) -> Time {
        self.start
    }

    /// It applies until this time, which may be [`Time::NEVER`].
    pub fn end(&self) -> Time {
        self.end
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        let Self { capacity, calendar, start, end } = self;
        Self {
            capacity: *capacity,
            calendar: calendar.in_ticks(grid),
            start: grid.ticks(*start),
            end: grid.ticks(*end),
        }
    }

    pub(crate) fn landmarks(&self) -> impl Iterator<Item = Time> {
        let Self { capacity: _, calendar, start, end } = self;
        calendar.landmarks().chain([*start, *end].into_iter().filter(|time| time.is_finite()))
    }

    /// Open just while it applies.
    fn times(&self) -> Calendar {
        let before = Hole::new(0, self.start).ok().filter(|_| self.start > Time::ZERO);
        let outside =
            Calendar::from_iter(before.into_iter().chain(Hole::new(self.end, Time::NEVER)));
        Calendar::merged([&self.calendar, &outside])
    }
}

impl Resource {
    /// Its levels, of which the last that applies wins.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The most units that it has at any level.
    pub fn most_units(&self) -> u32 {
        self.levels.iter().map(Level::capacity).fold(self.capacity, u32::max)
    }

    /// Its units in runs that are there together: for each the number of the last, and their calendar.
    pub(crate) fn bands(&self) -> Vec<(u32, Calendar)> {
        let mut tops: Vec<_> =
            self.levels.iter().map(Level::capacity).chain([self.capacity]).collect();
        tops.sort_unstable();
        tops.dedup();
        let times: Vec<_> = self.levels.iter().map(Level::times).collect();
        let band = |top: u32| {
            let there = Calendar::open_where(&Vec::from_iter(&times), |applies| {
                let last = (0..times.len()).rfind(|&index| applies(index));
                last.map_or(self.capacity, |index| self.levels[index].capacity) >= top
            });
            (top, Calendar::together(&[&self.calendar, &there]))
        };
        tops.into_iter().filter(|&top| top > 0).map(band).collect()
    }
}
