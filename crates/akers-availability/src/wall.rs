//! The gaps between shifts that repeat by the wall clock, as a series of holes.

use jiff::civil;
use jiff::tz::{AmbiguousOffset, Offset};
use jiff::{SignedDuration, Timestamp};

use crate::combined::{Rule, Tail, sweep};
use crate::fraction::{common_divisor, common_multiple};
use crate::hole::normalise;
use crate::recurrence::Rhythm;
use crate::series::Series;
use crate::{Calendar, CalendarBuilder, Clock, Grid, Hole, Time};

pub(crate) const DAY: i64 = 86_400;
pub(crate) const WEEK: i64 = 7 * DAY;
/// Dates and weekdays, and so the rules for daylight saving, repeat after 400 years.
const GREGORIAN_CYCLE: i64 = 146_097 * DAY;
/// The year 2100. No zone lists changes beyond it; rules alone go on.
const LAST_LISTED_CHANGE: i64 = 4_102_444_800;
/// 5 January 1970.
pub(crate) const FIRST_MONDAY: i64 = 4 * DAY;
/// Calendars are combined in rounds of at most this length.
const LONGEST_ROUND: u128 = 520 * WEEK as u128;
/// Stands for the end of what never ends.
pub(crate) const FOR_EVER: i64 = i64::MAX / 4;

/// From one reading of the wall clock to another.
pub(crate) type Span = (i64, i64);

/// A wall-clock reading as seconds since 1970, as if no clock were ever changed.
pub(crate) fn wall_seconds(reading: civil::DateTime) -> i64 {
    reading.duration_since(civil::date(1970, 1, 1).at(0, 0, 0, 0)).as_secs()
}

/// The gaps between shifts, period after period. All whole numbers are wall-clock seconds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WallGaps {
    /// Those of the first period, counted from its start.
    gaps: Vec<Span>,
    first: i64,
    period: i64,
    /// `None` if they go on for ever.
    periods: Option<i64>,
    /// From here on the zone repeats with the Gregorian cycle.
    settled: i64,
    crossable: bool,
    clock: Clock,
    ticks_per_second: f64,
}

impl WallGaps {
    /// With no gap yet.
    pub(crate) fn new(crossable: bool, clock: &Clock) -> Self {
        Self {
            gaps: Vec::new(),
            first: 0,
            period: WEEK,
            periods: None,
            settled: wall_seconds(clock.origin().datetime()).max(LAST_LISTED_CHANGE) + WEEK,
            crossable,
            clock: clock.clone(),
            ticks_per_second: 1.0,
        }
    }

    /// Repeats the `gaps` that lie within the first period.
    pub(crate) fn repeating(
        &self,
        gaps: &[Span],
        (first, end): Span,
        periods: Option<i64>,
    ) -> Self {
        let gaps = gaps.iter().map(|(from, to)| (from - first, to - first)).collect();
        Self { gaps, first, period: end - first, periods, ..self.clone() }
    }

    pub(crate) fn count(&self) -> i64 {
        self.periods.map_or(i64::MAX, |periods| periods * self.gaps.len() as i64)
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
        let bounds = self.gaps.iter().flat_map(|&(from, to)| [from, to]).chain([self.first]);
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
        let per_period = self.gaps.len() as i64;
        let start = self.first + index / per_period * self.period;
        let (from, to) = self.gaps[(index % per_period) as usize];
        self.hole((start + from, start + to))
    }

    pub(crate) fn index_near(&self, time: Time) -> f64 {
        let since_first = time.as_f64() / self.ticks_per_second
            + (wall_seconds(self.clock.origin().datetime()) - self.first) as f64;
        let periods = (since_first / self.period as f64).floor();
        let within = (since_first - periods * self.period as f64) as i64;
        periods * self.gaps.len() as f64
            + self.gaps.partition_point(|&(from, _)| from <= within) as f64
    }

    pub(crate) fn density(&self) -> f64 {
        self.gaps.len() as f64 / (self.period as f64 * self.ticks_per_second)
    }

    /// `None` if the gaps end.
    pub(crate) fn rhythm(&self) -> Option<Rhythm> {
        let origin = self.clock.origin();
        let start = origin.timestamp().saturating_sub(SignedDuration::from_secs(4 * WEEK));
        let changes =
            start.map_or(true, |start| origin.time_zone().following(start).next().is_some());
        let (cycle, settled) = match common_multiple(GREGORIAN_CYCLE as u128, self.period as u128) {
            Some(cycle) if changes => (cycle as f64, self.settled),
            _ => (self.period as f64, self.first),
        };
        // A change of the clocks may swallow a period's only gap.
        let period = self.ticks((2 * self.period) as f64);
        let rhythm = Rhythm { period, cycle: self.ticks(cycle), settled: self.time_at(settled) };
        self.periods.is_none().then_some(rhythm)
    }

    pub(crate) fn hole(&self, (from, to): Span) -> Option<Hole> {
        let (start, end) =
            (self.time_at(from), if to < FOR_EVER { self.time_at(to) } else { Time::NEVER });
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

/// A time no sooner than `from`, and the holes that `rule` makes of `tails` from then on. `None` unless all
/// their endless holes follow one wall clock, and soon come round together.
pub(crate) fn combined(
    tails: &[Tail<'_>],
    from: Time,
    rule: Rule<'_>,
) -> Option<(Time, CalendarBuilder)> {
    fn walls<'a>(tail: &'a Tail<'_>) -> impl Iterator<Item = Option<&'a WallGaps>> {
        tail.endless.iter().map(|one| if let Series::Wall(gaps) = one { Some(gaps) } else { None })
    }
    let all: Vec<_> = tails.iter().flat_map(walls).collect::<Option<_>>()?;
    let like = *all.first().filter(|_| from < Time::MAX)?;
    let period = all.iter().try_fold(1, |period, one| {
        let is_alike = one.clock.has_same_dates(&like.clock);
        common_multiple(period, one.period as u128)
            .filter(|&both| is_alike && both <= LONGEST_ROUND)
    })? as i64;
    // Two days on, whatever the clocks have done.
    let days = (from.as_f64() / like.ticks_per_second) as i64 / DAY + 2;
    let first = wall_seconds(like.clock.origin().datetime()) + days * DAY;
    let (round, reading) = ((first, first + period), |wall: i64| Time::nearest(wall as f64));
    let hole =
        |(from, to): Span, crossable| Hole { start: reading(from), end: reading(to), crossable };
    let in_round = |tail| {
        let gaps = walls(tail).flatten().flat_map(|one| {
            let rounds = (first - one.first) / one.period..=(round.1 - one.first) / one.period;
            rounds.map(|count| one.first + count * one.period).flat_map(move |start| {
                one.gaps
                    .iter()
                    .map(move |(from, to)| hole((start + from, start + to), one.crossable))
            })
        });
        let mut holes: Vec<_> =
            gaps.chain(tail.closed.map(|crossable| hole(round, crossable))).collect();
        normalise(&mut holes);
        holes
    };
    let holes = sweep(
        &Vec::from_iter(tails.iter().map(in_round)),
        (reading(first), reading(round.1)),
        rule,
    );
    let (from, mut rest) = (like.time_at(first), Calendar::builder());
    for crossable in [true, false] {
        let own = holes.iter().filter(|hole| hole.crossable == crossable);
        let gaps: Vec<_> =
            own.map(|hole| (hole.start.as_f64() as i64, hole.end.as_f64() as i64)).collect();
        if gaps == [round] {
            rest.gaps.push(Hole { start: from, end: Time::NEVER, crossable });
        } else if !gaps.is_empty() {
            rest.series
                .push(Series::Wall(WallGaps { crossable, ..like.repeating(&gaps, round, None) }));
        }
    }
    Some((from, rest))
}
