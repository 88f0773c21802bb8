//! Spending a budget of moves or of time on generations of tabu searches.
//!
//! Each search draws from a generator of its own and a generation is merged in a fixed order, so
//! under a budget of moves the result does not depend on the threads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use akers_model::Time;
use fastrand::Rng;
use rayon::prelude::*;

use super::dispatch::random_schedule;
use super::pinned::{self, Pinned};
use super::pool::{self, Member};
use super::{Candidate, tabu};
use crate::control::Control;
use crate::learn::Learner;
use crate::shop::{Alone, Shop};

/// The default budget, in operations dated: a few seconds.
const DEFAULT_EFFORT: u64 = 400_000_000;
const DEFAULT_MOVES_PER_OPERATION: u64 = 2500;
const WARM_UP_MOVES: u64 = 2000;
/// Progress is heard of only between generations.
const MOST_MOVES_AT_ONCE: u64 = 200_000;
/// The learner draws one bound in about the time that a move dates this many operations.
const OPERATIONS_PER_EVENT: u64 = 12;

pub(crate) struct Search<'a> {
    shop: &'a Shop<'a>,
    control: Control<'a>,
    floor: Time,
    rng: Rng,
    /// `None` if only the time limit ends the search.
    budget: Option<u64>,
    made: u64,
    moves_per_second: f64,
    learner: Option<Learner<'a>>,
    /// See [`learning_share`].
    learning: f64,
    proved: bool,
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
        Self {
            shop,
            control,
            floor,
            rng,
            budget,
            made: 0,
            moves_per_second: 0.0,
            learner: None,
            learning: 0.0,
            proved: false,
            best: first,
        }
    }

    pub(crate) fn iterations(&self) -> Option<u64> {
        self.budget
    }

    /// Whether the best schedule, or that there is none, has been proved.
    pub(crate) fn is_proved(&self) -> bool {
        self.proved || self.best.cost.reaches(self.floor)
    }

    /// A short search from the first schedule. It gives a proof its bound, and measures the pace.
    pub(crate) fn warm_up(&mut self) {
        self.report();
        let (started, first) = (Instant::now(), self.best.order.clone());
        self.generation(self.width(2), WARM_UP_MOVES, None, |_, _, _| first.clone());
        self.moves_per_second = self.made as f64 / started.elapsed().as_secs_f64();
        self.learner = (!self.is_over())
            .then(|| Learner::new(self.shop, self.best.cost.feasible_value(), &mut self.rng))
            .flatten();
    }

    pub(crate) fn can_learn(&self) -> bool {
        self.learner.is_some()
    }

    /// Spends the rest of the budget.
    pub(crate) fn evolve(&mut self) {
        if self.is_over() {
            return;
        }
        let (shop, time_at_first, made_at_first) = (self.shop, self.control.time_left(), self.made);
        let instance = pinned::instance(shop, &self.best);
        let pinned = instance.as_ref().map(|instance| Pinned::new(instance, shop));
        self.learning = if self.can_learn() { learning_share(shop) } else { 0.0 };

        let by_time =
            || time_at_first.map_or(0.0, |time| time.as_secs_f64() * self.moves_per_second) as u64;
        let expected = self.budget.map_or_else(by_time, |budget| budget.saturating_sub(self.made));
        let for_tabu = expected as f64 / (1.0 + self.learning);
        // A larger budget goes in equal parts to more members, longer searches and more generations.
        let scale = (for_tabu / shop.none() as f64).cbrt();
        let size = self.width(((scale * 0.7 / 2.0) as usize * 2).clamp(2, 32));
        let moves = ((for_tabu / size as f64 / scale.max(8.0)) as u64)
            .clamp(WARM_UP_MOVES / 4, MOST_MOVES_AT_ONCE);

        let first = self.best.order.clone();
        // A random start is worth it only if the search has time to mend it.
        let from_nothing = moves > 8 * shop.none() as u64;
        let start = |index, rng: &mut Rng, _: &dyn Fn() -> bool| {
            if index > 0 && from_nothing { random_schedule(shop, rng).order } else { first.clone() }
        };
        let mut members = self.generation(size, moves, pinned.as_ref(), start);
        let spread = pool::spread(&members);
        while !self.is_over() {
            let children = self.generation(size, moves, pinned.as_ref(), |index, rng, stop| {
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
            members = pool::select(members, size, (spread * 0.5 * share_left) as u64);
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

    fn is_over(&self) -> bool {
        self.is_proved()
            || self.budget.is_some_and(|budget| self.made >= budget)
            || self.control.should_stop()
            || self.shop.is_beyond_limit()
    }

    fn report(&self) {
        self.control.report(self.best.cost.feasible_value(), self.floor, self.made);
    }

    /// Runs `count` searches in parallel, each from the order that `start` gives it, and beside
    /// them the learner. Returns fewer members only if the whole search is over.
    fn generation(
        &mut self,
        count: usize,
        moves: u64,
        pinned: Option<&Pinned<'_>>,
        start: impl Fn(usize, &mut Rng, &dyn Fn() -> bool) -> Vec<u32> + Sync,
    ) -> Vec<Member> {
        if self.is_over() {
            return Vec::new();
        }
        let (shop, control, floor) = (self.shop, self.control, self.floor);
        let affordable = |budget: u64| {
            ((budget - self.made) as f64 / (1.0 + self.learning) / count as f64).ceil() as u64
        };
        let moves = self.budget.map_or(moves, |budget| moves.min(affordable(budget)));
        let lent = (count as f64 * moves as f64 * self.learning) as u64;
        let rngs: Vec<_> = (0..count).map(|_| self.rng.fork()).collect();

        // A proof stops only the searches after it, the learner being first, so the same one always wins.
        let stop_from = AtomicUsize::new(usize::MAX);
        let must_stop = || control.should_stop() || shop.is_beyond_limit();
        let search = |(index, mut rng): (usize, Rng)| {
            let stop = || stop_from.load(Relaxed) <= index || must_stop();
            let order = (!stop()).then(|| start(index, &mut rng, &stop))?;
            let (candidate, made) = match pinned {
                Some(pinned) => pinned.improve(&order, moves, floor, rng, &stop),
                None => tabu::improve(shop, &order, moves, floor, rng, &stop),
            };
            if candidate.cost.reaches(floor) {
                stop_from.fetch_min(index + 1, Relaxed);
            }
            Some((Member::new(shop, candidate), made))
        };
        let (before, events) = (self.best.cost, lent * shop.none() as u64 / OPERATIONS_PER_EVENT);
        // Against the clock, a learner with a thread of its own keeps it busy until the searches end.
        let (searching, may_go_on) =
            (AtomicBool::new(false), self.budget.is_none() && self.learning >= 1.0);
        let learn = || {
            let Some(learner) = &mut self.learner else { return false };
            let mut proved = learner.run(&mut self.best, floor, events, &must_stop);
            if may_go_on && !proved {
                proved = learner.run(&mut self.best, floor, u64::MAX, &|| {
                    !searching.load(Relaxed) || must_stop()
                });
            }
            stop_from.fetch_min(if proved { 0 } else { usize::MAX }, Relaxed);
            proved
        };
        let searches = || {
            searching.store(true, Relaxed);
            let results: Vec<_> =
                rngs.into_par_iter().with_max_len(1).enumerate().filter_map(search).collect();
            searching.store(false, Relaxed);
            results
        };
        let (proved, mut results) = rayon::join(learn, searches);

        self.proved = proved;
        results
            .extend((self.best.cost < before).then(|| (Member::new(shop, self.best.clone()), 0)));
        self.made += lent + results.iter().map(|(_, made)| made).sum::<u64>();
        if let Some((member, _)) = results.iter().min_by_key(|(member, _)| member.candidate.cost)
            && member.candidate.cost < self.best.cost
            && !proved
        {
            self.best = member.candidate.clone();
        }
        self.report();
        results.into_iter().map(|(member, _)| member).collect()
    }
}

/// The learner's effort for each unit of the tabu searches'. It does best among holes, and on
/// shops small enough for it to prove.
fn learning_share(shop: &Shop<'_>) -> f64 {
    if shop.has_holes() || shop.pair_count() <= 2000 { 1.0 } else { 0.15 }
}

/// A move dates most operations again, and each costs more the more holes it meets.
fn default_moves(shop: &Shop<'_>, alone: &Alone) -> u64 {
    let holes_met = |op: usize| {
        let holes =
            shop.tasks[op].calendar.holes_after(shop.ready(op, &alone.ends)).map_while(Result::ok);
        holes.take_while(|hole| hole.start() < alone.ends[op]).count()
    };
    let effort: usize = (0..shop.none()).map(|op| 1 + 2 * holes_met(op)).sum();
    // In a large shop each date also misses the cache, and a few moves more gain little.
    let effort = effort as u64 * (1 + shop.none() as u64 / 4000);
    (DEFAULT_EFFORT / effort).min(DEFAULT_MOVES_PER_OPERATION * shop.none() as u64)
}
