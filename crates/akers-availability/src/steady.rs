//! The pattern that endless holes settle into. It proves that some work never fits.

use crate::fraction;
use crate::hole::normalise;
use crate::series::{Series, unroll};
use crate::{Time, Work};

/// The most holes in a common cycle that is worked out.
const MOST_HOLES: f64 = 2e6;

/// Every opening that some endless series leave between them, from a date on.
///
/// Further holes only hinder, so what does not fit here does not fit in the whole calendar.
#[derive(Debug)]
pub(crate) struct Steady {
    /// Work that does not fit the pattern cannot end after this date.
    pub(crate) last_chance: Time,
    /// The length of each opening, and whether the hole after it is crossable.
    openings: Vec<(Time, bool)>,
    pub(crate) longest_opening: Time,
}

impl Steady {
    /// The pattern of all endless series together or, if their cycle is too long, of each alone.
    pub(crate) fn patterns(series: &[Series]) -> Vec<Self> {
        let endless: Vec<_> = series.iter().filter(|one| one.rhythm().is_some()).collect();
        match Self::of(&endless) {
            Some(together) => vec![together],
            None => endless.iter().filter_map(|&one| Self::of(&[one])).collect(),
        }
    }

    fn of(series: &[&Series]) -> Option<Self> {
        let rhythms: Vec<_> = series.iter().filter_map(|one| one.rhythm()).collect();
        let from = series.iter().map(|one| one.start()).max()?;
        // No run of openings that work could span is longer than this.
        let margin = rhythms.iter().map(|rhythm| rhythm.period).max()? * 2.0;
        let settled = rhythms.iter().map(|rhythm| rhythm.settled).max()?;
        let to = settled.max(from)
            + common_multiple(rhythms.iter().map(|rhythm| rhythm.cycle))?
            + margin;
        let density: f64 = series.iter().map(|one| one.density()).sum();
        if (to - from).as_f64() * density > MOST_HOLES || !series.iter().all(|one| one.reaches(to))
        {
            return None;
        }
        let mut holes = unroll(series.iter().copied(), from, to);
        normalise(&mut holes);
        let openings: Vec<_> =
            holes.windows(2).map(|pair| (pair[1].start - pair[0].end, pair[1].crossable)).collect();
        let longest_opening = openings.iter().map(|&(length, _)| length).max().unwrap_or_default();
        let last_chance = if openings.is_empty() { from } else { from + margin };
        Some(Self { last_chance, openings, longest_opening })
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.openings.is_empty()
    }

    pub(crate) fn fits(&self, work: Work) -> bool {
        if work.duration <= self.longest_opening {
            return true;
        }
        let mut retained = Time::ZERO;
        let in_one_run = self.openings.iter().any(|&(length, crossable)| {
            let fits = work.duration <= retained + length;
            retained =
                if work.crosses(crossable) { retained + work.retained(length) } else { Time::ZERO };
            fits
        });
        let never_starts_over =
            || self.openings.iter().all(|&(_, crossable)| work.crosses(crossable));
        in_one_run || (!self.is_closed() && never_starts_over())
    }
}

/// The least common multiple of decimals, if it is a time.
pub(crate) fn common_multiple(lengths: impl Iterator<Item = Time>) -> Option<Time> {
    let mut multiple: u128 = 1;
    for length in lengths {
        let text = length.to_string();
        let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
        let steps: u128 = format!("{whole}{decimals:0<15}").parse().ok()?;
        multiple = fraction::common_multiple(multiple, steps)?;
    }
    Time::new(multiple as f64 / 1e15).ok()
}
