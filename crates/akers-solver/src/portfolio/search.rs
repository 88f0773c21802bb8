//! Spending the budget on the methods of a strategy in turn, with the prover beside them.

use std::sync::{Mutex, PoisonError};

use fastrand::Rng;

use super::budget::{Budget, moves_of_prover, prover_work};
use super::generation::{Generation, Improve, Start, Turn};
use super::strategy::{Method, Shares, Traits};
use super::{demands, job_order, windows};
use crate::construct::{random_plan, repair};
use crate::control::Control;
use crate::cp::{self, Prover};
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::search::annealing::Annealing;
use crate::search::memetic::pool::{self, Member};
use crate::search::memetic::relink;
use crate::search::ruin_recreate::RuinRecreate;
use crate::search::tabu::{self, SoftHoles, Softened};
use crate::search::{Cooling, Run};
use crate::timing::Alone;

/// The moves of each of the two first searches, which give the prover a value to beat.
const MOST_WARM_UP_MOVES: u64 = 2000;
const WARM_UP_MOVES_PER_ACTIVITY: u64 = 12;
const MOST_WARM_UP_WORK: u64 = 2_000_000;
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
const FEWEST_COOLING_MOVES: u64 = 100;
/// The walks share their best plan after each so many rounds, in a small shop once this share of the budget is left.
const ROUNDS_APART: u32 = 3;
const SHARED_FROM: f64 = 0.3;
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
    traits: Traits,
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
            traits: Traits::of(problem),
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
        // What is quickly proved should not wait for a large shop's searches.
        if !self.is_over() && self.traits.is_large {
            self.open_proof();
        }
        for (method, share) in self.traits.stages() {
            if self.is_over() {
                break;
            }
            let part = self.budget.part(share);
            let whole = std::mem::replace(&mut self.budget, part);
            self.apply(method);
            self.budget.report(&self.incumbent);
            let made = std::mem::replace(&mut self.budget, whole).made;
            self.budget.made += made;
        }
        (self.incumbent, self.budget.share_left())
    }

    fn apply(&mut self, method: Method) {
        let Self { problem, alone, incumbent, budget, rng, .. } = self;
        let (problem, alone) = (*problem, *alone);
        match method {
            Method::Memetic => self.evolve(),
            Method::RuinRecreate => self.cool(|plan| RuinRecreate::new(problem, plan)),
            Method::Annealing => self.cool(|plan| Annealing::new(problem, plan)),
            Method::Demands => demands::search(problem, incumbent, budget, rng),
            Method::Probing => {
                let most_work = budget.moves.map_or(u64::MAX, |moves| prover_work(problem, moves));
                let work = cp::probe(
                    (problem, alone),
                    incumbent,
                    most_work,
                    &|| budget.control.should_stop(),
                    rng,
                );
                budget.made += moves_of_prover(problem, work);
            }
            // They go by the dates of a plan.
            _ if !incumbent.plan.cost.is_finite() => {}
            Method::JobOrder => job_order::search((problem, alone), incumbent, budget, rng),
            Method::Windows => windows::search(problem, incumbent, budget, rng),
        }
        self.is_warm |= !matches!(method, Method::Demands | Method::Probing);
    }

    /// Some short searches, and the opening of the proof. Returns about how many moves are left.
    fn warm_up(&mut self, count: usize, improve: impl Improve) -> u64 {
        let size = self.problem.size() as u64;
        let moves = MOST_WARM_UP_MOVES
            .min(WARM_UP_MOVES_PER_ACTIVITY * size)
            .min(MOST_WARM_UP_WORK / size + 1);
        self.go_on_from_best(count, moves, improve);
        // The pace is that of the local searches alone.
        let expected = self.budget.moves_left();
        self.open_proof();
        expected
    }

    fn go_on_from_best(&mut self, count: usize, moves: u64, improve: impl Improve) {
        let best = self.incumbent.plan.clone();
        self.generation(count, moves, improve, |_, _: &mut Rng, _: &dyn Fn() -> bool| best.clone());
    }

    /// Each search keeps its own walk, and cools as the budget is spent. Now and then all go on from
    /// the best plan, though in a small shop not before each has found its own way.
    fn cool<C: Cooling>(&mut self, new: impl Fn(&Plan) -> C) {
        let count = self.budget.width(if self.traits.is_large || self.budget.moves.is_none() {
            1
        } else {
            2
        });
        let mut bests = vec![self.incumbent.plan.clone(); count];
        let walks: Vec<_> = bests.iter().map(|plan| Mutex::new(new(plan))).collect();
        let walk = |index: usize| walks[index].lock().unwrap_or_else(PoisonError::into_inner);
        let at = |share_left| {
            move |index, best, run: Run<'_>, rng| walk(index).run(best, run, share_left, rng)
        };
        let expected = self.warm_up(count, at(0.0)) as f64 / (1.0 + self.prover_share);
        let moves = ((expected / count as f64 / COOLING_STEPS) as u64)
            .clamp(FEWEST_COOLING_MOVES, MOST_MOVES);
        for round in 1_u32.. {
            let (share_left, own) =
                (self.budget.share_left(), |index: usize, _: &mut Rng, _: &dyn Fn() -> bool| {
                    bests[index].clone()
                });
            let members = self.generation(count, moves, at(share_left), own);
            if self.is_over() {
                break;
            }
            let is_shared =
                round % ROUNDS_APART == 0 && (self.traits.is_large || share_left < SHARED_FROM);
            for (index, Member { plan, .. }) in members.into_iter().take(count).enumerate() {
                bests[index] = plan;
                if is_shared && self.incumbent.plan.cost < bests[index].cost {
                    bests[index].clone_from(&self.incumbent.plan);
                    walk(index).go_on_from(&bests[index]);
                }
            }
        }
    }

    fn is_over(&self) -> bool {
        self.incumbent.is_settled() || self.budget.is_spent()
    }

    fn open_proof(&mut self) {
        let (problem, control) = (self.problem, self.budget.control);
        let is_needed = self.prover.is_none() && !self.incumbent.is_settled();
        if !is_needed || control.should_stop() || !Prover::supports(problem) {
            return;
        }
        let shares = self.traits.shares();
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
        let expected = self.warm_up(self.budget.width(2), |_, start, run: Run<'_>, rng| {
            tabu::search(problem, start, run, rng)
        });
        if self.is_over() {
            return;
        }
        let soft = SoftHoles::new(problem, &self.incumbent.plan);
        let softened = soft.as_ref().map(|soft| Softened::new(problem, soft));
        let search = |_, start, run: Run<'_>, rng| {
            let start = if problem.tasks.len() > 0 { repair(problem, start) } else { start };
            match &softened {
                Some(softened) => softened.search(&start, run, rng),
                None => tabu::search(problem, start, run, rng),
            }
        };
        if self.is_warm && expected < WARM_MOVES_PER_ACTIVITY * problem.size() as u64 {
            self.prover_share = self.prover_share.min(Shares::BEYOND_PROOF.prover);
            while !self.is_over() {
                self.go_on_from_best(
                    self.budget.width(2),
                    (expected / WARM_ROUNDS).max(FEWEST_MOVES),
                    search,
                );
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
        if let Some(prover) = self.prover.as_mut().filter(|_| self.traits.is_rugged()) {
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
