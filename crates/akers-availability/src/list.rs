//! A finite list of holes with a quick look-up.

use std::iter::{Copied, Rev};
use std::slice::Iter;
use std::sync::{Arc, OnceLock};

use crate::hole::normalise;
use crate::{Grid, Hole, Time};

const BUCKETS_PER_HOLE: usize = 4;
/// Shorter lists are searched faster than an index is built.
const SHORTEST_INDEXED: usize = 8;

/// Invariant: the holes are sorted, and neither touch nor overlap. Clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct HoleList {
    holes: Arc<[Hole]>,
    /// For equal slices of time, how many holes end in earlier slices; then the number of holes.
    buckets: Arc<[u32]>,
    origin: f64,
    buckets_per_unit: f64,
    /// Clones of a long list also share it in ticks.
    in_ticks: Option<Arc<OnceLock<(Grid, HoleList)>>>,
}

impl HoleList {
    pub(crate) fn new(mut holes: Vec<Hole>) -> Self {
        normalise(&mut holes);
        let mut list = Self {
            holes: if holes.is_empty() { Arc::default() } else { holes.into() },
            ..Self::default()
        };
        if (SHORTEST_INDEXED..=u32::MAX as usize).contains(&list.holes.len()) {
            list.build_index();
        }
        list
    }

    fn build_index(&mut self) {
        let count = self.holes.len() * BUCKETS_PER_HOLE;
        self.origin = self.holes[0].end.as_f64();
        // The last hole is often an outlier, such as a machine's retirement.
        let span = self.holes[self.holes.len() - 2].end.as_f64() - self.origin;
        self.buckets_per_unit = count as f64 / span;
        let mut buckets = vec![0; count + 1];
        self.holes.iter().for_each(|hole| buckets[self.bucket(hole.end, count) + 1] += 1);
        (0..count).for_each(|bucket| buckets[bucket + 1] += buckets[bucket]);
        (self.buckets, self.in_ticks) = (buckets.into(), Some(Arc::default()));
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        let build = || Self::new(self.holes.iter().map(|hole| hole.in_ticks(grid)).collect());
        match self.in_ticks.as_ref().map(|shared| shared.get_or_init(|| (grid, build()))) {
            Some((known, list)) if *known == grid => list.clone(),
            _ => build(),
        }
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.holes, &other.holes) || self.holes == other.holes
    }

    #[inline(always)]
    fn bucket(&self, time: Time, count: usize) -> usize {
        let slice = (time.as_f64() - self.origin) * self.buckets_per_unit;
        (slice as u32 as usize).min(count - 1)
    }

    /// How many holes end at or before `time`: O(1) where they are evenly spread, O(log K) at worst.
    #[inline(always)]
    fn ended_by(&self, time: Time) -> usize {
        if self.buckets.is_empty() {
            return self.holes.iter().filter(|hole| hole.end <= time).count();
        }
        let bucket = self.bucket(time, self.buckets.len() - 1);
        let (first, last) = (self.buckets[bucket] as usize, self.buckets[bucket + 1] as usize);
        if last - first > 1 {
            return first + self.holes[first..last].partition_point(|hole| hole.end <= time);
        }
        first + usize::from(self.holes.get(first).is_some_and(|hole| hole.end <= time))
    }

    pub(crate) fn as_slice(&self) -> &[Hole] {
        &self.holes
    }

    /// The holes that end after `time`, in rising order.
    #[inline(always)]
    pub(crate) fn after(&self, time: Time) -> Copied<Iter<'_, Hole>> {
        self.holes[self.ended_by(time)..].iter().copied()
    }

    /// The last hole that ends by `time`, and the next two. Where there is none, one at infinity.
    pub(crate) fn around(&self, time: Time) -> [Hole; 3] {
        let (next, never) =
            (self.ended_by(time), |at: Time| Hole { start: at, end: at, crossable: true });
        let ahead = |index: usize| self.holes.get(index).copied().unwrap_or(never(Time::NEVER));
        [next.checked_sub(1).map_or(never(-Time::NEVER), ahead), ahead(next), ahead(next + 1)]
    }

    /// The holes that start before `time`, in falling order.
    #[inline]
    pub(crate) fn before(&self, time: Time) -> Rev<Copied<Iter<'_, Hole>>> {
        let near = self.holes.len().min(self.ended_by(time) + 1);
        let starts_later = |index: usize| index > 0 && self.holes[index - 1].start >= time;
        let count = near - usize::from(starts_later(near));
        // A barrier at `time` has ended by then, but does not start before it.
        let count = count - usize::from(starts_later(count));
        self.holes[..count].iter().copied().rev()
    }
}
