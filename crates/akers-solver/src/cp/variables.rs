//! The variables that stand for a plan.

use super::literal::{Var, View};
use super::trail::Trail;
use crate::plan::Plan;
use crate::problem::{ActivityId, Lattice, ModeId, Problem, Table};

/// The bound of a variable that has none.
const UNBOUNDED: i64 = Lattice::FAR - 1;

/// Two activities on one resource. `var` is 1 if `first` goes first.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) var: Var,
    pub(super) first: ActivityId,
    pub(super) second: ActivityId,
}

pub(super) struct Variables {
    /// When each activity is ready, and when it ends, as indices of [`Problem::dates`].
    pub(super) starts: Table<ActivityId, Var>,
    pub(super) ends: Table<ActivityId, View>,
    /// What each term costs, as an index of [`Problem::values`].
    pub(super) costs: Vec<(ActivityId, Var)>,
    /// What is decided. All else follows from these.
    pub(super) orders: Vec<Order>,
}

impl Variables {
    /// Adds them to `trail`, without bounds.
    pub(super) fn new(problem: &Problem<'_>, trail: &mut Trail) -> Self {
        let mut unbounded = || trail.add_var(-UNBOUNDED, UNBOUNDED);
        let starts = problem.activities.map(|_| unbounded());
        let end = |id: ActivityId| match fixed_length(problem, problem.activities[id].modes.first())
        {
            Some(offset) => View { var: starts[id], offset },
            None => unbounded().into(),
        };
        let ends = problem.activities.ids().iter().map(end).collect();
        let with_terms =
            problem.terminals.iter().filter(|&&id| problem.activities[id].term.is_some());
        let costs = with_terms.map(|&id| (id, unbounded())).collect();
        let mut orders = Vec::with_capacity(problem.pair_count());
        for resource in problem.resources.values() {
            let ids: Vec<_> =
                resource.modes.iter().map(|&mode| problem.modes[mode].activity).collect();
            for (index, &first) in ids.iter().enumerate() {
                orders.extend(ids[index + 1..].iter().map(|&second| Order {
                    var: trail.add_var(0, 1),
                    first,
                    second,
                }));
            }
        }
        Self { starts, ends, costs, orders }
    }

    /// For each variable to decide, itself or its negative: whichever is true in `plan`.
    pub(super) fn phases(&self, problem: &Problem<'_>, plan: &Plan) -> impl Iterator<Item = Var> {
        let mut positions = problem.per_activity(0);
        plan.order.iter().enumerate().for_each(|(position, &id)| positions[id] = position);
        let phase = move |order: &Order| {
            if positions[order.first] < positions[order.second] { order.var } else { -order.var }
        };
        self.orders.iter().map(phase)
    }

    /// The plan, once all is decided and propagated.
    pub(super) fn plan(&self, problem: &Problem<'_>, trail: &Trail) -> Plan {
        let modes = problem.activities.map(|activity| activity.modes.first());
        Plan::sorted_by(problem, modes, |id| {
            (trail.range(self.ends[id]).0, trail.low(self.starts[id]))
        })
    }
}

/// What a mode adds to the index of its start, if that is always the same. Its end then needs no
/// variable of its own.
fn fixed_length(problem: &Problem<'_>, mode: ModeId) -> Option<i64> {
    let mode = &problem.modes[mode];
    let length = problem.dates.floor(mode.work.duration());
    (length == 0 || (problem.is_whole() && mode.calendar.is_always_open())).then_some(length)
}
