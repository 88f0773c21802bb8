//! Earliest ends in a few instructions, for the usual case: plain numbers, and at most one hole in the way.

use std::hint::select_unpredictable;

use crate::time::{PLAIN_BELOW, is_plain};
use crate::{Calendar, Hole, Time, Work};

/// Twice this is still plain.
const LARGEST: f64 = PLAIN_BELOW / 2.0;
const SLICES_PER_HOLE: usize = 4;

/// A hole, in the numbers that formula (5) needs.
#[derive(Clone, Copy, Debug)]
struct Entry {
    start: f64,
    end: f64,
    /// 1 if it is crossable, and 0 otherwise.
    beta: f64,
    /// That of the next hole.
    next_start: f64,
}

/// An index of a calendar for very many look-ups. It answers as [`Calendar::earliest_end`]
/// does, or not at all.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct QuickEnds {
    entries: Vec<Entry>,
    /// For equal slices of time from zero, the first hole that does not end in an earlier one.
    slices: Vec<u32>,
    slices_per_unit: f64,
}

impl QuickEnds {
    /// For the holes that start before `until`, or the first `most` of them.
    pub fn new(calendar: &Calendar, until: Time, most: usize) -> Self {
        let is_usual = |time: Time| is_plain(time.as_f64()) && time.as_f64().abs() < LARGEST;
        let (mut entries, mut clear_until) = (Vec::<Entry>::new(), LARGEST);
        for hole in calendar.holes_after(Time::ZERO) {
            let known = entries.last().map_or(0.0, |last| last.end);
            clear_until = hole.map_or(known, |hole| hole.start.as_f64().min(LARGEST));
            entries.last_mut().into_iter().for_each(|last| last.next_start = clear_until);
            let is_wanted = |hole: &Hole| hole.start < until && entries.len() < most;
            let Some(Hole { start, end, crossable }) = hole
                .ok()
                .filter(|hole| is_wanted(hole) && is_usual(hole.start) && is_usual(hole.end))
            else {
                break;
            };
            clear_until = LARGEST;
            let (start, end) = (start.as_f64(), end.as_f64());
            entries.push(Entry { start, end, beta: crossable.into(), next_start: clear_until });
        }
        let count = entries.len() * SLICES_PER_HOLE;
        let slices_per_unit = count as f64 / entries.last().map_or(1.0, |last| last.end.max(1.0));
        // Work that meets this one is too long for an answer.
        entries.push(Entry {
            start: clear_until,
            end: 2.0 * LARGEST,
            beta: 0.0,
            next_start: clear_until,
        });
        let mut slices = Vec::with_capacity(count + 2);
        for (index, entry) in (0..).zip(&entries) {
            let slice = ((entry.end * slices_per_unit) as u32 as usize).min(count + 1);
            slices.resize(slice + 1, index);
        }
        Self { entries, slices, slices_per_unit }
    }

    /// Whether [`QuickEnds::end`] may be asked about `work`.
    pub fn takes(work: Work) -> bool {
        work.duration > Time::ZERO && is_plain(work.duration.as_f64()) && !work.rounds_up()
    }

    /// The earliest end of work that it [takes](Self::takes), from a time that is not negative.
    ///
    /// Whether work meets a hole is hard to foresee, so this has no branch on it.
    #[inline(always)]
    pub fn end(&self, ready: Time, work: Work) -> Option<Time> {
        let (h, p) = (ready.as_f64(), work.duration.as_f64());
        let slice =
            ((h * self.slices_per_unit) as u32 as usize).min(self.slices.len().wrapping_sub(1));
        let hole = self.entries.get(*self.slices.get(slice)? as usize)?;
        let later = |time: f64| if time > h { time } else { h };
        let retained = (work.kept_share() * hole.beta) * (later(hole.start) - h);
        let end =
            select_unpredictable(h + p <= hole.start, h + p, (later(hole.end) + p) - retained);
        (end <= hole.next_start && is_plain(h) && is_plain(retained)).then(|| Time::unrounded(end))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::{Alpha, Interruption};

    #[test]
    fn an_answer_is_the_calendar_s_own() {
        let (mut rng, mut answered, mut refused) = (Rng::with_seed(1), 0, 0);
        let shares = [0.0, 0.3, 0.5, 1.0].map(|alpha| Alpha::new(alpha).unwrap());
        for round in 0..400 {
            let unit = [1.0, 0.25, 0.1, 1.0 / 128.0, 1e7][round % 5];
            let time = |rng: &mut Rng, most| Time::new(f64::from(rng.u32(..most)) * unit).unwrap();
            let hole = |_| {
                let start = time(&mut rng, 200) - time(&mut rng, 9);
                let length = if rng.u8(..40) == 0 { Time::NEVER } else { time(&mut rng, 9) };
                Hole::new(start, start + length).unwrap().with_crossable(rng.bool())
            };
            let calendar: Calendar = (0..round % 17).map(hole).collect();
            let quick = QuickEnds::new(&calendar, time(&mut rng, 900), rng.usize(..40));
            for _ in 0..200 {
                let alpha = shares[rng.usize(..shares.len())];
                let alpha = if rng.u8(..8) == 0 { alpha.in_ticks() } else { alpha };
                let work = Work::new(time(&mut rng, 20), Interruption::SemiResumable(alpha));
                let ready = time(&mut rng, 230);
                let Some(end) = quick.end(ready, work).filter(|_| QuickEnds::takes(work)) else {
                    refused += 1;
                    continue;
                };
                assert_eq!(
                    Ok(end),
                    calendar.earliest_end(ready, work),
                    "{ready} {work:?} {calendar:?}"
                );
                answered += 1;
            }
        }
        assert!(answered > 10_000 && refused > 10_000, "{answered} {refused}");
    }
}
