//! Time lags: arcs between any two dates, which may point backwards.
//!
//! These are the generalised precedences of Bartusch, Möhring and Radermacher (1988), "Scheduling
//! project networks with resource constraints and time windows". A longest wait is a lag of negative
//! length, from a start back to the end before it.

use super::ActivityId;

use akers_model::Time;

/// The start or the end of an activity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Date {
    pub(crate) activity: ActivityId,
    pub(crate) is_end: bool,
}

/// `to` is no sooner than `from` plus `length`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lag {
    pub(crate) from: Date,
    pub(crate) to: Date,
    pub(crate) length: Time,
}

/// The same lags twice: by the activity that they leave, and by the one that they reach.
#[derive(Clone, Default)]
pub(crate) struct Lags {
    leaving: Vec<Lag>,
    reaching: Vec<Lag>,
}

impl FromIterator<Lag> for Lags {
    fn from_iter<I: IntoIterator<Item = Lag>>(lags: I) -> Self {
        let mut leaving = Vec::from_iter(lags);
        let mut reaching = leaving.clone();
        leaving.sort_by_key(|lag| lag.from.activity);
        reaching.sort_by_key(|lag| lag.to.activity);
        Self { leaving, reaching }
    }
}

impl Lags {
    #[inline]
    pub(crate) fn all(&self) -> &[Lag] {
        &self.leaving
    }

    #[inline]
    pub(crate) fn leaving(&self, activity: ActivityId) -> impl Iterator<Item = &Lag> {
        those_of(&self.leaving, activity, |lag| lag.from)
    }

    #[inline]
    pub(crate) fn reaching(&self, activity: ActivityId) -> impl Iterator<Item = &Lag> {
        those_of(&self.reaching, activity, |lag| lag.to)
    }
}

#[inline(always)]
fn those_of(
    lags: &[Lag],
    activity: ActivityId,
    date: impl Fn(&Lag) -> Date,
) -> impl Iterator<Item = &Lag> {
    let first = lags.partition_point(|lag| date(lag).activity < activity);
    lags[first..].iter().take_while(move |lag| date(lag).activity == activity)
}
