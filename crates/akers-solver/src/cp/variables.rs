//! The variables that stand for a plan.

use std::collections::HashMap;

use super::literal::{Var, View};
use super::trail::Trail;
use crate::plan::Plan;
use crate::problem::{ActivityId, Id, Lattice, Lists, ModeId, Problem, Resource, Table};

/// The bound of a variable that has none.
const UNBOUNDED: i64 = Lattice::FAR - 1;

/// Two activities on one resource. `var` is 1 if `first` goes first.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) var: Var,
    pub(super) first: ActivityId,
    pub(super) second: ActivityId,
}

/// Two activities that may or may not come to share a resource. Neither order need hold unless they do.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    /// One for each way round. A variable of 0 says nothing here.
    pub(super) orders: [Order; 2],
}

pub(super) struct Variables {
    /// When each activity is ready, and when it ends, as indices of [`Problem::dates`].
    pub(super) starts: Table<ActivityId, Var>,
    pub(super) ends: Table<ActivityId, View>,
    /// What each term costs, as an index of [`Problem::values`].
    pub(super) costs: Vec<(ActivityId, Var)>,
    /// What is decided, in the order of the variables. All else follows from these.
    pub(super) orders: Vec<Order>,
    /// Whether each mode is taken. It is [`Var::ONE`] for an activity's only one.
    pub(super) modes: Table<ModeId, Var>,
    pub(super) meetings: Vec<Meeting>,
    /// For each mode that is a variable, the others on its resource, each with their meeting.
    pub(super) rivals: Lists<Var, (Var, Meeting)>,
}

impl Variables {
    /// Adds them to `trail`, without bounds.
    pub(super) fn new(problem: &Problem<'_>, trail: &mut Trail) -> Self {
        let mut unbounded = || trail.add_var(-UNBOUNDED, UNBOUNDED);
        let starts = problem.activities.map(|_| unbounded());
        let end = |id: ActivityId| {
            let mut lengths =
                problem.activities[id].modes.iter().map(|mode| fixed_length(problem, mode));
            match lengths
                .next()
                .flatten()
                .filter(|&first| lengths.all(|other| other == Some(first)))
            {
                Some(offset) => View { var: starts[id], offset },
                None => unbounded().into(),
            }
        };
        let ends = problem.activities.ids().iter().map(end).collect();
        let with_terms =
            problem.terminals.iter().filter(|&&id| problem.activities[id].term.is_some());
        let costs = with_terms.map(|&id| (id, unbounded())).collect();

        let mut boolean = || trail.add_var(0, 1);
        let is_sole = |mode: ModeId| problem.sole_mode(problem.modes[mode].activity).is_some();
        let activities = |modes: [ModeId; 2]| modes.map(|mode| problem.modes[mode].activity);
        let certain = pairs_of_modes(problem).filter(|modes| modes.iter().copied().all(is_sole));
        let orders = certain
            .map(activities)
            .map(|[first, second]| Order { var: boolean(), first, second })
            .collect();
        let variable = |mode| if is_sole(mode) { Var::ONE } else { boolean() };
        let modes: Table<ModeId, _> = problem.modes.ids().iter().map(variable).collect();

        let (mut meetings, mut known, mut rivals) = (Vec::new(), HashMap::new(), Vec::new());
        for pair in pairs_of_modes(problem).filter(|modes| !modes.iter().copied().all(is_sole)) {
            let ([first, second], [own, other]) = (activities(pair), pair.map(|mode| modes[mode]));
            // The job orders them.
            if problem.activities[first]
                .job
                .is_some_and(|job| problem.activities[second].job == Some(job))
            {
                continue;
            }
            let meeting = *known.entry((first.index(), second.index())).or_insert_with(|| {
                let orders = [(first, second), (second, first)].map(|(first, second)| Order {
                    var: boolean(),
                    first,
                    second,
                });
                meetings.push(Meeting { orders });
                Meeting { orders }
            });
            let both = [(own, (other, meeting)), (other, (own, meeting))];
            rivals.extend(both.into_iter().filter(|&(mode, _)| mode != Var::ONE));
        }
        let rivals = Lists::new(trail.next_var(), rivals);
        Self { starts, ends, costs, orders, modes, meetings, rivals }
    }

    /// The variables of 0 or 1, in order.
    pub(super) fn booleans(&self) -> impl Iterator<Item = Var> {
        let modes = self.modes.values().iter().copied().filter(|&var| var != Var::ONE);
        let optional = self.meetings.iter().flat_map(|meeting| meeting.orders);
        self.orders
            .iter()
            .map(|order| order.var)
            .chain(modes)
            .chain(optional.map(|order| order.var))
    }

    /// For each of them, itself or its negative: whichever is true in `plan`.
    pub(super) fn phases(&self, problem: &Problem<'_>, plan: &Plan) -> impl Iterator<Item = Var> {
        let (mut order, mut modes) = (plan.order.clone(), plan.modes.clone());
        if problem.has_choice() {
            let ends = plan.dates(problem).ends;
            order.sort_by_key(|&id| ends[id]);
            problem.make_canonical(&mut modes);
        }
        let mut positions = problem.per_activity(0);
        order.iter().enumerate().for_each(|(position, &id)| positions[id] = position);
        let signed = |var: Var, is_true: bool| if is_true { var } else { -var };
        let orders =
            self.orders.iter().chain(self.meetings.iter().flat_map(|meeting| &meeting.orders));
        let choices = problem.modes.ids().iter().filter(|&mode| self.modes[mode] != Var::ONE);
        orders
            .map(move |order| signed(order.var, positions[order.first] < positions[order.second]))
            .chain(choices.map(move |mode| {
                signed(self.modes[mode], modes[problem.modes[mode].activity] == mode)
            }))
    }

    /// The mode of `activity`, if that is decided.
    pub(super) fn mode(
        &self,
        problem: &Problem<'_>,
        activity: ActivityId,
        trail: &Trail,
    ) -> Option<ModeId> {
        problem.activities[activity]
            .modes
            .iter()
            .find(|&mode| trail.holds(self.modes[mode].is_true()))
    }

    /// Whether `var` needs a value. The orders of a meeting do so only once it takes place.
    #[inline]
    pub(super) fn matters(&self, problem: &Problem<'_>, var: Var, trail: &Trail) -> bool {
        let first = self.meetings.first().map(|meeting| meeting.orders[0].var.number());
        let Some(index) = first.and_then(|first| var.number().checked_sub(first)) else {
            return true;
        };
        let Order { first, second, .. } = self.meetings[index / 2].orders[0];
        let resource = |id| problem.modes[self.mode(problem, id, trail)?].resource;
        resource(first).is_some_and(|own| resource(second) == Some(own))
    }

    /// The plan, once all is decided and propagated.
    pub(super) fn plan(&self, problem: &Problem<'_>, trail: &Trail) -> Plan {
        let mode =
            |id| self.mode(problem, id, trail).unwrap_or(problem.activities[id].modes.first());
        Plan::sorted_by(problem, problem.activities.ids().iter().map(mode).collect(), |id| {
            (trail.range(self.ends[id]).0, trail.low(self.starts[id]))
        })
    }
}

/// Each two modes on one resource, in the order of their activities.
fn pairs_of_modes<'a>(problem: &'a Problem<'_>) -> impl Iterator<Item = [ModeId; 2]> + 'a {
    problem.resources.values().iter().flat_map(|Resource { modes, .. }| {
        let with_later =
            |(index, &first)| modes[index + 1..].iter().map(move |&second| [first, second]);
        modes.iter().enumerate().flat_map(with_later)
    })
}

/// What a mode adds to the index of its start, if that is always the same. Its end then needs no
/// variable of its own.
pub(super) fn fixed_length(problem: &Problem<'_>, mode: ModeId) -> Option<i64> {
    let mode = &problem.modes[mode];
    let length = problem.dates.floor(mode.work.duration());
    (length == 0 || (problem.is_whole() && mode.calendar.is_always_open())).then_some(length)
}
