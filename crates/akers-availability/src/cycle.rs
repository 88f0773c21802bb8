//! Whole rounds of repeating holes, which long work crosses in one step.

use crate::fraction::common_multiple;
use crate::hole::normalise;
use crate::series::{Series, unroll};
use crate::{Time, Work};

/// The most holes in a round that is worked out.
const MOST_HOLES: f64 = 256.0;

/// What all series repeat together. Its times are whole, so no sum of them rounds.
#[derive(Debug)]
pub(crate) struct Cycle {
    /// Every series runs from the one time to the other.
    span: [Time; 2],
    length: Time,
    /// The length of each opening of a round.
    openings: Vec<Time>,
}

/// Some rounds: how long they take, how much work survives them, and how many holes they have.
pub(crate) struct Leap {
    pub(crate) length: Time,
    pub(crate) done: Time,
    pub(crate) holes: usize,
}

impl Cycle {
    /// `None` unless all series are periodic and crossable, and soon come round together.
    pub(crate) fn of(series: &[Series]) -> Option<Self> {
        let (mut from, mut to, mut length) = (-Time::NEVER, Time::MAX, 1);
        for one in series {
            let (recurrence, count) = one.recurrence().filter(|(own, _)| own.first.crossable)?;
            recurrence.landmarks().iter().all(|time| time.is_whole()).then_some(())?;
            from = from.max(recurrence.first.start);
            to = to.min(recurrence.nth(count - 1).start);
            length = common_multiple(length, recurrence.every.as_f64() as u128)?;
        }
        let length = Time::new(length as f64).ok()?;
        let (density, seen) =
            (series.iter().map(Series::density).sum::<f64>(), from + length * 2.0);
        if length.as_f64() * density > MOST_HOLES || seen > to {
            return None;
        }
        let mut holes = unroll(series, from, seen);
        normalise(&mut holes);
        let end = holes.first()?.end + length;
        let round = holes.windows(2).take_while(|pair| pair[0].end < end);
        let openings: Vec<_> = round.map(|pair| pair[1].start - pair[0].end).collect();
        (!openings.is_empty()).then_some(Self { span: [from, to], length, openings })
    }

    /// Whether `work` outlasts some rounds, and keeps a whole amount of each opening.
    pub(crate) fn suits(&self, work: Work) -> bool {
        work.duration > self.length * 4.0
            && self.openings.iter().all(|&opening| work.retained(opening).is_whole())
    }

    /// The length of a round, which no opening exceeds.
    pub(crate) fn length(&self) -> Time {
        self.length
    }

    /// The rounds from the edge of a hole at `from` towards `limit`, on either side of it, that leave
    /// more than an opening of the work `left`. `None` where adding them up could round.
    pub(crate) fn leap(&self, [from, limit]: [Time; 2], work: Work, left: Time) -> Option<Leap> {
        let ([first, last], length) = (self.span, self.length.as_f64());
        let room = (limit.clamp(first, last) - from).as_f64().abs();
        if !(first..=last).contains(&from)
            || room < 3.0 * length
            || left <= self.length
            || !left.is_whole()
        {
            return None;
        }
        let done: Time = self.openings.iter().map(|&opening| work.retained(opening)).sum();
        let rounds =
            (room / length).min((left - self.length).as_f64() / done.as_f64()).floor() - 2.0;
        (rounds >= 1.0).then(|| Leap {
            length: self.length * rounds,
            done: done * rounds,
            holes: self.openings.len() * rounds as usize,
        })
    }
}
