//! Tabu search on critical blocks, with dates that come from the calendars.

mod choice;
mod estimate;
mod neighbourhood;
mod redating;
mod sensitivity;
mod soft_holes;
mod tabu_list;
mod transfer;
mod trial;
mod walk;

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::timing::Move;
use crate::timing::Timetable;
use estimate::Estimates;
use neighbourhood::Neighbourhood;
pub(crate) use soft_holes::{SoftHoles, Softened};
use tabu_list::TabuList;
use transfer::Transfers;
use trial::Trials;
use walk::{Candidate, Evaluator, Walk};

use super::{Run, WORK_BETWEEN_POLLS};
use crate::plan::Plan;
use crate::problem::{ActivityId, Problem};

/// Estimating a place on another machine takes as long as dating this many activities.
const WORK_PER_PLACE: u64 = 2;
const WORK_PER_PLACE_WITH_SETUPS: u64 = 10;
/// A mode that has been left stays tabu for this many moves, drawn afresh each time.
const MODE_TENURE: RangeInclusive<u64> = 3..=12;
/// Of so many moves, one goes to [leaving](diversify) the start.
const MOVES_PER_MOVE_AWAY: u64 = 3;

/// The best plan met on the way from `start`, and the moves made.
pub(crate) fn search(problem: &Problem<'_>, start: Plan, run: Run<'_>, rng: Rng) -> (Plan, u64) {
    let mut search = Search::new(problem, start, run, rng);
    search.run();
    search.finish()
}

/// The same, except that `start` is forgotten if the first moves find nothing better. So the plan is
/// most likely another, and may be worse.
pub(crate) fn diversify(problem: &Problem<'_>, start: Plan, run: Run<'_>, rng: Rng) -> (Plan, u64) {
    let (first, moves) = (start.cost, run.moves / MOVES_PER_MOVE_AWAY);
    let mut search = Search::new(problem, start, Run { moves, ..run }, rng);
    search.run();
    let Walk { timetable, cost, best, .. } = &mut search.walk;
    if best.cost == first {
        timetable.sequence.save(*cost, best);
    }
    search.run = run;
    search.run();
    search.finish()
}

struct Search<'a> {
    walk: Walk<'a>,
    run: Run<'a>,
    /// The work done when `stop` last said no.
    polled: u64,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem<'a>, start: Plan, run: Run<'a>, rng: Rng) -> Self {
        let walk = Walk {
            timetable: Timetable::new(problem, &start),
            cost: start.cost,
            moves: Neighbourhood::default(),
            transfers: Transfers::new(problem, &start),
            tabu: TabuList::new(problem),
            rng,
            best: start,
            work: 0,
        };
        Self { walk, run, polled: 0 }
    }

    fn run(&mut self) {
        let problem = self.walk.timetable.problem;
        // A sum has no single longest path to estimate, and what never ends has no distance to its limit.
        let needs_trials = |best: &Plan| problem.objective.is_sum() || !best.cost.is_finite();
        if needs_trials(&self.walk.best) {
            self.go_on(Trials::new(problem), needs_trials);
        }
        if !needs_trials(&self.walk.best) {
            let estimates = Estimates::new(problem, &mut self.walk.rng);
            self.go_on(estimates, |_| true);
        }
    }

    fn finish(self) -> (Plan, u64) {
        (self.walk.best, self.walk.work / self.walk.timetable.problem.size() as u64)
    }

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

    fn step<E: Evaluator>(&mut self, choice: Option<Candidate>, evaluator: &mut E) {
        let (problem, walk) = (self.walk.timetable.problem, &mut self.walk);
        match choice {
            Some(Candidate::Shift(shift)) => {
                walk.tabu.record(&walk.moves, shift, walk.rng.u64(E::TENURE))
            }
            Some(Candidate::Transfer(step)) => {
                let left = walk.timetable.sequence.modes[step.activity];
                walk.tabu.record_mode(left, walk.rng.u64(MODE_TENURE));
            }
            None => {}
        }
        if let Some(step) = choice.map(|choice| walk.step(choice)).or_else(|| random_swap(walk)) {
            let left = walk.timetable.sequence.modes[step.activity];
            if let Some(position) = walk.timetable.apply(step) {
                walk.transfers.moved(problem, step, left);
                evaluator.moved(walk, position);
            }
        }
        walk.tabu.advance();
        let per_place =
            if problem.has_setups() { WORK_PER_PLACE_WITH_SETUPS } else { WORK_PER_PLACE };
        walk.work += problem.size() as u64
            + per_place * std::mem::take(&mut walk.transfers.work)
            + std::mem::take(&mut walk.moves.setups_met);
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
    let (problem, sequence) = (walk.timetable.problem, &walk.timetable.sequence);
    let activity = problem.ids().nth(walk.rng.usize(..problem.size()));
    let past = sequence.after[activity];
    (past != ActivityId::DUMMY && problem.is_free(activity) && problem.is_free(past))
        .then(|| sequence.past(activity, past))
}
