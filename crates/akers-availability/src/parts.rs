//! What a calendar is built from: listed holes, repeating ones, and shifts.

use std::sync::{Arc, OnceLock};

use crate::hole::normalise;
use crate::list::HoleList;
use crate::repeating::Repeating;
use crate::series::Series;
use crate::{Calendar, Grid, Hole, Recurrence, Time};
#[cfg(feature = "clock")]
use crate::{Clock, Shifts};

/// Collects the holes of a [`Calendar`], in any order.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CalendarBuilder {
    holes: Vec<Hole>,
    recurrences: Vec<Recurrence>,
    /// The holes that shifts leave: those that are listed, and those that repeat.
    pub(crate) gaps: Vec<Hole>,
    pub(crate) series: Vec<Series>,
    /// Those shifts, unless the holes have since been counted in ticks.
    pub(crate) hours: Vec<Arc<Hours>>,
}

#[cfg(feature = "clock")]
#[derive(Debug)]
pub(crate) struct Hours(pub(crate) Shifts, pub(crate) Clock);

#[cfg(not(feature = "clock"))]
pub(crate) type Hours = std::convert::Infallible;

/// The unit of a clock plays no part in its holes.
#[cfg(feature = "clock")]
impl PartialEq for Hours {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 && self.1.has_same_dates(&other.1)
    }
}

#[derive(Debug)]
pub(crate) struct Source {
    parts: CalendarBuilder,
    /// Machines that share a calendar also share it in ticks.
    in_ticks: OnceLock<(Grid, Calendar)>,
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
        let source = (self.may_repeat() || !self.hours.is_empty())
            .then(|| Arc::new(Source { parts: self.clone(), in_ticks: OnceLock::new() }));
        let Self { mut holes, recurrences, gaps, mut series, hours: _ } = self;
        holes.extend(gaps);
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

    fn may_repeat(&self) -> bool {
        !self.recurrences.is_empty() || !self.series.is_empty()
    }

    fn in_ticks(&self, grid: Grid) -> Self {
        let Self { holes, recurrences, gaps, series, hours: _ } = self;
        Self {
            holes: holes.iter().chain(gaps).map(|hole| hole.in_ticks(grid)).collect(),
            recurrences: recurrences.iter().map(|one| one.in_ticks(grid)).collect(),
            series: series.iter().filter_map(|one| one.in_ticks(grid)).collect(),
            gaps: Vec::new(),
            hours: Vec::new(),
        }
    }
}

impl FromIterator<Hole> for Calendar {
    fn from_iter<I: IntoIterator<Item = Hole>>(holes: I) -> Self {
        CalendarBuilder { holes: holes.into_iter().collect(), ..CalendarBuilder::default() }.build()
    }
}

impl Calendar {
    /// Starts a calendar that may have repeating holes. A plain list can be collected instead.
    pub fn builder() -> CalendarBuilder {
        CalendarBuilder::default()
    }

    fn parts(&self) -> Option<&CalendarBuilder> {
        Some(&self.source.as_ref()?.parts)
    }

    /// The holes that were given one by one, in rising order. Those that touch or overlap are one.
    pub fn listed(&self) -> Vec<Hole> {
        let mut holes = self.parts().map_or(self.listed.as_slice(), |parts| &parts.holes).to_vec();
        normalise(&mut holes);
        holes
    }

    /// The repeating holes that were given.
    pub fn recurrences(&self) -> &[Recurrence] {
        self.parts().map_or(&[], |parts| &parts.recurrences)
    }

    pub(crate) fn hours(&self) -> &[Arc<Hours>] {
        self.parts().map_or(&[], |parts| &parts.hours)
    }

    pub(crate) fn series(&self) -> &[Series] {
        self.parts().map_or(&[], |parts| &parts.series)
    }

    /// The same from time zero on, with no listed or repeating hole that starts before then.
    ///
    /// ```
    /// use akers_availability::{Calendar, Hole, Recurrence};
    ///
    /// let nights = Calendar::builder().repeat(Recurrence::new(Hole::new(-7, 8)?, 24)?).build();
    /// let nights = nights.since_origin();
    /// assert_eq!(nights.listed(), [Hole::new(0, 8)?]);
    /// assert_eq!(nights.recurrences(), [Recurrence::new(Hole::new(17, 32)?, 24)?]);
    /// # Ok::<(), akers_availability::HoleError>(())
    /// ```
    #[must_use]
    pub fn since_origin(&self) -> Self {
        let (past, recurrences): (Vec<_>, Vec<_>) =
            self.recurrences().iter().map(|one| one.split_at_origin()).unzip();
        let holes = self.listed().into_iter().chain(past.into_iter().flatten());
        let holes = holes.filter(|hole| hole.end > Time::ZERO);
        CalendarBuilder {
            holes: holes.map(|hole| Hole { start: hole.start.max(Time::ZERO), ..hole }).collect(),
            recurrences: recurrences.into_iter().flatten().collect(),
            ..self.parts().cloned().unwrap_or_default()
        }
        .build()
    }

    /// The calendar with the holes of all these: open only while each of them is.
    pub fn merged<'a>(calendars: impl IntoIterator<Item = &'a Self>) -> Self {
        fn add_new<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
            for one in more {
                if !all.contains(one) {
                    all.push(one.clone());
                }
            }
        }
        let mut all = CalendarBuilder::default();
        for calendar in calendars {
            let Some(CalendarBuilder { holes, recurrences, gaps, series, hours }) =
                calendar.parts()
            else {
                all.holes.extend(calendar.listed.as_slice());
                continue;
            };
            all.holes.extend(holes);
            all.recurrences.extend(recurrences);
            all.gaps.extend(gaps);
            add_new(&mut all.series, series);
            add_new(&mut all.hours, hours);
        }
        all.build()
    }

    /// Whether the two were built from the same holes. The same times said in two ways, such as
    /// once as a list and once as a repeating hole, may not count as the same.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self.parts(), other.parts()) {
            (Some(a), Some(b)) if a.may_repeat() && b.may_repeat() => {
                std::ptr::eq(a, b)
                    || (a.holes == b.holes
                        && a.gaps == b.gaps
                        && a.recurrences == b.recurrences
                        && a.series == b.series)
            }
            _ => !self.repeats() && !other.repeats() && self.listed.is_same_as(&other.listed),
        }
    }

    /// Times of which the start and the end of every hole is a sum of whole multiples. A [`Grid`]
    /// that holds these holds the calendar.
    pub fn landmarks(&self) -> impl Iterator<Item = Time> + '_ {
        let parts = self.parts().filter(|parts| parts.may_repeat());
        let holes =
            parts.map_or([self.listed.as_slice(), &[]], |parts| [&parts.gaps, &parts.holes]);
        let repeating = parts.into_iter().flat_map(|parts| {
            let periodic = parts.recurrences.iter().flat_map(Recurrence::landmarks);
            periodic.chain(parts.series.iter().flat_map(Series::landmarks))
        });
        let listed = holes.into_iter().flatten().flat_map(|hole| [hole.start, hole.end]);
        listed.chain(repeating).filter(|time| time.is_finite())
    }

    /// The same calendar for times that are ticks of `grid`.
    #[must_use]
    pub fn in_ticks(&self, grid: Grid) -> Self {
        let Some(source) = self.source.as_ref().filter(|source| source.parts.may_repeat()) else {
            return Self { listed: self.listed.in_ticks(grid), ..Self::default() };
        };
        let build = || source.parts.in_ticks(grid).build();
        match source.in_ticks.get_or_init(|| (grid, build())) {
            (known, calendar) if *known == grid => calendar.clone(),
            _ => build(),
        }
    }
}

impl PartialEq for Calendar {
    fn eq(&self, other: &Self) -> bool {
        fn are_alike<T: PartialEq>(a: &[T], b: &[T]) -> bool {
            a == b || (a.iter().all(|one| b.contains(one)) && b.iter().all(|one| a.contains(one)))
        }
        self.listed() == other.listed()
            && are_alike(self.recurrences(), other.recurrences())
            && are_alike(self.hours(), other.hours())
            // In ticks, these are all that is left of shifts.
            && (!self.hours().is_empty() || are_alike(self.series(), other.series()))
    }
}

impl Eq for Calendar {}
