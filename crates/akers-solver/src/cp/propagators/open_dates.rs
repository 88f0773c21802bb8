//! Dates counted in the open time of one machine, where its holes have no length.

use akers_model::{Calendar, Time};

use crate::problem::Lattice;

/// All in indices of a lattice of multiples. Leaving a hole out only makes it infer less.
#[derive(Clone, Default)]
pub(super) struct OpenDates {
    /// For each hole its start, its end, and the length of all holes up to that end.
    holes: Vec<[i64; 3]>,
}

impl OpenDates {
    /// With at most `most` holes from `from` on, forward in time and then backward.
    pub(super) fn both_ways(
        calendar: &Calendar,
        dates: Lattice,
        from: Time,
        most: usize,
    ) -> [Self; 2] {
        let holes = calendar.holes_after(from).map_while(Result::ok).take(most);
        let holes = holes.take_while(|hole| hole.end() < Time::MAX);
        let holes: Vec<_> = holes
            .map(|hole| (dates.floor(hole.start().max(from)), dates.floor(hole.end())))
            .collect();
        let mirrored = holes.iter().rev().map(|&(start, end)| (-end, -start));
        [Self::of(holes.iter().copied()), Self::of(mirrored)]
    }

    fn of(holes: impl Iterator<Item = (i64, i64)>) -> Self {
        let mut closed = 0;
        let counted = holes.map(|(start, end)| {
            closed += end - start;
            [start, end, closed]
        });
        Self { holes: counted.collect() }
    }

    /// The open time until `date`, up to a constant.
    #[inline]
    pub(super) fn until(&self, date: i64) -> i64 {
        let begun = self.holes.partition_point(|&[start, ..]| start < date);
        self.holes[..begun].last().map_or(date, |&[_, end, closed]| date.max(end) - closed)
    }

    /// The first date until which there is so much open time.
    #[inline]
    pub(super) fn first(&self, open: i64) -> i64 {
        let passed = self.holes.partition_point(|&[_, end, closed]| end - closed < open);
        open + self.holes[..passed].last().map_or(0, |&[.., closed]| closed)
    }
}
