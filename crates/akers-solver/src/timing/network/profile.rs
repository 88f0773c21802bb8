//! How many units of a crew are in use at each time.

use akers_model::Time;

use crate::problem::{ActivityId, Id};

/// Events are kept in blocks of at most so many, so that an edit shifts only a few.
const BLOCK: usize = 48;
const START: u32 = 1 << 31;

/// A start or an end. At one time ends sort first, so no event shows more in use than there is.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Event {
    time: Time,
    tag: u32,
    /// The units in use after it.
    used: u32,
}

impl Event {
    fn new(time: Time, activity: ActivityId, is_start: bool) -> Self {
        Self { time, tag: activity.index() as u32 | if is_start { START } else { 0 }, used: 0 }
    }

    fn last_at(time: Time) -> Self {
        Self { time, tag: u32::MAX, used: 0 }
    }

    #[inline]
    fn activity(self) -> ActivityId {
        ActivityId::new((self.tag & !START) as usize)
    }

    #[inline]
    fn is_start(self) -> bool {
        self.tag >= START
    }

    /// No date is negative, so the bits of a time sort as it does.
    #[inline(always)]
    fn key(self) -> u128 {
        u128::from(self.time.as_f64().to_bits()) << 32 | u128::from(self.tag)
    }
}

/// An activity takes units, or gives them back.
#[derive(PartialEq)]
pub(super) struct Change {
    pub(super) activity: ActivityId,
    pub(super) is_start: bool,
    pub(super) units: u32,
}

/// A stretch of time in which a crew has too few units left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shortage {
    pub(crate) from: Time,
    /// Whose start begins it. The dummy if it has begun before the time asked about.
    pub(crate) starter: ActivityId,
}

/// Invariant: events rise from block to block, and the first is the dummy's, before all others.
#[derive(Clone, Debug)]
pub(super) struct Profile {
    capacity: u32,
    blocks: Vec<Vec<Event>>,
    /// For each block a key that none of its events is below, and that all before it are.
    fences: Vec<u128>,
}

impl Profile {
    /// With these activities, each with its start, its end and its units.
    pub(super) fn new(
        capacity: u32,
        uses: impl Iterator<Item = (ActivityId, Time, Time, u32)>,
    ) -> Self {
        let mut events = vec![Event::new(Time::ZERO, ActivityId::DUMMY, false)];
        for (id, start, end, used) in uses {
            events.push(Event { used, ..Event::new(start, id, true) });
            events.push(Event { used: used.wrapping_neg(), ..Event::new(end, id, false) });
        }
        events.sort_unstable_by_key(|event| event.key());
        events.iter_mut().fold(0_u32, |used, event| {
            event.used = used.wrapping_add(event.used);
            event.used
        });
        let blocks: Vec<_> = events.chunks(BLOCK / 2).map(new_block).collect();
        Self { capacity, fences: blocks.iter().map(|block| block[0].key()).collect(), blocks }
    }

    /// All starts and ends, in the order of time.
    pub(super) fn events(&self) -> impl Iterator<Item = Change> {
        self.blocks.iter().flatten().skip(1).scan(0, |used, event| {
            let units = std::mem::replace(used, event.used).abs_diff(event.used);
            Some(Change { activity: event.activity(), is_start: event.is_start(), units })
        })
    }

    /// The block and the place in it of the last event that is not after `probe`.
    #[inline(always)]
    fn find(&self, probe: Event) -> (usize, usize) {
        let key = probe.key();
        let mut block = self.fences.partition_point(|&fence| fence <= key) - 1;
        // Its first event may have gone.
        block -= usize::from(self.blocks[block][0].key() > key);
        (block, self.blocks[block].partition_point(|event| event.key() <= key) - 1)
    }

    /// The first `Some` that `visit` gives, going on from the last event that is not after `probe`.
    #[inline(always)]
    fn scan<T>(&self, probe: Event, mut visit: impl FnMut(&Event) -> Option<T>) -> Option<T> {
        let (first, mut place) = self.find(probe);
        self.blocks[first..]
            .iter()
            .find_map(|block| block[std::mem::take(&mut place)..].iter().find_map(&mut visit))
    }

    /// The first shortage that `units` more would meet from `start` to `end`.
    #[inline]
    pub(super) fn shortage(&self, start: Time, end: Time, units: u32) -> Option<Shortage> {
        let most = self.capacity - units;
        let first = self.scan(Event::last_at(start), |event| {
            (event.used > most || event.time >= end).then_some(*event)
        })?;
        (first.time < end).then(|| Shortage {
            from: first.time.max(start),
            starter: if first.time < start { ActivityId::DUMMY } else { first.activity() },
        })
    }

    /// The first time from `time` on at which `units` more are free, or else `until`; and the events
    /// gone through.
    #[inline]
    pub(super) fn room(&self, time: Time, until: Time, units: u32) -> (Time, u64) {
        let (most, mut steps, mut since) = (self.capacity - units, 0, None);
        let found = self.scan(Event::last_at(time), |event| {
            let found =
                since.filter(|&free| event.time > free).or((event.time >= until).then_some(until));
            (since, steps) = ((event.used <= most).then(|| event.time.max(time)), steps + 1);
            found
        });
        (found.or(since).unwrap_or(until), steps)
    }

    /// Visits the first `count` activities that start at `time` or later.
    pub(super) fn starters(&self, time: Time, mut count: u32, mut visit: impl FnMut(ActivityId)) {
        self.scan(Event { time, tag: START - 1, used: 0 }, |event| {
            if event.is_start() && event.time >= time {
                visit(event.activity());
                count -= 1;
            }
            (count == 0).then_some(())
        });
    }

    #[inline]
    pub(super) fn book(&mut self, activity: ActivityId, start: Time, end: Time, units: u32) {
        let (first, last) = (Event::new(start, activity, true), Event::new(end, activity, false));
        let (block, place) = self.find(first);
        let used = self.blocks[block][place].used;
        let from = self.insert((block, place + 1), Event { used, ..first });
        let (block, place) = self.add(from, last.key(), units);
        let used = self.blocks[block][place - 1].used.wrapping_sub(units);
        self.insert((block, place), Event { used, ..last });
    }

    #[inline]
    pub(super) fn unbook(&mut self, activity: ActivityId, start: Time, end: Time, units: u32) {
        let first = self.find(Event::new(start, activity, true));
        let last = Event::new(end, activity, false).key() + 1;
        let (block, place) = self.add(first, last, units.wrapping_neg());
        self.remove((block, place - 1));
        self.remove(first);
    }

    /// Adds `change` to the events from `(block, place)` on whose keys are below `stop`. Returns the
    /// place after the last of them, in its block.
    #[inline(always)]
    fn add(
        &mut self,
        (mut block, mut place): (usize, usize),
        stop: u128,
        change: u32,
    ) -> (usize, usize) {
        loop {
            for event in
                self.blocks[block][place..].iter_mut().take_while(|event| event.key() < stop)
            {
                event.used = event.used.wrapping_add(change);
                place += 1;
            }
            if self.blocks.get(block + 1).is_none_or(|next| next[0].key() >= stop) {
                return (block, place);
            }
            (block, place) = (block + 1, 0);
        }
    }

    /// Returns where the event then is.
    #[inline(always)]
    fn insert(&mut self, (block, place): (usize, usize), event: Event) -> (usize, usize) {
        self.blocks[block].insert(place, event);
        if let Some(fence) = self.fences.get_mut(block + 1) {
            *fence = (*fence).max(event.key() + 1);
        }
        if self.blocks[block].len() < BLOCK {
            return (block, place);
        }
        let half = new_block(&self.blocks[block][BLOCK / 2..]);
        self.blocks[block].truncate(BLOCK / 2);
        self.fences.insert(block + 1, half[0].key());
        self.blocks.insert(block + 1, half);
        if place < BLOCK / 2 { (block, place) } else { (block + 1, place - BLOCK / 2) }
    }

    #[inline(always)]
    fn remove(&mut self, (block, place): (usize, usize)) {
        self.blocks[block].remove(place);
        if self.blocks[block].is_empty() {
            self.blocks.remove(block);
            self.fences.remove(block);
        }
    }
}

fn new_block(events: &[Event]) -> Vec<Event> {
    let mut block = Vec::with_capacity(BLOCK);
    block.extend_from_slice(events);
    block
}
