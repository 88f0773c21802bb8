//! The moves worth trying: N7 on the blocks of a critical path, extended for holes.

use akers_model::{Objective, Time};
use fastrand::Rng;

use super::sequence::Move;
use super::timetable::Timetable;

/// No move passes more operations than this, which keeps very long blocks affordable.
const FURTHEST_MOVE: usize = 48;

/// A move between two places of the critical path.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    from: usize,
    to: usize,
}

#[derive(Default)]
pub(super) struct Neighbourhood {
    /// A chain in which each operation is ready just when the one before it ends.
    path: Vec<usize>,
    pub(super) shifts: Vec<Shift>,
}

impl Neighbourhood {
    /// Finds the moves on one critical path into `last`.
    pub(super) fn collect(&mut self, timetable: &Timetable<'_>, last: usize, rng: &mut Rng) {
        self.trace(timetable, last, rng);
        self.shifts.clear();
        let shop = timetable.shop;
        let mut start = 0;
        for end in 1..=self.path.len() {
            if self
                .path
                .get(end)
                .is_some_and(|&op| timetable.sequence.before[op] as usize == self.path[end - 1])
            {
                continue;
            }
            // Nothing can start before zero, and under the plain makespan any last operation is as bad.
            let front_matters = timetable.ready(self.path[start]) > Time::ZERO;
            let ends_all = shop.objective == Objective::Makespan
                && shop.tasks[last].offset == Time::ZERO
                && shop.tasks[last].deadline == Time::NEVER;
            let back_matters = end < self.path.len() || !ends_all;
            // An operation that a hole holds up is an edge too: the order around it decides the loss.
            let is_edge = |place: usize| {
                let op = self.path[place];
                (place == start && front_matters)
                    || (place == end - 1 && back_matters)
                    || (!shop.tasks[op].calendar.is_always_open()
                        && timetable.ends[op]
                            > timetable.ready(op) + shop.tasks[op].work.duration())
            };
            for edge in (start..end).filter(|&place| end - start > 1 && is_edge(place)) {
                let near = start.max(edge.saturating_sub(FURTHEST_MOVE))
                    ..end.min(edge + FURTHEST_MOVE + 1);
                for other in near.filter(|&other| other > edge || (other < edge && !is_edge(other)))
                {
                    self.shifts.push(Shift { from: other, to: edge });
                    if other.abs_diff(edge) > 1 {
                        self.shifts.push(Shift { from: edge, to: other });
                    }
                }
            }
            start = end;
        }
    }

    fn trace(&mut self, timetable: &Timetable<'_>, last: usize, rng: &mut Rng) {
        let shop = timetable.shop;
        self.path.clear();
        let (mut op, ends) = (last, &timetable.ends);
        loop {
            self.path.push(op);
            let ready = timetable.ready(op);
            let neighbours = [timetable.sequence.before[op], shop.tasks[op].previous]
                .map(|other| other as usize);
            let holds_up = |other: usize| (other != shop.none()) & (ends[other] == ready);
            let [on_machine, in_job] = neighbours.map(holds_up);
            op = if on_machine != in_job {
                neighbours[usize::from(in_job)]
            } else if on_machine {
                neighbours[rng.usize(..2)]
            } else if let Some(linked) = shop.predecessors(op).find(|&other| holds_up(other)) {
                linked
            } else {
                break;
            };
        }
        self.path.reverse();
    }

    #[inline]
    pub(super) fn step(&self, shift: Shift) -> Move {
        Move { op: self.path[shift.from], past: self.path[shift.to] }
    }

    /// The pairs `(first, second)` that the move puts in that order.
    #[inline]
    pub(super) fn new_orders(
        &self,
        Shift { from, to }: Shift,
    ) -> impl Iterator<Item = (usize, usize)> {
        let (op, forward) = (self.path[from], from < to);
        let passed = if forward { &self.path[from + 1..=to] } else { &self.path[to..from] };
        passed.iter().map(move |&other| if forward { (other, op) } else { (op, other) })
    }

    /// Whether the move is sure not to make operations wait for each other in a circle.
    #[inline]
    pub(super) fn is_safe(&self, timetable: &Timetable<'_>, shift: Shift) -> bool {
        let Move { op, past } = self.step(shift);
        if shift.from < shift.to {
            !timetable.shop.successors(op).any(|next| timetable.may_lead(next, past))
        } else {
            !timetable.shop.predecessors(op).any(|previous| timetable.may_lead(past, previous))
        }
    }

    /// See [`Timetable::estimate`].
    #[inline(always)]
    pub(super) fn estimate(
        &self,
        timetable: &Timetable<'_>,
        Shift { from, to }: Shift,
        enough: f64,
    ) -> f64 {
        let (low, high) = (from.min(to), from.max(to));
        let before = timetable.sequence.before[self.path[low]] as usize;
        let after = timetable.sequence.after[self.path[high]] as usize;
        // Either way the move turns this stretch of the path by one place.
        let (front, back) = self.path[low..=high].split_at(if from < to { 1 } else { high - low });
        timetable.estimate(before, [back, front], after, enough)
    }
}
