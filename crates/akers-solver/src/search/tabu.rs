//! Tabu search from one schedule.

use std::ops::RangeInclusive;

use akers_model::Time;
use fastrand::Rng;

use super::Candidate;
use super::neighbourhood::{Neighbourhood, Shift};
use super::sequence::Move;
use super::timetable::Timetable;
use crate::shop::{Cost, Shop};

/// A reversed order stays tabu for this many moves, drawn afresh each time.
const TENURE: RangeInclusive<u64> = 3..=10;
/// How many moves are dated in full to choose one, where there is no estimate.
const TRIALS: usize = 24;

/// Makes up to `moves` moves from `start`, and returns the best schedule met and the moves made.
/// It ends early at the value `floor`, or once `stop` says so.
pub(super) fn improve(
    shop: &Shop<'_>,
    start: &[u32],
    moves: u64,
    floor: Time,
    rng: Rng,
    stop: &dyn Fn() -> bool,
) -> (Candidate, u64) {
    let timetable = Timetable::new(shop, start);
    let best = Candidate { cost: timetable.cost(), order: start.to_vec() };
    let mut search = Tabu {
        memory: Memory::new(shop),
        timetable,
        neighbourhood: Neighbourhood::default(),
        rng,
        best,
        saved: Vec::new(),
        stop,
        unasked: 0,
    };
    search.aim();
    let mut made = 0;
    while made < moves && !search.best.cost.reaches(floor) && !search.must_stop() {
        made += search.step(made);
    }
    (search.best, made)
}

/// Until which move each order between two operations may not be restored.
struct Memory {
    until: Vec<u64>,
    /// Each operation's column. On very busy machines some share one, which only forbids more.
    column: Vec<u32>,
    width: usize,
}

impl Memory {
    fn new(shop: &Shop<'_>) -> Self {
        let busiest = shop.machines.iter().map(Vec::len).max().unwrap_or_default();
        let width = busiest.min((1 << 20) / shop.none()).max(1);
        let mut column = vec![0; shop.none()];
        for (rank, &op) in shop.machines.iter().flat_map(|ops| ops.iter().enumerate()) {
            column[op] = (rank % width) as u32;
        }
        Self { until: vec![0; shop.none() * width], column, width }
    }

    #[inline]
    fn slot(&self, (first, second): (usize, usize)) -> usize {
        first * self.width + self.column[second] as usize
    }
}

struct Tabu<'a> {
    timetable: Timetable<'a>,
    neighbourhood: Neighbourhood,
    memory: Memory,
    rng: Rng,
    best: Candidate,
    saved: Vec<Time>,
    stop: &'a dyn Fn() -> bool,
    /// About how many operations have been dated since `stop` last said no.
    unasked: usize,
}

impl Tabu<'_> {
    /// To be called once for each schedule dated.
    fn must_stop(&mut self) -> bool {
        // Reading the clock costs as much as dating dozens of operations.
        self.unasked += self.timetable.shop.none();
        if self.unasked >= 4096 && !(self.stop)() {
            self.unasked = 0;
        }
        self.unasked >= 4096
    }

    /// Whether moves can be ranked by estimate. A sum has no single longest path to estimate, and
    /// an operation that never ends has no distance to its target.
    fn estimates(&self) -> bool {
        !self.timetable.shop.objective.is_sum() && self.best.cost.overrun < Time::MAX
    }

    /// Aims the latest dates just below the best value, or at the deadlines alone until they are met.
    fn aim(&mut self) {
        if self.estimates() {
            let below = |value: Time| value - Time::from(1).min(value.max(-value) * 0.0625);
            self.timetable.aim_at(self.best.cost.feasible_value().map_or(Time::NEVER, below));
        }
    }

    /// Makes one move, and returns how many it counts as: one for each schedule dated in full.
    fn step(&mut self, now: u64) -> u64 {
        let last = self.culprit();
        self.neighbourhood.collect(&self.timetable, last, &mut self.rng);
        let (choice, effort) = if self.estimates() {
            (self.best_by_estimate(now), 1)
        } else {
            self.best_by_trial(now)
        };
        match choice {
            Some(shift) => {
                let until = now + effort * self.rng.u64(TENURE);
                for (first, second) in self.neighbourhood.new_orders(shift) {
                    let slot = self.memory.slot((second, first));
                    self.memory.until[slot] = until;
                }
                self.timetable.apply(self.neighbourhood.step(shift));
            }
            None => self.shake(),
        }
        let cost = self.timetable.cost();
        if cost < self.best.cost {
            self.best.cost = cost;
            self.best.order.clone_from(&self.timetable.sequence.order);
            self.aim();
        }
        effort
    }

    /// An operation whose end must come forward for the cost to fall.
    fn culprit(&mut self) -> usize {
        let Timetable { shop, ends, .. } = &self.timetable;
        let mut worst = Best::default();
        if self.estimates() {
            for &op in &shop.terminals {
                worst.offer(-self.timetable.overshoot(op), op, &mut self.rng);
            }
        } else {
            // Any job past its deadline will do, and after those any that costs something.
            for &op in &shop.terminals {
                let task = &shop.tasks[op];
                let is_late = ends[op] > task.deadline || !ends[op].is_finite();
                let is_costly = shop.job_cost(task.job as usize, ends[op]) > Time::ZERO;
                worst.offer(
                    if is_late { 0.0 } else { 2.0 - f64::from(is_costly) },
                    op,
                    &mut self.rng,
                );
            }
        }
        worst.choice().unwrap_or_default()
    }

    #[inline]
    fn is_tabu(&self, shift: Shift, now: u64) -> bool {
        self.neighbourhood
            .new_orders(shift)
            .any(|order| self.memory.until[self.memory.slot(order)] > now)
    }

    /// The allowed move that looks best. A tabu one is allowed if it looks like reaching the target.
    fn best_by_estimate(&mut self, now: u64) -> Option<Shift> {
        let (mut best, mut any) = (Best::default(), Best::default());
        for &shift in &self.neighbourhood.shifts {
            let overshoot = self.neighbourhood.estimate(
                &self.timetable,
                shift,
                best.least().unwrap_or(f64::INFINITY),
            );
            if best.is_beaten_or_met_by(overshoot)
                && self.neighbourhood.is_safe(&self.timetable, shift)
            {
                if overshoot <= 0.0 || !self.is_tabu(shift, now) {
                    best.offer(overshoot, shift, &mut self.rng);
                } else {
                    any.offer(0, shift, &mut self.rng);
                }
            }
        }
        best.choice().or(any.choice())
    }

    /// The best of a few moves drawn at random and dated in full, and how many those were.
    fn best_by_trial(&mut self, now: u64) -> (Option<Shift>, u64) {
        let mut best = Best::<Cost>::default();
        let mut tried = 0;
        while tried < TRIALS && !self.neighbourhood.shifts.is_empty() {
            let shift = self
                .neighbourhood
                .shifts
                .swap_remove(self.rng.usize(..self.neighbourhood.shifts.len()));
            if self.is_tabu(shift, now) {
                continue;
            }
            if self.must_stop() {
                break;
            }
            if let Some(cost) =
                self.timetable.try_out(self.neighbourhood.step(shift), &mut self.saved)
            {
                best.offer(cost, shift, &mut self.rng);
                tried += 1;
            }
        }
        (best.choice(), tried as u64 + 1)
    }

    /// Swaps two neighbours at random, where the critical path offers no move.
    fn shake(&mut self) {
        let none = self.timetable.shop.none();
        let op = self.rng.usize(..none);
        let past = self.timetable.sequence.after[op] as usize;
        if past != none {
            self.timetable.apply(Move { op, past });
        }
    }
}

/// The item with the least key, drawn at random among equals.
struct Best<K, T = Shift> {
    held: Option<(K, T)>,
    ties: u32,
}

impl<K, T> Default for Best<K, T> {
    fn default() -> Self {
        Self { held: None, ties: 0 }
    }
}

impl<K: PartialOrd + Copy, T: Copy> Best<K, T> {
    #[inline]
    fn is_beaten_or_met_by(&self, key: K) -> bool {
        self.held.is_none_or(|(least, _)| key <= least)
    }

    #[inline]
    fn offer(&mut self, key: K, item: T, rng: &mut Rng) {
        if !self.is_beaten_or_met_by(key) {
            return;
        }
        self.ties =
            if self.held.is_some_and(|(least, _)| key == least) { self.ties + 1 } else { 1 };
        if self.ties == 1 || rng.u32(..self.ties) == 0 {
            self.held = Some((key, item));
        }
    }

    fn least(&self) -> Option<K> {
        self.held.map(|(least, _)| least)
    }

    fn choice(&self) -> Option<T> {
        self.held.map(|(_, item)| item)
    }
}
