//! The moves worth trying: N7 on the blocks of a critical path, extended for holes and set-ups.
//!
//! N7 takes an activity from inside a block to its edge, or from an edge inside. It is from Zhang,
//! Li, Guan and Rao (2007), "A tabu search algorithm with a new neighborhood structure for the job
//! shop scheduling problem".

use std::hint::select_unpredictable;
use std::ops::Range;

use akers_model::{Objective, Time};
use fastrand::Rng;

use crate::problem::{ActivityId, Place};
use crate::timing::Move;
use crate::timing::Timetable;

/// No move passes more activities than this, which keeps very long blocks affordable.
const FURTHEST_MOVE: usize = 48;
/// So many set-ups change with a move.
const SETUPS_PER_SHIFT: u64 = 6;

/// A move between two places of the critical path.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    from: usize,
    to: usize,
}

impl Shift {
    /// The first and the last of the places that it reorders, and those that go there.
    #[inline(always)]
    pub(super) fn ends(self) -> [[usize; 2]; 2] {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        [[low, high], select_unpredictable(self.from < self.to, [low + 1, low], [high, high - 1])]
    }
}

/// The activities that a move reorders, and their neighbours on the machine.
pub(super) struct Stretch<'a> {
    pub(super) before: ActivityId,
    /// In their new order.
    pub(super) parts: [&'a [ActivityId]; 2],
    /// The one that has been last so far.
    pub(super) last: ActivityId,
    pub(super) after: ActivityId,
}

#[derive(Default)]
pub(super) struct Neighbourhood {
    /// Chains in which each activity is ready just when the one before it, or its set-up, ends.
    pub(super) path: Vec<ActivityId>,
    pub(super) shifts: Vec<Shift>,
    /// For the block in hand, which of its places are edges.
    edges: Vec<bool>,
    /// How many set-ups finding and estimating the moves takes, about. Few moves need none.
    pub(super) setups_met: u64,
}

impl Stretch<'_> {
    /// Shows `visit` each activity with its new end, all other dates unchanged, for as long as it
    /// says yes. Returns when the machine is then set up for what comes after.
    #[inline(always)]
    pub(super) fn date(
        &self,
        timetable: &Timetable<'_>,
        mut visit: impl FnMut(ActivityId, Time) -> bool,
    ) -> Option<Time> {
        let (mut before, mut end) = (self.before, timetable.ends[self.before]);
        for part in self.parts {
            for &id in part {
                let free = timetable.after_setup(before, id, end);
                (before, end) = (id, timetable.end_from(id, free.max(timetable.job_ready(id))));
                visit(id, end).then_some(())?;
            }
        }
        Some(timetable.after_setup(before, self.after, end))
    }
}

impl Neighbourhood {
    pub(super) fn clear(&mut self) {
        self.path.clear();
        self.shifts.clear();
    }

    /// Adds the moves on one critical path into `last`.
    pub(super) fn collect(&mut self, timetable: &Timetable<'_>, last: ActivityId, rng: &mut Rng) {
        let mut start = self.path.len();
        self.trace(timetable, last, rng);
        let (problem, activity) = (timetable.problem, &timetable.problem.activities[last]);
        // Under the plain makespan any last activity is as bad as another.
        let ends_all = (problem.objective == Objective::Makespan
            && activity.term.is_some_and(|term| term.offset() == Time::ZERO)
            && activity.deadline == Time::NEVER)
            || activity.place == Place::Last;
        for end in start + 1..=self.path.len() {
            if self
                .path
                .get(end)
                .is_none_or(|&id| timetable.sequence.before[id] != self.path[end - 1])
            {
                self.collect_block(timetable, start..end, end < self.path.len() || !ends_all);
                start = end;
            }
        }
    }

    #[inline]
    fn collect_block(
        &mut self,
        timetable: &Timetable<'_>,
        Range { start, end }: Range<usize>,
        back_matters: bool,
    ) {
        if end - start < 2 {
            return;
        }
        // Nothing can start before zero.
        let front_matters = timetable.ready(self.path[start]) > Time::ZERO;
        // An activity that a hole holds up is an edge too: the order around it decides the loss.
        let is_held_up = |&id: &ActivityId| {
            timetable.has_holes && timetable.ends[id] > timetable.ready(id) + timetable.duration(id)
        };
        self.edges.clear();
        self.edges.extend(self.path[start..end].iter().map(is_held_up));
        self.edges[0] |= front_matters;
        self.edges[end - start - 1] |= back_matters;
        let is_edge = |place: usize| self.edges[place - start];
        for edge in (start..end).filter(|&place| is_edge(place)) {
            let near =
                start.max(edge.saturating_sub(FURTHEST_MOVE))..end.min(edge + FURTHEST_MOVE + 1);
            for other in near.filter(|&other| other > edge || !is_edge(other)) {
                self.shifts.push(Shift { from: other, to: edge });
                self.setups_met += u64::from(timetable.has_setups) * other.abs_diff(edge) as u64;
                if other.abs_diff(edge) > 1 {
                    self.shifts.push(Shift { from: edge, to: other });
                }
            }
        }
        // Inside a block, only a move that saves on set-ups can shorten it.
        for from in (start..end).filter(|&from| timetable.has_setups && !is_edge(from)) {
            let near =
                start.max(from.saturating_sub(FURTHEST_MOVE))..end.min(from + FURTHEST_MOVE + 1);
            for shift in near
                .filter(|&to| to != from && to + 1 != from && !is_edge(to))
                .map(|to| Shift { from, to })
            {
                self.setups_met += SETUPS_PER_SHIFT;
                if timetable
                    .added_setup(timetable.sequence.past(self.path[from], self.path[shift.to]))
                    < 0.0
                {
                    self.shifts.push(shift);
                    self.setups_met += from.abs_diff(shift.to) as u64;
                }
            }
        }
    }

    fn trace(&mut self, timetable: &Timetable<'_>, last: ActivityId, rng: &mut Rng) {
        let (sequence, first) = (&timetable.sequence, self.path.len());
        let (problem, mut id) = (timetable.problem, last);
        let has_past = problem.instance.now() > Time::ZERO;
        loop {
            self.path.push(id);
            let ready = timetable.ready(id);
            let neighbours = [sequence.before[id], sequence.arcs_in[id].first];
            let holds_up = |other| (other != ActivityId::DUMMY) & (timetable.ends[other] == ready);
            let on_machine =
                (neighbours[0] != ActivityId::DUMMY) & (timetable.machine_ready(id) == ready);
            let in_job = holds_up(neighbours[1]);
            id = if on_machine != in_job {
                neighbours[usize::from(in_job)]
            } else if on_machine {
                neighbours[rng.usize(..2)]
            } else if let Some(&other) =
                timetable.problem.predecessors[id].iter().find(|&&other| holds_up(other))
            {
                other
            } else {
                break;
            };
            if has_past
                && problem.has_started(id)
                && timetable.ends[id] <= problem.activities[id].deadline
            {
                break;
            }
        }
        self.path.pop_if(|&mut id| id != last && !problem.is_free(id));
        self.path[first..].reverse();
        self.path.pop_if(|&mut id| !problem.is_free(id));
    }

    #[inline]
    pub(super) fn step(&self, timetable: &Timetable<'_>, shift: Shift) -> Move {
        timetable.sequence.past(self.path[shift.from], self.path[shift.to])
    }

    /// The pairs `(first, second)` that the move puts in that order.
    #[inline]
    pub(super) fn new_orders(
        &self,
        Shift { from, to }: Shift,
    ) -> impl Iterator<Item = (ActivityId, ActivityId)> {
        let (id, is_forward) = (self.path[from], from < to);
        let passed = if is_forward { &self.path[from + 1..=to] } else { &self.path[to..from] };
        passed.iter().map(move |&other| if is_forward { (other, id) } else { (id, other) })
    }

    /// Whether the move is sure to make no cycle (Balas and Vazacopoulos, 1998).
    #[inline]
    pub(super) fn is_safe(&self, timetable: &Timetable<'_>, shift: Shift) -> bool {
        let (activity, past) = (self.path[shift.from], self.path[shift.to]);
        if shift.from < shift.to {
            !timetable.problem.successors[activity]
                .iter()
                .any(|&next| timetable.may_lead(next, past))
        } else {
            !timetable.problem.predecessors[activity]
                .iter()
                .any(|&previous| timetable.may_lead(past, previous))
        }
    }

    #[inline(always)]
    pub(super) fn stretch(
        &self,
        timetable: &Timetable<'_>,
        Shift { from, to }: Shift,
    ) -> Stretch<'_> {
        let (low, high) = (from.min(to), from.max(to));
        let (sequence, last) = (&timetable.sequence, self.path[high]);
        // Either way the move turns this stretch of the path by one place.
        let (front, back) = self.path[low..=high].split_at(if from < to { 1 } else { high - low });
        Stretch {
            before: sequence.before[self.path[low]],
            parts: [back, front],
            last,
            after: sequence.after[last],
        }
    }
}
