//! Branch and bound that learns from its dead ends, for min-max objectives in whole numbers.
//!
//! It decides orders between operations, first as the best schedule has them, and pushes earliest
//! and latest dates along. Each conflict becomes a clause that rules out its cause for good. Holes
//! that operations cannot cross make those dates jump, which misleads a local search and helps this one.

mod analysis;
mod clauses;
mod orders;
mod trail;

use std::collections::BinaryHeap;

use akers_model::Time;
use fastrand::Rng;

use analysis::Analysis;
use clauses::Clauses;
use orders::{FAR, Orders, whole};
use trail::{Cause, Conflict, Literal, Trail};

use crate::search::Candidate;
use crate::shop::Shop;

const MOST_PAIRS: usize = 25_000;
const MOST_HOLES: usize = 100_000;
const FIRST_MOST_CLAUSES: usize = 2000;
const CONFLICTS_PER_RESTART: u64 = 50;

pub(crate) struct Learner<'a> {
    shop: &'a Shop<'a>,
    orders: Orders<'a>,
    trail: Trail,
    clauses: Clauses,
    analysis: Analysis,
    /// How many events have had their consequences drawn.
    propagated: usize,
    /// Each operation's earliest end, by the events that have.
    ends: Vec<i32>,
    /// The pairs to decide, by how often they were in recent conflicts. Entries may be stale.
    queue: BinaryHeap<(u32, u32)>,
    queued: Vec<bool>,
    preferred: Vec<bool>,
    /// Only schedules below this value are sought; `None` before the first run.
    value: Option<Time>,
    conflicts: u64,
    most_clauses: usize,
    events: u64,
}

impl<'a> Learner<'a> {
    /// `None` if the method does not suit the shop. `value` is that of the best schedule, if there is one.
    pub(crate) fn new(shop: &'a Shop<'a>, value: Option<Time>, rng: &mut Rng) -> Option<Self> {
        let pairs = shop.pair_count();
        let horizon = (0..shop.jobs.len())
            .map(|job| shop.limit(shop.last_of(job), value.unwrap_or(Time::NEVER)))
            .max()?;
        if shop.objective.is_sum() || pairs > MOST_PAIRS || !is_whole_until(shop, horizon) {
            return None;
        }
        let orders = Orders::new(shop);
        let trail = Trail::new(
            std::iter::repeat_n((-1, whole(horizon) + 1), shop.none())
                .chain(std::iter::repeat_n((0, 1), pairs)),
        );
        Some(Self {
            shop,
            clauses: Clauses::new(trail.variables()),
            analysis: Analysis::new(shop.none(), pairs, rng),
            ends: vec![0; shop.none()],
            orders,
            trail,
            propagated: 0,
            queue: BinaryHeap::new(),
            queued: vec![false; pairs],
            preferred: vec![false; pairs],
            value: None,
            conflicts: 0,
            most_clauses: FIRST_MOST_CLAUSES,
            events: 0,
        })
    }

    /// Improves `best` until about `events` more bounds have been drawn, or `stop` says so. Says
    /// whether it has proved that nothing better exists.
    pub(crate) fn run(
        &mut self,
        best: &mut Candidate,
        floor: Time,
        events: u64,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        let last_event = self.events.saturating_add(events);
        loop {
            let value = best.cost.feasible_value().unwrap_or(Time::NEVER);
            self.backtrack(0);
            if value <= floor || (self.value != Some(value) && self.aim_below(value, best).is_err())
            {
                return true;
            }
            if self.events >= last_event || stop() {
                return false;
            }
            match self.search(stop) {
                Some(true) => *best = self.schedule(),
                Some(false) => return true,
                None => {}
            }
        }
    }

    fn aim_below(&mut self, value: Time, best: &Candidate) -> Result<(), Conflict> {
        let shop = self.shop;
        self.value = Some(value);
        let mut position = vec![0; shop.none()];
        best.order.iter().enumerate().for_each(|(place, &op)| position[op as usize] = place);
        self.preferred =
            self.orders.pairs.iter().map(|&[a, b]| position[a] < position[b]).collect();
        for (op, task) in shop.tasks.iter().enumerate() {
            self.trail.set(Literal::at_least(op, whole(task.release)), Cause::Given)?;
        }
        for &op in &shop.terminals {
            let limit = whole(shop.limit(op, value - Time::from(1)));
            self.trail
                .set(Literal::at_most(op, self.orders.latest_start(op, limit)), Cause::Given)?;
        }
        Ok(())
    }

    /// Goes on until the next restart. Says whether there is a schedule, if that is settled.
    fn search(&mut self, stop: &dyn Fn() -> bool) -> Option<bool> {
        let restart = self.conflicts + CONFLICTS_PER_RESTART;
        if self.propagate().is_err() {
            return Some(false);
        }
        if self.clauses.len() > self.most_clauses {
            self.clauses.forget(&self.trail);
            self.most_clauses += self.most_clauses / 50;
        }
        self.queue =
            (0..self.queued.len()).map(|pair| (self.analysis.rank(pair), pair as u32)).collect();
        self.queued.fill(true);
        while self.conflicts < restart {
            let Some(decision) = self.next_decision() else { return Some(true) };
            let mut state = self.trail.decide(decision).and_then(|()| self.propagate());
            while state.is_err() {
                if stop() {
                    return None;
                }
                self.conflicts += 1;
                let Some(lesson) = self.analysis.learn(
                    &self.trail,
                    &self.orders,
                    &mut self.clauses,
                    self.conflicts,
                ) else {
                    return Some(false);
                };
                self.backtrack(lesson.level);
                let implied = lesson.literals[0];
                let cause = if lesson.literals.len() > 1 {
                    Cause::Clause(self.clauses.add(lesson.literals, lesson.levels, self.conflicts))
                } else {
                    Cause::Given
                };
                state = self.trail.set(implied, cause).and_then(|()| self.propagate());
            }
        }
        None
    }

    fn next_decision(&mut self) -> Option<Literal> {
        loop {
            let pair = self.queue.pop()?.1 as usize;
            let ahead = Literal::at_least(self.shop.none() + pair, 1);
            self.queued[pair] = false;
            if !self.trail.holds(ahead) && !self.trail.holds(!ahead) {
                return Some(if self.preferred[pair] { ahead } else { !ahead });
            }
        }
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        while let Some(&event) = self.trail.events.get(self.propagated) {
            self.propagated += 1;
            self.events += 1;
            self.clauses.propagate(&event, &mut self.trail)?;
            let literal = event.literal;
            // A bound that has moved on since will have its turn again.
            if self.trail.bound(literal.variable) == literal.value {
                if literal.variable & 1 == 0 && literal.index() < self.ends.len() {
                    self.ends[literal.index()] = self.orders.end(literal.index(), literal.value);
                }
                self.orders.propagate(literal, &mut self.trail, &self.ends)?;
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, level: u32) {
        self.trail.backtrack(level, |event| {
            match event.literal.index().checked_sub(self.ends.len()) {
                Some(pair) if !self.queued[pair] || self.analysis.take_bump(pair) => {
                    self.queued[pair] = true;
                    self.queue.push((self.analysis.rank(pair), pair as u32));
                }
                None if event.literal.variable & 1 == 0 => {
                    self.ends[event.literal.index()] =
                        self.orders.end(event.literal.index(), event.old)
                }
                _ => {}
            }
        });
        self.propagated = self.propagated.min(self.trail.events.len());
    }

    /// The schedule that the orders make, once all are decided.
    fn schedule(&self) -> Candidate {
        Candidate::of(self.shop, self.shop.order_by(&self.ends))
    }
}

/// Whether every date that matters is a whole number, and not too large a one.
fn is_whole_until(shop: &Shop<'_>, horizon: Time) -> bool {
    let is_whole = |time: Time| time.as_f64().fract() == 0.0 || !time.is_finite();
    let has_whole_holes = |machine: &akers_model::Machine| {
        let holes = machine
            .calendar()
            .holes_after(Time::ZERO)
            .take_while(|hole| hole.map_or(true, |hole| hole.start() <= horizon));
        holes.enumerate().all(|(count, hole)| {
            count < MOST_HOLES
                && hole.is_ok_and(|hole| is_whole(hole.start()) && is_whole(hole.end()))
        })
    };
    horizon < Time::from(FAR / 2)
        && shop
            .instance
            .operations()
            .all(|(_, operation)| operation.interruption().alpha().as_f64().fract() == 0.0)
        && shop.tasks.iter().all(|task| {
            [task.work.duration(), task.release, task.offset, task.deadline]
                .into_iter()
                .all(is_whole)
        })
        && shop.instance.machines().iter().all(has_whole_holes)
}

#[cfg(test)]
mod tests {
    use akers_model::check;

    use super::*;
    use crate::control::Control;
    use crate::search::first_schedule;
    use crate::shop::tests::random_shop;
    use crate::{Options, branch};

    /// The plain branch and bound is itself held to the brute force.
    #[test]
    fn it_proves_what_the_plain_branch_and_bound_proves() {
        let (mut rng, options) = (Rng::with_seed(1), Options::default());
        let (control, mut compared, mut infeasible) = (Control::start(&options), 0, 0);
        for case in 0..600 {
            let instance = random_shop(&mut rng, [5, 4], case % 3 * 6, false);
            let shop = Shop::new(&instance);
            let mut plain = first_schedule(&shop, control);
            let mut learnt = plain.clone();
            let Some(mut learner) = Learner::new(&shop, learnt.cost.feasible_value(), &mut rng)
            else {
                continue;
            };
            // So few that it has to forget as well.
            learner.most_clauses = 4;
            assert!(learner.run(&mut learnt, -Time::NEVER, u64::MAX, &|| false));
            assert!(branch::prove(&shop, &mut plain, -Time::NEVER, u64::MAX, control));
            assert_eq!(learnt.cost.feasible_value(), plain.cost.feasible_value(), "case {case}");
            match learnt.cost.feasible_value() {
                Some(_) => assert_eq!(check(&instance, &shop.schedule(&learnt.order).unwrap()), []),
                None => infeasible += 1,
            }
            compared += 1;
        }
        assert!(compared > 500 && infeasible > 10, "{compared} {infeasible}");
    }
}
