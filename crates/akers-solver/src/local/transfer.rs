//! Moving an activity to another resource, and to a place there, in one move.
//!
//! Only a few places can be best: those after all that ends before the activity is ready, and before
//! all that may start after it must end. They never make a cycle. See Mastrolilli and Gambardella
//! (2000), "Effective neighbourhood functions for the flexible job shop problem".

use std::ops::ControlFlow;

use akers_model::Time;

use super::sequence::Move;
use super::timetable::Timetable;
use crate::plan::Plan;
use crate::problem::{ActivityId, ModeId, Problem, ResourceId, Table};
use crate::timing::Memo;

/// No more places than this are tried on one resource, which keeps much slack affordable.
const MOST_PLACES: usize = 24;

/// Empty where no activity has a choice.
#[derive(Default)]
pub(super) struct Transfers {
    /// The activities on each resource, in order.
    lanes: Table<ResourceId, Vec<ActivityId>>,
    ends: Table<ModeId, Memo>,
    /// How many modes and places have been looked at.
    pub(super) work: u64,
}

impl Transfers {
    pub(super) fn new(problem: &Problem<'_>, plan: &Plan) -> Self {
        if !problem.has_choice() {
            return Self::default();
        }
        let mut lanes = problem.resources.map(|_| Vec::new());
        for &id in &plan.order {
            problem.modes[plan.modes[id]].resource.inspect(|&resource| lanes[resource].push(id));
        }
        Self { lanes, ends: problem.modes.map(|_| Memo::default()), work: 0 }
    }

    /// To be called after each move, with the mode that its activity had.
    pub(super) fn moved(&mut self, problem: &Problem<'_>, step: Move, old: ModeId) {
        let resources = problem.modes[old].resource.zip(problem.modes[step.mode].resource);
        let Some((from, to)) = resources.filter(|_| problem.has_choice()) else { return };
        self.lanes[from].retain(|&id| id != step.activity);
        let lane = &mut self.lanes[to];
        lane.insert(
            lane.iter().position(|&id| id == step.after).unwrap_or(lane.len()),
            step.activity,
        );
    }

    /// Shows `visit` the moves of `activity` to other resources, each with the end that it would
    /// have if no other date changed. On one resource the ends rise, and `visit` may pass over the rest.
    #[inline(always)]
    pub(super) fn for_each(
        &mut self,
        timetable: &Timetable<'_>,
        activity: ActivityId,
        mut visit: impl FnMut(Move, Time) -> ControlFlow<()>,
    ) {
        let (problem, ends, present) =
            (timetable.problem, &timetable.ends, timetable.sequence.modes[activity]);
        if problem.sole_mode(activity).is_some() {
            return;
        }
        let (ready, limit) = (timetable.job_ready(activity), timetable.job_limit(activity));
        for mode in problem.activities[activity].modes.iter().filter(|&mode| mode != present) {
            let Some(resource) = problem.modes[mode].resource else { continue };
            let lane = &self.lanes[resource];
            let first = lane.partition_point(|&id| ends[id] <= ready);
            let mut before = first.checked_sub(1).map_or(ActivityId::DUMMY, |place| lane[place]);
            for place in first..first + MOST_PLACES {
                let after = lane.get(place).copied().unwrap_or(ActivityId::DUMMY);
                let end = self.ends[mode].end(problem, || mode, ready.max(ends[before]));
                self.work += 1;
                if visit(Move { activity, mode, before, after }, end).is_break()
                    || timetable.latest_starts[after] >= limit
                {
                    break;
                }
                before = after;
            }
        }
    }
}
