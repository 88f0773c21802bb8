//! Trying a move out: only what it changes is dated, and only for as long as it can be good.

use akers_model::Time;

use crate::problem::{ActivityId, Penalty, Problem, Table};
use crate::timing::Timetable;
use crate::timing::{Move, Sequence};

const WORD: usize = u64::BITS as usize;

/// The positions of the activities that are yet to be dated again.
struct Pending {
    words: Vec<u64>,
    /// No earlier word has a bit.
    first: usize,
}

impl Pending {
    /// Returns the position, or zero for the dummy.
    #[inline(always)]
    fn add(&mut self, sequence: &Sequence<'_>, activity: ActivityId) -> usize {
        let position = sequence.position(activity);
        self.words[position / WORD] |= 1 << (position % WORD);
        if activity == ActivityId::DUMMY { 0 } else { position }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        while *self.words.get(self.first)? == 0 {
            self.first += 1;
        }
        let word = &mut self.words[self.first];
        let position = self.first * WORD + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(position)
    }
}

pub(super) struct Redating {
    is_terminal: Table<ActivityId, bool>,
    pending: Pending,
    /// The ends to put back.
    undo: Vec<(ActivityId, Time)>,
    /// How many activities have been gone through.
    pub(super) work: u64,
}

impl Redating {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        let mut is_terminal = problem.per_activity(false);
        problem.terminals.iter().for_each(|&id| is_terminal[id] = true);
        let pending = Pending { words: vec![0; problem.size() / WORD + 1], first: 0 };
        Self { is_terminal, pending, undo: Vec::new(), work: 0 }
    }

    /// How `step` would change the cost; `None` if it is cyclic, or sure to be worse than `enough`.
    /// The timetable is left as it was.
    pub(super) fn try_out(
        &mut self,
        timetable: &mut Timetable<'_>,
        step: Move,
        enough: Penalty,
    ) -> Option<Penalty> {
        let inverse = timetable.sequence.place_of(step.activity);
        let window = timetable.rearrange(step)?;
        self.pending.first = window.start() / WORD;
        self.work += window.count() as u64;
        let (changed, sequence) = ([step.activity, inverse.after, step.after], &timetable.sequence);
        let last = changed.into_iter().map(|id| self.pending.add(sequence, id)).fold(0, usize::max);

        let change = self.propagate(timetable, last, enough);
        debug_assert!(
            change.is_none() || !timetable.problem.is_whole() || timetable.has_true_ends()
        );
        self.pending.words[self.pending.first..].fill(0);
        self.undo.drain(..).for_each(|(id, end)| timetable.ends[id] = end);
        timetable.rearrange(inverse);
        change
    }

    /// Beyond the position `last_gain` nothing can end sooner, so the change can only grow.
    #[inline(always)]
    fn propagate(
        &mut self,
        timetable: &mut Timetable<'_>,
        mut last_gain: usize,
        enough: Penalty,
    ) -> Option<Penalty> {
        let (problem, mut change) = (timetable.problem, Penalty::default());
        while let Some(position) = self.pending.pop()
            && let Some(&id) = timetable.sequence.order.get(position)
        {
            let (old, end) = (timetable.ends[id], timetable.end_from(id, timetable.ready(id)));
            self.work += 1;
            if end != old {
                self.undo.push((id, old));
                timetable.ends[id] = end;
                let reach = self.add_successors(problem, &timetable.sequence, id);
                last_gain = last_gain.max(if end < old { reach } else { 0 });
                if self.is_terminal[id] {
                    change.add_move(problem.penalty(id, old), problem.penalty(id, end));
                }
            }
            if position >= last_gain && change > enough {
                return None;
            }
        }
        Some(change)
    }

    /// Returns the last of their positions.
    #[inline(always)]
    fn add_successors(
        &mut self,
        problem: &Problem<'_>,
        sequence: &Sequence<'_>,
        id: ActivityId,
    ) -> usize {
        let arcs = sequence.arcs_out[id];
        let reach = self
            .pending
            .add(sequence, sequence.after[id])
            .max(self.pending.add(sequence, arcs.first));
        let more = if arcs.has_more { &problem.successors[id][1..] } else { &[] };
        more.iter().map(|&next| self.pending.add(sequence, next)).fold(reach, usize::max)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::construct::random_plan;
    use crate::support::floor::floor_cases;
    use crate::support::{cases, flexible_cases};

    const DUMMY: ActivityId = ActivityId::DUMMY;

    #[test]
    fn a_trial_foretells_the_move_and_gives_up_only_on_worse_ones() {
        let mut rng = Rng::with_seed(1);
        let (mut made, mut cyclic, mut given_up) = (0, 0, 0);
        for case in cases(31, 160, 6, 6)
            .chain(flexible_cases(32, 160, 6, 6))
            .chain(floor_cases(33, 700, 6, 6).step_by(7))
        {
            let instance = case.instance();
            let problem = Problem::new(&instance);
            let (mut timetable, mut redating) = (
                Timetable::new(&problem, &random_plan(&problem, &mut rng)),
                Redating::new(&problem),
            );
            let total = |timetable: &Timetable<'_>| {
                let mut total = Penalty::default();
                problem.terminals.iter().for_each(|&id| {
                    total.add_move(Penalty::default(), problem.penalty(id, timetable.ends[id]))
                });
                total
            };
            let modes = &problem.machines.values()[0].modes;
            for _ in 0..50 {
                let Some(&mode) = rng.choice(modes) else { continue };
                let (activity, sequence) = (problem.modes[mode].activity, &timetable.sequence);
                let is_other =
                    |&id: &ActivityId| id != activity && modes.contains(&sequence.modes[id]);
                let others = sequence.order.iter().copied().filter(is_other);
                let lane: Vec<_> = [DUMMY].into_iter().chain(others).chain([DUMMY]).collect();
                let gap = rng.usize(1..lane.len());
                let step = Move { activity, mode, before: lane[gap - 1], after: lane[gap] };
                let (before, full) =
                    (total(&timetable), redating.try_out(&mut timetable, step, Penalty::WORST));
                let hurried = redating.try_out(&mut timetable, step, Penalty::default());
                assert!(timetable.has_true_ends());
                assert_eq!(timetable.apply(step).is_some(), full.is_some());
                assert!(timetable.has_true_ends());
                let Some(mut error) = full else {
                    cyclic += 1;
                    continue;
                };
                assert!(hurried == full || (hurried.is_none() && error > Penalty::default()));
                error.add_move(total(&timetable), before);
                let size = before.cost + before.overrun + total(&timetable).cost + 1.0;
                assert!(error.cost.abs().max(error.overrun.abs()) < 1e-9 * size, "{error:?}");
                (made, given_up) = (made + 1, given_up + usize::from(hurried.is_none()));
            }
        }
        assert!(made > 1000 && cyclic > 1000 && given_up > 300, "{made} {cyclic} {given_up}");
    }
}
