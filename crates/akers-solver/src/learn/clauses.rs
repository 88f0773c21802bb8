//! What has been learnt from conflicts: clauses, each watched at two of its literals.

use super::trail::{Cause, Conflict, Event, Literal, Trail};

struct Clause {
    /// At least one holds. The first two are watched, and the first is the one that it implies.
    literals: Box<[Literal]>,
    /// How many decision levels it spanned. Clauses that span few are worth keeping.
    levels: u32,
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The bound at which the watched literal becomes false.
    trigger: i32,
    clause: u32,
    /// Another of its literals; while that holds the clause need not be looked at.
    blocker: Literal,
}

pub(super) struct Clauses {
    clauses: Vec<Clause>,
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub(super) fn new(variables: usize) -> Self {
        Self { clauses: Vec::new(), watches: vec![Vec::new(); variables] }
    }

    pub(super) fn len(&self) -> usize {
        self.clauses.len()
    }

    pub(super) fn literals(&self, clause: u32) -> &[Literal] {
        &self.clauses[clause as usize].literals
    }

    pub(super) fn touch(&mut self, clause: u32, now: u64) {
        self.clauses[clause as usize].last_used = now;
    }

    /// Adds a clause of at least two literals.
    pub(super) fn add(&mut self, literals: Box<[Literal]>, levels: u32, now: u64) -> u32 {
        let clause = self.clauses.len() as u32;
        self.watch(literals[0], clause, literals[1]);
        self.watch(literals[1], clause, literals[0]);
        self.clauses.push(Clause { literals, levels, last_used: now });
        clause
    }

    fn watch(&mut self, literal: Literal, clause: u32, blocker: Literal) {
        let opposite = !literal;
        self.watches[opposite.variable as usize].push(Watch {
            trigger: opposite.value,
            clause,
            blocker,
        });
    }

    /// Draws the consequences of an event from the clauses that it leaves with one literal.
    #[inline]
    pub(super) fn propagate(&mut self, event: &Event, trail: &mut Trail) -> Result<(), Conflict> {
        let variable = event.literal.variable as usize;
        let mut next = 0;
        while let Some(&Watch { trigger, clause, blocker }) = self.watches[variable].get(next) {
            next += 1;
            if (trigger <= event.old) | (trigger > event.literal.value) || trail.holds(blocker) {
                continue;
            }
            let literals = &mut self.clauses[clause as usize].literals;
            if (!literals[0]).variable as usize == variable {
                literals.swap(0, 1);
            }
            let first = literals[0];
            if trail.holds(first) {
                self.watches[variable][next - 1].blocker = first;
            } else if let Some(open) =
                (2..literals.len()).find(|&index| !trail.holds(!literals[index]))
            {
                literals.swap(1, open);
                let second = literals[1];
                next -= 1;
                self.watches[variable].swap_remove(next);
                self.watch(second, clause, first);
            } else {
                trail.set(first, Cause::Clause(clause))?;
            }
        }
        Ok(())
    }

    /// Keeps the more useful half. No decision may stand, as the clauses get new numbers.
    pub(super) fn forget(&mut self, trail: &Trail) {
        let mut all = std::mem::take(&mut self.clauses);
        all.retain(|clause| !clause.literals.iter().any(|&literal| trail.holds(literal)));
        all.sort_by_key(|clause| (clause.levels > 3, std::cmp::Reverse(clause.last_used)));
        all.truncate(all.len() / 2);
        self.watches.iter_mut().for_each(Vec::clear);
        for clause in all {
            self.add(clause.literals, clause.levels, clause.last_used);
        }
    }
}
