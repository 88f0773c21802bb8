//! What a dispatch rule must know of pins, so that its plan is likely to keep them.

use akers_model::Time;

use crate::problem::{ActivityId, ModeId, Problem, ResourceId, Table};

pub(super) struct Reservations {
    /// For each activity, the latest end from which the pins after it can hold. Empty without pins.
    limits: Table<ActivityId, Time>,
    /// The pinned modes of each resource that has no choice about them, by rising start.
    lanes: Table<ResourceId, Vec<(Time, ModeId)>>,
}

impl Reservations {
    pub(super) fn new(problem: &Problem<'_>) -> Option<Self> {
        problem.terminals.iter().find(|&&id| problem.pin(id).is_some())?;
        let (mut limits, mut lanes) =
            (problem.per_activity(Time::NEVER), problem.resources.map(|_| Vec::new()));
        for &id in problem.order.iter().rev() {
            let start =
                problem.pin(id).unwrap_or_else(|| problem.latest_start_in_any_mode(id, limits[id]));
            problem.predecessors[id]
                .iter()
                .for_each(|&before| limits[before] = limits[before].min(start));
            if let Some(mode) = problem
                .sole_mode(id)
                .filter(|_| problem.pin(id).is_some() && !problem.tasks.contains(id))
            {
                problem.modes[mode]
                    .resource
                    .inspect(|&resource| lanes[resource].push((start, mode)));
            }
        }
        lanes.values_mut().iter_mut().for_each(|lane| lane.sort_unstable());
        Some(Self { limits, lanes })
    }

    /// A rank before that of any rule, for what is pinned or comes before a pin.
    pub(super) fn rank(&self, problem: &Problem<'_>, id: ActivityId) -> Option<Time> {
        let limit = Some(self.limits[id]).filter(|limit| limit.is_finite());
        problem.pin(id).map(|_| -Time::NEVER).or(limit.map(|limit| limit - Time::MAX))
    }

    /// The next pin on the resource of `mode`, if starting that now would break it.
    pub(super) fn broken_by(
        &self,
        problem: &Problem<'_>,
        (last, mode): (ModeId, ModeId),
        now: Time,
    ) -> Option<Time> {
        let lane = &self.lanes
            [problem.modes[mode].resource.filter(|_| problem.modes[mode].pin.is_none())?];
        let &(start, pinned) = lane.get(lane.partition_point(|&(start, _)| start <= now))?;
        let end = problem.earliest_end(mode, problem.after_setup(last, mode, now));
        (problem.after_setup(mode, pinned, end) > start).then_some(start)
    }
}
