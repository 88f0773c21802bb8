//! From a conflict to the clause that explains it.

use std::collections::BinaryHeap;

use fastrand::Rng;

use super::clauses::Clauses;
use super::orders::Orders;
use super::trail::{Cause, Literal, Trail};

/// How much a conflict counts for after each later one.
const DECAY: f32 = 0.95;
/// How far back along a chain of operations a conflict raises the activity of orders.
const CHAIN: usize = 4;
/// How many causes deep a literal is tested for following from the others.
const DEEPEST_TEST: usize = 3;

/// A clause, of which the first literal follows once the search is back at `level`.
pub(super) struct Lesson {
    pub(super) literals: Box<[Literal]>,
    pub(super) level: u32,
    /// How many decision levels it spans.
    pub(super) levels: u32,
}

pub(super) struct Analysis {
    operations: usize,
    /// The events that together make the conflict, the latest first, and the value needed of each.
    open: BinaryHeap<usize>,
    needed: Vec<Option<i32>>,
    /// For each variable, its literal in the clause with that literal's event.
    in_clause: Vec<Option<(i32, usize)>>,
    activity: Vec<f32>,
    bumped: Vec<bool>,
    bump: f32,
}

impl Analysis {
    pub(super) fn new(operations: usize, pairs: usize, rng: &mut Rng) -> Self {
        let activity = (0..pairs).map(|_| rng.f32() * 1e-3).collect();
        let in_clause = vec![None; 2 * (operations + pairs)];
        Self {
            operations,
            open: BinaryHeap::new(),
            needed: Vec::new(),
            in_clause,
            activity,
            bumped: vec![false; pairs],
            bump: 1.0,
        }
    }

    /// Higher for a pair that was in more, and more recent, conflicts.
    pub(super) fn rank(&self, pair: usize) -> u32 {
        self.activity[pair].to_bits()
    }

    /// Whether the pair's rank has risen since this was last asked.
    pub(super) fn take_bump(&mut self, pair: usize) -> bool {
        std::mem::take(&mut self.bumped[pair])
    }

    fn note(&mut self, literal: Literal) {
        if let Some(pair) = literal.index().checked_sub(self.operations) {
            self.activity[pair] += self.bump;
            self.bumped[pair] = true;
        }
    }

    fn need(&mut self, literal: Literal, trail: &Trail) {
        let Some(event) = trail.origin(literal) else { return };
        if self.needed[event].is_none() {
            self.open.push(event);
            self.note(literal);
        }
        self.needed[event] = self.needed[event].max(Some(literal.value));
    }

    fn take(&mut self, trail: &Trail) -> Option<(Literal, usize)> {
        let event = self.open.pop()?;
        Some((Literal { value: self.needed[event].take()?, ..trail.events[event].literal }, event))
    }

    /// Replaces the latest events by their causes until one of the last decision level is left.
    /// `None` if the conflict rests on no decision.
    pub(super) fn learn(
        &mut self,
        trail: &Trail,
        orders: &Orders<'_>,
        clauses: &mut Clauses,
        now: u64,
    ) -> Option<Lesson> {
        self.needed.resize(self.needed.len().max(trail.events.len()), None);
        let failed = trail.events.last().filter(|event| event.level > 0)?;
        let opposite = Literal {
            variable: failed.literal.variable ^ 1,
            value: trail.bound(failed.literal.variable ^ 1),
        };
        self.need(opposite, trail);
        let (mut literal, mut event) = (!opposite, trail.events.len() - 1);
        loop {
            let cause = trail.events[event].cause;
            if let Cause::Clause(clause) = cause {
                clauses.touch(clause, now);
            }
            premises(literal, cause, orders, clauses).for_each(|premise| self.need(premise, trail));
            (literal, event) = self.take(trail)?;
            if self
                .open
                .peek()
                .is_none_or(|&next| trail.events[next].level < trail.events[event].level)
            {
                break;
            }
        }

        // Later events come first, so of two bounds on one variable the stronger is kept.
        let mut kept = Vec::new();
        for (literal, event) in [(literal, event)]
            .into_iter()
            .chain(std::iter::from_fn(|| self.take(trail)))
            .collect::<Vec<_>>()
        {
            let slot = &mut self.in_clause[literal.variable as usize];
            if slot.is_none() {
                *slot = Some((literal.value, event));
                kept.push((literal, event));
            }
        }
        let mut lesson = vec![kept[0]];
        lesson.extend(
            kept[1..].iter().filter(|&&(literal, event)| {
                !self.follows(literal, event, 0, trail, orders, clauses)
            }),
        );
        kept.iter().for_each(|(literal, _)| self.in_clause[literal.variable as usize] = None);
        // The orders behind its bounds are part of the conflict too.
        for &(literal, event) in &lesson[1..] {
            let mut at = (literal, event);
            for _ in 0..CHAIN {
                let Cause::Arc { .. } = trail.events[at.1].cause else { break };
                let [when, bound] = orders.explain(at.0, trail.events[at.1].cause);
                when.inspect(|&when| self.note(when));
                let Some(next) = bound.and_then(|bound| Some((bound, trail.origin(bound)?))) else {
                    break;
                };
                at = next;
            }
        }
        self.age();

        let level = |&(_, event): &(Literal, usize)| trail.events[event].level;
        let levels = lesson.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        Some(Lesson {
            level: lesson.get(1).map_or(0, level),
            levels,
            literals: lesson.iter().map(|&(literal, _)| !literal).collect(),
        })
    }

    /// Whether a literal follows from earlier ones of the clause, and so need not be in it.
    fn follows(
        &self,
        literal: Literal,
        event: usize,
        depth: usize,
        trail: &Trail,
        orders: &Orders<'_>,
        clauses: &Clauses,
    ) -> bool {
        let cause = trail.events[event].cause;
        let is_known = |premise: Literal| {
            let is_in_clause = self.in_clause[premise.variable as usize]
                .is_some_and(|(value, at)| value >= premise.value && at < event);
            is_in_clause
                || trail.origin(premise).is_none_or(|origin| {
                    depth < DEEPEST_TEST
                        && self.follows(premise, origin, depth + 1, trail, orders, clauses)
                })
        };
        !matches!(cause, Cause::Given) && premises(literal, cause, orders, clauses).all(is_known)
    }

    fn age(&mut self) {
        self.bump /= DECAY;
        if self.bump > 1e30 {
            self.activity.iter_mut().for_each(|activity| *activity *= 1e-30);
            self.bump *= 1e-30;
        }
    }
}

#[inline]
fn premises<'a>(
    literal: Literal,
    cause: Cause,
    orders: &Orders<'_>,
    clauses: &'a Clauses,
) -> impl Iterator<Item = Literal> + use<'a> {
    let others =
        if let Cause::Clause(clause) = cause { &clauses.literals(clause)[1..] } else { &[] };
    orders.explain(literal, cause).into_iter().flatten().chain(others.iter().map(|&other| !other))
}
