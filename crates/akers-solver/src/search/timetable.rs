//! Earliest and latest dates of a sequence, kept up to date move by move.
//!
//! Holes make a tail depend on the date, so the place of tails is taken by the latest starts that
//! reach a target value. They come from the inverse of the function that gives the heads.

use std::ops::RangeInclusive;

use akers_availability::Shortcut;
use akers_model::Time;

use super::sequence::{Move, Sequence};
use crate::shop::{Cost, Shop};

/// What dating an operation in one direction needs, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Rule {
    shortcut: Shortcut,
    /// Forward its release; backward the latest end that the target and its deadline allow.
    bound: Time,
    /// The operation before or after it in its job.
    neighbour: u32,
    is_linked: bool,
}

pub(super) struct Timetable<'a> {
    pub(super) shop: &'a Shop<'a>,
    pub(super) sequence: Sequence<'a>,
    pub(super) ends: Vec<Time>,
    latest_starts: Vec<Time>,
    forward: Vec<Rule>,
    backward: Vec<Rule>,
    has_target: bool,
}

impl<'a> Timetable<'a> {
    pub(super) fn new(shop: &'a Shop<'a>, order: &[u32]) -> Self {
        let rule = |bound, neighbour, linked: &[u32]| Rule {
            shortcut: Shortcut::default(),
            bound,
            neighbour,
            is_linked: !linked.is_empty(),
        };
        let tasks = || shop.tasks.iter().enumerate();
        let mut timetable = Self {
            shop,
            sequence: Sequence::new(shop, order),
            ends: vec![Time::ZERO; shop.none() + 1],
            latest_starts: vec![Time::NEVER; shop.none() + 1],
            forward: tasks()
                .map(|(op, task)| rule(task.release, task.previous, shop.linked_before(op)))
                .collect(),
            backward: tasks()
                .map(|(op, task)| rule(Time::NEVER, task.next, shop.linked_after(op)))
                .collect(),
            has_target: false,
        };
        timetable.forward_from(0);
        timetable
    }

    pub(super) fn cost(&self) -> Cost {
        self.shop.cost(&self.ends)
    }

    /// Sets the value of a min-max objective that the latest dates aim at.
    pub(super) fn aim_at(&mut self, target: Time) {
        for &op in &self.shop.terminals {
            self.backward[op].bound = self.shop.limit(op, target);
        }
        self.has_target = true;
        self.backward_from(self.shop.none() - 1);
    }

    /// By how much `op` itself ends too late for the target or its deadline.
    pub(super) fn overshoot(&self, op: usize) -> f64 {
        self.ends[op].as_f64() - self.backward[op].bound.as_f64()
    }

    /// Makes a move, unless it is circular. Only the dates after it, and the latest dates before
    /// it, can change.
    pub(super) fn apply(&mut self, step: Move) -> Option<RangeInclusive<usize>> {
        let window = self.sequence.apply(step)?;
        self.forward_from(*window.start());
        if self.has_target {
            self.backward_from(*window.end());
        }
        Some(window)
    }

    /// The cost after a move, which is then taken back. `saved` is scratch.
    pub(super) fn try_out(&mut self, step: Move, saved: &mut Vec<Time>) -> Option<Cost> {
        let inverse = self.sequence.inverse(step);
        let window = self.sequence.apply(step)?;
        saved.clone_from(&self.ends);
        self.forward_from(*window.start());
        let cost = self.cost();
        self.sequence.apply(inverse);
        std::mem::swap(saved, &mut self.ends);
        Some(cost)
    }

    #[inline(always)]
    pub(super) fn ready(&self, op: usize) -> Time {
        job_ready(self.shop, op, &self.forward[op], &self.ends)
            .max(self.ends[self.sequence.before[op] as usize])
    }

    fn forward_from(&mut self, position: usize) {
        let (shop, before, ends, rules) =
            (self.shop, &self.sequence.before[..], &mut self.ends[..], &mut self.forward[..]);
        for op in self.sequence.order[position..].iter().map(|&op| op as usize) {
            let rule = &mut rules[op];
            let ready = job_ready(shop, op, rule, ends).max(ends[before[op] as usize]);
            ends[op] = rule
                .shortcut
                .get(ready)
                .unwrap_or_else(|| remember(shop.end_with_shortcut(op, ready), rule));
        }
    }

    fn backward_from(&mut self, position: usize) {
        let (shop, after, starts, rules) = (
            self.shop,
            &self.sequence.after[..],
            &mut self.latest_starts[..],
            &mut self.backward[..],
        );
        for op in self.sequence.order[..=position].iter().rev().map(|&op| op as usize) {
            let rule = &mut rules[op];
            let limit = job_limit(shop, op, rule, starts).min(starts[after[op] as usize]);
            starts[op] = rule
                .shortcut
                .get(limit)
                .unwrap_or_else(|| remember(shop.latest_start_with_shortcut(op, limit), rule));
        }
    }

    /// By how much the paths through `ops` would overshoot the target if they ran in this order
    /// between their machine's operations `before` and `after`, all other dates unchanged. It may
    /// stop short at any figure above `enough`.
    #[inline(always)]
    pub(super) fn estimate(
        &self,
        before: usize,
        ops: [&[usize]; 2],
        after: usize,
        enough: f64,
    ) -> f64 {
        let (shop, mut end, mut overshoot) = (self.shop, self.ends[before], f64::NEG_INFINITY);
        for ops in ops {
            for &op in ops {
                let ready = end.max(job_ready(shop, op, &self.forward[op], &self.ends));
                end = self.forward[op].shortcut.get(ready).unwrap_or_else(|| shop.end(op, ready));
                let late = end.as_f64()
                    - job_limit(shop, op, &self.backward[op], &self.latest_starts).as_f64();
                overshoot = if late > overshoot { late } else { overshoot };
                if overshoot > enough {
                    return overshoot;
                }
            }
        }
        overshoot.max(end.as_f64() - self.latest_starts[after].as_f64())
    }

    /// Whether the dates leave room for a chain of operations from `first` to `last`.
    #[inline]
    pub(super) fn may_lead(&self, first: usize, last: usize) -> bool {
        let length = |op: usize| self.shop.tasks[op].work.duration().as_f64();
        let (ends, latest) = (&self.ends, &self.latest_starts);
        (first == last)
            | ((self.sequence.position[first] < self.sequence.position[last])
                & (ends[first].as_f64() + length(last) <= ends[last].as_f64())
                & (latest[first].as_f64() + length(first) <= latest[last].as_f64()))
    }
}

/// When `op` is ready, its machine aside.
#[inline(always)]
fn job_ready(shop: &Shop<'_>, op: usize, rule: &Rule, ends: &[Time]) -> Time {
    let ready = rule.bound.max(ends[rule.neighbour as usize]);
    if rule.is_linked { over_links(ready, shop.linked_before(op), ends, Time::max) } else { ready }
}

/// When `op` must end, its machine aside.
#[inline(always)]
fn job_limit(shop: &Shop<'_>, op: usize, rule: &Rule, latest_starts: &[Time]) -> Time {
    let limit = rule.bound.min(latest_starts[rule.neighbour as usize]);
    if rule.is_linked {
        over_links(limit, shop.linked_after(op), latest_starts, Time::min)
    } else {
        limit
    }
}

#[cold]
fn over_links(
    date: Time,
    linked: &[u32],
    dates: &[Time],
    combine: impl Fn(Time, Time) -> Time,
) -> Time {
    linked.iter().map(|&other| dates[other as usize]).fold(date, combine)
}

/// Keeps the shortcut of a look-up for next time, and returns its date.
#[inline(always)]
fn remember((date, shortcut): (Time, Shortcut), rule: &mut Rule) -> Time {
    rule.shortcut = shortcut;
    date
}

#[cfg(test)]
mod tests {
    use akers_model::{ViolationKind, check};
    use fastrand::Rng;

    use super::*;
    use crate::search::dispatch::random_schedule;
    use crate::shop::tests::random_shop;

    #[test]
    fn incremental_dates_equal_recomputed_ones() {
        let mut rng = Rng::with_seed(1);
        let (mut made, mut refused) = (0, 0);
        for case in 0..40 {
            let instance = random_shop(&mut rng, [6, 5], case % 2 * 20, true);
            let shop = Shop::new(&instance);
            let mut timetable = Timetable::new(&shop, &random_schedule(&shop, &mut rng).order);
            timetable.aim_at(Time::from(90));
            for _ in 0..200 {
                let ops = &shop.machines[rng.usize(..3)];
                let step =
                    Move { op: ops[rng.usize(..ops.len())], past: ops[rng.usize(..ops.len())] };
                if step.op == step.past {
                    continue;
                }
                let tried = timetable.try_out(step, &mut Vec::new());
                assert_eq!(tried, timetable.apply(step).map(|_| timetable.cost()));
                *if tried.is_some() { &mut made } else { &mut refused } += 1;

                let mut fresh = Timetable::new(&shop, &timetable.sequence.order);
                fresh.aim_at(Time::from(90));
                assert_eq!(
                    (&timetable.ends, &timetable.latest_starts),
                    (&fresh.ends, &fresh.latest_starts)
                );
                let schedule = shop.schedule(&timetable.sequence.order).unwrap();
                let violations = check(&instance, &schedule);
                assert!(
                    violations
                        .iter()
                        .all(|violation| violation.kind() == ViolationKind::MissedDeadline)
                );
                assert_eq!(violations.is_empty(), timetable.cost().overrun == Time::ZERO);
                assert_eq!(schedule.value(&instance), timetable.cost().value);
            }
        }
        assert!(made > 1000 && refused > 1000, "{made} {refused}");
    }
}
