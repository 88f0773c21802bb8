//! Moves under a maximum, ranked by the longest path through what they reorder.
//!
//! This is the estimate of Balas and Vazacopoulos (1998), "Guided local search with shifting
//! bottleneck for job shop scheduling", with latest starts for tails.

use std::ops::{ControlFlow, RangeInclusive};

use akers_model::Time;
use fastrand::Rng;

use super::choice::Least;
use super::neighbourhood::{Shift, Stretch};
use super::transfer::Insertion;
use super::walk::{Candidate, Evaluator, Walk};
use crate::problem::{ActivityId, Problem};
use crate::timing::Timetable;

/// Where values have no step, the target lies this share of the last end below the best value.
const LEAST_GAIN: f64 = 1e-9;
/// A slower mode takes time that others will lack. How much that matters depends on the shop, so
/// each search draws a weight between these, and the pool keeps what has worked.
const WORK_WEIGHTS: (f64, f64) = (0.1, 1.6);

pub(super) struct Estimates {
    /// Where there is a choice of modes, all moves that look like reaching the target are as good as
    /// each other: many paths are nearly as long as the critical one.
    least_overshoot: f64,
    /// What each unit of work that a move adds counts for, beside its overshoot.
    work_weight: f64,
    /// For each place of the critical path, in a plain timetable. Empty in any other.
    margins: Vec<Margins>,
}

/// The dates around an activity.
struct Margins {
    start: f64,
    end: f64,
    /// When its machine is free, and when its job lets it start.
    ready: [f64; 2],
    /// When it must end, for each of the two.
    limit: [f64; 2],
}

impl Margins {
    #[inline(always)]
    fn of(timetable: &Timetable<'_>, id: ActivityId) -> Self {
        let (ends, sequence) = (&timetable.ends, &timetable.sequence);
        Self {
            start: ends[id].as_f64() - timetable.duration(id).as_f64(),
            end: ends[id].as_f64(),
            ready: [ends[sequence.before[id]], timetable.job_ready(id)].map(Time::as_f64),
            limit: [timetable.latest_starts[sequence.after[id]], timetable.job_limit(id)]
                .map(Time::as_f64),
        }
    }
}

impl Estimates {
    pub(super) fn new(problem: &Problem<'_>, rng: &mut Rng) -> Self {
        if !problem.has_choice() {
            return Self {
                least_overshoot: f64::NEG_INFINITY,
                work_weight: 0.0,
                margins: Vec::new(),
            };
        }
        let (least, most) = WORK_WEIGHTS;
        let work_weight = least * (most / least).powf(rng.f64());
        Self { least_overshoot: 0.0, work_weight, margins: Vec::new() }
    }

    /// A floor for the [`overshoot`] of a move that takes no walk along it: the path through all that it reorders.
    #[inline(always)]
    fn floor(&self, shift: Shift) -> f64 {
        if self.margins.is_empty() {
            return f64::NEG_INFINITY;
        }
        let [[low, high], [first, last]] =
            shift.ends().map(|both| both.map(|place| &self.margins[place]));
        let start = if low.ready[0] > first.ready[1] { low.ready[0] } else { first.ready[1] };
        let limit = if high.limit[0] < last.limit[1] { high.limit[0] } else { last.limit[1] };
        start + (high.end - low.start) - limit
    }

    #[inline(always)]
    fn offer_shifts(
        &mut self,
        Walk { timetable, moves, tabu, rng, .. }: &mut Walk<'_>,
        offers: &mut Offers,
    ) {
        let Offers { best, any } = offers;
        self.margins.clear();
        let path = if timetable.is_plain { &moves.path[..] } else { &[] };
        self.margins.extend(path.iter().map(|&id| Margins::of(timetable, id)));
        for &shift in &moves.shifts {
            let enough = best.key().unwrap_or(f64::INFINITY);
            if self.floor(shift) > enough {
                continue;
            }
            let overshoot = overshoot(
                timetable,
                &moves.stretch(timetable, shift),
                enough,
                self.least_overshoot,
            );
            if best.is_beaten_or_met_by(overshoot) && moves.is_safe(timetable, shift) {
                if overshoot <= 0.0 || !tabu.forbids(moves, shift) {
                    best.offer(overshoot, Candidate::Shift(shift), rng);
                } else {
                    any.offer((), Candidate::Shift(shift), rng);
                }
            }
        }
    }

    fn offer_transfers(
        &self,
        Walk { timetable, moves, transfers, tabu, rng, .. }: &mut Walk<'_>,
        offers: &mut Offers,
    ) {
        let (problem, Offers { best, any }) = (timetable.problem, offers);
        for &id in &moves.path {
            let (limit, length) = (timetable.job_limit(id), timetable.duration(id).as_f64());
            transfers.for_each(timetable, id, |Insertion { step, end, free }| {
                let mut added = problem.modes[step.mode].work.duration().as_f64() - length;
                let beyond = |date: Time, limit: Time| {
                    (date.as_f64() - limit.as_f64()).max(self.least_overshoot)
                };
                if timetable.has_setups {
                    added += timetable.added_setup(step);
                }
                let added = self.work_weight * added;
                if !end.is_finite() || !best.is_beaten_or_met_by(beyond(end, limit) + added) {
                    // A later place may still save a set-up.
                    return if timetable.has_setups {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    };
                }
                let overshoot =
                    beyond(end, limit).max(beyond(free, timetable.latest_starts[step.after]));
                if overshoot <= 0.0 || !tabu.forbids_mode(step.mode) {
                    best.offer(overshoot + added, Candidate::Transfer(step), rng);
                } else if best.key().is_none() {
                    any.offer((), Candidate::Transfer(step), rng);
                }
                ControlFlow::Continue(())
            });
        }
    }
}

/// The best move that is allowed, and one of those that are tabu.
#[derive(Default)]
struct Offers {
    best: Least<f64, Candidate>,
    any: Least<(), Candidate>,
}

impl Evaluator for Estimates {
    const TENURE: RangeInclusive<u64> = 5..=13;

    /// Aims the latest dates just below the best value, or at the deadlines alone until they are met.
    fn aim(&mut self, Walk { timetable, best, .. }: &mut Walk<'_>) {
        let problem = timetable.problem;
        let last_end =
            || problem.terminals.iter().map(|&id| timetable.ends[id]).fold(Time::ZERO, Time::max);
        let below = |value: Time| match problem.values.step() {
            Some(_) => problem.values.before(value),
            None => value - last_end() * LEAST_GAIN,
        };
        let target = best.cost.feasible_value().map_or(Time::NEVER, below);
        timetable.limit(|id, _| problem.limit(id, target));
    }

    /// The allowed move that looks best. A tabu one is allowed if it looks like reaching the target.
    fn choose(&mut self, walk: &mut Walk<'_>) -> Option<Candidate> {
        let (Walk { timetable, moves, rng, .. }, mut latest) = (&mut *walk, Least::default());
        for &id in &timetable.problem.terminals {
            latest.offer(timetable.own_limit(id).as_f64() - timetable.ends[id].as_f64(), id, rng);
        }
        moves.clear();
        moves.collect(timetable, latest.item()?, rng);

        let mut offers = Offers::default();
        self.offer_shifts(walk, &mut offers);
        if walk.timetable.problem.has_choice() {
            self.offer_transfers(walk, &mut offers);
        }
        offers.best.item().or(offers.any.item())
    }

    fn moved(&mut self, walk: &mut Walk<'_>, position: usize) {
        walk.timetable.backward_from(position);
        debug_assert!(walk.timetable.has_true_latest_starts());
    }
}

/// By how much the paths through `stretch` would overshoot the target, all other dates unchanged.
/// It is at least `least`, and may stop short at any figure above `enough`.
#[inline(always)]
fn overshoot(timetable: &Timetable<'_>, stretch: &Stretch<'_>, enough: f64, least: f64) -> f64 {
    let mut overshoot = least;
    let free = stretch.date(timetable, |id, end| {
        let late = end.as_f64() - timetable.job_limit(id).as_f64();
        overshoot = if late > overshoot { late } else { overshoot };
        overshoot <= enough
    });
    free.map_or(overshoot, |free| {
        overshoot.max(free.as_f64() - timetable.latest_starts[stretch.after].as_f64())
    })
}
