//! A calendar that is open or closed by any rule over others, such as "while one of them is open".
//!
//! What does not repeat is listed. From then on one common round of the repeating holes is worked out,
//! by the wall clock where they follow that, and it repeats.

use crate::hole::normalise;
use crate::series::Series;
use crate::steady::common_multiple;
use crate::{Calendar, CalendarBuilder, Hole, Recurrence, Time};

/// No more repeating holes of one calendar are listed.
const MOST_LISTED: usize = 10_000;
/// A round of periodic holes has no more than this.
const MOST_IN_A_ROUND: f64 = 512.0;

/// For each calendar `None` while it is open, or else whether its hole is crossable; and the same for the result.
pub(crate) type Rule<'a> = &'a dyn Fn(&[Option<bool>]) -> Option<bool>;

impl Calendar {
    /// The calendar that is open while any of these is. A hole is crossable if all of theirs are.
    ///
    /// It is closed for ever after 10,000 repeating holes of one of them, unless they have come round together by then.
    pub fn either<'a>(calendars: impl IntoIterator<Item = &'a Self>) -> Self {
        let rule = |all: &[Option<bool>]| all.iter().try_fold(true, |all, &own| Some(all & own?));
        combined(&Vec::from_iter(calendars), &rule).0
    }

    /// The calendar that is open where `is_open` says, given which of these are. Its holes are crossable,
    /// and it has the limit of [`Calendar::either`].
    #[doc(hidden)]
    pub fn open_where(
        calendars: &[&Self],
        is_open: impl Fn(&dyn Fn(usize) -> bool) -> bool,
    ) -> Self {
        combined(calendars, &|all| (!is_open(&|index| all[index].is_none())).then_some(true)).0
    }

    /// The holes of [`Calendar::merged`], in a form that tells at once if they close it for good.
    #[doc(hidden)]
    pub fn together(calendars: &[&Self]) -> Self {
        let rule = |all: &[Option<bool>]| all.iter().flatten().copied().reduce(|a, b| a & b);
        let may_close = calendars.iter().filter(|one| one.repeats()).count() > 1;
        match may_close.then(|| combined(calendars, &rule)) {
            Some((closing, true)) if !closing.repeats() => closing,
            _ => Self::merged(calendars.iter().copied()),
        }
    }

    /// The holes that touch a span of time. `Err` has the time at which they become too many.
    fn holes_in(&self, (from, to): (Time, Time)) -> Result<Vec<Hole>, Time> {
        let mut holes = Vec::new();
        for hole in self.holes_after(from - from.resolution()) {
            match hole {
                Ok(hole) if hole.start >= to => break,
                Ok(hole) if !self.repeats() || holes.len() < MOST_LISTED => holes.push(hole),
                _ => return Err(holes.last().map_or(from, |last: &Hole| last.start)),
            }
        }
        Ok(holes)
    }

    fn tail(&self) -> Tail<'_> {
        let (listed, series) = match &self.repeating {
            Some(repeating) => repeating.parts(),
            None => ([self.listed.as_slice(), &[]], &[][..]),
        };
        let lasts = listed.into_iter().filter_map(<[Hole]>::last);
        let edges =
            lasts.clone().map(|hole| if hole.end.is_finite() { hole.end } else { hole.start });
        let closed = lasts.filter(|hole| !hole.end.is_finite()).map(|hole| hole.crossable).min();
        Tail {
            from: edges.chain(series.iter().map(Series::settled)).fold(Time::ZERO, Time::max),
            closed,
            endless: series.iter().filter(|one| one.rhythm().is_some()).collect(),
        }
    }
}

/// How a calendar goes on for ever.
pub(crate) struct Tail<'a> {
    from: Time,
    /// Whether the hole that never ends is crossable, if there is one.
    #[cfg_attr(
        not(feature = "clock"),
        allow(dead_code, reason = "only calendars with dates read it")
    )]
    pub(crate) closed: Option<bool>,
    pub(crate) endless: Vec<&'a Series>,
}

/// With whether it is right for ever.
fn combined(parts: &[&Calendar], rule: Rule<'_>) -> (Calendar, bool) {
    let swept = |span| {
        let all: Result<Vec<_>, Time> = parts.iter().map(|part| part.holes_in(span)).collect();
        Ok::<_, Time>(sweep(&all?, span, rule))
    };
    let tails: Vec<_> = parts.iter().map(|part| part.tail()).collect();
    let from = tails.iter().map(|tail| tail.from).fold(Time::ZERO, Time::max);
    let periodic = || {
        let endless = tails.iter().flat_map(|tail| &tail.endless);
        let periods: Vec<_> =
            endless.map(|one| Some(one.recurrence()?.0.every)).collect::<Option<_>>()?;
        let round = common_multiple(periods.iter().copied()).filter(|_| !periods.is_empty())?;
        let count: f64 = periods.iter().map(|period| round.as_f64() / period.as_f64()).sum();
        let holes = (count <= MOST_IN_A_ROUND && from.is_finite())
            .then(|| swept((from, from + round)))?
            .ok()?;
        let repeats = holes.into_iter().filter_map(|hole| Recurrence::new(hole, round).ok());
        Some((from, repeats.fold(Calendar::builder(), CalendarBuilder::repeat)))
    };
    let repeating = periodic();
    #[cfg(feature = "clock")]
    let repeating = repeating.or_else(|| crate::wall::combined(&tails, from, rule));
    let (mut until, mut rest) = repeating.unwrap_or((Time::NEVER, Calendar::builder()));
    let mut is_exact = true;
    loop {
        match swept((Time::ZERO, until)) {
            Ok(holes) => {
                return (holes.into_iter().fold(rest, CalendarBuilder::hole).build(), is_exact);
            }
            Err(last) => {
                let closed =
                    Hole { start: last.max(Time::ZERO), end: Time::NEVER, crossable: false };
                if closed.start >= until {
                    return (Calendar::from_iter([Hole { start: Time::ZERO, ..closed }]), false);
                }
                (until, rest, is_exact) = (closed.start, Calendar::builder().hole(closed), false);
            }
        }
    }
}

/// The holes that `rule` makes within a span, of those of each part in rising order.
pub(crate) fn sweep(parts: &[Vec<Hole>], (from, to): (Time, Time), rule: Rule<'_>) -> Vec<Hole> {
    let edges = parts.iter().flatten().flat_map(|hole| [hole.start, hole.end]);
    let mut edges: Vec<_> =
        edges.filter(|&edge| from < edge && edge < to).chain([from, to]).collect();
    edges.sort_unstable();
    edges.dedup();
    let (mut ahead, mut holes) = (Vec::from_iter(parts.iter().map(Vec::as_slice)), Vec::new());
    for (&start, &end) in edges.iter().zip(&edges[1..]) {
        // A barrier counts for its instant, and then all that lasts does.
        for end in [start, end] {
            let mut has_barrier = false;
            let state = |own: &mut &[Hole]| {
                let is_over =
                    |hole: &&Hole| hole.end <= start && (hole.start < start || start < end);
                *own = &own[own.iter().take_while(is_over).count()..];
                let hole = own.first().filter(|hole| hole.start <= start)?;
                has_barrier |= hole.start == hole.end;
                Some(hole.crossable)
            };
            let states: Vec<_> = ahead.iter_mut().map(state).collect();
            let closed = rule(&states).filter(|_| start < end || has_barrier);
            holes.extend(closed.map(|crossable| Hole { start, end, crossable }));
        }
    }
    normalise(&mut holes);
    holes
}
