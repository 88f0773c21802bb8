//! Moving an activity to another machine, and to a place there, in one move.
//!
//! Only a few places can be best: those after all that ends before the activity is ready, and before
//! all that may start after it must end. They never make a cycle. See Mastrolilli and Gambardella
//! (2000), "Effective neighbourhood functions for the flexible job shop problem".

use std::ops::ControlFlow;

use akers_model::Time;

use crate::plan::Plan;
use crate::problem::{ActivityId, MachineId, ModeId, Place, Problem, Table};
use crate::timing::Memo;
use crate::timing::Move;
use crate::timing::Timetable;

/// No more places than this are tried on one machine, which keeps much slack affordable.
const MOST_PLACES: usize = 24;

/// A move to another machine, with its dates if no other changed.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    pub(super) step: Move,
    pub(super) end: Time,
    /// When the machine is set up for what comes after it.
    pub(super) free: Time,
}

/// Empty where no activity has a choice.
#[derive(Default)]
pub(super) struct Transfers {
    /// The activities on each machine, in order.
    lanes: Table<MachineId, Vec<ActivityId>>,
    ends: Table<ModeId, Memo>,
    /// How many modes and places have been looked at.
    pub(super) work: u64,
}

impl Transfers {
    pub(super) fn new(problem: &Problem<'_>, plan: &Plan) -> Self {
        if !problem.has_choice() {
            return Self::default();
        }
        let mut lanes = problem.machines.map(|_| Vec::new());
        for &id in &plan.order {
            problem.modes[plan.modes[id]].machine.inspect(|&machine| lanes[machine].push(id));
        }
        Self { lanes, ends: problem.modes.map(|_| Memo::default()), work: 0 }
    }

    /// To be called after each move, with the mode that its activity had.
    pub(super) fn moved(&mut self, problem: &Problem<'_>, step: Move, old: ModeId) {
        if !problem.has_choice() {
            return;
        }
        if let Some(from) = problem.modes[old].machine {
            self.lanes[from].retain(|&id| id != step.activity);
        }
        if let Some(lane) = problem.modes[step.mode].machine.map(|to| &mut self.lanes[to]) {
            lane.insert(
                lane.iter().position(|&id| id == step.after).unwrap_or(lane.len()),
                step.activity,
            );
        }
    }

    /// Shows `visit` the moves of `activity` to other machines. On one machine they come in order,
    /// and `visit` may pass over the rest.
    #[inline(always)]
    pub(super) fn for_each(
        &mut self,
        timetable: &Timetable<'_>,
        activity: ActivityId,
        mut visit: impl FnMut(Insertion) -> ControlFlow<()>,
    ) {
        let (problem, ends, present) =
            (timetable.problem, &timetable.ends, timetable.sequence.modes[activity]);
        if problem.sole_mode(activity).is_some() {
            return;
        }
        let (ready, limit) = (timetable.job_ready(activity), timetable.job_limit(activity));
        for mode in problem.activities[activity].modes.iter().filter(|&mode| mode != present) {
            let lane = problem.modes[mode].machine.map_or(&[][..], |machine| &self.lanes[machine]);
            let is_fixed = |id: Option<&ActivityId>, place| {
                usize::from(id.is_some_and(|&id| problem.activities[id].place == place))
            };
            let (front, back) = if problem.is_part {
                (
                    is_fixed(lane.first(), Place::First),
                    lane.len() - is_fixed(lane.last(), Place::Last),
                )
            } else {
                (0, lane.len())
            };
            let first = front + lane[front..back].partition_point(|&id| ends[id] <= ready);
            let mut before = first.checked_sub(1).map_or(ActivityId::DUMMY, |place| lane[place]);
            for place in first..(first + MOST_PLACES).min(back + 1) {
                let after = lane.get(place).copied().unwrap_or(ActivityId::DUMMY);
                let set_up = |before, mode, free| {
                    if timetable.has_setups {
                        problem.after_setup(before, mode, free)
                    } else {
                        free
                    }
                };
                let modes = &timetable.sequence.modes;
                let end = self.ends[mode].end(
                    problem,
                    || mode,
                    ready.max(set_up(modes[before], mode, ends[before])),
                );
                let (step, free) =
                    (Move { activity, mode, before, after }, set_up(mode, modes[after], end));
                self.work += 1;
                if visit(Insertion { step, end, free }).is_break()
                    || timetable.latest_starts[after] >= limit
                {
                    break;
                }
                before = after;
            }
        }
    }
}
