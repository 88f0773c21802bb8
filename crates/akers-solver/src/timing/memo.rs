//! The last look-up of one mode, kept for the times around it.

use akers_availability::Shortcut;
use akers_model::Time;

use crate::problem::{ModeId, Problem};

/// Remembers either ends or starts. It gives what the problem would, only sooner.
#[derive(Clone, Copy, Default)]
pub(crate) struct Memo(Shortcut);

impl Memo {
    /// [`Problem::earliest_end`].
    #[inline(always)]
    pub(crate) fn end(
        &mut self,
        problem: &Problem<'_>,
        mode: impl Fn() -> ModeId,
        ready: Time,
    ) -> Time {
        self.known_end(problem, &mode, ready)
            .unwrap_or_else(|| self.look_up_end(problem, mode(), ready))
    }

    /// The same, for a time that is unlikely to come again.
    #[inline(always)]
    pub(crate) fn passing_end(
        &self,
        problem: &Problem<'_>,
        mode: impl Fn() -> ModeId,
        ready: Time,
    ) -> Time {
        self.0.get(ready).unwrap_or_else(|| problem.earliest_end(mode(), ready))
    }

    #[inline(always)]
    fn known_end(
        &self,
        problem: &Problem<'_>,
        mode: &impl Fn() -> ModeId,
        ready: Time,
    ) -> Option<Time> {
        // Where times round, a shortcut holds to the last digit only for work that meets no hole.
        let is_exact = |&end: &Time| {
            problem.is_whole() || end == ready + problem.modes[mode()].work.duration()
        };
        self.0.get(ready).filter(is_exact)
    }

    #[cold]
    fn look_up_end(&mut self, problem: &Problem<'_>, id: ModeId, ready: Time) -> Time {
        let (mode, end) = (&problem.modes[id], problem.earliest_end(id, ready));
        if end.is_finite()
            && mode.pin.is_none()
            && mode.stages().is_none()
            && self.0.get(ready).is_none()
        {
            self.0 = mode.calendar.shortcut_to_ends(ready, mode.work);
        }
        end
    }

    /// [`Problem::latest_start`].
    #[inline(always)]
    pub(crate) fn start(
        &mut self,
        problem: &Problem<'_>,
        mode: impl Fn() -> ModeId,
        limit: Time,
    ) -> Time {
        self.0.get(limit).unwrap_or_else(|| {
            self.look_up_start(problem, mode(), limit)
                .unwrap_or_else(|| problem.latest_start(mode(), limit))
        })
    }

    /// [`Problem::last_ready`].
    #[inline(always)]
    pub(crate) fn last_ready(
        &mut self,
        problem: &Problem<'_>,
        mode: ModeId,
        limit: Time,
    ) -> Option<Time> {
        if !problem.is_whole() || problem.modes[mode].work.is_semi_resumable() {
            return problem.last_ready(mode, limit);
        }
        self.0
            .get(limit)
            .or_else(|| self.look_up_start(problem, mode, limit))
            .or_else(|| problem.last_ready(mode, limit))
    }

    #[cold]
    fn look_up_start(&mut self, problem: &Problem<'_>, mode: ModeId, limit: Time) -> Option<Time> {
        if !limit.is_finite() {
            return Some(limit);
        }
        let mode = &problem.modes[mode];
        if mode.pin.is_some() || mode.stages().is_some() {
            return None;
        }
        self.0 = mode.calendar.shortcut_to_starts(limit, mode.work);
        self.0.get(limit)
    }
}
