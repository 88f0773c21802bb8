//! Earliest and latest dates of a sequence, kept up to date move by move.
//!
//! Holes make a tail depend on the date, so the place of tails is taken by the latest starts that
//! reach a target value. They come from the inverse of the function that gives the heads.

use std::ops::RangeInclusive;

use akers_model::Time;

use super::sequence::{Move, Sequence};
use crate::shop::{Cost, Shop};

pub(super) struct Timetable<'a> {
    pub(super) shop: &'a Shop<'a>,
    pub(super) sequence: Sequence<'a>,
    pub(super) ends: Vec<Time>,
    /// The latest end that the target and its deadline allow each operation by itself.
    pub(super) limits: Vec<Time>,
    latest_starts: Vec<Time>,
    has_target: bool,
    has_holes: bool,
}

impl<'a> Timetable<'a> {
    pub(super) fn new(shop: &'a Shop<'a>, order: &[u32]) -> Self {
        let size = shop.none() + 1;
        let mut timetable = Self {
            shop,
            sequence: Sequence::new(shop, order),
            ends: vec![Time::ZERO; size],
            limits: vec![Time::NEVER; size],
            latest_starts: vec![Time::NEVER; size],
            has_target: false,
            has_holes: shop.tasks.iter().any(|task| !task.calendar.is_always_open()),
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
            self.limits[op] = self.shop.limit(op, target);
        }
        self.has_target = true;
        self.backward_from(self.shop.none() - 1);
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

    #[inline]
    fn end(&self, op: usize, ready: Time) -> Time {
        if self.has_holes {
            self.shop.end(op, ready)
        } else {
            ready + self.shop.tasks[op].work.duration()
        }
    }

    #[inline]
    fn latest_start(&self, op: usize, limit: Time) -> Time {
        if self.has_holes {
            self.shop.latest_start(op, limit)
        } else {
            limit - self.shop.tasks[op].work.duration()
        }
    }

    /// When `op` is ready, its machine aside.
    #[inline]
    pub(super) fn job_ready(&self, op: usize) -> Time {
        let task = &self.shop.tasks[op];
        let ready = task.release.max(self.ends[task.previous as usize]);
        self.shop
            .linked_before(op)
            .iter()
            .fold(ready, |ready, &other| ready.max(self.ends[other as usize]))
    }

    /// When `op` must end, its machine aside.
    #[inline]
    fn job_limit(&self, op: usize) -> Time {
        let limit = self.limits[op].min(self.latest_starts[self.shop.tasks[op].next as usize]);
        self.shop
            .linked_after(op)
            .iter()
            .fold(limit, |limit, &other| limit.min(self.latest_starts[other as usize]))
    }

    #[inline]
    pub(super) fn ready(&self, op: usize) -> Time {
        self.job_ready(op).max(self.ends[self.sequence.before[op] as usize])
    }

    fn forward_from(&mut self, position: usize) {
        for position in position..self.shop.none() {
            let op = self.sequence.order[position] as usize;
            self.ends[op] = self.end(op, self.ready(op));
        }
    }

    fn backward_from(&mut self, position: usize) {
        for position in (0..=position).rev() {
            let op = self.sequence.order[position] as usize;
            let limit =
                self.job_limit(op).min(self.latest_starts[self.sequence.after[op] as usize]);
            self.latest_starts[op] = self.latest_start(op, limit);
        }
    }

    /// By how much the paths through `ops` would overshoot the target if they ran in this order
    /// between their machine's operations `before` and `after`, all other dates unchanged.
    #[inline]
    pub(super) fn estimate(
        &self,
        before: usize,
        ops: impl Iterator<Item = usize>,
        after: usize,
    ) -> f64 {
        let (mut end, mut overshoot) = (self.ends[before], f64::NEG_INFINITY);
        for op in ops {
            end = self.end(op, end.max(self.job_ready(op)));
            overshoot = overshoot.max(end.as_f64() - self.job_limit(op).as_f64());
        }
        overshoot.max(end.as_f64() - self.latest_starts[after].as_f64())
    }

    /// Whether the dates leave room for a chain of operations from `first` to `last`.
    #[inline]
    pub(super) fn may_lead(&self, first: usize, last: usize) -> bool {
        let length = |op: usize| self.shop.tasks[op].work.duration().as_f64();
        let (ends, latest) = (&self.ends, &self.latest_starts);
        first == last
            || (self.sequence.position[first] < self.sequence.position[last]
                && ends[first].as_f64() + length(last) <= ends[last].as_f64()
                && latest[first].as_f64() + length(first) <= latest[last].as_f64())
    }
}

#[cfg(test)]
mod tests {
    use akers_model::{
        Alpha, Calendar, Hole, Instance, Interruption, Job, Operation, OperationId, check,
    };
    use fastrand::Rng;

    use super::*;
    use crate::search::dispatch::random_schedule;

    fn random_shop(rng: &mut Rng, holes: i32) -> Instance {
        let mut shop = Instance::builder("random");
        let mut hole = |at: i32| {
            Hole::new(at * 15, at * 15 + rng.i32(0..5)).unwrap().with_crossable(rng.bool())
        };
        let machines = ["A", "B", "C"]
            .map(|name| shop.machine(name, (0..holes).map(&mut hole).collect::<Calendar>()));
        let kinds = [
            Interruption::NonPreemptive,
            Interruption::Resumable,
            Interruption::SemiResumable(Alpha::new(0.3).unwrap()),
        ];
        for job in 0..6 {
            let operation = |_| {
                Operation::new(machines[rng.usize(..3)], rng.i32(0..9))
                    .with_interruption(kinds[rng.usize(..3)])
            };
            shop.job(Job::new(job.to_string(), (0..5).map(operation)));
        }
        shop.precedence(OperationId::new(0, 2), OperationId::new(1, 1));
        shop.precedence(OperationId::new(1, 3), OperationId::new(4, 3));
        shop.build().unwrap()
    }

    #[test]
    fn incremental_dates_equal_recomputed_ones() {
        let mut rng = Rng::with_seed(1);
        let (mut made, mut refused) = (0, 0);
        for case in 0..40 {
            let instance = random_shop(&mut rng, case % 2 * 20);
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
                assert_eq!(check(&instance, &schedule), []);
                assert_eq!(schedule.value(&instance), timetable.cost().value);
            }
        }
        assert!(made > 1000 && refused > 1000, "{made} {refused}");
    }
}
