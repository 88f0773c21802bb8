//! Tabu search from one plan.

use akers_model::Time;
use fastrand::Rng;

use super::estimate::Estimates;
use super::neighbourhood::{Neighbourhood, Shift};
use super::sequence::Move;
use super::tabu_list::TabuList;
use super::timetable::Timetable;
use super::trial::Trials;
use super::walk::{Evaluator, Walk};
use crate::plan::Plan;
use crate::problem::{ActivityId, Problem};

/// Reading the clock costs as much as dating dozens of activities, so it is read after this many.
const WORK_BETWEEN_POLLS: u64 = 4096;

/// When one search ends.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    /// A move is the work of dating the whole problem once.
    pub(crate) moves: u64,
    /// No plan is better than this.
    pub(crate) floor: Time,
    pub(crate) stop: &'a dyn Fn() -> bool,
}

/// The best plan met on the way from `start`, and the moves made.
pub(crate) fn improve(problem: &Problem<'_>, start: Plan, run: Run<'_>, rng: Rng) -> (Plan, u64) {
    let walk = Walk {
        timetable: Timetable::new(problem, &start),
        cost: start.cost,
        moves: Neighbourhood::default(),
        tabu: TabuList::new(problem),
        rng,
        best: start,
        work: 0,
    };
    let mut search = Search { walk, run, polled: 0 };
    // A sum has no single longest path to estimate, and what never ends has no distance to its limit.
    let needs_trials = |best: &Plan| problem.objective.is_sum() || !best.cost.is_finite();
    if needs_trials(&search.walk.best) {
        search.go_on(Trials::new(problem), needs_trials);
    }
    if !needs_trials(&search.walk.best) {
        search.go_on(Estimates, |_| true);
    }
    (search.walk.best, search.walk.work / problem.size() as u64)
}

struct Search<'a> {
    walk: Walk<'a>,
    run: Run<'a>,
    /// The work done when `stop` last said no.
    polled: u64,
}

impl Search<'_> {
    fn go_on(&mut self, mut evaluator: impl Evaluator, applies: impl Fn(&Plan) -> bool) {
        evaluator.aim(&mut self.walk);
        while applies(&self.walk.best) && !self.is_over() {
            let choice = evaluator.choose(&mut self.walk);
            self.step(choice, &mut evaluator);
        }
    }

    fn is_over(&mut self) -> bool {
        let Walk { work, best, timetable, .. } = &self.walk;
        if work - self.polled >= WORK_BETWEEN_POLLS && !(self.run.stop)() {
            self.polled = *work;
        }
        work - self.polled >= WORK_BETWEEN_POLLS
            || work / timetable.problem.size() as u64 >= self.run.moves
            || best.cost.reaches(self.run.floor)
    }

    fn step<E: Evaluator>(&mut self, choice: Option<Shift>, evaluator: &mut E) {
        let walk = &mut self.walk;
        choice.inspect(|&shift| walk.tabu.record(&walk.moves, shift, walk.rng.u64(E::TENURE)));
        let step = choice.map(|shift| walk.moves.step(shift)).or_else(|| random_swap(walk));
        if let Some(position) = step.and_then(|step| walk.timetable.apply(step)) {
            evaluator.moved(walk, position);
        }
        walk.tabu.advance();
        walk.work += walk.timetable.problem.size() as u64;
        debug_assert!(walk.timetable.has_true_ends());
        walk.cost = walk.timetable.cost();
        if walk.cost < walk.best.cost {
            walk.timetable.sequence.save(walk.cost, &mut walk.best);
            evaluator.aim(walk);
        }
    }
}

/// For where the critical path offers no move.
fn random_swap(walk: &mut Walk<'_>) -> Option<Move> {
    let problem = walk.timetable.problem;
    let activity = problem.ids().nth(walk.rng.usize(..problem.size()));
    let past = walk.timetable.sequence.after[activity];
    (past != ActivityId::DUMMY).then_some(Move { activity, past })
}
