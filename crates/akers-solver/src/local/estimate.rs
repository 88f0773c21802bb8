//! Moves under a maximum, ranked by the longest path through what they reorder.
//!
//! This is the estimate of Balas and Vazacopoulos (1998), "Guided local search with shifting
//! bottleneck for job shop scheduling", with latest starts for tails.

use std::ops::RangeInclusive;

use akers_model::Time;

use super::choice::Least;
use super::neighbourhood::{Shift, Stretch};
use super::timetable::Timetable;
use super::walk::{Evaluator, Walk};

/// Where values have no step, the target lies this share of the last end below the best value.
const LEAST_GAIN: f64 = 1e-9;

pub(super) struct Estimates;

impl Evaluator for Estimates {
    const TENURE: RangeInclusive<u64> = 3..=10;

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
    fn choose(&mut self, Walk { timetable, moves, tabu, rng, .. }: &mut Walk<'_>) -> Option<Shift> {
        let mut latest = Least::default();
        for &id in &timetable.problem.terminals {
            latest.offer(timetable.own_limit(id).as_f64() - timetable.ends[id].as_f64(), id, rng);
        }
        moves.clear();
        moves.collect(timetable, latest.item()?, rng);

        let (mut best, mut any) = (Least::default(), Least::default());
        for &shift in &moves.shifts {
            let overshoot = overshoot(
                timetable,
                &moves.stretch(timetable, shift),
                best.key().unwrap_or(f64::INFINITY),
            );
            if best.is_beaten_or_met_by(overshoot) && moves.is_safe(timetable, shift) {
                if overshoot <= 0.0 || !tabu.forbids(moves, shift) {
                    best.offer(overshoot, shift, rng);
                } else {
                    any.offer((), shift, rng);
                }
            }
        }
        best.item().or(any.item())
    }

    fn moved(&mut self, walk: &mut Walk<'_>, position: usize) {
        walk.timetable.backward_from(position);
        debug_assert!(walk.timetable.has_true_latest_starts());
    }
}

/// By how much the paths through `stretch` would overshoot the target, all other dates unchanged.
/// It may stop short at any figure above `enough`.
#[inline(always)]
fn overshoot(timetable: &Timetable<'_>, stretch: &Stretch<'_>, enough: f64) -> f64 {
    let (mut end, mut overshoot) = (timetable.ends[stretch.before], f64::NEG_INFINITY);
    for part in stretch.parts {
        for &id in part {
            end = timetable.end_from(id, end.max(timetable.job_ready(id)));
            let late = end.as_f64() - timetable.job_limit(id).as_f64();
            overshoot = if late > overshoot { late } else { overshoot };
            if overshoot > enough {
                return overshoot;
            }
        }
    }
    overshoot.max(end.as_f64() - timetable.latest_starts[stretch.after].as_f64())
}
