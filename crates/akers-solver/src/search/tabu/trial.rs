//! Moves under a sum: ranked by their first-order effect, and the most promising tried out.

use std::ops::{ControlFlow, RangeInclusive};

use akers_model::{Objective, Time};

use super::choice::Least;
use super::redating::Redating;
use super::sensitivity::Sensitivity;
use super::walk::{Candidate, Evaluator, Walk};
use crate::problem::{Penalty, Problem};

/// The critical paths of this many costly jobs, drawn at random, give the moves.
const PATHS: usize = 3;
const PATHS_WITH_CHOICE: usize = 1;
/// At most this many of those are tried out.
const TRIALS: usize = 12;
/// The estimate of a transfer may well be too high, so it stops no trial before this many.
const FEWEST_TRIALS_WITH_CHOICE: usize = 4;
/// Estimating a move takes about as long as dating this many activities.
const WORK_PER_ESTIMATE: u64 = 2;

pub(super) struct Trials {
    sensitivity: Sensitivity,
    redating: Redating,
    /// The moves that are not yet tried, with their estimates.
    untried: Vec<(f64, Candidate)>,
}

impl Trials {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        Self {
            sensitivity: Sensitivity::new(problem),
            redating: Redating::new(problem),
            untried: Vec::new(),
        }
    }

    /// A tabu move is kept only if it may change the cost by less than `to_best`.
    fn rank(
        &mut self,
        Walk { timetable, moves, transfers, tabu, rng, work, .. }: &mut Walk<'_>,
        to_best: f64,
    ) {
        let costly = &mut self.sensitivity.costly;
        let paths = if timetable.problem.has_choice() { PATHS_WITH_CHOICE } else { PATHS };
        moves.clear();
        for _ in 0..paths.min(costly.len()) {
            moves.collect(timetable, costly.swap_remove(rng.usize(..costly.len())), rng);
        }
        let estimate =
            |shift| self.sensitivity.estimate(timetable, &moves.stretch(timetable, shift));
        self.untried.clear();
        let estimated = moves.shifts.iter().map(|&shift| (estimate(shift), shift));
        self.untried.extend(
            estimated
                .filter(|&(estimate, shift)| estimate < to_best || !tabu.forbids(moves, shift))
                .map(|(estimate, shift)| (estimate, Candidate::Shift(shift))),
        );
        *work += WORK_PER_ESTIMATE * moves.shifts.len() as u64;
        for &id in moves.path.iter().take_while(|_| timetable.problem.has_choice()) {
            transfers.for_each(timetable, id, |insertion| {
                let (step, estimate) =
                    (insertion.step, self.sensitivity.estimate_transfer(timetable, insertion));
                if estimate < to_best || !tabu.forbids_mode(step.mode) {
                    self.untried.push((estimate, Candidate::Transfer(step)));
                }
                ControlFlow::Continue(())
            });
        }
    }

    fn most_promising(&mut self) -> Option<(f64, Candidate)> {
        let estimates = self.untried.iter().map(|&(estimate, _)| estimate).enumerate();
        let (index, _) = estimates.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(self.untried.swap_remove(index))
    }
}

impl Evaluator for Trials {
    const TENURE: RangeInclusive<u64> = 3..=12;

    fn choose(&mut self, walk: &mut Walk<'_>) -> Option<Candidate> {
        let meets_deadlines = walk.cost.overrun == Time::ZERO;
        self.sensitivity.update(&mut walk.timetable, meets_deadlines);
        // Only then is an estimate a cost, and one that is worse than a trial not worth its own.
        let is_linear = meets_deadlines && walk.timetable.problem.objective != Objective::TardyJobs;
        let to_best = if is_linear {
            (walk.best.cost.value - walk.cost.value).as_f64()
        } else {
            f64::NEG_INFINITY
        };
        self.rank(walk, to_best);
        let (mut best, mut tried, mut last) = (Least::default(), 0, None);
        let fewest =
            if walk.timetable.problem.has_choice() { FEWEST_TRIALS_WITH_CHOICE } else { 0 };
        while tried < TRIALS
            && let Some((estimate, candidate)) = self.most_promising()
        {
            let (step, enough) = (walk.step(candidate), best.key().unwrap_or(Penalty::WORST));
            if is_linear && tried >= fewest && enough.overrun == 0.0 && estimate >= enough.cost {
                break;
            }
            // Paths that meet give the same moves, with the same estimates.
            if last.replace(step) != Some(step) {
                let change = self.redating.try_out(&mut walk.timetable, step, enough);
                // Aspiration: a tabu move is allowed if it leads to the best plan so far.
                let is_allowed = |change: &Penalty| {
                    *change < Penalty { overrun: 0.0, cost: to_best } || !walk.is_tabu(candidate)
                };
                change
                    .filter(is_allowed)
                    .inspect(|&change| best.offer(change, candidate, &mut walk.rng));
                tried += 1;
            }
        }
        walk.work += std::mem::take(&mut self.redating.work);
        best.item()
    }
}
