//! What has been learnt from conflicts: nogoods, as clauses that are watched at two literals.

use super::literal::{Literal, Var};
use super::trail::{Cause, Conflict, Event, NogoodId, Trail};
use crate::problem::Table;

/// The database is halved when it has this many nogoods, and may then grow by one part in `GROWTH`.
const FIRST_CAPACITY: usize = 2000;
const GROWTH: usize = 50;
/// Nogoods that span no more decision levels than this are kept before all others.
const GLUE: u32 = 3;

#[derive(Clone)]
struct Nogood {
    /// At least one holds. The first two are watched, and the first is the one that it implies.
    literals: Box<[Literal]>,
    /// The literal block distance of Audemard and Simon (2009): how many levels it spanned.
    levels: u32,
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The bound at which the watched literal becomes false.
    trigger: i64,
    nogood: NogoodId,
    /// Another of its literals; while that holds the nogood need not be looked at.
    blocker: Literal,
}

#[derive(Clone)]
pub(super) struct Nogoods {
    nogoods: Table<NogoodId, Nogood>,
    watches: Table<Var, Vec<Watch>>,
    /// How many at the front are part of the problem, and so are never forgotten.
    given: usize,
    pub(super) capacity: usize,
    /// Counts the nogoods added, and so serves as a clock.
    added: u64,
}

impl Nogoods {
    pub(super) fn new(trail: &Trail) -> Self {
        Self {
            nogoods: Table::default(),
            watches: trail.per_var(Vec::new()),
            given: 0,
            capacity: FIRST_CAPACITY,
            added: 0,
        }
    }

    /// Adds a clause of the problem, before any is learnt and before any of its literals is propagated.
    pub(super) fn give(
        &mut self,
        literals: Box<[Literal]>,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        if let [fact] = *literals {
            return trail.set(fact, Cause::Fact);
        }
        self.given += 1;
        self.insert(Nogood { literals, levels: 0, last_used: 0 });
        Ok(())
    }

    /// The literals from which `nogood` has implied its first.
    #[inline]
    pub(super) fn explain(&self, nogood: NogoodId) -> impl Iterator<Item = Literal> {
        self.nogoods[nogood].literals[1..].iter().map(|&other| !other)
    }

    pub(super) fn touch(&mut self, nogood: NogoodId) {
        self.nogoods[nogood].last_used = self.added;
    }

    /// Adds a clause of at least two literals.
    pub(super) fn add(&mut self, literals: Box<[Literal]>, levels: u32) -> NogoodId {
        self.added += 1;
        self.insert(Nogood { literals, levels, last_used: self.added })
    }

    fn insert(&mut self, nogood: Nogood) -> NogoodId {
        let (id, first, second) = (self.nogoods.next_id(), nogood.literals[0], nogood.literals[1]);
        self.watch(first, id, second);
        self.watch(second, id, first);
        self.nogoods.push(nogood)
    }

    fn watch(&mut self, literal: Literal, nogood: NogoodId, blocker: Literal) {
        let opposite = !literal;
        self.watches[opposite.var].push(Watch { trigger: opposite.value, nogood, blocker });
    }

    /// How many watches an event of `var` goes through.
    #[inline]
    pub(super) fn watch_count(&self, var: Var) -> usize {
        self.watches[var].len()
    }

    /// Draws the consequences of an event from the nogoods that it leaves with one literal.
    #[inline]
    pub(super) fn propagate(&mut self, event: &Event, trail: &mut Trail) -> Result<(), Conflict> {
        let Literal { var, value } = event.literal;
        let mut next = 0;
        // In one comparison: whether the trigger lies above the old bound and not above the new one.
        let is_triggered =
            |watch: &Watch| ((watch.trigger - event.old - 1) as u64) < (value - event.old) as u64;
        while let Some(skipped) = self.watches[var][next..]
            .iter()
            .position(|watch| is_triggered(watch) && !trail.holds(watch.blocker))
        {
            next += skipped;
            let nogood = self.watches[var][next].nogood;
            let literals = &mut self.nogoods[nogood].literals;
            if (!literals[0]).var == var {
                literals.swap(0, 1);
            }
            let first = literals[0];
            if trail.holds(first) {
                self.watches[var][next].blocker = first;
            } else if let Some(open) = literals[2..].iter().position(|&other| !trail.holds(!other))
            {
                literals.swap(1, open + 2);
                let second = literals[1];
                self.watches[var].swap_remove(next);
                self.watch(second, nogood, first);
                continue;
            } else {
                trail.set(first, Cause::Nogood(nogood))?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Keeps the more useful half, if there are too many. No decision may stand, as they get new ids.
    pub(super) fn reduce(&mut self, trail: &Trail) {
        if self.nogoods.values().len() <= self.given + self.capacity {
            return;
        }
        self.capacity += self.capacity.div_ceil(GROWTH);
        let mut given = std::mem::take(&mut self.nogoods).into_values();
        let mut all = given.split_off(self.given);
        for nogoods in [&mut given, &mut all] {
            nogoods.retain(|nogood| !nogood.literals.iter().any(|&literal| trail.holds(literal)));
        }
        self.given = given.len();
        all.sort_by_key(|nogood| (nogood.levels > GLUE, std::cmp::Reverse(nogood.last_used)));
        all.truncate(all.len() / 2);
        self.watches.values_mut().iter_mut().for_each(Vec::clear);
        given.into_iter().chain(all).for_each(|nogood| _ = self.insert(nogood));
    }
}
