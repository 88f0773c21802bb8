//! The order of the activities on each machine, and moves that change it.

use std::ops::RangeInclusive;

use crate::plan::Plan;
use crate::problem::{ActivityId, Cost, Lists, ModeId, Problem, Table};

const DUMMY: ActivityId = ActivityId::DUMMY;

/// Puts `activity`, in `mode`, between two neighbours on that mode's machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Move {
    pub(crate) activity: ActivityId,
    pub(crate) mode: ModeId,
    pub(crate) before: ActivityId,
    pub(crate) after: ActivityId,
}

/// An activity's arcs in one direction. Nearly all have at most one, which is then kept at hand.
#[derive(Clone, Copy)]
pub(crate) struct Arcs {
    /// The dummy, if there is none.
    pub(crate) first: ActivityId,
    pub(crate) has_more: bool,
}

impl Arcs {
    pub(crate) fn of(
        problem: &Problem<'_>,
        lists: &Lists<ActivityId, ActivityId>,
    ) -> Table<ActivityId, Self> {
        let arcs = |list: &[ActivityId]| Self {
            first: list.first().copied().unwrap_or(DUMMY),
            has_more: list.len() > 1,
        };
        problem.activities.ids().iter().map(|id| arcs(&lists[id])).collect()
    }
}

/// A selection in the disjunctive graph, with a topological order that moves keep up to date.
pub(crate) struct Sequence<'a> {
    problem: &'a Problem<'a>,
    /// Invariant: every activity comes after all that it waits for.
    pub(crate) order: Vec<ActivityId>,
    pub(crate) modes: Table<ActivityId, ModeId>,
    /// Each activity's place in `order`. The dummy's is one past the last.
    position: Table<ActivityId, u32>,
    /// The neighbours of each activity on its machine.
    pub(crate) before: Table<ActivityId, ActivityId>,
    pub(crate) after: Table<ActivityId, ActivityId>,
    pub(crate) arcs_in: Table<ActivityId, Arcs>,
    pub(crate) arcs_out: Table<ActivityId, Arcs>,
    /// Scratch for a move: the activities that it drags along, and those that it leaves.
    is_dragged: Table<ActivityId, bool>,
    dragged: Vec<ActivityId>,
    left: Vec<ActivityId>,
}

impl<'a> Sequence<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, plan: &Plan) -> Self {
        let mut sequence = Self {
            problem,
            order: plan.order.clone(),
            modes: plan.modes.clone(),
            position: problem.per_activity(problem.size() as u32),
            before: problem.per_activity(DUMMY),
            after: problem.per_activity(DUMMY),
            arcs_in: Arcs::of(problem, &problem.predecessors),
            arcs_out: Arcs::of(problem, &problem.successors),
            is_dragged: problem.per_activity(false),
            dragged: Vec::new(),
            left: Vec::new(),
        };
        let mut last = problem.machines.map(|_| DUMMY);
        for (position, &id) in plan.order.iter().enumerate() {
            sequence.position[id] = position as u32;
            if let Some(machine) = problem.modes[plan.modes[id]].machine {
                sequence.link(std::mem::replace(&mut last[machine], id), id);
            }
        }
        sequence
    }

    /// Makes `plan` this sequence, which costs `cost`.
    pub(crate) fn save(&self, cost: Cost, plan: &mut Plan) {
        plan.cost = cost;
        plan.order.clone_from(&self.order);
        plan.modes.values_mut().copy_from_slice(self.modes.values());
    }

    #[inline(always)]
    pub(crate) fn position(&self, activity: ActivityId) -> usize {
        self.position[activity] as usize
    }

    fn link(&mut self, first: ActivityId, second: ActivityId) {
        self.after[first] = second;
        self.before[second] = first;
    }

    /// The move that takes `activity` to the far side of `past`, which is on the same machine.
    #[inline]
    pub(crate) fn past(&self, activity: ActivityId, past: ActivityId) -> Move {
        let is_forward = self.position[activity] < self.position[past];
        let (before, after) =
            if is_forward { (past, self.after[past]) } else { (self.before[past], past) };
        Move { activity, mode: self.modes[activity], before, after }
    }

    /// The move that brings `activity` back to where it is now.
    #[inline]
    pub(crate) fn place_of(&self, activity: ActivityId) -> Move {
        Move {
            activity,
            mode: self.modes[activity],
            before: self.before[activity],
            after: self.after[activity],
        }
    }

    /// Makes a move and returns the positions of `order` that it touched, or changes nothing and
    /// returns `None` if activities would then wait for each other in a cycle.
    pub(crate) fn apply(&mut self, step: Move) -> Option<RangeInclusive<usize>> {
        let (old, from) = (self.place_of(step.activity), self.position(step.activity));
        let is_forward = step.before != DUMMY && self.position(step.before) > from;
        let past = if is_forward { step.before } else { step.after };
        self.link(old.before, old.after);
        let to = if is_forward { self.position(past) } else { self.position(past).min(from) };
        if is_forward {
            self.split::<true>(step.activity, from + 1..=to)
        } else {
            self.split::<false>(step.activity, (to..from).rev())
        }
        let is_cyclic = self.is_dragged[past];
        self.dragged.iter().for_each(|&id| self.is_dragged[id] = false);

        let Move { activity, mode, before, after } = if is_cyclic { old } else { step };
        self.link(before, activity);
        self.link(activity, after);
        self.modes[activity] = mode;
        if is_cyclic {
            return None;
        }
        for (offset, &id) in self.left.iter().chain(&self.dragged).enumerate() {
            let position = if is_forward { from + offset } else { from - offset };
            self.order[position] = id;
            self.position[id] = position as u32;
        }
        Some(from.min(to)..=from.max(to))
    }

    /// Sorts the activities at `positions` into those that must stay beyond `activity` and the rest.
    fn split<const FORWARD: bool>(
        &mut self,
        activity: ActivityId,
        positions: impl Iterator<Item = usize>,
    ) {
        let (arcs, neighbours, lists) = if FORWARD {
            (&self.arcs_in, &self.before, &self.problem.predecessors)
        } else {
            (&self.arcs_out, &self.after, &self.problem.successors)
        };
        self.left.clear();
        self.dragged.clear();
        self.dragged.push(activity);
        self.is_dragged[activity] = true;
        for id in positions.map(|position| self.order[position]) {
            let is_dragged = |other: &ActivityId| self.is_dragged[*other];
            if is_dragged(&arcs[id].first) | is_dragged(&neighbours[id])
                || (arcs[id].has_more && lists[id].iter().any(is_dragged))
            {
                self.is_dragged[id] = true;
                self.dragged.push(id);
            } else {
                self.left.push(id);
            }
        }
    }
}
