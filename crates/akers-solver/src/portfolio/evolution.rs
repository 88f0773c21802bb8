//! Spending the budget on generations of an elite pool, or of annealing chains.

use std::sync::{Mutex, PoisonError};

use fastrand::Rng;

use super::budget::{Budget, Shares, is_rugged, prover_work};
use super::generation::{Generation, Improve, Start, Turn};
use super::large;
use crate::control::Control;
use crate::cp::Prover;
use crate::incumbent::Incumbent;
use crate::local::pool::{self, Member};
use crate::local::{
    Chain, Run, SoftHoles, Softened, improve, needs_annealing, random_plan, relink, within_windows,
};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::timing::Alone;

/// The moves of each of the two first searches, which give the prover a value to beat.
const MOST_WARM_UP_MOVES: u64 = 2000;
const WARM_UP_MOVES_PER_ACTIVITY: u64 = 12;
/// On top of the budget, the prover opens with this much work for each move of it, up to a limit.
/// That settles the smallest shops under any budget, and others lose a few milliseconds at most.
const OPENING_WORK_PER_MOVE: u64 = 2000;
const MOST_OPENING_WORK: u64 = 2_000_000;
/// The moves of one search. Progress is heard of only between generations.
const FEWEST_MOVES: u64 = 500;
const MOST_MOVES: u64 = 200_000;
/// A larger budget goes in equal parts to more members, longer searches and more generations: each
/// grows as the cube root of the moves for each activity.
const PAIRS_OF_MEMBERS_PER_ROOT: f64 = 0.22;
/// Under a sum, longer searches do better than more generations.
const GENERATIONS_PER_ROOT: f64 = 2.0;
const GENERATIONS_PER_ROOT_UNDER_A_SUM: f64 = 1.0;
const MOST_MEMBERS: usize = 32;
const FEWEST_GENERATIONS: f64 = 8.0;
/// The annealing is told so many times how much of the budget is left.
const COOLING_STEPS: f64 = 60.0;
/// A random start is worth it only if the search has this many moves for each activity to mend it.
const MOVES_TO_MEND: u64 = 8;
/// With fewer moves for each activity than this, a pool would not catch up with an earlier plan. The
/// searches then go on from the best plan, and share it after each of so many parts of the moves.
const WARM_MOVES_PER_ACTIVITY: u64 = 500;
const WARM_ROUNDS: u64 = 16;
/// At first, members must lie this share of their mean distance apart. It shrinks to nothing with
/// the budget, so that short and long runs both converge at the end.
const FIRST_SEPARATION: f64 = 0.5;

pub(super) struct Search<'a> {
    problem: &'a Problem<'a>,
    alone: &'a Alone,
    budget: Budget<'a>,
    rng: Rng,
    incumbent: Incumbent,
    prover: Option<Prover<'a>>,
    /// See [`Shares::prover`]. Zero while there is no prover.
    prover_share: f64,
    /// The work that the prover has been granted so far.
    granted: u64,
    /// Whether its first plan has had a search of its own before.
    is_warm: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        alone: &'a Alone,
        incumbent: Incumbent,
        control: Control<'a>,
    ) -> Self {
        let (budget, rng) =
            (Budget::new(problem, alone, control), Rng::with_seed(control.options.seed));
        Self {
            problem,
            alone,
            budget,
            rng,
            incumbent,
            prover: None,
            prover_share: 0.0,
            granted: 0,
            is_warm: false,
        }
    }

    pub(super) fn going_on(self, is_warm: bool) -> Self {
        Self { is_warm, ..self }
    }

    /// What it has reached, and the share of the budget that is left.
    pub(super) fn run(mut self) -> (Incumbent, f64) {
        self.budget.report(&self.incumbent);
        // What is quickly proved should not wait for the windows.
        if !self.is_over() && large::is_large(self.problem) {
            self.open_proof();
        }
        if !self.is_over() {
            let Self { problem, alone, incumbent, budget, rng, .. } = &mut self;
            self.is_warm |= large::search((problem, alone), incumbent, budget, rng);
        }
        if needs_annealing(self.problem) {
            self.anneal()
        } else {
            self.evolve()
        }
        (self.incumbent, self.budget.share_left())
    }

    /// Two short searches, and the opening of the proof. Returns about how many moves are left.
    fn warm_up(&mut self, improve: impl Improve) -> u64 {
        let moves = MOST_WARM_UP_MOVES.min(WARM_UP_MOVES_PER_ACTIVITY * self.problem.size() as u64);
        self.go_on_from_best(moves, improve);
        // The pace is that of the local searches alone.
        let expected = self.budget.moves_left();
        self.open_proof();
        expected
    }

    fn go_on_from_best(&mut self, moves: u64, improve: impl Improve) {
        let best = self.incumbent.plan.clone();
        self.generation(
            self.budget.width(2),
            moves,
            improve,
            |_, _: &mut Rng, _: &dyn Fn() -> bool| best.clone(),
        );
    }

    /// Each chain keeps its own walk, and cools as the budget is spent.
    fn anneal(&mut self) {
        if self.is_over() {
            return;
        }
        let chain = |_| Mutex::new(Chain::new(self.problem, &self.incumbent.plan));
        let chains: Vec<_> = (0..self.budget.width(2)).map(chain).collect();
        let chains = &chains;
        let at = |share_left: f64| {
            move |index: usize, best, run: Run<'_>, rng| {
                chains[index]
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .run(best, run, share_left, rng)
            }
        };
        let expected = self.warm_up(at(0.0)) as f64 / (1.0 + self.prover_share);
        let moves = ((expected / chains.len() as f64 / COOLING_STEPS) as u64)
            .clamp(FEWEST_MOVES, MOST_MOVES);
        while !self.is_over() {
            self.go_on_from_best(moves, at(self.budget.share_left()));
        }
    }

    fn is_over(&self) -> bool {
        self.incumbent.is_settled() || self.budget.is_spent() || self.problem.has_fault()
    }

    fn open_proof(&mut self) {
        let (problem, control) = (self.problem, self.budget.control);
        let is_needed = self.prover.is_none() && !self.incumbent.is_settled();
        if !is_needed || control.should_stop() || !Prover::supports(problem) {
            return;
        }
        let shares = Shares::of(problem);
        let mut prover = Prover::new(problem, &self.incumbent, shares.ascent, &mut self.rng);
        self.granted = self
            .budget
            .moves
            .unwrap_or(u64::MAX)
            .saturating_mul(OPENING_WORK_PER_MOVE)
            .min(MOST_OPENING_WORK);
        let turn = Turn { until: self.granted, may_go_on: false };
        Generation::new(problem, control).prove(&mut prover, &mut self.incumbent, turn);
        (self.prover, self.prover_share) = (Some(prover), shares.prover);
        self.budget.report(&self.incumbent);
    }

    fn evolve(&mut self) {
        let problem = self.problem;
        let expected =
            self.warm_up(|_, start, run: Run<'_>, rng| improve(problem, start, run, rng));
        if self.is_over() {
            return;
        }
        let soft = SoftHoles::new(problem, &self.incumbent.plan);
        let softened = soft.as_ref().map(|soft| Softened::new(problem, soft));
        let search = |_, start, run: Run<'_>, rng| {
            let start = within_windows(problem, start);
            match &softened {
                Some(softened) => softened.improve(&start, run, rng),
                None => improve(problem, start, run, rng),
            }
        };
        if self.is_warm && expected < WARM_MOVES_PER_ACTIVITY * problem.size() as u64 {
            self.prover_share = self.prover_share.min(Shares::BEYOND_PROOF.prover);
            while !self.is_over() {
                self.go_on_from_best((expected / WARM_ROUNDS).max(FEWEST_MOVES), search);
            }
        }
        let (size, moves) = self.pool_shape(expected);

        let (first, from_nothing) =
            (self.incumbent.plan.clone(), moves > MOVES_TO_MEND * problem.size() as u64);
        let start = |index, rng: &mut Rng, _: &dyn Fn() -> bool| {
            if index > 0 && from_nothing { random_plan(problem, rng) } else { first.clone() }
        };
        let mut members = self.generation(size, moves, search, start);
        let separation = pool::spread(&members) * FIRST_SEPARATION;
        while !self.is_over() {
            let child = |index, rng: &mut Rng, stop: &dyn Fn() -> bool| {
                let guide = (index + rng.usize(1..size)) % size;
                relink(problem, &members[index], &members[guide], rng, stop)
            };
            let children = self.generation(size, moves, search, child);
            members.extend(children);
            members = pool::select(members, size, (separation * self.budget.share_left()) as u64);
        }
    }

    /// The number of members, and the moves of each search.
    fn pool_shape(&self, expected: u64) -> (usize, u64) {
        let for_tabu = expected as f64 / (1.0 + self.prover_share);
        let per_root = if self.problem.objective.is_sum() {
            GENERATIONS_PER_ROOT_UNDER_A_SUM
        } else {
            GENERATIONS_PER_ROOT
        };
        let root = (for_tabu / self.problem.size() as f64).cbrt();
        let pairs = (root * PAIRS_OF_MEMBERS_PER_ROOT) as usize;
        let size = self.budget.width((2 * pairs).clamp(2, MOST_MEMBERS));
        let moves = for_tabu / size as f64 / (root * per_root).max(FEWEST_GENERATIONS);
        (size, (moves as u64).clamp(FEWEST_MOVES, MOST_MOVES))
    }

    /// Runs `count` searches and the prover. Returns fewer members only if the whole search is over.
    fn generation(
        &mut self,
        count: usize,
        moves: u64,
        improve: impl Improve,
        start: impl Start,
    ) -> Vec<Member> {
        if self.is_over() {
            return Vec::new();
        }
        let affordable = || {
            (self.budget.moves_left() as f64 / (1.0 + self.prover_share) / count as f64).ceil()
                as u64
        };
        let moves = self.budget.moves.map_or(moves, |_| moves.min(affordable()));
        let turn = self.grant((count as f64 * moves as f64 * self.prover_share) as u64);
        let rngs = (0..count).map(|_| self.rng.fork()).collect();
        let (before, floor) = (self.incumbent.plan.cost, self.incumbent.lower_bound);

        let generation = Generation::new(self.problem, self.budget.control);
        let ((), results) = rayon::join(
            || {
                self.prover
                    .iter_mut()
                    .for_each(|prover| generation.prove(prover, &mut self.incumbent, turn))
            },
            || generation.search(rngs, (moves, floor), improve, start),
        );
        self.budget.made += results.iter().map(|(_, made)| made).sum::<u64>();
        let mut members: Vec<_> = results.into_iter().map(|(member, _)| member).collect();
        let from_prover = (self.incumbent.plan.cost < before)
            .then(|| Member::new(self.problem, self.incumbent.plan.clone()));
        // How far the searches after a proof have got is chance, so only the first proof counts.
        let plans = members.iter().map(|member| &member.plan);
        let best = plans
            .clone()
            .find(|plan| plan.cost.reaches(floor))
            .or(plans.min_by_key(|plan| plan.cost));
        let is_lower = |plan: &Plan| {
            plan.cost.feasible_value().is_some_and(|value| value < self.incumbent.value())
        };
        if let Some(best) = best.filter(|best| !self.incumbent.is_settled() || is_lower(best)) {
            self.incumbent.offer(best);
        }
        if let Some(prover) = self.prover.as_mut().filter(|_| is_rugged(self.problem)) {
            prover.look_near(members.iter().map(|member| member.plan.clone()).collect());
        }
        members.extend(from_prover);
        self.budget.report(&self.incumbent);
        members
    }

    /// The prover's next turn, which counts as `moves` moves.
    fn grant(&mut self, moves: u64) -> Turn {
        self.budget.made += moves;
        // Against the clock, a prover with a thread of its own keeps it busy until the searches end.
        let may_go_on = self.budget.moves.is_none() && self.prover_share >= 1.0;
        let done = self.prover.as_ref().filter(|_| may_go_on).map_or(self.granted, Prover::work);
        self.granted = done.saturating_add(prover_work(self.problem, moves));
        Turn { until: self.granted, may_go_on }
    }
}
