//! Spending a budget of moves or of time on generations of tabu searches.
//!
//! Each search draws from a generator of its own and a generation is merged in a fixed order, so
//! under a budget of moves the result does not depend on the threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use akers_model::Time;
use fastrand::Rng;
use rayon::prelude::*;

use super::dispatch::random_schedule;
use super::pool::{self, Member};
use super::tabu::knob;
use super::{Candidate, tabu};
use crate::control::Control;
use crate::shop::{Alone, Shop};

/// The default budget, in operations dated: a few seconds.
const DEFAULT_EFFORT: u64 = 400_000_000;
const DEFAULT_MOVES_PER_OPERATION: u64 = 2500;
const WARM_UP_MOVES: u64 = 2000;

pub(crate) struct Search<'a> {
    shop: &'a Shop<'a>,
    control: Control<'a>,
    floor: Time,
    rng: Rng,
    /// `None` if only the time limit ends the search.
    budget: Option<u64>,
    made: u64,
    moves_per_second: f64,
    pub(crate) best: Candidate,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        shop: &'a Shop<'a>,
        alone: &Alone,
        first: Candidate,
        floor: Time,
        control: Control<'a>,
    ) -> Self {
        let by_default = || control.time_left().is_none().then(|| default_moves(shop, alone));
        let budget = control.options.iterations.or_else(by_default);
        let rng = Rng::with_seed(control.options.seed);
        Self { shop, control, floor, rng, budget, made: 0, moves_per_second: 0.0, best: first }
    }

    pub(crate) fn iterations(&self) -> Option<u64> {
        self.budget
    }

    /// A short search from the first schedule. It gives a proof its bound, and measures the pace.
    pub(crate) fn warm_up(&mut self) {
        self.report();
        let (started, first) = (Instant::now(), self.best.order.clone());
        self.generation(self.width(2), WARM_UP_MOVES, |_, _, _| first.clone());
        self.moves_per_second = self.made as f64 / started.elapsed().as_secs_f64();
    }

    /// Spends the rest of the budget.
    pub(crate) fn evolve(&mut self) {
        let (shop, time_at_first, made_at_first) = (self.shop, self.control.time_left(), self.made);
        let by_time =
            || time_at_first.map_or(0.0, |time| time.as_secs_f64() * self.moves_per_second) as u64;
        let expected = self.budget.map_or_else(by_time, |budget| budget.saturating_sub(self.made));
        // A larger budget goes in equal parts to more members, longer searches and more generations.
        let scale = (expected as f64 / shop.none() as f64).cbrt();
        let size = self.width(((scale * knob("POP", 0.5) / 2.0) as usize * 2).clamp(2, 32));
        let moves = (expected / (size as f64 * (scale * knob("GEN", 1.0)).max(4.0)) as u64)
            .clamp(WARM_UP_MOVES / 4, 1_000_000);

        let first = self.best.order.clone();
        // A random start is worth it only if the search has time to mend it.
        let from_nothing = moves > 4 * shop.none() as u64;
        let mut members = self.generation(size, moves, |index, rng, _| {
            if index > 0 && from_nothing { random_schedule(shop, rng).order } else { first.clone() }
        });
        let spread = pool::spread(&members);
        let dist = knob("DIST", 0.5);
        while !self.is_over() {
            let children = self.generation(size, moves, |index, rng, stop| {
                let guide = (index + rng.usize(1..size)) % size;
                pool::relink(shop, &members[index], &members[guide], rng, stop)
            });
            let share_left = match self.budget {
                Some(_) => 1.0 - (self.made - made_at_first) as f64 / expected as f64,
                None => self
                    .control
                    .time_left()
                    .zip(time_at_first)
                    .map_or(0.0, |(left, all)| left.div_duration_f64(all)),
            };
            // Members must differ much at first and may converge at the end, whatever the budget.
            members.extend(children);
            members = pool::select(members, size, (spread * dist * share_left) as u64);
        }
    }

    /// At least `wanted` searches at a time. Only a time limit lets the threads have a say.
    fn width(&self, wanted: usize) -> usize {
        if self.budget.is_some() {
            wanted
        } else {
            wanted.next_multiple_of(rayon::current_num_threads())
        }
    }

    fn is_optimal(&self, candidate: &Candidate) -> bool {
        candidate.cost.feasible_value().is_some_and(|value| value <= self.floor)
    }

    fn is_over(&self) -> bool {
        self.is_optimal(&self.best)
            || self.budget.is_some_and(|budget| self.made >= budget)
            || self.must_stop()
    }

    fn must_stop(&self) -> bool {
        self.control.should_stop() || self.shop.is_beyond_limit()
    }

    fn report(&self) {
        self.control.report(self.best.cost.feasible_value(), self.floor, self.made);
    }

    /// Runs `count` searches in parallel, each from the order that `start` gives it. Returns
    /// fewer members only if the whole search is over.
    fn generation(
        &mut self,
        count: usize,
        moves: u64,
        start: impl Fn(usize, &mut Rng, &dyn Fn() -> bool) -> Vec<u32> + Sync,
    ) -> Vec<Member> {
        if self.is_over() {
            return Vec::new();
        }
        let moves = self
            .budget
            .map_or(moves, |budget| moves.min((budget - self.made).div_ceil(count as u64)));
        let rngs: Vec<_> = (0..count).map(|_| self.rng.fork()).collect();
        // A search that meets the bound stops only later ones, so the same one always wins.
        let first_optimal = AtomicUsize::new(usize::MAX);
        let run = |(index, mut rng): (usize, Rng)| {
            let stop = || first_optimal.load(Relaxed) < index || self.must_stop();
            if stop() {
                return None;
            }
            let order = start(index, &mut rng, &stop);
            let (candidate, made) = tabu::improve(self.shop, &order, moves, self.floor, rng, &stop);
            if self.is_optimal(&candidate) {
                first_optimal.fetch_min(index, Relaxed);
            }
            Some((Member::new(self.shop, candidate), made))
        };
        let results: Vec<_> =
            rngs.into_par_iter().with_max_len(1).enumerate().filter_map(run).collect();
        for (member, made) in &results {
            self.made += made;
            if member.candidate.cost < self.best.cost {
                self.best = member.candidate.clone();
            }
        }
        self.report();
        results.into_iter().map(|(member, _)| member).collect()
    }
}

/// A move dates most operations again, and each costs more the more holes it meets.
fn default_moves(shop: &Shop<'_>, alone: &Alone) -> u64 {
    let holes_met = |op: usize| {
        let holes =
            shop.tasks[op].calendar.holes_after(shop.ready(op, &alone.ends)).map_while(Result::ok);
        holes.take_while(|hole| hole.start() < alone.ends[op]).count()
    };
    let effort: usize = (0..shop.none()).map(|op| 1 + 2 * holes_met(op)).sum();
    (DEFAULT_EFFORT / effort as u64).min(DEFAULT_MOVES_PER_OPERATION * shop.none() as u64)
}
