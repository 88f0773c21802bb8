//! Whole-number variables, their bounds, and the history of how those were reached.

/// `variable ≥ value`. Variables come in twos, the odd one being minus the even one, so that upper
/// bounds and both truth values of an order are lower bounds too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub(super) variable: u32,
    pub(super) value: i32,
}

impl Literal {
    #[inline]
    pub(super) fn at_least(index: usize, value: i32) -> Self {
        Self { variable: 2 * index as u32, value }
    }

    #[inline]
    pub(super) fn at_most(index: usize, value: i32) -> Self {
        Self { variable: 2 * index as u32 + 1, value: -value }
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.variable as usize / 2
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { variable: self.variable ^ 1, value: 1 - self.value }
    }
}

/// Why a bound holds.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// A decision or, before the first, a fact.
    Given,
    Clause(u32),
    /// The operation goes after or before `other`: always, or because of the order `when`.
    Arc {
        other: u32,
        when: Option<Literal>,
    },
    /// `first` cannot end by `latest`, the latest start of `second`.
    NoRoom {
        first: u32,
        second: u32,
        latest: i32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) literal: Literal,
    pub(super) old: i32,
    pub(super) cause: Cause,
    pub(super) level: u32,
    /// The variable's event before this one.
    previous: Option<u32>,
}

/// A variable's bounds have crossed, by the last event.
pub(super) struct Conflict;

pub(super) struct Trail {
    bounds: Vec<i32>,
    latest_event: Vec<Option<u32>>,
    pub(super) events: Vec<Event>,
    /// Where each decision stands among the events.
    decisions: Vec<usize>,
}

impl Trail {
    pub(super) fn new(ranges: impl Iterator<Item = (i32, i32)>) -> Self {
        let bounds: Vec<_> = ranges.flat_map(|(low, high)| [low, -high]).collect();
        Self {
            latest_event: vec![None; bounds.len()],
            bounds,
            events: Vec::new(),
            decisions: Vec::new(),
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.bounds.len()
    }

    #[inline]
    pub(super) fn bound(&self, variable: u32) -> i32 {
        self.bounds[variable as usize]
    }

    #[inline]
    pub(super) fn low(&self, index: usize) -> i32 {
        self.bounds[2 * index]
    }

    #[inline]
    pub(super) fn high(&self, index: usize) -> i32 {
        -self.bounds[2 * index + 1]
    }

    #[inline]
    pub(super) fn holds(&self, literal: Literal) -> bool {
        self.bound(literal.variable) >= literal.value
    }

    pub(super) fn level(&self) -> u32 {
        self.decisions.len() as u32
    }

    #[inline]
    pub(super) fn set(&mut self, literal: Literal, cause: Cause) -> Result<(), Conflict> {
        if self.holds(literal) {
            return Ok(());
        }
        let variable = literal.variable as usize;
        let old = std::mem::replace(&mut self.bounds[variable], literal.value);
        let previous = self.latest_event[variable].replace(self.events.len() as u32);
        self.events.push(Event { literal, old, cause, level: self.level(), previous });
        if self.holds(!literal) { Err(Conflict) } else { Ok(()) }
    }

    pub(super) fn decide(&mut self, literal: Literal) -> Result<(), Conflict> {
        self.decisions.push(self.events.len());
        self.set(literal, Cause::Given)
    }

    /// Takes back all but the first `level` decisions, and shows `undone` each event with them.
    pub(super) fn backtrack(&mut self, level: u32, mut undone: impl FnMut(&Event)) {
        let Some(&keep) = self.decisions.get(level as usize) else { return };
        self.decisions.truncate(level as usize);
        for event in self.events.drain(keep..).rev() {
            self.bounds[event.literal.variable as usize] = event.old;
            self.latest_event[event.literal.variable as usize] = event.previous;
            undone(&event);
        }
    }

    /// The event that first made a literal hold; `None` if it holds whatever is decided.
    #[inline]
    pub(super) fn origin(&self, literal: Literal) -> Option<usize> {
        let mut index = self.latest_event[literal.variable as usize]? as usize;
        while self.events[index].level > 0 {
            if self.events[index].old < literal.value {
                return Some(index);
            }
            index = self.events[index].previous? as usize;
        }
        None
    }
}
