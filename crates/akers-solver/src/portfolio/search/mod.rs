//! Spending the budget on the methods of a strategy in turn, with the prover beside them.

mod cooling;
mod demands;
mod evolution;
mod generation;
mod job_order;
mod slack_crews;
mod windows;

use fastrand::Rng;

use generation::{Generation, Improve, Start, Turn};
use slack_crews::{OnMachines, Walk};

use super::budget::{Budget, moves_of_prover, prover_work};
use super::strategy::{Method, Traits};
use crate::control::Control;
use crate::cp::{self, Prover};
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::search::annealing::Annealing;
use crate::search::memetic::pool::Member;
use crate::timing::Alone;

/// The moves of each of the first searches, which give the prover a value to beat.
const MOST_WARM_UP_MOVES: u64 = 2000;
const WARM_UP_MOVES_PER_ACTIVITY: u64 = 12;
const MOST_WARM_UP_WORK: u64 = 2_000_000;
/// On top of the budget, the prover opens with this much work for each move of it, up to a limit.
/// That settles the smallest shops under any budget, and others lose a few milliseconds at most.
const OPENING_WORK_PER_MOVE: u64 = 2000;
const MOST_OPENING_WORK: u64 = 2_000_000;
/// The most moves of one search. Progress is heard of only between generations.
const MOST_MOVES: u64 = 200_000;

pub(super) struct Search<'a> {
    problem: &'a Problem<'a>,
    alone: &'a Alone,
    traits: Traits,
    budget: Budget<'a>,
    rng: Rng,
    incumbent: Incumbent,
    prover: Option<Prover<'a>>,
    /// See [`Shares::prover`](super::strategy::Shares::prover). Zero while there is no prover.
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
        if self.is_over() {
            return (self.incumbent, self.budget.share_left());
        }
        let shop = OnMachines::new(self.problem, &self.incumbent.plan);
        if shop.is_relaxed() {
            self.traits = self.traits.with_slack_crews();
        }
        // What is quickly proved should not wait for a large shop's searches.
        if self.traits.is_large {
            self.open_proof();
        }
        for (method, share) in self.traits.stages() {
            if self.is_over() {
                break;
            }
            let part = self.budget.part(share);
            let whole = std::mem::replace(&mut self.budget, part);
            self.apply(method, &shop);
            self.budget.report(&self.incumbent);
            let made = std::mem::replace(&mut self.budget, whole).made;
            self.budget.made += made;
        }
        (self.incumbent, self.budget.share_left())
    }

    fn apply(&mut self, method: Method, shop: &OnMachines<'_>) {
        let Self { problem, alone, incumbent, budget, rng, .. } = self;
        let (problem, alone) = (*problem, *alone);
        match method {
            Method::Memetic => self.evolve(shop),
            Method::RuinRecreate => self.cool(|plan| Walk::new(shop, plan)),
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
            Method::Windows => windows::search(shop, incumbent, budget, rng),
        }
        let has_schedule = self.incumbent.value().is_finite();
        self.is_warm |= has_schedule && !matches!(method, Method::Demands | Method::Probing);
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
        self.budget.made += results.iter().map(|&(_, made)| made.max(1)).sum::<u64>();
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
