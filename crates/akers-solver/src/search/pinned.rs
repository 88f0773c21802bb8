//! A shop in which the holes that nothing may cross are operations of their own.
//!
//! An operation that misses a hole by a little ends much later, so under true dates a nearly good
//! schedule looks as bad as any. Here the hole is a job with a release and a deadline, and is
//! merely a little late. Once no such job is late, the schedule is a true one.

use akers_model::{Hole, Instance, Job, Operation, Time};
use fastrand::Rng;

use super::timetable::Timetable;
use super::{Candidate, tabu};
use crate::shop::Shop;

/// The instance of `shop` with holes pinned, as jobs after its own, for as long as a schedule as
/// good as `known` can last. `None` if there is nothing to pin, or so much that it would slow the search.
pub(super) fn instance(shop: &Shop<'_>, known: &Candidate) -> Option<Instance> {
    let last_end = Timetable::new(shop, &known.order).ends.into_iter().max()?;
    let horizon =
        Some(last_end * 1.25).filter(|horizon| horizon.is_finite() && !shop.objective.is_sum())?;
    let (original, most_holes) = (shop.instance, 2 * shop.none());
    let mut builder = Instance::builder(original.name());
    let (mut pins, mut holes_seen) = (Vec::new(), 0);
    for (machine, ops) in original.machines().iter().zip(&shop.machines) {
        let holes = machine
            .calendar()
            .holes_after(Time::ZERO)
            .map_while(Result::ok)
            .take_while(|hole| hole.start() < horizon);
        let holes: Vec<_> = holes.take(most_holes + 1).collect();
        holes_seen += holes.len();
        if holes_seen > most_holes {
            return None;
        }
        let gains = |hole: &Hole| {
            hole.is_crossable() && ops.iter().any(|&op| shop.tasks[op].work.can_pause())
        };
        let can_pin = |hole: &Hole| {
            !ops.is_empty()
                && !gains(hole)
                && hole.duration() > Time::ZERO
                && hole.end() < Time::MAX
        };
        let (pinned, kept): (Vec<_>, Vec<_>) = holes.into_iter().partition(can_pin);
        let id = builder.machine(machine.name(), kept.into_iter().collect());
        pins.extend(pinned.into_iter().map(|hole| (id, hole.start().max(Time::ZERO), hole.end())));
    }
    if pins.is_empty() || pins.len() > shop.none() {
        return None;
    }
    original.jobs().iter().for_each(|job| _ = builder.job(job.clone()));
    for (index, (machine, start, end)) in pins.into_iter().enumerate() {
        builder.job(
            Job::new(format!("\0hole {index}"), [Operation::new(machine, end - start)])
                .with_release(start)
                .with_deadline(end),
        );
    }
    original
        .precedences()
        .iter()
        .for_each(|pair| _ = builder.precedence(pair.before(), pair.after()));
    builder.objective(original.objective());
    builder.build().ok()
}

/// The two shops, and the search that goes from one to the other.
pub(super) struct Pinned<'a> {
    original: &'a Shop<'a>,
    shop: Shop<'a>,
}

impl<'a> Pinned<'a> {
    pub(super) fn new(instance: &'a Instance, original: &'a Shop<'a>) -> Self {
        let mut shop = Shop::new(instance);
        // The pins count only by their deadlines.
        shop.tasks[original.none()..].iter_mut().for_each(|pin| pin.offset = -Time::NEVER);
        Self { original, shop }
    }

    /// [`tabu::improve`] for the original shop: mostly with pins, and at the end under true dates.
    pub(super) fn improve(
        &self,
        start: &[u32],
        moves: u64,
        floor: Time,
        mut rng: Rng,
        stop: &dyn Fn() -> bool,
    ) -> (Candidate, u64) {
        let (mut rough, made) = tabu::improve(
            &self.shop,
            &self.with_pins(start),
            moves - moves / 4,
            floor,
            rng.fork(),
            stop,
        );
        rough.order.retain(|&op| (op as usize) < self.original.none());
        let (best, more) = tabu::improve(self.original, &rough.order, moves / 4, floor, rng, stop);
        (best, made + more)
    }

    /// An order of the original shop with each pin where its hole lies.
    fn with_pins(&self, order: &[u32]) -> Vec<u32> {
        let (ends, first_pin) = (Timetable::new(self.original, order).ends, self.original.none());
        let mut order: Vec<_> =
            order.iter().copied().chain(first_pin as u32..self.shop.none() as u32).collect();
        order.sort_by_key(|&op| {
            if (op as usize) < first_pin {
                ends[op as usize]
            } else {
                self.shop.tasks[op as usize].deadline
            }
        });
        order
    }
}
