//! Dates where phases take their crews out of the order of their activities.
//!
//! An operator may finish other work while the setter is busy, so no order of activities says who goes first in
//! every crew. An order of holds does. A second stage that finds its crew taken puts its own start back.

use akers_model::{Phase, Time};

use super::{Dates, Occupancy};
use crate::problem::{ActivityId, ModeId, Problem, Table};

/// The state is saved once in so many turns, to go back to.
const TURNS_PER_SAVE: usize = 16;
/// Starts that still rise after so many turns for each, and so many more, are taken to do so for ever.
const MOST_TURNS: (usize, usize) = (200, 20_000);

impl Problem<'_> {
    /// The activities of `order`, whose starts do not fall, among the set-ups and second stages that have a `start`.
    /// Empty where no mode has phases.
    pub(crate) fn turns(
        &self,
        order: &[ActivityId],
        modes: &Table<ActivityId, ModeId>,
        start: impl Fn(ActivityId) -> Option<Time>,
    ) -> Vec<ActivityId> {
        let (mut all, mut lasts) = (Vec::new(), self.machines.map(|_| Time::ZERO));
        for &id in order.iter().take_while(|_| self.has_phases) {
            let (mode, own) = (&self.modes[modes[id]], start(id).unwrap_or(Time::NEVER));
            let last =
                mode.machine.map_or(own, |machine| std::mem::replace(&mut lasts[machine], own));
            let [setup, rest] = [Phase::Setup, Phase::Work].map(|phase| self.hold(id, phase));
            all.extend(mode.setter().and_then(|_| Some((start(setup)?.max(last).min(own), setup))));
            all.push((own, id));
            all.extend(mode.stages().map(|_| (start(rest).unwrap_or(own).max(own), rest)));
        }
        all.sort_by_key(|&(start, _)| start);
        all.into_iter().map(|(_, hold)| hold).collect()
    }
}

impl Dates {
    /// With no activity ready before its floor. From the order of any schedule's holds, nothing is later than there.
    pub(super) fn by_turns(
        problem: &Problem<'_>,
        turns: &[ActivityId],
        modes: &Table<ActivityId, ModeId>,
        floors: &Table<ActivityId, Time>,
    ) -> Self {
        let (mut dates, mut floors) = (Self::empty(problem), floors.clone());
        let (mut places, mut setups) = (problem.per_hold(None), problem.per_activity(Time::ZERO));
        turns.iter().enumerate().for_each(|(place, &hold)| places[hold] = Some(place));
        let (mut occupancy, mut saved) = (Occupancy::new(problem), Vec::new());
        let (mut next, mut left) = (0, MOST_TURNS.0 * turns.len() + MOST_TURNS.1);
        while let Some(&turn) = turns.get(next) {
            if next == saved.len() * TURNS_PER_SAVE {
                saved.push(occupancy.clone());
            }
            (next, left) = (next + 1, left.saturating_sub(1));
            let (id, mode) = (problem.owner(turn), modes[problem.owner(turn)]);
            let [setup, rest] = [Phase::Setup, Phase::Work].map(|phase| problem.hold(id, phase));
            let own = &problem.modes[mode];
            if turn == rest {
                let (free, span) =
                    (occupancy.free(problem, own.needs), (dates.starts[rest], dates.ends[rest]));
                if free <= span.0 {
                    occupancy.hold(problem, own.needs, span);
                    continue;
                }
                floors[id] =
                    if left > 0 { problem.ready_for_middle(mode, free) } else { Time::NEVER };
                saved.truncate(places[id].unwrap_or_default() / TURNS_PER_SAVE + 1);
                next = (saved.len() - 1) * TURNS_PER_SAVE;
                saved.last().inspect(|state| occupancy.copy_from(state));
                continue;
            }
            if own.machine.is_some() && (turn == setup || places[setup].is_none()) {
                (setups[id], (dates.starts[setup], dates.ends[setup])) =
                    occupancy.set_up(problem, mode);
            }
            if turn == id {
                let ready = problem.ready(id, &dates.ends).max(floors[id]).max(dates.ends[setup]);
                let ready = occupancy.with_crews(problem, mode, ready);
                (dates.readies[id], (dates.starts[id], dates.ends[id])) =
                    (ready, problem.span(mode, ready));
                let middle = problem.middle(mode, ready);
                occupancy.begin(problem, mode, [ready, middle, dates.ends[id]]);
                occupancy.hold(problem, own.needs_throughout(), (ready, dates.ends[id]));
                dates.note_stages(problem, id, middle);
            }
        }
        Self { setups: setups.values().iter().copied().sum(), ..dates }
    }

    /// Gives the two stages of an activity their dates, once it has its own.
    pub(super) fn note_stages(&mut self, problem: &Problem<'_>, id: ActivityId, middle: Time) {
        let [first, second] = [Phase::Prepare, Phase::Work].map(|phase| problem.hold(id, phase));
        (self.starts[first], self.ends[first]) = (self.starts[id], middle);
        (self.starts[second], self.ends[second]) = (middle, self.ends[id]);
    }
}
